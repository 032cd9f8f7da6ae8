"""What a grid says of one person on one day: a code, times, or both."""

from typing import NamedTuple

from cpshift.errors import InputError
from cpshift.io.codes import Codes, Meaning
from cpshift.io.grids.bands import END, HOURS, START, VALUE
from cpshift.io.grids.lines import GridCell
from cpshift.io.grids.matrix import Spot
from cpshift.io.tables.cells import Cell, fold, text
from cpshift.io.tables.hours import is_clock, split_times


class Entry(NamedTuple):
    spot: Spot
    code: Cell  # what is written beside the times
    times: tuple[tuple[Cell, Cell], ...] = ()  # each a start and an end, as they are written
    hours: Spot | None = None  # where the day has a column for its total

    def meaning(self, codes: Codes) -> Meaning | None:
        """None for times alone, and for an unknown code."""
        with self.spot.at():
            return None if self.times and not fold(self.code) else codes.meaning(self.code)

    def is_unknown(self, codes: Codes) -> bool:
        return bool(fold(self.code)) and not codes.choices(self.code)

    def is_work(self, codes: Codes) -> bool:
        return bool(self.times) or codes.names_shift(self.code)


def entry_of(spot: Spot, codes: Codes) -> Entry:
    """Of one cell. A code may look like times, as a shift type called "9-5" does."""
    if codes.choices(spot.cell):
        return Entry(spot, spot.cell)
    code, times = split_times(spot.cell)
    return Entry(spot, code, times) if times else Entry(spot, spot.cell)


def read_entry(cell: GridCell, codes: Codes) -> Entry:
    """Of a day's one column, or of its Start and End, in either of which a code may stand."""
    for spot in cell.parts.values():
        with spot.at():
            text(spot.cell)  # a broken formula is refused
    if cell.parts.keys() == {VALUE}:
        return entry_of(cell.parts[VALUE], codes)
    edges = [cell.parts[part] for part in (START, END) if part in cell.parts]
    clocks = [spot for spot in edges if is_clock(spot.cell)]
    others = [spot for spot in (cell.parts.get(VALUE), *edges) if spot and spot not in clocks and fold(spot.cell)]
    worded = [spot for spot in others if any(map(str.isalnum, fold(spot.cell)))]  # a dash beside a code says nothing
    hours = cell.parts.get(HOURS)
    if [fold(spot.cell) for spot in clocks] == ["0", "0"]:  # as formulas show two empty cells
        clocks = []
    with cell.spot.at():
        if len({fold(spot.cell) for spot in worded}) > 1:
            raise InputError(f"the day has both {text(worded[0].cell)!r} and {text(worded[1].cell)!r}; keep one")
        if len(clocks) == 1:
            raise InputError("a day needs both its start and its end, or neither")
    entry = entry_of(worded[0], codes) if worded else Entry(cell.spot, None)
    if clocks:
        entry = entry._replace(times=((clocks[0].cell, clocks[1].cell),))
    return entry._replace(hours=hours if hours and fold(hours.cell) else None)
