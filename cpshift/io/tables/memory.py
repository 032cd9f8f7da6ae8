"""Tables that are Python objects: records, and the data frames of any library, known by their methods alone."""

from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from enum import Enum
from numbers import Integral, Number, Real
from os import PathLike, fspath
from typing import Any, NamedTuple

import numpy as np

from cpshift import limits
from cpshift.io.tables.cells import fold
from cpshift.io.tables.dates import is_day
from cpshift.io.tables.page import Page
from cpshift.io.tables.rows import Rows

_AS_THEY_ARE = {str, int, float, bool, type(None)}


class Frame(NamedTuple):
    """A missing value is None."""

    header: list[Any]
    columns: list[list[Any]]

    @property
    def is_flat(self) -> bool:
        """Whether a spreadsheet could hold each cell."""
        kinds = {kind for column in self.columns for kind in set(map(type, column))}
        return all(issubclass(kind, str | date | time | timedelta | Real | None) for kind in kinds)

    def records(self) -> list[dict[Any, Any]]:
        rows = zip(*self.columns)
        return [{key: cell for key, cell in zip(self.header, row) if cell is not None} for row in rows]

    def page(self, place: str) -> Page:
        """Rows count from 1, under the header."""
        cells = [cell for row in [self.header, *zip(*self.columns)] for cell in row]
        height = 1 + max(map(len, self.columns), default=0)
        rows = Rows.of_run(cells, [len(self.header) * (k + 1) for k in range(height)], range(height))
        filled = np.arange(height) == 0
        for column in self.columns:
            filled[1:] |= np.array([cell is not None and cell != "" for cell in column], bool)
        return Page(place, rows[filled], has_header_first=True)


def frame_of(value: Any) -> Frame | None:
    """Of a data frame, a series with labels, an array with named fields, or a list of mappings."""
    if isinstance(value, list | tuple):
        if not (value and all(isinstance(record, Mapping) for record in value)):
            return None
        header = list(dict.fromkeys(key for record in value for key in record))
        limits.refuse_above(limits.SHEET_CELLS, len(header) * len(value), "cells in a table")
        named = [(key, [record.get(key) for record in value]) for key in header]
    elif hasattr(value, "iloc"):  # pandas
        named = _labels(value.index)
        if value.ndim == 1 and not named:
            return None
        named += [("count", value)] if value.ndim == 1 else value.items()
    elif hasattr(value, "get_columns"):  # Polars
        named = [(column.name, column.to_list()) for column in value.get_columns()]
    elif hasattr(value, "column_names") and hasattr(value, "to_pydict"):  # Arrow
        named = list(value.to_pydict().items())
    elif isinstance(value, np.ndarray) and value.dtype.names and value.ndim == 1:
        named = [(name, value[name]) for name in value.dtype.names]
    else:
        return None
    limits.refuse_above(limits.SHEET_CELLS, sum(len(column) for _, column in named), "cells in a table")
    return Frame([scalar(name) for name, _ in named], [_cells(column) for _, column in named])


def _labels(index: Any) -> list[tuple[Any, Any]]:
    """The levels of an index as columns, but for one that only numbers the rows."""
    found = []
    for level in map(index.get_level_values, range(index.nlevels)):
        level = level.to_timestamp() if hasattr(level, "to_timestamp") else level  # a period stands for its start
        if level.name is not None:
            found.append((level.name, level))
        elif hasattr(level, "normalize"):
            found.append(("date" if (level == level.normalize()).all() else "time", level))
        elif level.dtype.kind not in "iu" and len(level):
            found.append((_label(scalar(level[0])), level))
    return found


def _label(first: Any) -> str:
    """The header for an index without a name."""
    if is_day(first):
        return "day"
    return "time" if fold(first)[:1].isdigit() else "name"


def _cells(column: Any) -> list[Any]:
    """A library makes floats of whole numbers beside a missing one."""
    if hasattr(getattr(column, "array", None), "to_pydatetime"):
        return column.array.tz_localize(None).to_numpy().astype("M8[us]").tolist()  # far faster than one by one
    if hasattr(column, "iloc"):
        column = column.tolist()
    cells = [cell if type(cell) in _AS_THEY_ARE else scalar(cell) for cell in column]
    return [c if type(c) is not float else None if c != c else int(c) if c.is_integer() else c for c in cells]


def scalar(value: Any) -> Any:
    """Python's own kind for a library's number, text or time. A zone is dropped, and all else stays as it is."""
    if type(value) in _AS_THEY_ARE:
        return value
    if type(value).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(value, np.datetime64 | np.timedelta64):
        unit = "D" if value.dtype == "M8[D]" else "us"
        return value.astype(f"{value.dtype.kind}8[{unit}]").item()
    if isinstance(value, np.generic | Enum):
        return scalar(value.value) if isinstance(value, Enum) else value.item()
    if isinstance(value, datetime):
        return datetime.combine(value.date(), value.time())
    if isinstance(value, Number) and hasattr(value, "__float__"):
        return int(value) if isinstance(value, Integral) else float(value)
    return fspath(value) if isinstance(value, PathLike) else value
