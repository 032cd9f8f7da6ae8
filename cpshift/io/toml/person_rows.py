"""A list whose rows each name a person and some days: of leave, of requests, or of when people can come."""

import re
import warnings
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from datetime import date, timedelta
from typing import Any

from cpshift.errors import InputError
from cpshift.io.roster_names import NAME_TITLES, Spelling
from cpshift.io.tables.cells import Cell, fold, text
from cpshift.io.tables.dates import Dates, is_date, month_and_day
from cpshift.io.tables.day_labels import day_label
from cpshift.io.tables.grid import GridRow
from cpshift.io.tables.layouts import Found, Layout, named_columns
from cpshift.io.tables.page import listed
from cpshift.io.toml.row_values import date_words, day, days
from cpshift.io.toml.schema_sheets import PersonSheet
from cpshift.io.toml.sheets import Sheets
from cpshift.io.toml.staff import Payroll

_FIRST = ["first", "first day", "first date", "start date", "start day", "from date", "date from", "begin date"]
_LAST = ["last", "last day", "last date", "end date", "end day", "to date", "date to", "finish date"]
_STARTS = ["from", "start", "start time", "time from", "starts", "begin", "begins", "available from", "leave from"]
_ENDS = ["to", "end", "end time", "time to", "ends", "until", "finish", "available to", "available until", "leave to"]
_DATES = ["dates", "date", "day", "weekday", "day of week"]
_COUNTS = ["days", "number of days", "no. of days", "total days", "days taken", "working days"]
_DAY_TITLES = {*_FIRST, *_LAST, *_DATES, "days"}
_NUMBER = re.compile(r"\d{1,3}(?:[.,]\d+)?")

Headers = Mapping[str, Sequence[str]]  # the usual ones for each key


def rows_layout(source: PersonSheet, needed: Collection[str], needs: str, barred: Collection[str] = ()) -> Layout:
    """With a column of names, one of the `needed` headers and none of the `barred`, which another list has."""
    named = {key: fold(title) for key, title in source.columns.items()}
    names = [named["name"]] if "name" in named else NAME_TITLES

    def fits(titles: list[str]) -> bool:
        is_grid = sum(day_label(title) is not None for title in titles) > 1
        found = set(titles)
        is_telling = found & {*needed, *(title for key, title in named.items() if key != "name")}
        return bool(found.intersection(names) and is_telling) and found.isdisjoint(barred) and not is_grid

    return named_columns(fits, needs)


def dated_layout(source: PersonSheet, barred: Collection[str] = ()) -> Layout:
    return rows_layout(source, [*_DAY_TITLES, *_STARTS], "the columns 'name' and 'days'", barred)


