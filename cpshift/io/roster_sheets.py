"""A roster from a CSV file or a workbook: its rows, its grid, or both, which must then agree."""

from dataclasses import replace
from os import PathLike

from cpshift.errors import InputError
from cpshift.io import roster_grid, roster_rows
from cpshift.io.earlier import earlier_rows
from cpshift.io.roster_names import Names
from cpshift.io.tables.files import read_pages
from cpshift.io.tables.layouts import detect, first_layout
from cpshift.io.tables.page import Page
from cpshift.io.tables.table import table_of
from cpshift.io.ward_grid import has_grid
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster
from cpshift.problem.rules import ShiftType


def read_sheets(problem: Problem, path: str | PathLike[str], is_earlier: bool = False) -> Roster:
    """If the roster `is_earlier`, and the file shows where it ends, its `days` count back from that to day 0."""
    grids = roster_grid.GridReader(problem, is_earlier)
    layouts = [roster_rows.LAYOUT, grids.layout]
    pages = read_pages(path, layouts, words=[*Names(problem).words, *(code for code, _ in problem.codes)])
    has_rows = any(first_layout(page, [roster_rows.LAYOUT]) for page in pages)
    found = detect(str(path), pages, layouts, usual=roster_rows.SHEET if has_rows else roster_grid.SHEET)
    if found.layout is grids.layout:
        return grids.roster(found.page)
    rows = table_of(found)
    roster_rows.warn_of_columns(rows)
    if is_earlier and problem.start_date and rows.column("date") is not None:
        return earlier_rows(problem, rows)
    roster = roster_rows.read_rows(problem, rows)
    for page in pages if has_grid(problem) else ():
        if page.name == roster_grid.SHEET and first_layout(page, [grids.layout]):
            return _agreed(roster, rows.place, grids, page)
    return roster


def _agreed(roster: Roster, place: str, grids: roster_grid.GridReader, page: Page) -> Roster:
    days, assignments = grids.assignments(page)
    first = days.start if grids.is_earlier else 0
    types = {(shift.employee, shift.day + first): shift.type for shift in roster.shifts}
    for day, (who, _, entry, _) in assignments:
        meaning = entry.meaning(grids.codes)
        is_other_type = isinstance(meaning, ShiftType) and types.get((who, day)) not in (None, meaning.name)
        if entry.is_work(grids.codes) != ((who, day) in types) or is_other_type:
            raise InputError(f"{entry.spot.place}: it differs from {place}; change both sheets, or delete one")
    return replace(roster, days=days.stop - first)
