"""Covers from a grid of shifts by days: each line becomes the keys that a [[cover]] entry would have."""

from collections.abc import Callable
from difflib import get_close_matches
from typing import Any

from cpshift.errors import InputError
from cpshift.io.grids.bands import Subjects
from cpshift.io.grids.day_grid import DayGrid, grid_layout
from cpshift.io.grids.leftovers import is_sum, warn_of_days, warn_of_lines
from cpshift.io.grids.lines import GridLine
from cpshift.io.grids.matrix import Spot
from cpshift.io.grids.period import Period
from cpshift.io.grids.placing import placed_days, weekly_days
from cpshift.io.tables.cells import Cell, decimal_mark, fold, is_blank, number, spelling, text, whole
from cpshift.io.tables.dates import minutes
from cpshift.io.tables.hours import split_times, start_and_end
from cpshift.io.toml.places import KeyedError
from cpshift.io.toml.row_values import type_names, validated
from cpshift.io.toml.schema_sheets import Sheet
from cpshift.io.toml.schema_wards import CoverTable
from cpshift.io.toml.sheets import Sheets
from cpshift.io.toml.staff import Payroll
from cpshift.problem.clock import WEEKDAYS, format_clock
from cpshift.problem.joint import Cover

_KINDS = "want", "min", "max"
_KEYS = {key: key for key in ("tag", "from", "to", "under", "over")}  # by the title of its column
_KEYS |= dict.fromkeys(["shift", "shift type", "type"], "shift") | dict.fromkeys(["kind", "limit"], "kind")
_TITLES = "shift", "shift type", "type", "from"


def covers(entry: CoverTable, sheets: Sheets, payroll: Payroll, read: Callable[[CoverTable], Cover]) -> list[Cover]:
    """The entry itself, or the lines of the file that it names."""
    if entry.file is None:
        for key in entry.model_fields_set & set(Sheet.model_fields):
            raise KeyedError((key,), "goes only with `file`")
        return [read(entry)]
    for key in entry.model_fields_set & {*_KINDS, "days"}:
        raise KeyedError((key,), "cannot be combined with `file`, whose cells have the days and the counts")
    sheet = _CoverSheet(entry, sheets, payroll)
    found = []
    for line in sheet.lines:
        keys = sheet.keys(line)
        with line.name.in_line(sheet.grid.is_turned):
            if not (keys.keys() & {"shift", "from", "to"} or entry.model_fields_set & {"shift", "start", "end"}):
                raise InputError("the row names no shift")
            own = validated(CoverTable, keys)
            found.append(read(entry.model_copy(update={key: getattr(own, key) for key in own.model_fields_set})))
    return found


class _CoverSheet:
    def __init__(self, entry: CoverTable, sheets: Sheets, payroll: Payroll) -> None:
        self.codes = payroll.codes
        tags = {tag for staff in payroll.staff for tag in staff.tags}
        subjects = Subjects(_TITLES, self._names_shifts, takes_ranges=True)
        layout = grid_layout(subjects, "a column 'shift', and one for each day")
        page = sheets.find(entry, [layout], [*payroll.words, *tags], usual="Cover").page
        self.grid = sheets.grid(entry, page, subjects)
        self.lines = self._lines()
        asides = [aside for line in self.lines for aside in line.asides]
        period = Period(payroll.calendar.start, payroll.calendar.days, "every day")
        self.days = _days(self.grid, period, entry.date_order)
        sheets.note_grid(entry, self.grid, self.lines, _KEYS)
        mark = decimal_mark((aside.spot.cell for aside in asides if aside.title in ("under", "over")), page.delimiter)
        self.readers: dict[str, Callable[[Cell], Any]] = {
            "shift": lambda cell: type_names(cell, self.codes),
            "tag": lambda cell: spelling(cell, tags),
            "kind": _kind,
            **dict.fromkeys(["from", "to"], lambda cell: format_clock(minutes(cell))),
            **dict.fromkeys(["under", "over"], lambda cell: number(cell, mark)),
        }

    def _names_shifts(self, cell: Cell) -> bool:
        code, times = split_times(cell)
        return bool(self.codes.listed(cell) or self.codes.listed(code) or (times and not code))

    def _lines(self) -> list[GridLine]:
        """Without sums and notes."""
        lines = []
        notes = []
        for line in self.grid.lines:
            spots = [cell.spot for cell in line.cells]
            if self._names_shifts(line.name.cell):
                lines.append(line)
            elif not any(fold(spot.cell)[:1].isdigit() for spot in spots):
                notes.append(line)
            elif not is_sum(fold(line.name.cell), spots):
                lines.append(line)
        if not lines:
            raise InputError(f"{self.grid.place}: no rows under the header in row {self.grid.heads[0].spot.row}")
        warn_of_lines(self.grid, notes, "as they ask for nobody")
        return lines

    def keys(self, line: GridLine) -> dict[str, Any]:
        given: dict[str, Any] = {}
        for key, spot in self._spots(line).items():
            with spot.at():
                code, times = split_times(spot.cell)
                if key == "shift" and len(times) == 1 and not code and not self.codes.names_shift(spot.cell):
                    given |= dict(zip(["from", "to"], map(format_clock, start_and_end(*times[0]))))
                elif text(spot.cell):
                    given[key] = self.readers[key](spot.cell)
        heads: dict[int, int] = {}
        for cell in line.cells:
            with cell.spot.at():
                if self.days[cell.head] and not is_blank(cell.spot.cell):
                    if not heads.keys().isdisjoint(self.days[cell.head]):
                        raise InputError("this day is given twice")
                    heads |= dict.fromkeys(self.days[cell.head], whole(cell.spot.cell))
        days = sorted(heads)
        kind = given.pop("kind", "want")
        return given | {"days": days, kind: [heads[day] for day in days]}

    def _spots(self, line: GridLine) -> dict[str, Spot]:
        spots = {_KEYS.get(self.grid.name_title, "shift"): line.name}
        for title, spot, *_ in line.asides:
            if title in _KEYS and spots.setdefault(_KEYS[title], spot) is not spot:
                raise InputError(f"{spot.place}: two columns give the {_KEYS[title]}; put one under `ignore`")
        return spots


def _kind(cell: Cell) -> str:
    if fold(cell) not in _KINDS:
        raise InputError(f"{text(cell)[:40]!r} is none of {', '.join(_KINDS)}")
    return fold(cell)


def _days(grid: DayGrid, period: Period, order: str | None) -> list[list[int]]:
    """The days of each head. Weekdays that come just once hold in every week."""
    if (weekly := weekly_days(grid, period)) is not None:
        _refuse_misspelt(grid, period, weekly)
        return weekly
    days = placed_days(grid, period, order)
    warn_of_days(grid, days, range(period.days), "outside the horizon")
    return [[day] if day is not None and 0 <= day < period.days else [] for day in days]


def _refuse_misspelt(grid: DayGrid, period: Period, weekly: list[list[int]]) -> None:
    """A weekday may have no column, and so no cover; but not because of a slip in its name."""
    lacking = {WEEKDAYS[period.weekday(day)].lower() for day in set(range(period.days)).difference(*weekly)}
    for title, spot, *_ in (aside for line in grid.lines for aside in line.asides if aside.title not in _KEYS):
        near = get_close_matches(title, lacking, n=1, cutoff=0.7) or [day for day in lacking if day[:3] == title[:3]]
        if near and fold(spot.cell):
            raise InputError(f"{spot.place}: unknown column; did you mean {near[0]!r}? If not, put it under `ignore`")
