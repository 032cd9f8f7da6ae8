"""The days, and perhaps the times, that a row of leave, requests or availability is about."""

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple

from cpshift.errors import InputError
from cpshift.io.tables.cells import Cell, fold, text
from cpshift.io.tables.dates import Dates, is_date, month_and_day
from cpshift.io.tables.grid import GridRow
from cpshift.io.tables.table import Table
from cpshift.io.toml.row_values import day, days
from cpshift.problem.rules import DAY

KEYS = "days", "first", "last"
_START_WORDS = {"first", "from", "start", "starts", "begin", "begins"}
_END_WORDS = {"last", "to", "end", "ends", "until", "finish"}
_DAY_WORDS = {"first", "last", "day", "date"}
_PLAIN_WORDS = {"time", "of", "on", "off", "leave", "holiday", "vacation", "absence", "available", "not", "unavailable"}
_DATES = "dates", "date", "day", "day of week", "weekday"
_COUNTS = "days", "number of days", "no. of days", "total days", "days taken", "working days"
_NUMBER = re.compile(r"\d{1,3}(?:[.,]\d+)?")
_FRIDAY = 4


class Spell(NamedTuple):
    days: list[Any]  # as a problem file has them
    counted: float | None = None  # the number of its days, if the sheet gives that too
    length: int | None = None  # in days, from its first date to its last
    times: tuple[int, int] | None = None  # from the first midnight, if its two ends are dates with times


def tells_days(title: str) -> bool:
    return title in (*_DATES, "days") or _is_start(title)


def _is_start(title: str) -> bool:
    return _is_edge(title, _START_WORDS)


def _is_end(title: str) -> bool:
    return _is_edge(title, _END_WORDS)


def _is_edge(title: str, edges: set[str]) -> bool:
    """As "Leave start" is, and "Last updated" and "Reports to" are not."""
    words = set(re.findall(r"[^\W\d]+", title))
    return bool(words & edges) and words <= edges | _DAY_WORDS | _PLAIN_WORDS


class SpellColumns:
    """It adds to `columns` those that the user has not named. Only a sheet that `has_times` has "from" and "to"."""

    def __init__(self, table: Table, columns: dict[str, int], has_times: bool) -> None:
        self.table = table
        self.columns = columns
        self.has_times = has_times
        starts = [title for title in table.names if _is_start(title)]
        ends = [title for title in table.names if _is_end(title)]
        self._find("first", starts, self._holds_days)
        self._find("last", ends, self._holds_days)
        if "last" in columns or self._has_counts:
            self._find("first", _DATES, self._has_dates)
        self._find("days", _COUNTS if "first" in columns else ["days", *_DATES])
        if "first" in columns:
            self._find("days", ["dates", "date", "day"], lambda column: self._has_dates(column) or self._has_gaps)
        if has_times:
            self._find("from", starts)
            self._find("to", ends)
        self._refuse_unread_dates()

    def _find(self, key: str, titles: Iterable[str], test: Callable[[int], bool] = lambda _: True) -> None:
        if key in self.columns:
            return
        for column in map(self.table.column, titles):
            if column is not None and column not in self.columns.values() and test(column):
                self.columns[key] = column
                return

    def _written(self, column: int) -> list[Cell]:
        return [cell for cell in self.table.coded(column).values if fold(cell)]

    def _has_dates(self, column: int) -> bool:
        return any(is_date(cell) or month_and_day(cell) for cell in self._written(column))

    def _holds_days(self, column: int) -> bool:
        """A column "From" may hold a time or a day, and "Start time" is no day, even in a sheet of leave."""
        words = set(self.table.names[column].split())
        is_plain = len(words) == 1 and not self.has_times
        return is_plain or bool(words & _DAY_WORDS and "time" not in words) or self._has_dates(column)

    @property
    def _has_counts(self) -> bool:
        column = self.table.column(*_COUNTS)
        return column is not None and all(_NUMBER.fullmatch(fold(cell)) for cell in self._written(column))

    @property
    def _has_gaps(self) -> bool:
        """Whether some rows have no first day, and so give their days in another column."""
        return not all(map(fold, self.table.rows.column(self.columns["first"])))

    def _refuse_unread_dates(self) -> None:
        """Bare numbers under "Days" are days of the horizon, unless dates beside them show that they are counts."""
        if "first" in self.columns or self.columns.get("days") != self.table.column("days") or not self._has_counts:
            return
        for column, title in enumerate(self.table.names):
            if column not in self.columns.values() and self._has_dates(column):
                line = f'columns = {{ first = "{title}", last = "..." }}'
                fix = f"if this is the first day, set {line} beside `file`; if not, put it under `ignore`"
                with self.table.at(self.table.header, column):
                    raise InputError(f"the numbers under 'days' could be days or a count of days; {fix}")

    def read(self, row: GridRow, dates: Dates) -> Spell:
        """Beside a first day, a number under "Days" counts them."""
        given: dict[str, Any] = {}
        for key in (key for key in KEYS if key in self.columns):
            with self.table.at(row, self.columns[key]):
                if text(cell := row.cells[self.columns[key]]):
                    given[key] = days(cell, dates) if key == "days" else day(cell, dates)
        ends = [given[key] for key in ("first", "last") if key in given]
        with self.table.at(row):
            if not self.columns.keys() & {*KEYS} and self.has_times:
                return Spell(["all"])
            written = fold(row.cells[self.columns["days"]]) if "days" in given else ""
            if ends and (not written or _NUMBER.fullmatch(written)):
                return self._timed(row, dates, _between(ends, float(written.replace(",", ".")) if written else None))
            if ends or not written:
                raise InputError("give either the days, or the first and the last day")
        return Spell(given["days"])

    def _timed(self, row: GridRow, dates: Dates, spell: Spell) -> Spell:
        """The spell as one window, if its ends have times."""
        cells = [row.cells[self.columns[key]] for key in ("first", "last") if key in self.columns]
        moments = [dates.read(cell) for cell in cells if is_date(cell)]
        if not self.has_times or not any(clock for _, clock in moments):
            return spell
        if len(moments) < 2 or spell.length is None or spell.length > 2:
            raise InputError("a row with times needs a start and an end, on the same day or the next")
        end = (spell.length - 1) * DAY + (moments[1][1] or 0)
        return Spell([moments[0][0]], times=(moments[0][1] or 0, end))


def _between(ends: Sequence[date | str], count: float | None) -> Spell:
    first = ends[0]
    last = _last_day(first, count) if len(ends) == 1 and count and count > 1 else ends[-1]
    if not (isinstance(first, date) and isinstance(last, date)):
        return Spell([f"{first}..{last}" if len(ends) > 1 else first], count)
    length = (last - first).days + 1
    if count is not None and count > length > 0:
        raise InputError(f"it counts {count:g} days, but from {first} to {last} there are {length}")
    return Spell([f"{first}..{last}"], count, length)


def _last_day(first: date | str, count: float) -> date:
    if not isinstance(first, date) or not count.is_integer() or first.weekday() + count - 1 > _FRIDAY:
        raise InputError(f"{count:g} days from {first} could count every day, or working days alone; give the last day")
    return first + timedelta(count - 1)
