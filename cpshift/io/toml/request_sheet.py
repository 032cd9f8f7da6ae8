"""Requests from a list with a row for each, or from a grid of people by days."""

import re
from collections.abc import Callable
from typing import Any

from cpshift.errors import InputError
from cpshift.io.codes import Codes, Mark
from cpshift.io.grid_entries import Entry
from cpshift.io.tables.cells import Cell, decimal_mark, fold, number, shown
from cpshift.io.tables.dates import minutes
from cpshift.io.tables.hours import start_and_end
from cpshift.io.tables.page import Page
from cpshift.io.toml.person_grid import Marked, PersonGrid
from cpshift.io.toml.person_rows import PersonRows, rows_layout
from cpshift.io.toml.row_values import type_names, validated
from cpshift.io.toml.schema import RequestSpan
from cpshift.io.toml.schema_sheets import RequestSheet
from cpshift.io.toml.sheets import Sheets, source_line
from cpshift.io.toml.staff import Payroll
from cpshift.problem.clock import format_clock

_HEADERS = {"shift": ["shift", "shifts", "shift type"], "from": [], "to": [], "want": ["want"], "price": ["price"]}
_NOT = re.compile(r"(?:not? |[!-] ?)(.+)", re.IGNORECASE)  # before a shift that is not wanted
_NO_WISH = "", "-", "\u2013", "\u2014", ".", "\u00b7"


def add_requests(source: RequestSheet, sheets: Sheets, payroll: Payroll) -> None:
    grid = PersonGrid(source, sheets, payroll)
    layouts = [rows_layout(source, ["want"]), rows_layout(source), grid.layout]
    found = sheets.find(source, layouts, payroll.words, usual="Requests")
    if found.layout is grid.layout:
        _from_grid(source, grid, found.page, payroll)
        return
    rows = PersonRows(source, found, sheets, payroll, _HEADERS)
    mark = decimal_mark(rows.cells("price"), rows.table.delimiter)
    readers: dict[str, Callable[[Cell], Any]] = {
        "shift": lambda cell: type_names(cell, payroll.codes),
        "want": fold,
        "price": lambda cell: number(cell, mark),
        **dict.fromkeys(["from", "to"], lambda cell: format_clock(minutes(cell))),
    }
    for row, who, spell, values in rows.read(readers):
        with rows.table.at(row):
            _add(source, payroll, who, values | {"days": spell.days})


def _add(source: RequestSheet, payroll: Payroll, who: str, keys: dict[str, Any]) -> None:
    keys = source.model_dump(include={"want", "price"}, exclude_none=True) | keys
    if "want" not in keys:
        raise InputError(f'it could be a wish to work or to be off; {_line(source, want="off")}, or want = "work"')
    if "price" not in keys:
        raise InputError(f"the wish has no price; {_line(source)}")
    place = payroll.place_of(who)
    payroll.staff[place] = payroll.with_request(payroll.staff[place], validated(RequestSpan, keys))


def _line(source: RequestSheet, **more: str) -> str:
    """The line of the problem that gives the sheet what it lacks."""
    keys = source.model_dump(include={"want", "price"}, exclude_none=True) | more
    keys.setdefault("price", 10)
    return f"say it for the whole sheet, as in {source_line('requests', source, **keys)}"


def _from_grid(source: RequestSheet, grid: PersonGrid, page: Page, payroll: Payroll) -> None:
    cells = [cell for cell in grid.read(page) if cell.tick is not False and not _is_empty(cell.entry, grid.codes)]
    coded = (cell.entry for cell in cells if cell.tick is None and not _shifts(cell.entry, grid.codes))
    grid.refuse_unknown(list(coded), Mark.OFF)
    # Ticks come first, so that the line which is asked for has all that the sheet lacks.
    for cell in sorted(cells, key=lambda cell: cell.tick is None):
        for keys in _wishes(source, cell, grid.codes):
            with cell.entry.spot.at():
                _add(source, payroll, cell.who, keys | {"days": cell.days})


def _is_empty(entry: Entry, codes: Codes) -> bool:
    return not entry.times and fold(entry.code) in _NO_WISH and fold(entry.code) not in codes.own


def _wishes(source: RequestSheet, cell: Marked, codes: Codes) -> list[dict[str, Any]]:
    entry = cell.entry
    every_shift: dict[str, Any] = {"shift": list(codes.kinds)}
    if cell.tick:
        return [every_shift]
    want = {"want": source.want or "work"}
    with entry.spot.at():
        if shifts := _shifts(entry, codes):
            is_against = not codes.names_shift(entry.code) and _NOT.fullmatch(shown(entry.code))
            return [{"shift": [codes.type_name(code) for code in shifts]} | ({"want": "off"} if is_against else want)]
        spans: list[dict[str, Any]] = [
            dict(zip(["from", "to"], map(format_clock, start_and_end(*times)))) for times in entry.times
        ]
    meaning = entry.meaning(codes)
    if isinstance(meaning, Mark):
        want = {"want": "work" if meaning is Mark.AVAILABLE else "off"}
    return [keys | want for keys in spans or [every_shift]]


def _shifts(entry: Entry, codes: Codes) -> list[str]:
    """The codes of the types that a cell names, as "E", "E/L" and "not N" do."""
    written = shown(entry.code)
    if codes.choices(written):
        return [written] if codes.names_shift(written) else []
    against = _NOT.fullmatch(written)
    return codes.listed(against[1] if against else written)
