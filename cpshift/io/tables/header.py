"""Which row is a table's header, and what it calls each column."""

from collections import Counter
from collections.abc import Callable
from itertools import zip_longest

from cpshift.io.tables.cells import Cell, fold, text
from cpshift.io.tables.dates import is_day
from cpshift.io.tables.grid import Grid, GridRow
from cpshift.io.tables.hours import find_hours

Fits = Callable[[list[str]], bool]

TITLE_ROWS = 50


def find_header(grid: Grid, fits: Fits) -> int | None:
    """Of the first rows that fit, the first with several cells: one alone may be a title."""
    fitting = [k for k, row in enumerate(grid[:TITLE_ROWS]) if fits(_across(row))]
    return next((k for k in fitting if sum(map(bool, grid[k].own)) > 1), fitting[0] if fitting else None)


def _across(row: GridRow) -> list[str]:
    return ["" if c in row.with_left else fold(cell) for c, cell in enumerate(row.cells)]


def split_header(grid: Grid, k: int) -> tuple[GridRow, Grid]:
    """The header that was found in row `k`, as one row, and the rows beneath it."""
    header = grid[k]
    if k and _continues(grid[k - 1], header):
        header = _stacked(grid[k - 1], header)
    elif k:
        header = _under_days(grid[k - 1], header)
    while k + 1 < len(grid) and _continues(header, grid[k + 1]):
        k += 1
        header = _stacked(header, grid[k])
    rows = grid[k + 1 :]
    spare = {c for c in header.with_left if not any(c not in row.with_left and _name(row, c) for row in rows)}
    return GridRow(header.number, [None if c in spare else cell for c, cell in enumerate(header.cells)]), rows


def _continues(header: GridRow, below: GridRow) -> bool:
    """Whether the header is merged down into a row that names the columns of its groups."""
    grouped = {*header.with_left, *(c - 1 for c in header.with_left)}
    named = {c for c, name in enumerate(below.own) if name and _name(header, c) and not is_day(header.cells[c])}
    return any(_name(below, c) for c in below.with_above) and named <= grouped


def _stacked(upper: GridRow, lower: GridRow) -> GridRow:
    """The lower of two names, unless the upper is a day: "Mon" over "Start" is "Mon Start"."""
    cells = [
        over if c in lower.with_above or not fold(under) else _joined(over, under) if is_day(over) else under
        for c, (over, under) in enumerate(zip_longest(upper.cells, lower.cells))
    ]
    own = {c for c, name in enumerate(lower.own) if name}
    return GridRow(upper.number, cells, (upper.with_left | lower.with_left) - own)


def _under_days(upper: GridRow, header: GridRow) -> GridRow:
    """The header, with the days from the row above if they tell apart names that it repeats."""
    names, cells, day = header.own, list(header.cells), None
    repeated = {name for name, n in Counter(names).items() if name and n > 1}
    for c, name in enumerate(names):
        day = upper.cells[c] if _name(upper, c) else day  # a day holds until the next one
        if repeated and (name in repeated or find_hours(name)) and is_day(day):
            cells[c] = _joined(day, cells[c])
    headed = header._replace(cells=cells)
    return headed if len(set(headed.own)) > len(set(names)) else header


def _joined(day: Cell, name: Cell) -> str:
    return f"{text(day)} {fold(name)}"


def _name(row: GridRow, column: int) -> str:
    return fold(row.cells[column]) if column < len(row.cells) else ""
