"""The rows of a demand table, whatever its layout, as one entry per number. A year has many: they are arrays."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from cpshift import limits
from cpshift.errors import InputError
from cpshift.graph.symbols import Bools, Floats, Ints
from cpshift.io.tables.cells import Cell, decimal_mark, fold, is_blank, number, spelling, text
from cpshift.io.tables.columns import Coded, coded, combinations
from cpshift.io.tables.dates import Dates, is_date, minutes, month_and_day
from cpshift.io.tables.hours import end_after, find_hours, start_and_end
from cpshift.io.toml.demand_dates import assemble, day_of_month, read_month, read_year
from cpshift.io.toml.demand_layout import DemandLayout
from cpshift.io.toml.handle_times import handle_times
from cpshift.io.toml.schema import ProblemFile
from cpshift.io.toml.schema_sheets import DemandSheet
from cpshift.io.toml.shifts import refuse_unknown
from cpshift.problem.rules import DAY

ONE_STEP = -1
_STAMP = re.compile(
    r"(\d[\d/.-]{5,9})[ T]((?:[01]?\d|2[0-3]):\d\d(?::\d\d)?(?: [AP]M)?)(?:(?<=:\d\d:\d\d)(?:Z|[+-]\d\d:\d\d))?"
)


class Entries(NamedTuple):
    """Each array has an entry per number, row by row."""

    row: Ints  # among the table's rows
    activity: Ints  # among those wanted
    day: Coded  # a date, or days as a problem file spells them
    start: Ints
    end: Ints  # or ONE_STEP
    amount: Floats
    handle_time: Floats  # in seconds; not a number where there are no contacts


class Reader:
    def __init__(
        self,
        layout: DemandLayout,
        source: DemandSheet,
        wanted: list[str],
        file: ProblemFile,
        dates: Dates | None = None,
    ) -> None:
        """`dates` are those of a longer table, of which this is a part."""
        self.layout, self.source, self.wanted, self.known = layout, source, wanted, file.activities
        self.table = table = layout.table
        dated = [cell for role, k in layout.roles.items() if role != "activity" for cell in table.coded(k).values]
        self.stamps = {cell: at.groups() for cell in dated if type(cell) is str and (at := _STAMP.fullmatch(cell))}
        dated = [self.stamps[cell][0] if cell in self.stamps else cell for cell in dated]
        self.dates = dates or Dates(
            [*dated, *table.header.cells], source.date_order, file.horizon.start, file.horizon.days
        )
        counts = (cell for k in layout.counts for cell in table.coded(k).values)
        self.decimal = source.decimal or decimal_mark(counts, table.delimiter)
        self.headers = {role: table.names[k] for role, k in layout.roles.items()}
        self.readers: dict[str, Callable[[Cell], Any]] = {
            "activity": self._activity,
            "year": read_year,
            "month": partial(read_month, dates=self.dates),
            "day": self._day,
            "start": self._time,
            "end": self._time,
        }
        self.assemble = cache(partial(assemble, horizon=file.horizon))
        self.is_date, self.read_date, self.minutes = cache(is_date), cache(self.dates.read), cache(minutes)

    def entries(self) -> Entries:
        given = self._given()
        names, codes = given.pop("activity")
        activity = np.array([self.wanted.index(name) if name in self.wanted else -1 for name in names])[codes]
        amount, handle_time = self._amounts(activity)
        row, _ = kept = np.nonzero(activity >= 0)
        (moments, codes), firsts = combinations([Coded(values, codes[kept]) for values, codes in given.values()])
        whens: list[tuple[date | str, int, int]] = []
        try:
            for moment in moments:
                parts = dict(zip(given, moment))
                whens.append(_when(self._date(parts), parts))
        except InputError:
            with self.table.at(self.table.rows[row[firsts[len(whens)]]]):
                raise
        days = coded([when[0] for when in whens])
        start, end = (np.array([when[k] for when in whens], np.int64)[codes] for k in (1, 2))
        day = Coded(days.values, days.codes[codes])
        return Entries(row, activity[kept], day, start, end, amount[kept], handle_time[kept])

    def within_horizon(self) -> DemandLayout:
        """Without the rows and the columns that are dated outside it, whatever else they hold."""
        table = self.table
        outside = self._outside_by_parts() if "month" in self.layout.roles else self._outside_by_dates()
        across = {k for k, role in self.layout.counts.items() if role and self._is_outside(table.header.cells[k])}
        counts = {k: role for k, role in self.layout.counts.items() if k not in across}
        return replace(self.layout, table=replace(table, rows=table.rows[~outside]), counts=counts)

    def _is_outside(self, cell: Cell) -> bool:
        for written in cell, fold(cell).split(" ")[0], fold(cell)[:10]:  # the time may be the bad part
            with suppress(InputError):
                if (when := self.dates.read(written)[0]) and self.dates.start:
                    return not 0 <= (when - self.dates.start).days < self.dates.days
        return False

    def _outside_by_dates(self) -> Bools:
        """An empty day repeats the one above."""
        outside = np.zeros(len(self.table.rows), bool)
        for role in self.layout.roles.keys() & {"day", "start"}:
            cells, codes = self.table.coded(self.layout.roles[role])
            written = np.array([role == "start" or bool(fold(cell)) for cell in cells])[codes]
            written[0] = True
            outside |= np.array([self._is_outside(cell) for cell in cells])[codes[written][np.cumsum(written) - 1]]
        return outside

    def _outside_by_parts(self) -> Bools:
        """Where the date is spread over several columns."""
        roles = [role for role in ("year", "month", "day") if role in self.layout.roles]
        columns = (self._down(role, self.layout.roles[role]) for role in roles)
        (moments, codes), _ = combinations([Coded(values, codes.ravel()) for values, codes in columns])
        outside = np.zeros(len(moments), bool)
        for k, moment in enumerate(moments):
            with suppress(InputError):
                outside[k] = self._is_outside(self._date(dict(zip(roles, moment))))
        return outside[codes]

    def _given(self) -> dict[str, Coded]:
        """What each role says about each number, with codes by row and column of numbers."""
        table, counts = self.table, self.layout.counts
        given = {"activity": Coded(self.wanted[:1], np.zeros(1, np.int64))}
        across: dict[str, list[Any]] = {}
        for k, role in counts.items():
            if role:
                with table.at(table.header, k):
                    own = self.layout.calls.queues.get(k) or self._read(role, table.header.cells[k])
                across.setdefault(role, []).append(own)
        given |= {role: self._down(role, k) for role, k in self.layout.roles.items()}
        given |= {role: Coded(values, np.arange(len(values))) for role, values in across.items()}
        shape = len(table.rows), len(counts)
        return {role: Coded(values, np.broadcast_to(codes, shape)) for role, (values, codes) in given.items()}

    def _down(self, role: str, column: int) -> Coded:
        """A day or an activity that is written once holds for the rows beneath."""
        written = np.ones(len(self.table.rows), bool)
        if role not in ("start", "end"):
            cells, codes = self.table.coded(column)
            written[1:] = np.array([bool(fold(cell)) for cell in cells])[codes[1:]]
        values, codes = self.table.read(column, partial(self._read, role), written)
        return Coded(values, codes[written][np.cumsum(written) - 1, None])

    def _amounts(self, activity: Ints) -> tuple[Floats, Floats]:
        """The numbers and their handle times, by row and column of numbers."""
        served = np.array([*(self.known[name].service is not None for name in self.wanted), False])[activity]
        amounts = np.zeros(activity.shape)
        for c, k in enumerate(self.layout.counts):
            for used, may_be_empty in (served[:, c], True), ((activity[:, c] >= 0) & ~served[:, c], False):
                if used.any():
                    values, codes = self.table.read(k, partial(self._amount, may_be_empty=may_be_empty), used)
                    amounts[used, c] = np.array(values, float)[codes[used]]
        return amounts, self._handle_times(activity, served & (amounts > 0))

    def _handle_times(self, activity: Ints, busy: Bools) -> Floats:
        """The activity's own `handle_time` fills in for empty cells."""
        services = (self.known[name].service for name in self.wanted)
        usual = np.array([*(service and service.handle_time for service in services), None], float)
        times, columns = np.where(busy, usual[activity], np.nan), self.layout.calls.handle_times
        for column in dict.fromkeys(columns.values()):
            own = busy & np.array([columns.get(k) == column for k in self.layout.counts])
            read = handle_times(self.table, column, np.asarray(own.any(axis=1)), self.source)[:, None]
            times = np.where(own & ~np.isnan(read), read, times)
        for r, c in np.argwhere(busy & np.isnan(times))[:1]:
            lacking = columns.get(list(self.layout.counts)[c])
            fix = "fill it in" if lacking is not None else "add a column 'handle time' or name one under `columns`"
            with self.table.at(self.table.rows[r], lacking):
                whose = f"the contacts of {self.wanted[activity[r, c]]!r} have no handle time"
                raise InputError(f'{whose}; {fix}, or set one such as handle_time = "3m" in `service`')
        return times

    def _read(self, role: str, cell: Cell) -> Any:
        if cell not in self.stamps and not text(cell):
            raise InputError("the cell is empty")
        return self.readers[role](cell)

    def _activity(self, cell: Cell) -> str:
        name = spelling(cell, self.known)
        refuse_unknown([name], self.known, "activity")
        return name

    def _day(self, cell: Cell) -> date | str | int | None:
        """A number is a day of the month."""
        if text(cell).isdecimal() and self.headers.get("day") == "weekday":
            raise InputError(f"weekday {text(cell)} is ambiguous; write its name")
        if "month" in self.headers and (day := day_of_month(cell)) is not None:
            return day
        return self.dates.read(cell)[0] if is_date(cell) or month_and_day(cell) or "/" in text(cell) else text(cell)

    def _time(self, cell: Cell) -> tuple[Any, int, int | None]:
        """The day if there is one, the time, and the end if the cell is a range."""
        if (stamp := self.stamps.get(cell)) and self.is_date(stamp[0]):  # few dates and few times make many stamps
            return self.read_date(stamp[0])[0], self.minutes(stamp[1]), None
        if not isinstance(cell, date) and (hours := find_hours(cell)) and (hours.end or not is_date(cell)):
            start, end = start_and_end(hours.start, hours.end) if hours.end else (minutes(hours.start), None)
            return hours.day and self._day(hours.day), start, end
        is_hour = self.headers.get("start") == "hour" and text(cell).isdecimal()
        day, clock = self.dates.read(f"{text(cell)}:00" if is_hour else cell)
        return day, clock or 0, None

    def _date(self, given: dict[str, Any]) -> date | str | None:
        if not isinstance(day := given.get("day"), int):
            return day
        year, month = given["month"]
        return self.assemble(given.get("year") or year, month, day)

    def _amount(self, cell: Cell, may_be_empty: bool) -> float:
        if is_blank(cell):
            if may_be_empty or self.source.gaps == "zero":
                return 0.0
            raise InputError('a gap: the cell is empty; fill it in, or set gaps = "zero"')
        if not 0 <= (heads := number(cell, self.decimal)) <= limits.HEADS:
            raise InputError(f"demand must be from 0 to the limit of {limits.HEADS:,}, not {text(cell)}")
        return heads


def _when(day: date | str | None, given: dict[str, Any]) -> tuple[date | str, int, int]:
    first, start, end = given["start"]
    if isinstance(first, str) and day:
        raise InputError(f"the day is given twice, as {first!r} and as {day}; put one column under `ignore`")
    if "end" in given:
        last, end, _ = given["end"]
        if isinstance(first, date) and isinstance(last, date):
            end += (last - first).days * DAY
            if end <= start:
                raise InputError("it must end after it starts")
        elif isinstance(last, str):
            raise InputError(f"the end is a time, or a date and time, without {last!r}")
    if start >= 2 * DAY:
        raise InputError("a time of day must be before 48:00")
    return first or day or "all", start, ONE_STEP if end is None else end_after(start, end)
