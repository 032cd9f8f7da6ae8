"""Who does what on each day of a roster's grid: its lines are people, or they are shifts with names in the cells."""

from collections.abc import Iterator
from difflib import get_close_matches
from functools import partial
from typing import NamedTuple

from cpshift.errors import InputError
from cpshift.io.codes import REFUSED, Codes, Mark
from cpshift.io.grid_entries import Entry, entry_of, read_entry
from cpshift.io.grids.bands import END, START, Subjects
from cpshift.io.grids.day_grid import DayGrid
from cpshift.io.grids.leftovers import is_sum, warn_of_asides, warn_of_lines
from cpshift.io.grids.lines import Aside, GridCell, GridLine
from cpshift.io.grids.matrix import Spot
from cpshift.io.roster_names import NAME_TITLES, Spelling
from cpshift.io.tables.cells import Cell, fold, shown, text
from cpshift.io.tables.hours import is_clock, split_times
from cpshift.io.ward_grid import COVER_TITLE


class Assignment(NamedTuple):
    who: str
    head: int  # of its day, in the grid
    entry: Entry
    name: Spot  # where the person is named


def roster_subjects(people: Spelling, codes: Codes) -> Subjects:
    def is_known(cell: Cell) -> bool:
        return people.knows(shown(cell)) or _heads_shift(cell, codes)

    return Subjects(NAME_TITLES, is_known, is_in_cell=partial(_names_staff, people=people))


def _names_staff(cell: Cell, people: Spelling) -> bool:
    return any(map(people.knows, people.listed_in(cell)))


def _heads_shift(cell: Cell, codes: Codes) -> bool:
    if codes.choices(cell):
        return codes.names_shift(cell)
    code, times = split_times(cell)
    return bool(times) and (not code or codes.names_shift(code))


def _timed_parts(cell: GridCell) -> set[str]:
    """Those with a time. A formula shows an empty one as 0."""
    return {part for part, spot in cell.parts.items() if is_clock(spot.cell) and fold(spot.cell) != "0"}


class RosterLines:
    """Only the days whose heads are `wanted` are read. `sum_words` head the sums that are no line of the roster."""

    def __init__(self, grid: DayGrid, wanted: set[int], people: Spelling, codes: Codes, sum_words: list[str]) -> None:
        self.grid = grid
        self.wanted = wanted
        self.people = people
        self.codes = codes
        self.sum_words = sum_words
        self._left_out: list[GridLine] = []
        self._asides: list[Aside] = []

    def assignments(self) -> list[Assignment]:
        has_names_in_cells = self._has_names_in_cells()
        found = list(self._by_shift() if has_names_in_cells else self._by_person())
        if unknown := [one.entry for one in found if one.entry.is_unknown(self.codes)]:
            likely = next(iter(self.codes.kinds)) if has_names_in_cells else Mark.OFF
            with unknown[0].spot.at():
                raise self.codes.unknown([entry.code for entry in unknown], likely)
        unread = [line for line in self._left_out if not self._is_derived(line)]
        warn_of_lines(self.grid, unread, "as they name nobody of the staff and hold no shift")
        warn_of_asides(self.grid, self._asides)
        return found

    def _has_names_in_cells(self) -> bool:
        """Names and codes may look alike, so both the lines' titles and their cells count."""
        as_people = 0
        as_shifts = 0
        for line in self.grid.lines:
            spots = [cell.spot for cell in line.cells if fold(cell.spot.cell)]
            if self.people.knows(shown(line.name.cell)):
                as_people += 1 + sum(_heads_shift(spot.cell, self.codes) for spot in spots)
            if _heads_shift(line.name.cell, self.codes) or not self.people.knows(shown(line.name.cell)):
                staffed = sum(_names_staff(spot.cell, self.people) for spot in spots)
                as_shifts += staffed + bool(staffed)
        return as_shifts > as_people

    def _by_person(self) -> Iterator[Assignment]:
        seen: dict[tuple[str, int], Assignment] = {}
        for line in self.grid.lines:
            if not self._is_person(line):
                self._left_out.append(line)
                continue
            with line.name.at():
                if not (who := self.people(text(line.name.cell))):
                    raise InputError("the cell is empty")
            self._asides += line.asides
            for cell in (cell for cell in line.cells if cell.head in self.wanted):
                assignment = Assignment(who, cell.head, read_entry(cell, self.codes), line.name)
                first = seen.setdefault((who, cell.head), assignment)
                if first is not assignment:
                    other = first.entry.spot
                    also = f"column {other.column}" if other.row == cell.spot.row else f"row {other.row}"
                    raise InputError(f"{line.name.place}: {who!r} is given twice, also in {also}")
                yield assignment

    def _is_person(self, line: GridLine) -> bool:
        """A stranger with shifts is a person too, whom the checker will name."""
        with line.name.at():
            name = shown(line.name.cell) if self.people.knows(shown(line.name.cell)) else text(line.name.cell)
        if self.people.knows(name) or any({START, END} <= _timed_parts(cell) for cell in line.cells):
            return True
        if self._is_derived(line):
            return False
        entries = [entry_of(spot, self.codes) for spot in line.written]
        near = get_close_matches(fold(name), self.people.folded, n=1, cutoff=0.75)
        if near and any(entry.is_unknown(self.codes) for entry in entries):
            with line.name.at():
                raise InputError(f"{name!r} is not among the staff; did you mean {self.people.folded[near[0]]!r}?")
        return any(entry.is_work(self.codes) for entry in entries)

    def _is_derived(self, line: GridLine) -> bool:
        """Whether it says nothing of its own: it is a sum, or a key to the codes, as under cpshift's own grid."""
        spots = line.written
        name = fold(line.name.cell)
        if name == fold(COVER_TITLE) and not spots:
            return True
        if len(spots) == 1 and name and not any(fold(aside.spot.cell) for aside in line.asides):
            explained = self.codes.choices(entry_of(line.name, self.codes).code)
            if shown(spots[0].cell) == REFUSED or (explained and explained == self.codes.choices(spots[0].cell)):
                return True
        return is_sum(name, spots, self.sum_words) and (bool(spots) or name in map(fold, self.sum_words))

    def _by_shift(self) -> Iterator[Assignment]:
        """A line without a title goes on with the shift above it."""
        title = None
        for line in self.grid.lines:
            more = [(aside.head, aside.spot) for aside in line.asides if aside.head is not None]
            spots = [*((cell.head, cell.spot) for cell in line.cells), *more]
            is_staffed = any(_names_staff(spot.cell, self.people) for _, spot in spots)
            if fold(line.name.cell):
                title = entry_of(line.name, self.codes)
                title = title if is_staffed or not title.is_unknown(self.codes) else None
            if title is None or (not is_staffed and self._is_derived(line)):
                self._left_out.append(line)
                continue
            self._asides += [aside for aside in line.asides if aside.head is None]
            for head, spot in spots:
                if head in self.wanted:
                    with spot.at():
                        text(spot.cell)  # a broken formula is refused
                    yield from (Assignment(self.people(name), head, title, spot) for name in self._names(spot.cell))

    def _names(self, cell: Cell) -> list[str]:
        """Those in a cell. A mark such as a dash stands for nobody."""
        if not self.people.knows(shown(cell)) and self.codes.choices(cell) == [Mark.OFF]:
            return []
        return self.people.listed_in(cell)
