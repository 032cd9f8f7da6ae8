"""A grid of people by days: of leave, of requests, or of when people can come."""

from collections.abc import Iterator
from typing import NamedTuple

from cpshift.errors import InputError, suggestion
from cpshift.io.codes import Mark
from cpshift.io.grid_entries import Entry, entry_of, read_entry
from cpshift.io.grids.bands import Subjects
from cpshift.io.grids.day_grid import grid_layout
from cpshift.io.grids.leftovers import is_sum, warn_of_days, warn_of_lines
from cpshift.io.grids.lines import GridLine
from cpshift.io.grids.matrix import Spot
from cpshift.io.grids.period import Period
from cpshift.io.grids.placing import placed_days, weekly_days
from cpshift.io.roster_names import NAME_TITLES, Spelling
from cpshift.io.tables.cells import NO, YES, fold, shown, text
from cpshift.io.tables.page import Page
from cpshift.io.toml.schema_sheets import PersonSheet
from cpshift.io.toml.sheets import Sheets
from cpshift.io.toml.staff import Payroll


class Marked(NamedTuple):
    """A person's cell, and the days of the horizon that it stands for."""

    who: str
    days: list[int]
    entry: Entry
    tick: bool | None  # if it says no more than yes or no, as 1 and 0 do


class PersonGrid:
    def __init__(self, source: PersonSheet, sheets: Sheets, payroll: Payroll) -> None:
        self.source = source
        self.sheets = sheets
        self.payroll = payroll
        self.codes = payroll.codes
        self._people = Spelling(payroll.names)
        self._subjects = Subjects(NAME_TITLES, lambda cell: self._people.knows(shown(cell)), takes_ranges=True)
        self.layout = grid_layout(self._subjects, "a column of names and one for each day")

    def read(self, page: Page, may_repeat: bool = True) -> list[Marked]:
        """Every cell of the horizon, the empty ones too. If they `may_repeat`, weekdays hold in every week."""
        grid = self.sheets.grid(self.source, page, self._subjects)
        period = Period(self.payroll.calendar.start, self.payroll.calendar.days, "any days")
        days = weekly_days(grid, period)
        if days is None:
            placed = placed_days(grid, period, self.source.date_order)
            warn_of_days(grid, placed, range(period.days), "outside the horizon")
            days = [[day] if day is not None and 0 <= day < period.days else [] for day in placed]
        for head, own in zip(grid.heads, days):
            if len(own) > 1 and head.is_used and not may_repeat:
                choices = " or ".join(map(period.called, own[:3]))
                raise InputError(f"{head.spot.place}: it could be {choices}; head each day with its date or its number")
        lines = [line for line in grid.lines if self._is_person(line)]
        if grid.lines and not lines:
            raise InputError(f"{grid.header_place}: no line under it names one of the staff")
        others = (line for line in grid.lines if not self._people.knows(shown(line.name.cell)))
        unread = [line for line in others if not is_sum(fold(line.name.cell), (cell.spot for cell in line.cells))]
        warn_of_lines(grid, unread, "as they name nobody of the staff")
        self.sheets.note_grid(self.source, grid, lines)
        entries = list(self._entries(lines, days))
        has_yes = any(fold(entry.code) == "y" for _, _, entry in entries)
        return [Marked(who, own, entry, self._tick(entry, has_yes)) for who, own, entry in entries]

    def _is_person(self, line: GridLine) -> bool:
        """A stranger's marks would be lost, so they are refused."""
        name = shown(line.name.cell)
        if self._people.knows(name):
            return True
        spots = line.written
        hint = suggestion(name, self.payroll.names)
        if spots and (hint or any(map(self._is_mark, spots))) and not is_sum(fold(name), spots):
            with line.name.at():
                if not text(line.name.cell):
                    raise InputError("the cell is empty")
                fix = hint or "; correct the name, or put it under `ignore`"
                raise InputError(f"{name!r} is not among the staff{fix}")
        return False

    def _is_mark(self, spot: Spot) -> bool:
        return fold(spot.cell) in YES | NO or not entry_of(spot, self.codes).is_unknown(self.codes)

    def _entries(self, lines: list[GridLine], days: list[list[int]]) -> Iterator[tuple[str, list[int], Entry]]:
        for line in lines:
            who = self._people(shown(line.name.cell))
            with line.name.at():
                self.payroll.place_of(who)
            yield from ((who, days[cell.head], read_entry(cell, self.codes)) for cell in line.cells if days[cell.head])

    def _tick(self, entry: Entry, has_yes: bool) -> bool | None:
        """The problem's own codes and types come first. "N" may be a night, unless the sheet has a "Y" too."""
        word = fold(entry.code)
        if entry.times or not word or word in self.codes.own or word not in YES | NO:
            return None
        if word in map(fold, self.codes.kinds) and not (word == "n" and has_yes):
            return None
        if word == "n" and not has_yes and self.codes.names_shift(word):
            return None
        return word in YES

    def refuse_unknown(self, entries: list[Entry], likely: Mark) -> None:
        if unknown := [entry for entry in entries if entry.is_unknown(self.codes)]:
            with unknown[0].spot.at():
                raise self.codes.unknown([entry.code for entry in unknown], likely)
