"""The day of the horizon that each of a grid's heads stands for."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date, timedelta
from functools import reduce
from typing import Literal, NamedTuple

from cpshift.errors import InputError
from cpshift.io.tables.captions import Caption, dated_captions
from cpshift.io.tables.cells import fold, shown
from cpshift.io.tables.dates import nearest_date, weekdays
from cpshift.io.tables.day_bands import LONGEST_STEP
from cpshift.io.tables.day_grid import DayGrid, DayHead
from cpshift.io.tables.day_labels import ORDERS, DayLabel, day_label
from cpshift.problem.clock import WEEKDAYS

Needs = Literal["every day", "any days", "the day before"]
Numbering = Callable[[int], int]  # the number that a day's header has

_USE_DATES = "head each day with its date, such as 2026-03-02"
_SHORTEST_MONTH = 28


class Period(NamedTuple):
    """The horizon, and the days of it that a grid must have."""

    start: date | None  # without one, day 0 is a Monday
    days: int
    needs: Needs

    def weekday(self, day: int) -> int:
        return (day + (self.start.weekday() if self.start else 0)) % 7

    def called(self, day: int) -> str:
        return str(self.start + timedelta(day)) if self.start else f"day {day}"

    def lacking(self, days: Sequence[int]) -> int | None:
        """The first day that is needed and not among these."""
        if self.needs == "any days":
            return None
        needed = range(self.days) if self.needs == "every day" else range(min([*days, -1]), 0)
        return min(set(needed).difference(days), default=None)


def weekly_days(grid: DayGrid, period: Period) -> list[list[int]] | None:
    """If the heads are weekdays that come just once, the days of each in every week."""
    named = [weekdays(fold(head.labels[0])) if len(head.labels) == 1 else () for head in grid.heads]
    initials = "".join(fold(head.labels[0]) for head in grid.heads if len(head.labels) == 1)
    if initials in ("mtwtf", "mtwtfs", "mtwtfss"):
        named = [(weekday,) for weekday in range(len(initials))]
    listed = [weekday for own in named for weekday in own]
    if not all(named) or len(set(listed)) < len(listed):
        return None
    return [[day for day in range(period.days) if period.weekday(day) in own] for own in named]


def placed_days(grid: DayGrid, period: Period, order: str | None = None) -> list[int | None]:
    """The day of each head, from day 0, and before or after the horizon too.

    A template has 31 columns for any month: one with nothing in it that stands for no day gets None.
    """
    heads = list(grid.heads)
    if not heads:
        raise InputError(f"{grid.place}: every day is under `ignore`")
    fault = None
    while True:
        try:
            days = _Placing(grid, heads, period).days(order)
            return [*days, *[None] * (len(grid.heads) - len(heads))]
        except InputError as error:
            fault = fault or error
            last = day_label(heads[-1].labels[-1]) or DayLabel()
            if heads[-1].is_used or (last.number or 0) <= _SHORTEST_MONTH or len(heads) <= _SHORTEST_MONTH:
                raise fault from None
            heads.pop()


class _Placing:
    def __init__(self, grid: DayGrid, heads: list[DayHead], period: Period) -> None:
        self.grid = grid
        self.heads = heads
        self.period = period
        self.captions = dated_captions(grid.captions)

    def days(self, order: str | None) -> list[int]:
        """Of day-first and month-first, the reading holds that keeps the days closest together."""
        readings: list[list[int]] = []
        faults: list[tuple[int, InputError]] = []
        for way in [order] if order else ORDERS:
            spread = 10**9
            try:
                days = self._read([_label(head, way) for head in self.heads])
                spread = max(days) - min(days)
                self._refuse_lacking(days)
                readings += [days] if days not in readings else []
            except InputError as fault:
                faults.append((spread, fault))
        if not readings:
            raise min(faults, key=lambda fault: fault[0])[1]
        return self._best(
            readings, lambda days: (min(days) - max(days), self._inside(days)), 'set date_order = "dmy" or "mdy", or '
        )

    def _read(self, labels: list[DayLabel]) -> list[int]:
        if all(label.year for label in labels) or (self.period.start and all(label.month for label in labels)):
            return self._dated(labels)
        return self._in_order(labels)

    def _dated(self, labels: list[DayLabel]) -> list[int]:
        dates: list[date] = []
        for head, label in zip(self.heads, labels):
            with head.spot.at():
                dates.append(self._date(label, dates[-1] if dates else None))
        start = self.period.start
        if start is None:
            start = max(dates) + timedelta(1) if self.period.needs == "the day before" else min(dates)
            if start.weekday():
                cause = f"the dates make day 0 a {WEEKDAYS[start.weekday()]}"
                raise InputError(f"{self._header}: {cause}; set `start` under [horizon]")
        return [(when - start).days for when in dates]

    def _date(self, label: DayLabel, before: date | None) -> date:
        """A date without a year is the one nearest to the date before it, and the first is that nearest the horizon."""
        assert label.month and label.number is not None
        if label.year:
            when = date(label.year, label.month, label.number)
        else:
            assert self.period.start
            when = nearest_date(
                label.month, label.number, before or self.period.start, 0 if before else min(self.period.days, 180)
            )
        if label.weekdays and when.weekday() not in label.weekdays:
            raise InputError(f"{when} is a {WEEKDAYS[when.weekday()]}; correct the weekday or the date")
        return when

    def _in_order(self, labels: list[DayLabel]) -> list[int]:
        """Heads without dates follow each other. A grid with just the days that are needed is taken at its word."""
        size = len(labels)
        is_earlier = self.period.needs == "the day before"
        plain = range(-size, 0) if is_earlier else range(size)
        numberings = self._numberings(labels, plain.start)
        fitting = [days for numbering in numberings for days in self._walks(labels, numbering, plain.start)]
        by_caption = [days for days in fitting if not self._clashing(days)]
        if fitting and not by_caption:
            caption = self._clashing(fitting[0])[0]
            meant = f"{self.period.called(fitting[0][0])} to {self.period.called(fitting[0][-1])}"
            with caption.spot.at():
                raise InputError(f"it says {shown(caption.spot.cell)[:60]!r}, but the days would have to be {meant}")
        if list(plain) in by_caption and (is_earlier or size == self.period.days):
            return list(plain)
        if not by_caption:
            self._refuse_plain(labels, numberings, plain)
            return list(plain)
        # Days of the month are likelier than a count of days, and come first.
        for numbering in numberings:
            if own := [
                days
                for days in by_caption
                if self._agrees(labels[0], days[0], numbering) and self._agrees(labels[-1], days[-1], numbering)
            ]:
                return self._best(own, lambda days: (self._inside(days), days[0] == 0))
        raise AssertionError("each placing has a numbering")

    def _numberings(self, labels: list[DayLabel], first: int) -> list[Numbering]:
        """Days of the month; or a count from 0 or 1, with negative numbers for the days before."""
        start = self.period.start
        numberings: list[Numbering] = [lambda day: (start + timedelta(day)).day] if start else []
        numbers = [label.number for label in labels if label.number is not None]
        is_whole_month = (
            bool(start) and numbers == list(range(1, len(labels) + 1)) and _SHORTEST_MONTH < len(labels) <= 31
        )
        if is_whole_month and (first or len(labels) != self.period.days):
            return numberings  # read as a count, a 31st column for June would move or lose a day
        if start and any(label.month for label in labels):
            return numberings
        if numbers and min(numbers) < 0:
            return [lambda day: day if 0 in numbers or day < 0 else day + 1]
        return [*numberings, lambda day: day - first + (0 not in numbers)]

    def _agrees(self, label: DayLabel, day: int, numbering: Numbering) -> bool:
        if label.weekdays and self.period.weekday(day) not in label.weekdays:
            return False
        if self.period.start and label.month:
            when = self.period.start + timedelta(day)
            if (label.month, label.year or when.year) != (when.month, when.year):
                return False
        return label.number in (None, numbering(day))

    def _walks(self, labels: list[DayLabel], numbering: Numbering, plain: int) -> Iterator[list[int]]:
        """Each way to place the heads in order that gives the days needed. A few days may be skipped, as weekends are."""
        latest = self.period.days - 1 if self.period.needs == "any days" else 0
        for first in range(min(plain, -len(labels) * 7 // 5), latest + 1):
            days: list[int] = []
            for label in labels:
                onward = range(days[-1] + 1, days[-1] + LONGEST_STEP) if days else [first]
                day = next((day for day in onward if self._agrees(label, day, numbering)), None)
                if day is None:
                    break
                days.append(day)
            if len(days) == len(labels) and self.period.lacking(days) is None and self._inside(days):
                yield days

    def _refuse_plain(self, labels: list[DayLabel], numberings: list[Numbering], plain: range) -> None:
        """Name the first head that is not what its place makes it."""
        for head, label, day in zip(self.heads, labels, plain):
            numberings = [numbering for numbering in numberings if self._agrees(label, day, numbering)]
            if not numberings:
                meant = f"{WEEKDAYS[self.period.weekday(day)]}, {self.period.called(day)}"
                fix = _USE_DATES if self.period.start else "set `start` under [horizon] if these are days of a month"
                cause = f"this {self._kind} stands for {meant}, but is headed {shown(head.spot.cell)!r}"
                raise InputError(f"{head.spot.place}: {cause} ({len(labels)} days are headed in all); {fix}")

    def _clashing(self, days: list[int]) -> list[Caption]:
        if self.period.start is None:
            return []
        dates = [self.period.start + timedelta(day) for day in days]
        return [caption for caption in self.captions if not caption.fits(dates)]

    def _inside(self, days: list[int]) -> int:
        if self.period.needs == "the day before":
            return int(-1 in days)
        return sum(0 <= day < self.period.days for day in days)

    def _best(
        self, readings: list[list[int]], merit: Callable[[list[int]], tuple[int, int]], fix: str = ""
    ) -> list[int]:
        most = max(map(merit, readings))
        best = [days for days in readings if merit(days) == most]
        if len(best) > 1:
            k = next(k for k, (one, other) in enumerate(zip(*best[:2])) if one != other)
            choices = " or ".join(self.period.called(days[k]) for days in best[:3])
            raise InputError(f"{self.heads[k].spot.place}: it could be {choices}; {fix}{_USE_DATES}")
        return best[0]

    def _refuse_lacking(self, days: list[int]) -> None:
        lacking = self.period.lacking(days)
        if lacking is None and self._inside(days):
            return
        first, last = (shown(self.heads[days.index(end(days))].spot.cell) for end in (min, max))
        if lacking is None:
            cause = f"no {self._kind} stands for a day of the horizon, which begins on {self.period.called(0)}"
        else:
            lacking = -1 if self.period.needs == "the day before" and -1 not in days else lacking
            cause = f"no {self._kind} stands for day {lacking}" + f", {self.period.called(lacking)}" * bool(
                self.period.start
            )
        raise InputError(f"{self._header}: {cause}; the days run from {first} to {last}")

    @property
    def _kind(self) -> str:
        return "row" if self.grid.is_turned else "column"

    @property
    def _header(self) -> str:
        return f"{self.grid.place}, row {self.heads[0].spot.row}"


def _label(head: DayHead, order: str) -> DayLabel:
    labels = [label for cell in head.labels if (label := day_label(cell, order))]
    if len(labels) < len(head.labels):
        written = shown(head.spot.cell)
        cause = (
            "names several days, beside other days that come twice"
            if weekdays(fold(written))
            else "is no date in the order of the others"
        )
        raise InputError(f"{head.spot.place}: {written!r} {cause}; {_USE_DATES}")
    return reduce(DayLabel.joined, labels)
