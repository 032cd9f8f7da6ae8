"""A CSV file, a workbook's sheet or a data frame, before its layout is known."""

import warnings
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from cpshift.errors import InputError
from cpshift.io.tables.cells import fold
from cpshift.io.tables.grid import Grid

_LISTED = 12


class Page(NamedTuple):
    place: str  # the file, and the sheet
    grid: Grid
    name: str = ""  # of a workbook's sheet
    delimiter: str | None = None  # of a CSV file
    hidden_rows: Collection[int] = ()  # by their numbers
    hidden_columns: Collection[int] = ()  # from 0
    has_header_first: bool = False  # as a data frame has, so that no later row can be the header

    def warn_of_hidden(self) -> None:
        """A row may be hidden because it no longer holds, or merely by a filter, and the file does not say which."""
        if not (self.hidden_rows or self.hidden_columns):
            return
        rows = [str(row.number) for row in self.grid if row.number in self.hidden_rows]
        written = {
            k for row in self.grid for k, cell in enumerate(row.cells) if k in self.hidden_columns and fold(cell)
        }
        columns = [column_letters(k) for k in sorted(written)]
        for kind, hidden in ("rows", rows), ("columns", columns):
            if hidden:
                fix = "delete those that no longer hold, and show the others"
                warnings.warn(f"{self.place}: hidden {kind} are read too: {listed(hidden)}; {fix}", stacklevel=2)


@contextmanager
def placed_at(place: str) -> Iterator[None]:
    """Put the place before any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def column_letters(column: int) -> str:
    """As a spreadsheet calls the column that is counted from 0."""
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def listed(labels: Sequence[str], most: int = _LISTED) -> str:
    """The first few, for a message."""
    shown = ", ".join(labels[:most])
    return shown if len(labels) <= most else f"{shown} and {len(labels) - most} more"
