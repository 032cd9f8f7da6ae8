"""The days of heads that have no dates, but follow each other: weekdays, days of a month, or a count of days."""

from collections.abc import Callable, Iterator, Sequence
from datetime import timedelta

from cpshift.errors import InputError
from cpshift.io.grids.bands import LONGEST_STEP
from cpshift.io.grids.captions import Caption
from cpshift.io.grids.labels import DayLabel
from cpshift.io.grids.lines import DayHead
from cpshift.io.grids.period import USE_DATES, Days, Period
from cpshift.io.tables.cells import shown
from cpshift.problem.clock import WEEKDAYS

SHORTEST_MONTH = 28
_LONGEST_MONTH = 31

Numbering = Callable[[int], int]  # the number in the head of a day


class UndatedHeads:
    def __init__(
        self, heads: Sequence[DayHead], labels: list[DayLabel], captions: list[Caption], period: Period, kind: str
    ) -> None:
        """`kind` is what a head stands over: a "column" or a "row"."""
        self.heads = heads
        self.labels = labels
        self.captions = captions
        self.period = period
        self.kind = kind
        self.plain = list(range(-len(heads), 0) if period.is_earlier else range(len(heads)))
        self.numbers = [label.number for label in labels if label.number is not None]

    def days(self) -> Days:
        """A grid with just the days that are needed is taken at its word. Any other is moved until it agrees."""
        by_numbering = [list(self._walks(numbering)) for numbering in self._numberings()]
        agreeing = [days for walks in by_numbering for days in walks]
        if not agreeing:
            self._refuse_plain()
            return self.plain
        by_numbering = [[days for days in walks if not self._clashing(days)] for walks in by_numbering]
        if not any(by_numbering):
            raise self._clash(agreeing[0])
        is_exact = self.period.is_earlier or len(self.plain) == self.period.days
        if is_exact and any(self.plain in walks for walks in by_numbering):
            return self.plain
        likeliest = next(filter(None, by_numbering))
        return self.period.best(self.heads, likeliest, lambda days: (self.period.used(days), days[0] == 0), USE_DATES)

    @property
    def _is_whole_month(self) -> bool:
        size = len(self.labels)
        return SHORTEST_MONTH < size <= _LONGEST_MONTH and self.numbers == list(range(1, size + 1))

    def _numberings(self) -> list[Numbering]:
        """The likeliest first: days of the month; then a count from 0 or 1, with negative numbers for days before."""
        has_zero = 0 in self.numbers
        first = self.plain[0]
        if min(self.numbers, default=0) < 0:
            return [lambda day: day if has_zero or day < 0 else day + 1]

        def count(day: int) -> int:
            return day - first + (0 if has_zero else 1)

        if (start := self.period.start) is None:
            return [count]

        def of_month(day: int) -> int:
            return (start + timedelta(day)).day

        # Read as a count, a 31st column for June would move or lose a day.
        is_other_month = self._is_whole_month and (self.period.is_earlier or len(self.plain) != self.period.days)
        return [of_month] if is_other_month or any(label.month for label in self.labels) else [of_month, count]

    def _agrees(self, label: DayLabel, day: int, numbering: Numbering) -> bool:
        if label.weekdays and self.period.weekday(day) not in label.weekdays:
            return False
        if self.period.start and label.month:
            when = self.period.start + timedelta(day)
            if (label.month, label.year or when.year) != (when.month, when.year):
                return False
        return label.number in (None, numbering(day))

    def _walks(self, numbering: Numbering) -> Iterator[Days]:
        """Each way to place the heads in order that has the days needed. A few may be skipped, as weekends are."""
        earliest = -len(self.labels) * 7 // 5
        latest = self.period.days - 1 if self.period.needs == "any days" else 0
        for first in range(earliest, latest + 1):
            days: Days = []
            for label in self.labels:
                onward = range(days[-1] + 1, days[-1] + LONGEST_STEP) if days else [first]
                day = next((day for day in onward if self._agrees(label, day, numbering)), None)
                if day is None:
                    break
                days.append(day)
            if len(days) == len(self.labels) and self.period.lacking(days) is None and self.period.used(days):
                yield days

    def _refuse_plain(self) -> None:
        """Name the first head that is not what its place makes it."""
        numberings = self._numberings()
        for head, label, day in zip(self.heads, self.labels, self.plain):
            numberings = [numbering for numbering in numberings if self._agrees(label, day, numbering)]
            if not numberings:
                meant = f"{WEEKDAYS[self.period.weekday(day)]}, {self.period.called(day)}"
                cause = f"this {self.kind} stands for {meant}, but is headed {shown(head.spot.cell)!r}"
                raise InputError(f"{head.spot.place}: {cause}; {self._fix()}")

    def _fix(self) -> str:
        if self.period.start is None:
            return f"set `start` under [horizon], or {USE_DATES}"
        if self._is_whole_month:
            return f"the grid has a month of {len(self.labels)} days: is it the right one? If so, {USE_DATES}"
        return USE_DATES

    def _clashing(self, days: Days) -> list[Caption]:
        if self.period.start is None:
            return []
        dates = [self.period.start + timedelta(day) for day in days]
        return [caption for caption in self.captions if not caption.fits(dates)]

    def _clash(self, days: Days) -> InputError:
        spot = self._clashing(days)[0].spot
        meant = f"{self.period.called(days[0])} to {self.period.called(days[-1])}"
        return InputError(f"{spot.place}: it says {shown(spot.cell)[:60]!r}, but the days would have to be {meant}")
