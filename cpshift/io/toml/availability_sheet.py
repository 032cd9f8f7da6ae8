"""When people can come, from a list with a row for each window, or from a grid of people by days."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from cpshift.errors import InputError
from cpshift.io.tables.cells import NO, YES, Cell, fold, shown, text
from cpshift.io.tables.hours import split_times, start_and_end
from cpshift.io.toml.availability_grid import grid_openings
from cpshift.io.toml.openings import WHOLE_DAY, Minutes, Openings, on_days, shift_windows
from cpshift.io.toml.person_grid import PersonGrid
from cpshift.io.toml.person_rows import PersonRows, rows_layout
from cpshift.io.toml.schema_sheets import PersonSheet
from cpshift.io.toml.sheets import Sheets
from cpshift.io.toml.staff import Payroll
from cpshift.io.toml.staff_hours import ALL_DAY, CANNOT_COME, window

_HEADERS = {
    "from": [],
    "to": [],
    "times": ["times", "time", "hours", "window"],
    "shift": ["shift", "shifts"],
    "available": ["available", "availability", "status"],
    "unavailable": ["unavailable"],
}
_TIME_OFF = re.compile(r"\b(?:unavailable|not|off|leave|holiday|vacation|absence)\b")


def add_availability(source: PersonSheet, sheets: Sheets, payroll: Payroll) -> None:
    grid = PersonGrid(source, sheets, payroll)
    layouts = [rows_layout(source, barred=["want"]), grid.layout]
    found = sheets.find(source, layouts, payroll.words, usual="Availability")
    if found.layout is grid.layout:
        people = grid_openings(grid, grid.read(found.page))
    else:
        people = _from_rows(PersonRows(source, found, sheets, payroll, _HEADERS))
    for who, times in people.items():
        payroll.calendar.spend(len(times.limited) + len(times.open) + len(times.barred))
        place = payroll.place_of(who)
        spans = {*payroll.staff[place].unavailable, *times.unavailable(payroll.calendar)}
        payroll.staff[place] = replace(payroll.staff[place], unavailable=tuple(sorted(spans)))


def _from_rows(rows: PersonRows) -> dict[str, Openings]:
    """Whoever has a window in which they can come, can come in no others."""
    calendar = rows.payroll.calendar
    readers: dict[str, Callable[[Cell], Any]] = dict.fromkeys(["from", "to", "times"], lambda cell: cell)
    readers["available"] = _is_available
    readers["unavailable"] = lambda cell: fold(cell) != "unavailable" and not _is_available(cell)
    readers["shift"] = lambda cell: shift_windows(cell, rows.payroll.codes, calendar.period)
    titles = (rows.table.names[column] for column in rows.columns.values())
    is_of_time_off = any(_TIME_OFF.search(title) for title in titles)  # as under "Unavailable from"
    people: defaultdict[str, Openings] = defaultdict(Openings)
    for row, who, spell, values in rows.read(readers):
        with rows.table.at(row):
            spans = _windows(values)
        can_come = bool(spans) and values.get("available", values.get("unavailable", not is_of_time_off))
        placed = on_days(calendar.select(spell.days), spans or [WHOLE_DAY])
        if can_come:
            people[who].limited.update(range(calendar.days))
            people[who].open += placed
        else:
            people[who].barred += placed
    return people


def _is_available(cell: Cell) -> bool:
    word = text(cell).lower()
    if word not in {*YES, *NO, *CANNOT_COME, "available"}:
        raise InputError(f"{text(cell)[:40]!r} is neither available nor unavailable")
    return word in {*YES, "available"}


def _windows(values: dict[str, Any]) -> list[Minutes]:
    """A row without times is about the whole day. One that says "off" has no window."""
    if "times" in values and not values.keys() & {"from", "to"}:
        rest, times = split_times(values["times"])
        if times and not rest:
            return [start_and_end(*span) for span in times]
        if fold(rest) not in ALL_DAY | CANNOT_COME:
            raise InputError(f'{shown(values["times"])[:40]!r} is no span of time such as "9-17"')
        return [WHOLE_DAY] if fold(rest) in ALL_DAY else []
    if not values.keys() & {"from", "to"}:
        return values.get("shift", [WHOLE_DAY])
    span = window(values.get("from"), values.get("to"))
    return [span] if span else []
