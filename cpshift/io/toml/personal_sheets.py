"""Leave and requests from tables with a row each, which name the person."""

from collections.abc import Callable, Iterator
from typing import Any

from cpshift.errors import InputError
from cpshift.io.roster_names import Spelling
from cpshift.io.tables.cells import Cell, decimal_mark, fold, number, text
from cpshift.io.tables.dates import Dates, minutes
from cpshift.io.toml.row_values import day, hours, names, parts, validated
from cpshift.io.toml.schema import RequestSpan
from cpshift.io.toml.schema_sheets import FileSheet
from cpshift.io.toml.schema_wards import LeaveTable
from cpshift.io.toml.sheets import Sheets
from cpshift.io.toml.staff import Payroll
from cpshift.io.toml.staff_sheet import HEADERS
from cpshift.problem.clock import format_clock
from cpshift.problem.problem import Staff

_DAYS = {"days": ["days", "day", "dates", "date"], "first": ["first", "first day"], "last": ["last", "last day"]}
_LEAVE = _DAYS | {"first": [*_DAYS["first"], "from"], "last": [*_DAYS["last"], "to"], "hours": ["hours", "hours a day"]}
_REQUESTS = _DAYS | {key: [key] for key in ("shift", "from", "to", "want", "price")}


def add_leave(source: FileSheet, sheets: Sheets, payroll: Payroll) -> None:
    def add(staff: Staff, values: dict[str, Any]) -> Staff:
        if "hours" not in values:
            raise InputError("the hours are empty; write 0 for leave that counts as none")
        return payroll.with_leave(staff, validated(LeaveTable, values))

    _Rows(source, sheets, payroll, _LEAVE, "hours").apply({"hours": hours}, add)


def add_requests(source: FileSheet, sheets: Sheets, payroll: Payroll) -> None:
    rows = _Rows(source, sheets, payroll, _REQUESTS, "want")
    mark = decimal_mark(rows.cells("price"), rows.table.delimiter)
    readers = {"shift": lambda cell: names(cell, payroll.kinds), "want": fold, "price": lambda cell: number(cell, mark)}
    readers |= dict.fromkeys(["from", "to"], lambda cell: format_clock(minutes(cell)))
    rows.apply(readers, lambda staff, values: payroll.with_request(staff, validated(RequestSpan, values)))


class _Rows:
    def __init__(
        self, source: FileSheet, sheets: Sheets, payroll: Payroll, headers: dict[str, list[str]], needed: str
    ) -> None:
        def fits(found: list[str]) -> bool:
            return all(set(found) & set(own) for own in (HEADERS["name"], headers[needed]))

        needs, self.payroll = f"the columns 'name' and {needed!r}", payroll
        self.table = table = sheets.open(source, fits, needs, [*payroll.names, *payroll.kinds], may_be_empty=True)
        found = {key: table.column(*own) for key, own in (headers | {"name": HEADERS["name"]}).items()}
        self.columns = {key: k for key, k in found.items() if k is not None}
        sheets.note(source, table, self.columns.values(), list(headers))
        written = (part for key in _DAYS for cell in self.cells(key) for part in fold(cell).replace(",", " ").split())
        self.dates = Dates(written, source.date_order)

    def cells(self, key: str) -> Iterator[Cell]:
        return (row.cells[self.columns[key]] for row in self.table.rows if key in self.columns)

    def apply(self, readers: dict[str, Any], add: Callable[[Staff, dict[str, Any]], Staff]) -> None:
        spelling, staff = Spelling(self.payroll.names), self.payroll.staff
        readers = readers | dict.fromkeys(["first", "last"], lambda cell: day(text(cell), self.dates))
        readers["days"] = lambda cell: [day(part, self.dates) for part in parts(cell)]
        for row in self.table.rows:
            values = {}
            for key, k in self.columns.items():
                with self.table.at(row, k):
                    if key == "name":
                        place = self.payroll.place_of(spelling(text(row.cells[k])))
                    elif text(row.cells[k]):
                        values[key] = readers[key](row.cells[k])
            with self.table.at(row):
                ends = [str(values.pop(key)) for key in ("first", "last") if key in values]
                if bool(ends) == ("days" in values):
                    raise InputError("give either the days, or the first and the last day")
                staff[place] = add(staff[place], {"days": "..".join(ends)} | values)
