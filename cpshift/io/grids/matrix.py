"""A page as a rectangle of cells, which can be turned, so that days down the side are read like days across the top."""

from contextlib import AbstractContextManager
from typing import NamedTuple

from cpshift import limits
from cpshift.errors import InputError
from cpshift.io.tables.cells import Cell, fold
from cpshift.io.tables.grid import GridRow
from cpshift.io.tables.page import Page, column_letters, placed_at
from cpshift.io.tables.table import COMMENT_MARKS


class Spot(NamedTuple):
    """A cell, and where the user finds it."""

    cell: Cell
    page: str
    row: int
    column: str  # its header in quotes, or else its letter

    @property
    def place(self) -> str:
        return f"{self.page}, row {self.row}, column {self.column}"

    def at(self) -> AbstractContextManager[None]:
        """Put the place before any InputError raised inside."""
        return placed_at(self.place)

    def in_line(self, is_turned: bool) -> AbstractContextManager[None]:
        """The same, for a fault of its whole row, or in a turned grid of its whole column."""
        return placed_at(f"{self.page}, column {self.column}" if is_turned else f"{self.page}, row {self.row}")


class Matrix:
    """`cells` and their `folded` texts, by row and column.

    If it `is_mirrored`, the page is read from right to left. If it `is_turned`, its rows are the page's columns.
    """

    def __init__(self, page: Page, is_turned: bool, is_mirrored: bool = False) -> None:
        self.page = page
        self.is_turned = is_turned
        self.is_mirrored = is_mirrored
        marks = COMMENT_MARKS if page.delimiter else ()
        self._rows = [row for row in page.grid if not fold(row.cells[0] if row.cells else "").startswith(marks)]
        self._width = max((len(row.cells) for row in self._rows), default=0)
        if self._width * len(self._rows) > limits.SHEET_CELLS:
            raise InputError(f"{page.place}: too many cells in a sheet: the limit is {limits.SHEET_CELLS:,}")
        self.cells = [row.cells + [None] * (self._width - len(row.cells)) for row in self._rows]
        if is_mirrored:
            self.cells = [row[::-1] for row in self.cells]
        if is_turned:
            self.cells = [list(column) for column in zip(*self.cells)]
        self.folded = [[fold(cell) for cell in row] for row in self.cells]

    def _on_page(self, row: int, column: int) -> tuple[GridRow, int]:
        """The page's row that has the cell, and its column there."""
        down, across = (column, row) if self.is_turned else (row, column)
        return self._rows[down], self._width - 1 - across if self.is_mirrored else across

    def continues(self, row: int, column: int) -> bool:
        """Whether the cell is merged with the one before it in its row."""
        page_row, across = self._on_page(row, column)
        if self.is_turned:
            return across in page_row.with_above
        return (across + 1 if self.is_mirrored else across) in page_row.with_left

    def page_row(self, row: int, column: int) -> GridRow:
        return self._on_page(row, column)[0]

    def spot(self, row: int, column: int, row_title: str, column_title: str) -> Spot:
        page_row, across = self._on_page(row, column)
        title = row_title if self.is_turned else column_title
        called = repr(title[:40]) if title else column_letters(across)
        return Spot(self.cells[row][column], self.page.place, page_row.number, called)
