"""The horizon, as a grid's days are placed on it."""

from collections.abc import Callable, Sequence
from datetime import date, timedelta
from typing import Literal, NamedTuple

from cpshift.errors import InputError
from cpshift.io.grids.lines import DayHead

USE_DATES = "head each day with its date, such as 2026-03-02"

Days = list[int]  # of each head, from day 0


class Period(NamedTuple):
    start: date | None  # without one, day 0 is a Monday
    days: int
    needs: Literal["every day", "any days", "the day before"]  # what the grid must have

    @property
    def is_earlier(self) -> bool:
        return self.needs == "the day before"

    def weekday(self, day: int) -> int:
        return (day + (self.start.weekday() if self.start else 0)) % 7

    def called(self, day: int) -> str:
        return str(self.start + timedelta(day)) if self.start else f"day {day}"

    def lacking(self, days: Days) -> int | None:
        """The needed day nearest to day 0 that is not among these."""
        if self.needs == "any days":
            return None
        needed = range(min([*days, -1]), 0) if self.is_earlier else range(self.days)
        return min(set(needed).difference(days), key=abs, default=None)

    def used(self, days: Days) -> int:
        """How many of these days are asked for."""
        return int(-1 in days) if self.is_earlier else sum(0 <= day < self.days for day in days)

    def best(
        self, heads: Sequence[DayHead], readings: list[Days], merit: Callable[[Days], tuple[int, int]], fix: str
    ) -> Days:
        """Of several different readings. Where two are as good, the first head that they differ in is refused."""
        most = max(map(merit, readings))
        best = [days for days in readings if merit(days) == most]
        for head, days in zip(heads, zip(*best)):
            if len(set(days)) > 1:
                choices = " or ".join(map(self.called, sorted(set(days))[:3]))
                raise InputError(f"{head.spot.place}: it could be {choices}; {fix}")
        return best[0]
