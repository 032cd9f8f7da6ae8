"""Leave from a list with a row for each spell, or from a grid of people by days."""

import re
import warnings
from collections import defaultdict
from typing import Any

from cpshift.errors import InputError
from cpshift.io.codes import Mark, ambiguous, key_of
from cpshift.io.tables.cells import fold, shown
from cpshift.io.tables.hours import minutes_of_hours
from cpshift.io.tables.page import Page
from cpshift.io.toml.person_grid import Marked, PersonGrid
from cpshift.io.toml.person_rows import PersonRow, PersonRows, rows_layout
from cpshift.io.toml.schema_sheets import LeaveSheet
from cpshift.io.toml.schema_wards import LeaveTable
from cpshift.io.toml.sheets import Sheets
from cpshift.io.toml.staff import Payroll
from cpshift.problem.clock import format_duration

_HEADERS = {"hours": ["hours", "hours a day", "hours per day", "hrs"], "total_hours": ["total hours"]}
_LONGEST_DAY = 13 * 60  # more than this, beside a count of several days, may be their total
_HOURS = re.compile(r"\d\d?(?:[.,:]\d+)?(?::00)?h?")


def add_leave(source: LeaveSheet, sheets: Sheets, payroll: Payroll) -> None:
    grid = PersonGrid(source, sheets, payroll)
    lists = [rows_layout(source, _HEADERS["hours"], barred=["want"]), rows_layout(source, barred=["want"])]
    found = sheets.find(source, [*lists, grid.layout], payroll.words, usual="Leave")
    if found.layout is grid.layout:
        _from_grid(source, grid, found.page, payroll)
        return
    rows = PersonRows(source, found, sheets, payroll, _HEADERS)
    for entry in rows.read(dict.fromkeys(_HEADERS, minutes_of_hours)):
        with rows.table.at(entry.row):
            _add(payroll, entry.who, entry.spell.days, _each_day(source, entry, payroll))
        if (entry.spell.counted or 0) % 1:
            fault = f"it counts {entry.spell.counted:g} days, but leave takes whole days, and so this does too"
            warnings.warn(f"{rows.table.place}, row {entry.row.number}: {fault}", stacklevel=2)


def _add(payroll: Payroll, who: str, days: list[Any], minutes: int) -> None:
    place = payroll.place_of(who)
    payroll.staff[place] = payroll.with_leave(
        payroll.staff[place], LeaveTable.model_construct(days=days, hours=minutes)
    )


def _each_day(source: LeaveSheet, entry: PersonRow, payroll: Payroll) -> int:
    """The minutes that each day of a spell counts as."""
    _, _, spell, values = entry
    if "hours" not in values and "total_hours" in values:
        return round(values["total_hours"] / (spell.length or len(payroll.calendar.select(spell.days)) or 1))
    minutes: int = values.get("hours", source.hours)
    is_settled = "hours" not in values or "hours" in source.columns
    if minutes > _LONGEST_DAY and (spell.counted or 0) > 1 and not is_settled:
        fix = 'beside `file`, name its column: columns = { total_hours = "Hours" } or columns = { hours = "Hours" }'
        raise InputError(f"{format_duration(minutes)} could be for each day or for all of them; {fix}")
    return minutes


def _from_grid(source: LeaveSheet, grid: PersonGrid, page: Page, payroll: Payroll) -> None:
    cells = grid.read(page, may_repeat=False)
    coded = [cell.entry for cell in cells if cell.tick is None and not _has_hours(cell, grid)]
    grid.refuse_unknown(coded, Mark.LEAVE)
    spells: defaultdict[tuple[str, int], list[int]] = defaultdict(list)
    for cell in cells:
        if (minutes := _minutes(source, cell, grid)) is not None:
            spells[cell.who, minutes] += cell.days
    for (who, minutes), days in spells.items():
        _add(payroll, who, days, minutes)
    if worked := [entry for entry in coded if entry.is_work(grid.codes)]:
        fault = f"{shown(worked[0].spot.cell)!r} is a shift and no leave, so it and any like it are left out"
        warnings.warn(f"{worked[0].spot.place}: {fault}", stacklevel=2)


def _has_hours(cell: Marked, grid: PersonGrid) -> bool:
    return cell.entry.is_unknown(grid.codes) and bool(_HOURS.fullmatch(fold(cell.entry.code)))


def _minutes(source: LeaveSheet, cell: Marked, grid: PersonGrid) -> int | None:
    """What the cell's days count as, if they are leave."""
    if cell.tick is not None:
        return source.hours if cell.tick else None
    if _has_hours(cell, grid):
        with cell.entry.spot.at():
            if not 60 < (minutes := minutes_of_hours(cell.entry.code)) <= 24 * 60:
                raise InputError(f"{shown(cell.entry.code)} is neither 1 for a whole day, nor the hours of one")
        return minutes
    meaning = cell.entry.meaning(grid.codes)
    if meaning and fold(cell.entry.code) == "l" and "l" not in grid.codes.own:
        with cell.entry.spot.at():
            raise ambiguous(cell.entry.code, [key_of(meaning), Mark.LEAVE])
    return source.hours if meaning in (Mark.LEAVE, Mark.ABSENT) else None
