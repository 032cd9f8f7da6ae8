"""The pages of a file, whose format is told by its content."""

import csv
import io
import re
from collections.abc import Collection, Sequence
from itertools import islice
from os import PathLike

from cpshift import limits
from cpshift.errors import InputError
from cpshift.io.decode import decode, read_bytes
from cpshift.io.tables.cells import Cell, fold
from cpshift.io.tables.grid import GridRow, filled
from cpshift.io.tables.header import TITLE_ROWS
from cpshift.io.tables.layouts import Layout, first_layout
from cpshift.io.tables.page import Page
from cpshift.io.tables.rows import Rows
from cpshift.io.tables.workbook import is_workbook, read_workbook

_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype html|html|table|meta)\b", re.IGNORECASE)


def read_pages(
    path: str | PathLike[str],
    layouts: Sequence[Layout],
    sheet: str | None = None,
    encoding: str | None = None,
    words: Collection[str] = (),
) -> list[Page]:
    """The `layouts` tell a CSV file's delimiter. `words` are names that may occur, which tell code pages apart."""
    data = read_bytes(path)
    if is_workbook(data):
        return read_workbook(data, str(path), sheet)
    content = decode(data, str(path), encoding, words)
    if _MARKUP.match(content):
        raise InputError(f"{path}: it is a web page or XML, whatever its name; open it, and save it as XLSX or CSV")
    return [_csv_page(content, str(path), _delimiter(content, layouts))]


def _delimiter(content: str, layouts: Sequence[Layout]) -> str:
    """The one that gives the widest header, over rows that are as wide. Dates in words may have commas too."""

    def merit(delimiter: str) -> tuple[bool, int, int]:
        rows = csv.reader(content[:60_000].split("\n"), delimiter=delimiter, skipinitialspace=True)
        grid = filled(GridRow(*row) for row in enumerate(islice(rows, 4 * TITLE_ROWS)))
        if (found := first_layout(Page("", grid, delimiter=delimiter), layouts)) is None:
            return False, 0, max((len(row.cells) for row in grid), default=0)
        width = len(grid[found.header].cells)
        as_wide = sum(len(row.cells) >= width for row in grid[found.header + 1 :])
        return True, as_wide if width > 1 else 0, width

    return max(",;\t|", key=merit)


def _csv_page(content: str, place: str, delimiter: str) -> Page:
    if content.count(delimiter) + content.count("\n") > limits.SHEET_CELLS:
        raise InputError(f"{place}: too many cells in a sheet: the limit is {limits.SHEET_CELLS:,}")
    if '"' in content:
        content = re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', content, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(content), delimiter=delimiter, skipinitialspace=True, strict=True)
    run: list[Cell] = []
    ends: list[int] = []
    numbers: list[int] = []
    number = 1
    try:
        for cells in reader:
            if cells and (cells[0][:1].isalnum() or any(map(fold, cells))):
                run += cells
                ends.append(len(run))
                numbers.append(number)
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{place}, row {number}: a quote is misplaced or never closed ({error})") from None
    return Page(place, Rows.of_run(run, ends, numbers), delimiter=delimiter)
