"""The cells of a workbook in Excel's older format."""

import io
from datetime import timedelta
from typing import Any

from cpshift import limits
from cpshift.io.tables.cells import Cell
from cpshift.io.tables.dates import from_1904
from cpshift.io.tables.grid import GridRow, filled, unmerged
from cpshift.io.tables.page import Page

_LONGEST_DURATION = 60  # in days. The format has one kind of cell for dates and durations, and no date is so early


class XlsBook:
    def __init__(self, data: bytes) -> None:
        import xlrd  # few problems have such a file

        # Merged and hidden cells count as formatting. The library prints its remarks unless it has a file for them.
        self._book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        self.is_visible = {sheet.name: not sheet.visibility for sheet in self._book.sheets()}

    def page(self, name: str, place: str) -> Page:
        sheet = self._book.sheet_by_name(name)
        limits.refuse_above(limits.SHEET_CELLS, sum(map(sheet.row_len, range(sheet.nrows))), "cells in a sheet")
        grid = filled(GridRow(k + 1, [self._value(cell) for cell in sheet.row(k)]) for k in range(sheet.nrows))
        merged = [(left + 1, top + 1, right, bottom) for top, bottom, left, right in sheet.merged_cells]
        return Page(
            place,
            unmerged(grid, merged),
            name,
            hidden_rows={k + 1 for k, row in sheet.rowinfo_map.items() if row.hidden},
            hidden_columns={k for k, column in sheet.colinfo_map.items() if column.hidden},
        )

    def _value(self, cell: Any) -> Cell:
        import xlrd

        match cell.ctype:
            case xlrd.XL_CELL_DATE if 0 <= cell.value < _LONGEST_DURATION:
                return timedelta(seconds=round(cell.value * 86_400, 3))
            case xlrd.XL_CELL_DATE if 0 <= cell.value < 2_000_000:
                return xlrd.xldate_as_datetime(cell.value, self._book.datemode)
            case xlrd.XL_CELL_BOOLEAN:
                return bool(cell.value)
            case xlrd.XL_CELL_ERROR:
                return xlrd.error_text_from_code[cell.value]
        return from_1904(cell.value) if self._book.datemode else cell.value
