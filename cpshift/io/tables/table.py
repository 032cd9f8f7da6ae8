"""Find the table in a CSV file or a workbook: its delimiter or sheet, its header and its rows."""

import csv
import io
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from os import PathLike
from typing import Any

import numpy as np

from cpshift import limits
from cpshift.errors import InputError, suggestion
from cpshift.graph.symbols import Bools
from cpshift.io.decode import decode, read_bytes
from cpshift.io.tables.cells import Cell, fold, text
from cpshift.io.tables.columns import Coded, coded
from cpshift.io.tables.grid import Grid, GridRow, filled
from cpshift.io.tables.header import TITLE_ROWS, Fits, find_header, split_header
from cpshift.io.tables.rows import Rows
from cpshift.io.tables.workbook import read_sheets

_TOTALS = {"total", "totals", "total:", "grand total", "subtotal"}


class NoTableError(InputError):
    """The file can be read, but no header in it fits."""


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

    @contextmanager
    def at(self, row: GridRow, column: int | None = None) -> Iterator[None]:
        """Put the file, the row and the column before any InputError raised inside."""
        try:
            yield
        except InputError as error:
            which = "" if column is None else f", column {fold(self.header.cells[column])!r}"
            raise InputError(f"{self.place}, row {row.number}{which}: {error}") from None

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
            keep = {_key(value) for value in (values if isinstance(values, list) else [values])}
            cells, codes = table.read(column, text)  # a broken formula might have been one of the values
            if not (kept := np.array([_key(cell) in keep for cell in cells], bool)).any():
                present = list(dict.fromkeys(map(fold, cells)))[:12]
                raise InputError(f"{self.place}: no row has {name} = {values!r}; there is {', '.join(present)}")
            table = replace(table, rows=table.rows[kept[codes]])
        return table

    def without(self, names: Collection[str]) -> "Table":
        """The table with any columns of these names emptied, header and all."""
        unwanted = set(map(fold, names))
        if not (gone := {k for k, name in enumerate(self.names) if name in unwanted}):
            return self
        header = self.header._replace(cells=[None if k in gone else cell for k, cell in enumerate(self.header.cells)])
        return replace(self, header=header, rows=replace(self.rows, emptied=self.rows.emptied | gone))


def _key(cell: Cell) -> str:
    """A code is the same with leading zeros or ".0", which spreadsheets drop and add."""
    return re.sub(r"^0*(\d+?)(?:[.,]0{1,2})?$", r"\1", name) if len(name := fold(cell)) < 40 else name


def read_table(
    path: str | PathLike[str],
    fits: Fits,
    sheet: str | None = None,
    encoding: str | None = None,
    *,
    needs: str = "the expected columns",
    words: Collection[str] = (),
    usual: str | None = None,
) -> Table:
    """The table under the first row whose folded cells `fits` takes for a header.

    `needs` says what that is, for the message. `words` are names that may occur, to tell code pages apart.
    Where the user cannot name a `sheet`, the `usual` one is taken of several that fit.
    """
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: an old or password-protected Excel file; save it as plain XLSX or CSV")
    if data.startswith(b"PK\x03\x04"):
        try:
            grids = {f"{path}, sheet {name!r}": grid for name, grid in read_sheets(data, sheet).items()}
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        delimiter = None
    else:
        delimiter, grid = _split(decode(data, str(path), encoding, words), str(path), fits)
        grids = {str(path): grid}
    found = {place: k for place, grid in grids.items() if (k := find_header(grid, fits)) is not None}
    if (place := f"{path}, sheet {usual!r}") in found:
        found = {place: found[place]}
    if len(found) > 1:
        fix = "choose one with `sheet`" if usual is None else f"call the right one {usual!r}"
        sheets = ", ".join(place.removeprefix(f"{path}, sheet ") for place in found)
        raise InputError(f"{path}: the sheets {sheets} could each be meant; {fix}")
    for place, k in found.items():
        return table_of(place, *split_header(grids[place], k), delimiter)
    rows = [(place, row.number, row.own) for place, grid in grids.items() for row in grid[:TITLE_ROWS]]
    if not rows:
        raise InputError(f"{path}: the file is empty")
    place, number, names = max(rows, key=lambda row: sum(any(map(str.isalpha, name)) for name in row[2]))
    raise NoTableError(f"{place}: no header has {needs}; row {number} has {', '.join(names[:12])[:200]}")


def _split(content: str, name: str, fits: Fits) -> tuple[str, Grid]:
    """The delimiter that gives the widest header, and the rows."""

    def merit(delimiter: str) -> tuple[bool, int]:
        rows = csv.reader(content[:60_000].split("\n"), delimiter=delimiter, skipinitialspace=True)
        grid = filled(GridRow(*row) for row in enumerate(islice(rows, 4 * TITLE_ROWS)))
        k = find_header(grid, fits)
        return k is not None, max((len(row.cells) for row in (grid if k is None else grid[k : k + 1])), default=0)

    delimiter = max(",;\t|", key=merit)
    if content.count(delimiter) + content.count("\n") > limits.SHEET_CELLS:
        raise InputError(f"{name}: too many cells in a sheet: the limit is {limits.SHEET_CELLS:,}")
    if '"' in content:
        content = re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', content, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(content), delimiter=delimiter, skipinitialspace=True, strict=True)
    run, ends, numbers, number = list[Cell](), list[int](), list[int](), 1
    try:
        for cells in reader:
            if cells and (cells[0][:1].isalnum() or any(map(fold, cells))):
                run += cells
                ends.append(len(run))
                numbers.append(number)
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{name}, row {number}: a quote is misplaced or never closed ({error})") from None
    return delimiter, Rows.of_run(run, ends, numbers)


def table_of(place: str, header: GridRow, grid: Grid, delimiter: str | None = None) -> Table:
    """Repeats of the header, totals and comments are no data."""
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
    marks = ("# ", "```") if delimiter else ()
    is_data = np.array([word not in _TOTALS and not word.startswith(marks) for word in words], bool)[codes]
    is_data[firsts == title] &= np.array([row.own != names for row in rows[firsts == title]], bool)
    for row in rows[is_data & (rows.sizes > width)] if delimiter else ():
        if any(map(fold, row.cells[width:])):
            hint = "; a value with a comma needs quotes" * (delimiter == ",")
            raise InputError(f"{place}, row {row.number}: {len(row.cells)} cells, under a header of {width}{hint}")
    return Table(place, header, replace(rows[is_data], width=width), delimiter)
