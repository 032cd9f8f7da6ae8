"""Demand from a table, placed on the horizon, with its gaps and repeats found."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date, timedelta
from functools import cache
from itertools import pairwise

import numpy as np

from cpshift import limits
from cpshift.errors import InputError
from cpshift.io.toml.calendar import Calendar
from cpshift.io.toml.demand_curve import Curve
from cpshift.io.toml.demand_layout import Layout
from cpshift.io.toml.demand_rows import Entry, Reader
from cpshift.io.toml.schema import ProblemFile
from cpshift.io.toml.schema_sheets import DemandSheet
from cpshift.io.toml.sheets import Sheets
from cpshift.problem.clock import format_clock, format_duration
from cpshift.problem.rules import DAY

Placed = tuple[int, Entry]  # an entry on one of its days, and its start in minutes from day 0

_FILL = 'add the rows, or set gaps = "zero"'


class Forecast:
    """The demand of some activities, from one table."""

    def __init__(self, source: DemandSheet, sheets: Sheets, wanted: Collection[str], file: ProblemFile) -> None:
        layout = Layout.find(source, sheets, wanted, file.activities)
        self.source, self.table, self.wanted = source, layout.table, wanted
        self.entries = list(Reader(layout, source, wanted, file).entries())
        if not source.step and {(isinstance(e.day, date), e.start, e.end) for e in self.entries} == {(True, 0, None)}:
            raise InputError(f"{self.table.place}: the rows have dates but no times; name `columns.time`, or a `step`")

    @property
    def first_date(self) -> date | None:
        return min((entry.day for entry in self.entries if isinstance(entry.day, date)), default=None)

    def curves(self, calendar: Calendar, cut: bool) -> Iterator[tuple[str, Curve]]:
        """Each activity's demand. With `cut`, dates outside the horizon are left out."""
        series = self._series(calendar, cut)
        starts = [sorted({start for start, entry in own if entry.end is None}) for own in series.values()]
        apart = (b - a for own in starts for a, b in pairwise(own) if a // DAY == b // DAY)
        step = self.source.step or min(apart, default=calendar.period)
        for name in self.wanted:
            if name not in series:
                raise InputError(f"{self.table.place}: no row for {name!r} falls in {_horizon(calendar)}")
        if self.source.gaps == "refuse" and any(starts):
            self._refuse_missing_days(calendar, {start // DAY for own in starts for start in own})
        early = self._early(calendar, step)
        for name, own in series.items():
            curve = self._curve(calendar, own, step)
            curve.before = early[name]
            yield name, curve
            if self.source.gaps == "refuse":
                self._refuse_gaps(calendar, own, step)

    def _series(self, calendar: Calendar, cut: bool) -> dict[str, list[Placed]]:
        select = cache(lambda day: calendar.select([day]))
        series, size = defaultdict(list), 0
        for entry in self.entries:
            with self.table.at(entry.row):
                if not (days := select(entry.day)) and not cut and isinstance(entry.day, date):
                    raise InputError(
                        f"{entry.day} is after {_horizon(calendar)}; set `start` under [horizon] to choose"
                    )
                limits.refuse_above(limits.SHEET_CELLS, size := size + len(days), "numbers over all their days")
            for day in days:
                series[entry.activity].append((day * DAY + entry.start, entry))
        return {name: sorted(own, key=lambda placed: placed[0]) for name, own in series.items()}

    def _early(self, calendar: Calendar, step: int) -> dict[str, float]:
        """Each activity's person-minutes in the horizon, from rows that are dated before it."""
        early: dict[str, float] = defaultdict(float)
        for entry in self.entries:
            if isinstance(entry.day, date) and (day := calendar.day_of(entry.day)) < 0:
                start, end = (day * DAY + t for t in (entry.start, entry.end or entry.start + step))
                early[entry.activity] += entry.heads * max(min(end, calendar.days * DAY) - max(start, 0), 0)
        return early

    def _curve(self, calendar: Calendar, series: list[Placed], step: int) -> Curve:
        curve = Curve(calendar, np.add if self.source.duplicates == "sum" else np.maximum)
        given_by = np.zeros(calendar.days * DAY, dtype=np.int32)
        for start, entry in series:
            end = start + (step if entry.end is None else entry.end - entry.start)
            for first, past in calendar.clip(start, end) if self.source.duplicates == "refuse" else ():
                if other := given_by[first:past].max():
                    what = f"{entry.activity!r} at {_moment(calendar, first)} is given twice, also in row {other}"
                    fix = 'choose rows with `where`, or set duplicates = "max" or "sum"'
                    with self.table.at(entry.row):
                        raise InputError(f"{what}{_clock_change(calendar, first, 'repeats')}; {fix}")
                given_by[first:past] = entry.row.number
            curve.add(start, end, entry.heads)
        return curve

    def _refuse_missing_days(self, calendar: Calendar, days: set[int]) -> None:
        for day in range(calendar.days):
            if day not in days:
                raise InputError(f"{self.table.place}: a gap: no rows for {_day(calendar, day)}; {_FILL}")

    def _refuse_gaps(self, calendar: Calendar, series: list[Placed], step: int) -> None:
        for (earlier, before), (start, entry) in pairwise(placed for placed in series if placed[1].end is None):
            if earlier + step < start and earlier // DAY == start // DAY:
                what = f"a gap after row {before.row.number}: {entry.activity!r} has nothing for"
                when = f"{_moment(calendar, earlier + step)}{_clock_change(calendar, earlier + step, 'skips')}"
                with self.table.at(entry.row):
                    raise InputError(f"{what} {when}, in steps of {format_duration(step)}; {_FILL}")


def _day(calendar: Calendar, day: int) -> str:
    return str(calendar.start + timedelta(day)) if calendar.start else f"day {day}"


def _moment(calendar: Calendar, minute: int) -> str:
    return f"{_day(calendar, minute // DAY)} {format_clock(minute % DAY)}"


def _horizon(calendar: Calendar) -> str:
    return f"the horizon, {_day(calendar, 0)} to {_day(calendar, calendar.days - 1)}"


def _clock_change(calendar: Calendar, minute: int, verb: str) -> str:
    """A hint, for the small hours of spring and autumn."""
    month = (calendar.start + timedelta(minute // DAY)).month if calendar.start else 0
    likely = month in (3, 4, 9, 10, 11) and minute % DAY < 4 * 60
    return f" (perhaps the hour that daylight saving {verb})" if likely else ""
