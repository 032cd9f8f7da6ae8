"""Warnings about the lines and columns of a grid that hold something, and were not read."""

import re
import warnings
from collections.abc import Collection, Iterable, Sequence

from cpshift.io.grids.day_grid import DayGrid
from cpshift.io.grids.lines import Aside, GridLine
from cpshift.io.grids.matrix import Spot
from cpshift.io.tables.cells import fold, shown
from cpshift.io.tables.page import listed

_SUM_WORDS = {"total", "totals", "subtotal", "sum", "count", "cover", "hours", "hrs", "days", "nights", "weekends"}
_FIGURE = re.compile(r"[-+]?[\d.,:/ ]*[-+]?|=.*")  # as "2/3-" is, and "9-17" is not


def is_sum(title: str, spots: Iterable[Spot], words: Collection[str] = ()) -> bool:
    """Whether a line or a column only adds up others: it has figures alone, and a title such as "Total".

    `words` are more such titles, as the shift types are under a roster.
    """
    is_titled = any(re.search(rf"(?<!\w){re.escape(fold(word))}(?!\w)", title) for word in (*_SUM_WORDS, *words))
    return is_titled and all(_FIGURE.fullmatch(fold(spot.cell)) for spot in spots)


def warn_of_lines(grid: DayGrid, lines: Iterable[GridLine], why: str) -> None:
    names = [*grid.strays, *(_first_written(line) for line in lines)]
    if names:
        which = [
            f"column {spot.column}" if grid.is_turned else f"row {spot.row} ({shown(spot.cell)[:40]!r})"
            for spot in names
        ]
        warnings.warn(f"{grid.place}: left out, {why}: {listed(list(dict.fromkeys(which)))}", stacklevel=2)


def _first_written(line: GridLine) -> Spot:
    spots = [line.name, *(aside.spot for aside in line.asides), *(cell.spot for cell in line.cells)]
    return next((spot for spot in spots if fold(spot.cell)), line.name)


def unread_asides(grid: DayGrid, asides: Iterable[Aside]) -> dict[int, str]:
    """How a warning names each column that has some of these cells filled, unless it is a sum."""
    columns: dict[int, list[Aside]] = {}
    for aside in asides:
        if fold(aside.spot.cell):
            columns.setdefault(aside.column, []).append(aside)
    return {
        column: _called(grid, own[0])
        for column, own in columns.items()
        if not is_sum(own[0].title, (aside.spot for aside in own))
    }


def _called(grid: DayGrid, aside: Aside) -> str:
    if aside.title:
        return repr(aside.title[:40])
    return f"row {aside.spot.row}" if grid.is_turned else aside.spot.column


def warn_of_asides(grid: DayGrid, asides: Iterable[Aside]) -> None:
    if unread := unread_asides(grid, asides):
        kind = "rows" if grid.is_turned else "columns"
        warnings.warn(f"{kind} are ignored in {grid.place}: {listed(list(unread.values()))}", stacklevel=2)


def warn_of_days(grid: DayGrid, days: Sequence[int | None], read: range, why: str) -> None:
    """About the days with something under them that are not among those `read`."""
    outside = [head for head, day in zip(grid.heads, days) if head.is_used and day not in read]
    if outside:
        which = listed([shown(head.spot.cell) for head in outside], most=5)
        warnings.warn(f"{grid.place}: left out, as days {why}: {which}", stacklevel=2)