class PersonRows:
    """`headers` are those beside the name and the days. Only if they have "from" may a row have times."""

    def __init__(self, source: PersonSheet, found: Found, sheets: Sheets, payroll: Payroll, headers: Headers) -> None:
        self.payroll = payroll
        self.table = sheets.table(source, found)
        keys = ["name", "days", "first", "last", *headers]
        for key in source.columns.keys() - keys:
            raise InputError(f"`columns` has the unknown key {key!r}; the keys are {', '.join(keys)}")
        self.columns = {key: self.table.required(title) for key, title in source.columns.items()}
        self._find("name", NAME_TITLES)
        self._find_days(has_times="from" in headers)
        for key, titles in (dict(headers) | {"from": _STARTS, "to": _ENDS}).items():
            if key in headers:
                self._find(key, titles)
        self._refuse_unread_dates()
        sheets.note(source, self.table, self.columns.values(), keys)
        written = (cell for key in ("days", "first", "last") for cell in self.cells(key))
        self.dates = Dates(date_words(written), source.date_order, payroll.calendar.start, payroll.calendar.days)

    def _find(self, key: str, titles: Sequence[str], test: Callable[[int], bool] = lambda _: True) -> None:
        for title in titles:
            column = self.table.column(title)
            if key not in self.columns and column is not None and column not in self.columns.values() and test(column):
                self.columns[key] = column

    def _find_days(self, has_times: bool) -> None:
        """ "From" and "To" hold times or dates, and "Days" holds days or their count."""
        self._find("first", _FIRST)
        self._find("last", _LAST)
        self._find("first", _STARTS, lambda column: not has_times or self._has_dates(column))
        self._find("last", _ENDS, lambda column: not has_times or self._has_dates(column))
        if "first" not in self.columns and (self.table.column(*_COUNTS) is not None or "last" in self.columns):
            self._find("first", _DATES, lambda column: "last" in self.columns or self._has_count)
        self._find(
            "days",
            ["days", *_DATES],
            lambda column: "first" not in self.columns or self.table.names[column] != "weekday",
        )
        self._find("days", _COUNTS, lambda _: "first" in self.columns)

    @property
    def _has_count(self) -> bool:
        column = self.table.column(*_COUNTS)
        return column is not None and all(_NUMBER.fullmatch(fold(cell)) for cell in self._written(column))

    def _written(self, column: int) -> list[Cell]:
        return [cell for cell in self.table.coded(column).values if fold(cell)]

    def _has_dates(self, column: int) -> bool:
        return any(is_date(cell) or month_and_day(cell) for cell in self._written(column))

    def _refuse_unread_dates(self) -> None:
        """Bare numbers under "Days" are days of the horizon, unless dates beside them show that they are counts."""
        if "first" in self.columns or self.table.names[self.columns.get("days", 0)] != "days" or not self._has_count:
            return
        for column, title in enumerate(self.table.names):
            if column not in self.columns.values() and self._has_dates(column):
                fix = (
                    f'if it has the first day, set columns = {{ first = "{title}" }} beside `file`, and `last` likewise'
                )
                with self.table.at(self.table.header, column):
                    raise InputError(
                        f"'days' could number the days or count them; {fix}; if not, put it under `ignore`"
                    )

    def cells(self, key: str) -> list[Cell]:
        return self.table.rows.column(self.columns[key]) if key in self.columns else []

    def read(self, readers: Mapping[str, Callable[[Cell], Any]]) -> Iterator[tuple[GridRow, str, dict[str, Any]]]:
        """Each row that has a day in the horizon, its person, and its values. "count" is the count of days, if any."""
        spelling = Spelling(self.payroll.names)
        readers = {**readers, "days": lambda cell: days(cell, self.dates)}
        readers |= dict.fromkeys(["first", "last"], lambda cell: day(cell, self.dates))
        outside = []
        for row in self.table.rows:
            values = self._values(row, readers, ["first", "last", "days"])
            with self.table.at(row):
                values = self._spell(row, values)
                is_outside = not self.payroll.calendar.select(values["days"])
            if is_outside and any(map(str.isdigit, str(values["days"]))):
                outside.append(str(row.number))
                continue
            with self.table.at(row, self.columns["name"]):
                who = spelling(text(row.cells[self.columns["name"]]))
                self.payroll.place_of(who)
            yield row, who, values | self._values(row, readers, readers.keys() - {"first", "last", "days"})
        if outside:
            warnings.warn(f"{self.table.place}: left out, as rows outside the horizon: {listed(outside)}", stacklevel=2)

    def _values(
        self, row: GridRow, readers: Mapping[str, Callable[[Cell], Any]], keys: Collection[str]
    ) -> dict[str, Any]:
        values = {}
        for key, column in self.columns.items():
            with self.table.at(row, column):
                if key in keys and text(row.cells[column]):
                    values[key] = readers[key](row.cells[column])
        return values

    def _spell(self, row: GridRow, values: dict[str, Any]) -> dict[str, Any]:
        """The days as a problem file has them. Beside a first day, a number under "Days" counts them."""
        ends = [values[key] for key in ("first", "last") if key in values]
        count = None
        if ends and "days" in values and _NUMBER.fullmatch(written := fold(row.cells[self.columns["days"]])):
            count = float(written.replace(",", "."))
        elif bool(ends) == ("days" in values):
            raise InputError("give either the days, or the first and the last day")
        if not ends:
            return values
        if count is not None and len(ends) == 1 and count > 1:
            ends.append(_last_day(ends[0], count))
        spell = {"days": ["..".join(map(str, ends))]}
        if not all(isinstance(end, date) for end in ends):
            return spell | {"count": count}
        length = (ends[-1] - ends[0]).days + 1
        if count is not None and count > length > 0:
            raise InputError(f"it counts {count:g} days, but from {ends[0]} to {ends[-1]} there are {length}")
        return spell | {"count": count, "length": length}


def _last_day(first: date | str, count: float) -> date:
    if not isinstance(first, date) or not count.is_integer() or first.weekday() + count > 5:
        raise InputError(f"{count:g} days from {first} could count every day, or working days alone; give the last day")
    return first + timedelta(count - 1)
