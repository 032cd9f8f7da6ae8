"""A roster as a table with a row per segment, which people edit in a spreadsheet and hand back."""

import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from cpshift.checker.shift import runs
from cpshift.errors import InputError
from cpshift.io.codes import Codes
from cpshift.io.layout import date_of
from cpshift.io.roster_names import Names, Spelling
from cpshift.io.tables.cells import Cell, fold, text, whole
from cpshift.io.tables.dates import Dates, minutes
from cpshift.io.tables.grid import GridRow
from cpshift.io.tables.layouts import named_columns
from cpshift.io.tables.page import column_letters, listed
from cpshift.io.tables.table import Table
from cpshift.problem.clock import format_clock
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster, Segment, Shift
from cpshift.problem.rules import DAY

SHEET = "Shifts"
TYPE = "shift type"
_ABSENT, _CANCELLED = "absent", "cancelled"
_NEEDED = ("employee", "start", "end", "activity")
LAYOUT = named_columns(set(_NEEDED).issubset, f"the columns day, {', '.join(_NEEDED)}")


class _Piece(NamedTuple):
    row: int
    name: str
    start: int
    end: int
    type: str | None


def to_rows(problem: Problem, roster: Roster) -> list[list[object]]:
    """The header, the segments, then absences and cancellations. Past midnight a row keeps its shift's day."""

    def when(day: int) -> list[object]:
        return [day, str(date_of(problem, day))] if problem.start_date else [day]

    rows: list[list[object]] = [[*(["day", "date"] if problem.start_date else ["day"]), *_NEEDED, TYPE]]
    for shift in roster.shifts:
        for name, offset, length in runs(shift):
            clock = [format_clock((shift.start + offset + t) % DAY) for t in (0, length)]
            rows.append([*when(shift.day), shift.employee, *clock, name, shift.type or ""])
    for remark, days in ((_ABSENT, roster.absent), (_CANCELLED, roster.cancelled)):
        rows += [[*when(day), who, "", "", remark, ""] for who, day in days if 0 <= day < problem.days]
    return rows


def warn_of_columns(table: Table) -> None:
    """About those that hold something and are not read. The minutes follow from the times."""
    unread = (k for k, name in enumerate(table.names) if name not in ("day", "date", "minutes", TYPE, *_NEEDED))
    written = [k for k in unread if any(k not in row.with_left and fold(row.cells[k]) for row in table.rows)]
    if written:
        titles = [repr(table.names[k]) if table.names[k] else column_letters(k) for k in written]
        warnings.warn(f"columns are ignored in {table.place}: {listed(titles)}", stacklevel=2)


def read_rows(problem: Problem, table: Table) -> Roster:
    """Rows that meet end to start, in any order, make a shift. The roster claims no cost."""
    names = Names(problem)
    codes = Codes(problem.shift_types, problem.codes)
    columns, typed = {name: table.required(name) for name in _NEEDED}, table.column(TYPE)
    pieces = defaultdict(list)
    remarks: dict[str, list[tuple[str, int]]] = {_ABSENT: [], _CANCELLED: []}
    for row, day in zip(table.rows, _days(problem, table)):
        cells = {name: row.cells[column] for name, column in columns.items()}
        with table.at(row, columns["employee"]):
            who = _name(cells["employee"], names.employee)
        if (remark := fold(cells["activity"])) in remarks and not fold(cells["start"]) + fold(cells["end"]):
            remarks[remark].append((who, day))
            continue
        with table.at(row, columns["activity"]):
            name = _name(cells["activity"], names.segment)
        start, end = (_clock(table, row, columns[edge]) for edge in ("start", "end"))
        with table.at(row, typed):
            kind = _name(row.cells[typed], names.type) if typed is not None and fold(row.cells[typed]) else None
            kind = codes.type_name(kind) if kind and codes.names_shift(kind) else kind
        pieces[who, day].append(_Piece(row.number, name, start, end, kind))
    shifts = [shift for (who, day), own in pieces.items() for shift in _shifts(table, who, day, own)]
    cancelled = tuple(cell for cell in remarks[_CANCELLED] if cell not in pieces or problem.off_duty)
    return Roster("feasible", None, None, tuple(shifts), absent=tuple(remarks[_ABSENT]), cancelled=cancelled)


