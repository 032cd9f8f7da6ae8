"""Demand from a table, placed on the horizon, with its gaps and repeats found."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from cpshift import limits
from cpshift.errors import InputError
from cpshift.graph.symbols import Bools, Floats, Ints
from cpshift.io.tables.grid import GridRow
from cpshift.io.toml.calendar import Calendar
from cpshift.io.toml.demand_curve import Curve
from cpshift.io.toml.demand_layout import DemandLayout
from cpshift.io.toml.demand_rows import ONE_STEP, Entries, Reader
from cpshift.io.toml.schema import ProblemFile
from cpshift.io.toml.schema_sheets import DemandSheet
from cpshift.io.toml.sheets import Sheets
from cpshift.problem.clock import format_clock, format_duration
from cpshift.problem.rules import DAY

_FILL = 'add the rows, or set gaps = "zero"'


class Series(NamedTuple):
    """An activity's entries, each on one of its days, by their start in minutes from day 0."""

    entry: Ints
    start: Ints
    early: Bools  # dated before the horizon


class Forecast:
    """The demand of some activities, from one table."""

    def __init__(self, source: DemandSheet, sheets: Sheets, wanted: list[str], file: ProblemFile) -> None:
        layout = DemandLayout.find(source, sheets, wanted, file.activities)
        self.source, self.table, self.wanted, self.warnings = source, layout.table, wanted, layout.calls.warnings
        self.entries = entries = self._entries(layout, file)
        self.stepped = entries.end == ONE_STEP
        dated = {isinstance(day, date) for day in entries.day.values} == {True}
        if not source.step and dated and self.stepped.all() and not entries.start.any():
            raise InputError(f"{self.table.place}: the rows have dates but no times; name `columns.time`, or a `step`")

    def _entries(self, layout: DemandLayout, file: ProblemFile) -> Entries:
        """A long forecast serves many weeks, so a fault in another week does not stop this one."""
        reader = Reader(layout, self.source, self.wanted, file)
        try:
            return reader.entries()
        except InputError as fault:
            if file.horizon.start is None:
                raise
            inside = reader.within_horizon()
            if not inside.table.rows or not inside.counts:
                raise
            self.table = inside.table
            reader = Reader(inside, self.source, self.wanted, file, reader.dates)
            self.warnings.append(f"{fault}; but it lies outside the horizon, and is left out with all else that does")
        return reader.entries()

    @property
    def first_date(self) -> date | None:
        return min((day for day in self.entries.day.values if isinstance(day, date)), default=None)

    def curves(self, calendar: Calendar, cut: bool) -> Iterator[tuple[str, Curve, Floats, Floats]]:
        """Each activity's rows, with their numbers and handle times. With `cut`, later dates are left out."""
        entries, series = self.entries, self._series(calendar, cut)
        starts = [np.unique(own.start[self.stepped[own.entry] & ~own.early]) for own in series.values()]
        apart = np.concatenate([np.diff(own)[np.diff(own // DAY) == 0] for own in starts])
        step = self.source.step or (int(apart.min()) if len(apart) else calendar.period)
        for name, own in series.items():
            if own.early.all():
                raise InputError(f"{self.table.place}: no row for {name!r} falls in {_horizon(calendar)}")
        if self.source.gaps == "refuse" and len(days := np.concatenate(starts) // DAY):
            for day in np.setdiff1d(np.arange(calendar.days), days)[:1].tolist():
                raise InputError(f"{self.table.place}: a gap: no rows for {_day(calendar, day)}; {_FILL}")
        lengths = np.where(self.stepped, step, entries.end - entries.start)
        for name, own in series.items():
            combine = np.add if self.source.duplicates == "sum" else np.maximum
            curve = Curve(calendar, own.start, own.start + lengths[own.entry], own.early, combine)
            if self.source.duplicates == "refuse":
                self._refuse_repeats(name, curve, own)
            if self.source.gaps == "refuse":
                self._refuse_gaps(name, calendar, own, step)
            yield name, curve, entries.amount[own.entry], entries.handle_time[own.entry]

    def _series(self, calendar: Calendar, cut: bool) -> dict[str, Series]:
        written, codes = self.entries.day
        days: list[list[int]] = []
        try:
            for day in written:
                days.append(_days(day, calendar, cut))
        except InputError:
            with self.table.at(self._row(int(np.argmax(codes == len(days))))):
                raise
        sizes = np.array([len(own) for own in days], np.int64)
        if (beyond := (ends := np.cumsum(repeats := sizes[codes])) > limits.SHEET_CELLS).any():
            with self.table.at(self._row(int(np.argmax(beyond)))):
                limits.refuse_above(limits.SHEET_CELLS, ends[-1], "numbers over all their days")
        entry = np.repeat(np.arange(len(codes)), repeats)
        place = (np.cumsum(sizes)[codes] - ends)[entry] + np.arange(len(entry))
        on = np.array([day for own in days for day in own], np.int64)[place]
        start, activity = on * DAY + self.entries.start[entry], self.entries.activity[entry]
        order = np.lexsort((start, activity))
        parts = np.split(order, np.searchsorted(activity[order], np.arange(1, len(self.wanted))))
        return {name: Series(entry[part], start[part], on[part] < 0) for name, part in zip(self.wanted, parts)}

    def _row(self, entry: int) -> GridRow:
        return self.table.rows[self.entries.row[entry]]

    def _refuse_repeats(self, name: str, curve: Curve, series: Series) -> None:
        if overlap := curve.overlap():
            minute, earlier, later = overlap
            other = self._row(series.entry[earlier]).number
            what = f"{name!r} at {_moment(curve.calendar, minute)} is given twice, also in row {other}"
            fix = 'choose rows with `where`, or set duplicates = "max" or "sum"'
            with self.table.at(self._row(series.entry[later])):
                raise InputError(f"{what}{_clock_change(curve.calendar, minute, 'repeats')}; {fix}")

    def _refuse_gaps(self, name: str, calendar: Calendar, series: Series, step: int) -> None:
        stepped = self.stepped[series.entry] & ~series.early
        entry, start = series.entry[stepped], series.start[stepped]
        for k in np.flatnonzero((np.diff(start) > step) & (np.diff(start // DAY) == 0))[:1]:
            what = f"a gap after row {self._row(entry[k]).number}: {name!r} has nothing for"
            minute = int(start[k]) + step
            when = f"{_moment(calendar, minute)}{_clock_change(calendar, minute, 'skips')}"
            with self.table.at(self._row(entry[k + 1])):
                raise InputError(f"{what} {when}, in steps of {format_duration(step)}; {_FILL}")


def _days(written: date | str, calendar: Calendar, cut: bool) -> list[int]:
    if not isinstance(written, date):
        return sorted(calendar.select([written]))
    if (day := calendar.day_of(written)) >= calendar.days and not cut:
        raise InputError(f"{written} is after {_horizon(calendar)}; set `start` under [horizon] to choose")
    return [day] * (day < calendar.days)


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
