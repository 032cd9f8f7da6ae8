"""A list with named columns: its header and its rows."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from cpshift import limits
from cpshift.errors import InputError, suggestion
from cpshift.graph.symbols import Bools
from cpshift.io.tables.cells import Cell, fold, text
from cpshift.io.tables.columns import Coded, coded
from cpshift.io.tables.grid import GridRow
from cpshift.io.tables.header import split_header
from cpshift.io.tables.layouts import Found
from cpshift.io.tables.page import Page, placed_at
from cpshift.io.tables.rows import Rows

TOTALS = {"total", "totals", "total:", "grand total", "subtotal"}
COMMENT_MARKS = "# ", "```"  # with which a row of a CSV file may begin


@dataclass(frozen=True)
class Table:
    place: str  # the file, and the sheet
    header: GridRow
    rows: Rows  # each with a cell for each column of the header
    delimiter: str | None = None
    _coded: dict[int, Coded] = field(default_factory=dict, init=False, repr=False, compare=False)

    @cached_property
    def names(self) -> list[str]:
        return [fold(cell) for cell in self.header.cells]

    def column(self, *spellings: str) -> int | None:
        """The column with the first of these headers that the table has."""
        names = self.names
        for name in map(fold, spellings):
            if names.count(name) > 1:
                raise InputError(f"{self.place}, row {self.header.number}: two columns are called {name!r}")
            if name in names:
                return names.index(name)
        return None

    def required(self, name: str) -> int:
        if (column := self.column(name)) is None:
            hint = suggestion(name, self.names) or f"; it has {', '.join(filter(None, self.names[:20]))}"
            raise InputError(f"{self.place}, row {self.header.number}: no column {name!r}{hint}")
        return column

    def at(self, row: GridRow, column: int | None = None) -> AbstractContextManager[None]:
        """Put the file, the row and the column before any InputError raised inside."""
        which = "" if column is None else f", column {self.names[column]!r}"
        return placed_at(f"{self.place}, row {row.number}{which}")

    def coded(self, column: int) -> Coded:
        if column not in self._coded:
            self._coded[column] = coded(self.rows.column(column))
        return self._coded[column]

    def read(self, column: int, read: Callable[[Cell], Any], used: Bools | None = None) -> Coded:
        """What `read` makes of each distinct cell; None for one that is only in rows that are not `used`."""
        cells, codes = self.coded(column)
        used = np.ones(len(codes), bool) if used is None else used
        values: list[Any] = []
        try:
            for cell, uses in zip(cells, np.bincount(codes[used], minlength=len(cells)).tolist()):
                values.append(read(cell) if uses else None)
        except InputError:
            with self.at(self.rows[int(np.argmax(used & (codes == len(values))))], column):
                raise
        return Coded(values, codes)

    def where(self, wanted: Mapping[str, Any]) -> "Table":
        """The rows that have, in each of these columns, the value or one of the values."""
        table = self
        for name, values in wanted.items():
            column = self.required(name)
            cells, codes = table.read(column, text)  # a broken formula might have been one of the values
            kept = np.array(passing(self.place, name, values, cells), bool)
            table = replace(table, rows=table.rows[kept[codes]])
        return table

    def without(self, names: Collection[str]) -> "Table":
        """The table with any columns of these names emptied, header and all."""
        unwanted = set(map(fold, names))
        if not (gone := {k for k, name in enumerate(self.names) if name in unwanted}):
            return self
        header = self.header._replace(cells=[None if k in gone else cell for k, cell in enumerate(self.header.cells)])
        return replace(self, header=header, rows=replace(self.rows, emptied=self.rows.emptied | gone))


def passing(place: str, column: str, values: Any, cells: Sequence[Cell]) -> list[bool]:
    """Whether each cell of a column has the value, or one of the values, that `where` asks for. Some cell must."""
    keep = {_key(value) for value in (values if isinstance(values, list) else [values])}
    kept = [_key(cell) in keep for cell in cells]
    if not any(kept):
        present = list(dict.fromkeys(map(fold, cells)))[:12]
        raise InputError(f"{place}: no row has {column} = {values!r}; there is {', '.join(present)}")
    return kept


def _key(cell: Cell) -> str:
    """A code is the same with leading zeros or ".0", which spreadsheets drop and add."""
    return re.sub(r"^0*(\d+?)(?:[.,]0{1,2})?$", r"\1", name) if len(name := fold(cell)) < 40 else name


def table_of(found: Found) -> Table:
    """The rows under the header. Repeats of the header, totals and comments are no data."""
    place = found.page.place
    delimiter = found.page.delimiter
    header, grid = split_header(found.page.grid, found.header)
    rows, width, names = Rows.of(grid), len(header.cells), [fold(cell) for cell in header.cells]
    if width * len(rows) > limits.SHEET_CELLS:
        raise InputError(f"{place}: too many cells in a sheet: the limit is {limits.SHEET_CELLS:,}")
    title, firsts = next(filter(None, names)), np.full(len(rows), "", object)
    for k in range(rows.sizes.max(initial=0)):
        if not (blank := firsts == "").any():
            break
        cells, codes = coded(rows[blank].column(k))
        firsts[blank] = np.array([fold(cell) for cell in cells], object)[codes]
    words, codes = coded(firsts.tolist())
    marks = COMMENT_MARKS if delimiter else ()
    is_data = np.array([word not in TOTALS and not word.startswith(marks) for word in words], bool)[codes]
    is_data[firsts == title] &= np.array([row.own != names for row in rows[firsts == title]], bool)
    for row in rows[is_data & (rows.sizes > width)] if delimiter else ():
        refuse_overflow(found.page, row, width)
    return Table(place, header, replace(rows[is_data], width=width), delimiter)


def refuse_overflow(page: Page, row: GridRow, width: int) -> None:
    """Refuse a row of a CSV file that has more than its header of this `width`."""
    if any(map(fold, row.cells[width:])):
        hint = "; a value with a comma needs quotes" * (page.delimiter == ",")
        raise InputError(f"{page.place}, row {row.number}: {len(row.cells)} cells, under a header of {width}{hint}")
