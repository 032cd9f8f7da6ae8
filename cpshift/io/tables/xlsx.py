"""The cells of an XLSX workbook."""

import io
from collections import defaultdict
from collections.abc import Iterator
from datetime import time, timedelta
from typing import Any
from zipfile import ZipFile

from cpshift import limits
from cpshift.io.tables.cells import Cell, Formula
from cpshift.io.tables.dates import from_1904
from cpshift.io.tables.grid import Grid, GridRow, filled, unmerged
from cpshift.io.tables.page import Page
from cpshift.io.tables.xlsx_parts import WorkbookParts, transitional

_LAST_ROW = 1_048_576
_ZEROS = (0, time(), timedelta())  # as each number format gives it


class XlsxBook:
    def __init__(self, data: bytes) -> None:
        from openpyxl import load_workbook  # slow to import, and most problems have no workbook

        data = transitional(data)
        self._values = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        self._formulas = load_workbook(io.BytesIO(data), read_only=True, data_only=False)
        self._parts = WorkbookParts(ZipFile(io.BytesIO(data)))
        self.is_visible = {sheet.title: sheet.sheet_state == "visible" for sheet in self._values.worksheets}

    def page(self, name: str, place: str) -> Page:
        from openpyxl.utils import range_boundaries

        grid = _grid(self._values[name], self._formulas[name], self._parts.uncalculated)
        if self._values.epoch.year == 1904:
            grid = [row._replace(cells=[from_1904(cell) for cell in row.cells]) for row in grid]
        grid = unmerged(grid, map(range_boundaries, self._parts.merged(name)))
        rows, columns = self._parts.hidden(name)
        return Page(place, grid, name, hidden_rows=rows, hidden_columns=columns)


def _value(cell: Any) -> Cell:
    """The format spells a carriage return as _x000D_, and openpyxl leaves it so."""
    if isinstance(cell.value, str) and "_x" in cell.value:
        from openpyxl.utils.escape import unescape

        # An emoji is spelt as two halves, which UTF-16 joins.
        return unescape(cell.value).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return cell.value


def _grid(values: Any, formulas: Any, uncalculated: bool) -> Grid:
    """Programs that do not calculate save a formula without a value, or every formula with the value 0."""
    grid: dict[int, list[Cell]] = {}
    blanks, zeros = set(), False
    for number, row in _rows(values):
        grid[number] = [_value(cell) for cell in row]
        blanks |= {(number, c.column - 1) for c in row if c.value is None and c.data_type == "n" and hasattr(c, "row")}
        zeros = zeros or (uncalculated and any(value in _ZEROS for value in grid[number]))
    columns = defaultdict(list)
    for number, row in _rows(formulas) if blanks or zeros else ():
        for k, cell in enumerate(row):
            if cell.data_type == "f":
                columns[k].append((number, Formula(str(getattr(cell.value, "text", cell.value)))))
    for k, found in columns.items():
        zeroed = uncalculated and all((number, k) in blanks or grid[number][k] in _ZEROS for number, _ in found)
        for number, formula in found:
            if zeroed or (number, k) in blanks:
                grid[number][k] = formula
    return filled(GridRow(*row) for row in grid.items())


def _rows(sheet: Any) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # some programs state them wrongly
    cells = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells += len(row)
        limits.refuse_above(limits.SHEET_CELLS, cells, "cells in a sheet")
        limits.refuse_above(_LAST_ROW, number, "rows in a sheet")
        if row:
            yield number, row