def _name(cell: Cell, spelling: Spelling) -> str:
    if isinstance(cell, str) and cell in spelling.known:  # even one that looks like a spreadsheet's error
        return spelling(cell)
    if not (written := text(cell)):
        raise InputError("the cell is empty")
    return spelling(written)


def _days(problem: Problem, table: Table) -> Iterator[int]:
    """Each row's day, from its number or its date. Where it has both, they must agree."""
    dated = table.column("date") if problem.start_date else None
    numbered = table.required("day") if dated is None else table.column("day")
    for row in table.rows:
        meant: list[int] = []
        if dated is not None and (numbered is None or fold(row.cells[dated])):
            with table.at(row, dated):
                meant = _days_of_date(problem, row.cells[dated])
        if numbered is not None and (not meant or fold(row.cells[numbered])):
            with table.at(row, numbered):
                day = whole(row.cells[numbered])
                if meant and day not in meant:
                    raise InputError(f"it is {day}, but the date is day {meant[0]}; change both, or clear one")
            meant = [day]
        if len(meant) > 1:
            with table.at(row, dated):
                raise InputError(f"it could be day {meant[0]} or day {meant[1]}; write it as YYYY-MM-DD")
        yield meant[0]


def _days_of_date(problem: Problem, cell: Cell) -> list[int]:
    """The days of the horizon that a date may mean, read day-first and month-first."""
    days = set()
    for order in ("dmy", "mdy"):
        with suppress(InputError):
            if (when := Dates((), order).read(cell)[0]) and problem.start_date:
                days.add((when - problem.start_date).days)
    if inside := sorted(day for day in days if 0 <= day < problem.days):
        return inside
    last = date_of(problem, problem.days - 1)
    raise InputError(f"{text(cell)[:40]!r} is not a date from {problem.start_date} to {last}")


def _clock(table: Table, row: GridRow, column: int) -> int:
    with table.at(row, column):
        return minutes(row.cells[column]) % DAY


def _shifts(table: Table, who: str, day: int, pieces: list[_Piece]) -> Iterator[Shift]:
    """Chain one person's rows of one day. After a gap or an overlap another shift begins, which breaks a rule."""
    if len(pieces) > DAY:
        raise InputError(f"{table.place}: {who} has more rows on day {day} than a day has minutes")
    last = None
    while pieces:
        ends = {piece.end for piece in pieces}
        piece: _Piece | None = next((piece for piece in pieces if piece.start not in ends), pieces[0])
        chain = []
        while piece:
            pieces.remove(piece)
            chain.append(piece)
            piece = next((later for later in pieces if later.start == chain[-1].end), None)
        if last:
            fault = f"row {last.row} ends at {format_clock(last.end)} and row {chain[0].row} starts at"
            warnings.warn(f"{table.place}: {fault} {format_clock(chain[0].start)}: {who} has two shifts", stacklevel=2)
        last = chain[-1]
        segments = tuple(Segment(piece.name, (piece.end - piece.start) % DAY or DAY) for piece in chain)
        yield Shift(who, day, chain[0].start, segments, _type(table, chain))


def _type(table: Table, chain: list[_Piece]) -> str | None:
    """The shift type that some of a shift's rows name, and none contradicts."""
    rows = {piece.type: piece.row for piece in chain if piece.type}
    if len(rows) > 1:
        named = " and ".join(f"{name!r} in row {row}" for name, row in rows.items())
        raise InputError(f"{table.place}: one shift has the {TYPE}s {named}; make them agree, or clear them")
    return next(iter(rows), None)
