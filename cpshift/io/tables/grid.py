"""The rows of a file before its header is known, and what merged cells do to them."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence, Set
from typing import NamedTuple

from cpshift import limits
from cpshift.io.tables.cells import Cell, fold


class GridRow(NamedTuple):
    number: int  # as a spreadsheet or an editor shows it
    cells: list[Cell]
    with_left: Set[int] = frozenset()  # the columns that are merged with the cell to their left
    with_above: Set[int] = frozenset()

    @property
    def own(self) -> list[str]:
        """The folded cells, with a merged one only in its first place."""
        return ["" if k in self.with_left or k in self.with_above else fold(cell) for k, cell in enumerate(self.cells)]


Grid = Sequence[GridRow]


def filled(grid: Iterable[GridRow]) -> Grid:
    return [row for row in grid if any(map(fold, row.cells))]


def unmerged(grid: Grid, ranges: Iterable[tuple[int, int, int, int]]) -> Grid:
    """Each merged cell's value in every place that it covers, whatever lies hidden there.

    A range is its left column, top row, right column and bottom row, from 1. A row with nothing of its own is dropped.
    """
    width, numbers = max((len(row.cells) for row in grid), default=0), [row.number for row in grid]
    rows, size = {row.number: row for row in grid}, 0
    merged: dict[int, tuple[set[int], set[int]]] = {}
    for left, top, right, bottom in ranges:
        value = rows[top].cells[left - 1] if top in rows and left <= len(rows[top].cells) else None
        columns = range(left - 1, min(right, width))
        for number in numbers[bisect_left(numbers, top) : bisect_right(numbers, bottom)]:
            cells = rows[number].cells
            size += max(len(columns), columns.stop - len(cells), 1)
            limits.refuse_above(limits.SHEET_CELLS, size, "merged cells in a sheet")
            cells += [None] * (columns.stop - len(cells))
            cells[columns.start : columns.stop] = [value] * len(columns)
            with_left, with_above = merged.setdefault(number, (set(), set()))
            with_left.update(columns[1:])
            with_above.update(columns if number > top else ())
    marked = (GridRow(row.number, row.cells, *merged.get(row.number, ())) for row in grid)
    return [row for row in marked if row.number not in merged or any(row.own)]
