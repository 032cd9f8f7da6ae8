"""The cells of an XLSX workbook."""

import io
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from datetime import time, timedelta
from typing import Any

from cpshift import limits
from cpshift.errors import InputError, suggestion
from cpshift.io.tables.cells import Cell, Formula, spelling
from cpshift.io.tables.grid import Grid, GridRow, filled, unmerged
from cpshift.io.tables.workbook_parts import WorkbookParts

_LAST_ROW = 1_048_576
_ZEROS = (0, time(), timedelta())  # as each number format gives it


def read_sheets(data: bytes, wanted: str | None) -> dict[str, Grid]:
    """The sheet of that name, or else every visible one."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not touch the values
            return _sheets(data, wanted)
    except InputError:
        raise
    except Exception as error:  # a damaged archive fails in zipfile, zlib, the XML parser or openpyxl, each its own way
        raise InputError(f"not a readable XLSX workbook: {error}") from None


def _sheets(data: bytes, wanted: str | None) -> dict[str, Grid]:
    import openpyxl  # slow to import, and most problems have no workbook

    archive = zipfile.ZipFile(io.BytesIO(data))
    unpacked = sum(part.file_size for part in archive.infolist())
    limits.refuse_above(limits.FILE_BYTES, unpacked, "bytes in a workbook once unpacked")
    values, formulas = (openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=v) for v in (True, False))
    names = [sheet.title for sheet in values.worksheets if wanted or sheet.sheet_state == "visible"]
    if wanted is not None:
        if (name := spelling(wanted, names)) not in names:
            raise InputError(f"no sheet {wanted!r}" + (suggestion(wanted, names) or f"; it has {', '.join(names)}"))
        names = [name]
    parts, grids = WorkbookParts(archive), {}
    for name in names:
        grid = _grid(values[name], formulas[name], parts.uncalculated)
        grids[name] = unmerged(grid, map(openpyxl.utils.range_boundaries, parts.merged(name)))
    return grids


def _grid(values: Any, formulas: Any, uncalculated: bool) -> Grid:
    """Programs that do not calculate save a formula without a value, or every formula with the value 0."""
    grid: dict[int, list[Cell]] = {}
    blanks, zeros = set(), False
    for number, row in _rows(values):
        grid[number] = [cell.value for cell in row]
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
