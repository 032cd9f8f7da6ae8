"""Covers from a table of shifts by days: each row becomes the keys that a [[cover]] entry would have."""

from collections.abc import Callable
from typing import Any

from cpshift.errors import InputError
from cpshift.io.tables.cells import Cell, decimal_mark, fold, number, spelling, text, whole
from cpshift.io.tables.dates import minutes, weekdays
from cpshift.io.tables.day_columns import day_columns, names_day
from cpshift.io.tables.table import Table
from cpshift.io.toml.calendar import Calendar
from cpshift.io.toml.places import KeyedError
from cpshift.io.toml.row_values import names, validated
from cpshift.io.toml.schema_sheets import Sheet
from cpshift.io.toml.schema_wards import CoverTable
from cpshift.io.toml.sheets import Sheets
from cpshift.io.toml.staff import Payroll
from cpshift.problem.clock import format_clock
from cpshift.problem.joint import Cover

_KINDS = "want", "min", "max"
_HEADERS = {key: [key] for key in ("tag", "from", "to", "under", "over")}
_HEADERS |= {"shift": ["shift", "shift type", "type"], "kind": ["kind", "limit"]}


def covers(entry: CoverTable, sheets: Sheets, payroll: Payroll, read: Callable[[CoverTable], Cover]) -> list[Cover]:
    """The entry itself, or the rows of the file that it names."""
    if entry.file is None:
        for key in entry.model_fields_set & set(Sheet.model_fields):
            raise KeyedError((key,), "goes only with `file`")
        return [read(entry)]
    for key in entry.model_fields_set & {*_KINDS, "days"}:
        raise KeyedError((key,), "cannot be combined with `file`, whose cells have the days and the counts")
    tags = {tag for staff in payroll.staff for tag in staff.tags}
    table = sheets.open(entry, _fits, "a column 'shift', and one for each day", [*payroll.kinds, *tags])
    columns = {key: k for key, own in _HEADERS.items() if (k := table.column(*own)) is not None}
    days = _days(table, set(columns.values()), payroll.calendar, entry.date_order)
    sheets.note(entry, table, {*columns.values(), *days}, list(_HEADERS))
    priced = (row.cells[columns[key]] for key in ("under", "over") if key in columns for row in table.rows)
    mark = decimal_mark(priced, table.delimiter)
    readers: dict[str, Callable[[Cell], Any]] = {
        "shift": lambda cell: names(cell, payroll.kinds),
        "tag": lambda cell: spelling(cell, tags),
        "kind": _kind,
        **dict.fromkeys(["from", "to"], lambda cell: format_clock(minutes(cell))),
        **dict.fromkeys(["under", "over"], lambda cell: number(cell, mark)),
    }
    found = []
    for row in table.rows:
        given, heads = dict[str, Any](), dict[int, int]()
        for key, k in columns.items():
            with table.at(row, k):
                given |= {key: readers[key](row.cells[k])} if text(row.cells[k]) else {}
        for k, own in days.items():
            with table.at(row, k):
                heads |= dict.fromkeys(own, whole(row.cells[k])) if text(row.cells[k]) not in ("", "-") else {}
        with table.at(row):
            if not (given.keys() & {"shift", "from", "to"} or entry.model_fields_set & {"shift", "start", "end"}):
                raise InputError("the row names no shift")
            kind = given.pop("kind", "want")
            own_keys = validated(CoverTable, given | {"days": sorted(heads), kind: [heads[d] for d in sorted(heads)]})
            found.append(
                read(entry.model_copy(update={key: getattr(own_keys, key) for key in own_keys.model_fields_set}))
            )
    return found


def _fits(found: list[str]) -> bool:
    return bool({*found} & {*_HEADERS["shift"], "from"}) and any(names_day(name) or weekdays(name) for name in found)


def _kind(cell: Cell) -> str:
    if fold(cell) not in _KINDS:
        raise InputError(f"{text(cell)[:40]!r} is none of {', '.join(_KINDS)}")
    return fold(cell)


def _days(table: Table, taken: set[int], calendar: Calendar, order: str | None) -> dict[int, list[int]]:
    """The days of each column. Weekdays that come just once hold in every week."""
    weekly = {k: named for k, name in enumerate(table.names) if k not in taken and (named := weekdays(name))}
    listed = [weekday for named in weekly.values() for weekday in named]
    others = [name for k, name in enumerate(table.names) if k not in taken and k not in weekly]
    if len(set(listed)) == len(listed) and not any(map(names_day, others)):
        return {k: [d for d in range(calendar.days) if calendar.weekday(d) in named] for k, named in weekly.items()}
    found = day_columns(table, taken, calendar.start, order)
    if missing := set(range(calendar.days)).difference(found.values()):
        raise InputError(f"{table.place}, row {table.header.number}: no column stands for day {min(missing)}")
    return {k: [day] * (0 <= day < calendar.days) for k, day in found.items()}
