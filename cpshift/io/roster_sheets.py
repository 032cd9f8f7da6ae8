"""A roster from CSV or XLSX: its rows, its grid, or both, which must then agree."""

from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from os import PathLike

from cpshift import limits
from cpshift.errors import InputError
from cpshift.io import roster_grid, roster_rows
from cpshift.io.tables.table import NoTableError, Table
from cpshift.io.ward_grid import has_grid
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster
from cpshift.problem.rules import ShiftType


def read_sheets(problem: Problem, path: str | PathLike[str], is_earlier: bool = False) -> Roster:
    """If the roster `is_earlier`, and the file shows where it ends, its `days` count back from that to day 0."""
    may_be_grid = has_grid(problem) or any(kind.times(problem.period) for kind in problem.shift_types)
    try:
        rows = roster_rows.rows_table(problem, path, roster_rows.NEEDS + f", or {roster_grid.NEEDS}" * may_be_grid)
    except NoTableError:
        if may_be_grid:
            with suppress(NoTableError):
                grid = roster_grid.GridReader(problem, roster_grid.grid_table(problem, path), is_earlier)
                return _from_day_0(grid.roster(), len(grid.days)) if is_earlier else grid.roster()
        raise
    if is_earlier and problem.start_date and rows.column("date") is not None:
        past = replace(problem, days=limits.DAYS, start_date=problem.start_date - timedelta(limits.DAYS))
        roster = roster_rows.read_rows(past, rows.without(["day"]))
        first = min((shift.day for shift in roster.shifts), default=0)
        return replace(_from_day_0(roster, -first), days=limits.DAYS - first)
    roster = roster_rows.read_rows(problem, rows)
    if has_grid(problem) and rows.delimiter is None:
        with suppress(NoTableError):
            if (table := roster_grid.grid_table(problem, path)).place.endswith(repr(roster_grid.SHEET)):
                return _agreed(roster, rows, roster_grid.GridReader(problem, table, is_earlier))
    return roster


def _from_day_0(roster: Roster, days: int) -> Roster:
    return replace(roster, shifts=tuple(replace(shift, day=shift.day + days) for shift in roster.shifts), absent=())


def _agreed(roster: Roster, rows: Table, grid: roster_grid.GridReader) -> Roster:
    types = {(shift.employee, shift.day + grid.days.start): shift.type for shift in roster.shifts}
    for cell, (row, k, meaning) in grid.cells().items():
        works = isinstance(meaning, ShiftType)
        if works != (cell in types) or (isinstance(meaning, ShiftType) and types[cell] not in (None, meaning.name)):
            with grid.table.at(row, k):
                raise InputError(f"it differs from {rows.place}; change both sheets, or delete one")
    return replace(roster, days=len(grid.days))
