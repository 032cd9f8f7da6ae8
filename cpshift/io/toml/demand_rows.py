"""The rows of a demand table, whatever its layout, as one entry per number."""

from collections.abc import Callable, Collection, Iterator
from datetime import date
from functools import cache, partial
from typing import Any, NamedTuple

from cpshift import limits
from cpshift.errors import InputError
from cpshift.io.tables.cells import Cell, decimal_mark, fold, number, spelling, text
from cpshift.io.tables.dates import Dates, is_date, minutes
from cpshift.io.tables.grid import GridRow
from cpshift.io.tables.hours import end_after, find_hours, start_and_end
from cpshift.io.toml.demand_dates import assemble, day_of_month, read_month, read_year
from cpshift.io.toml.demand_layout import Layout
from cpshift.io.toml.schema import ProblemFile
from cpshift.io.toml.schema_sheets import DemandSheet
from cpshift.io.toml.shifts import refuse_unknown
from cpshift.problem.rules import DAY


class Entry(NamedTuple):
    row: GridRow
    activity: str
    day: date | str  # a date, or days as a problem file spells them
    start: int
    end: int | None  # None: one step after the start
    heads: float


class Reader:
    def __init__(self, layout: Layout, source: DemandSheet, wanted: Collection[str], file: ProblemFile) -> None:
        self.layout, self.source, self.wanted, self.known = layout, source, wanted, file.activities
        table = layout.table
        dated = [row.cells[k] for role, k in layout.roles.items() if role != "activity" for row in table.rows]
        self.dates = Dates([*dated, *table.header.cells], source.date_order)
        counts = (row.cells[k] for row in table.rows for k in layout.counts)
        self.decimal = source.decimal or decimal_mark(counts, table.delimiter)
        self.headers = {role: table.names[k] for role, k in layout.roles.items()}
        readers: dict[str, Callable[[Cell], Any]] = {
            "activity": self._activity,
            "year": read_year,
            "month": partial(read_month, dates=self.dates),
            "day": self._day,
            "start": self._time,
            "end": self._time,
        }
        self.readers = {role: cache(read) for role, read in readers.items()}
        self.assemble = cache(partial(assemble, horizon=file.horizon))

    def entries(self) -> Iterator[Entry]:
        table, above = self.layout.table, dict[str, Any]()
        across = {k: {r: self._read(r, table.header, k)} if r else {} for k, r in self.layout.counts.items()}
        for row in table.rows:
            # A day or an activity that is written once holds for the rows beneath.
            above |= {
                role: self._read(role, row, k)
                for role, k in self.layout.roles.items()
                if role not in above or role in ("start", "end") or fold(row.cells[k])
            }
            for k, own in across.items():
                given = above | own
                activity = given.get("activity") or next(iter(self.wanted))
                if activity in self.wanted:
                    with table.at(row, k):
                        heads = self._heads(row.cells[k])
                    with table.at(row):
                        entry = Entry(row, activity, *_when(self._date(given), given), heads)
                    yield entry

    def _read(self, role: str, row: GridRow, column: int) -> Any:
        with self.layout.table.at(row, column):
            if not text(row.cells[column]):
                raise InputError("the cell is empty")
            return self.readers[role](row.cells[column])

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
        return self.dates.read(cell)[0] if is_date(cell) or "/" in text(cell) else text(cell)

    def _time(self, cell: Cell) -> tuple[Any, int, int | None]:
        """The day if there is one, the time, and the end if the cell is a range."""
        if (hours := find_hours(cell)) and (hours.end or not is_date(cell)):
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

    def _heads(self, cell: Cell) -> float:
        if text(cell) in ("", "-"):
            if self.source.gaps == "zero":
                return 0.0
            raise InputError('a gap: the cell is empty; fill it in, or set gaps = "zero"')
        if not 0 <= (heads := number(cell, self.decimal)) <= limits.HEADS:
            raise InputError(f"demand must be from 0 to the limit of {limits.HEADS:,}, not {text(cell)}")
        return heads


def _when(day: date | str | None, given: dict[str, Any]) -> tuple[date | str, int, int | None]:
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
    return first or day or "all", start, None if end is None else end_after(start, end)
