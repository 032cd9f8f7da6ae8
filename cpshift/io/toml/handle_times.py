"""A column of handle times, in seconds."""

from datetime import datetime, time, timedelta

import numpy as np

from cpshift.calls import terms
from cpshift.errors import InputError
from cpshift.graph.symbols import Bools, Floats
from cpshift.io.tables.cells import Cell, decimal_mark, is_blank, number, shown, text
from cpshift.io.tables.table import Table
from cpshift.io.toml import call_headers
from cpshift.io.toml.schema_sheets import DemandSheet

_HOUR, _DAY = 3600, 86_400


def handle_times(table: Table, column: int, used: Bools, source: DemandSheet) -> Floats:
    """For each row; not a number where the cell is empty, or the row is not `used`."""
    mark = source.decimal or decimal_mark(table.coded(column).values, table.delimiter)

    def read(cell: Cell) -> tuple[float, bool]:
        """The amount, and whether it is a bare number."""
        if is_blank(cell):
            return np.nan, False
        if isinstance(cell, datetime) and cell.year <= 1900:
            raise InputError('a spreadsheet took mm:ss for hours and minutes; write it as "0:25:05", or in seconds')
        bare = not isinstance(cell, time | timedelta) and ":" not in text(cell) and not shown(cell)[-1].isalpha()
        amount = (
            number(cell, mark) if bare else terms.seconds(cell if isinstance(cell, time | timedelta) else text(cell))
        )
        if not 0 < amount <= terms.LONGEST:
            fix = 'write the mean time of a contact, as 180 or "3:00", or leave it empty for `service.handle_time`'
            raise InputError(f"a handle time of {text(cell)} cannot be, where there are contacts; {fix}")
        return amount, bare

    values, codes = table.read(column, read, used)
    amounts, bare = np.array([value or (np.nan, False) for value in values]).T[:, codes]
    amounts[~used] = np.nan
    bare, clocked = used & (bare == 1), (bare == 0) & ~np.isnan(amounts)
    if (k := terms.first_in_hours(np.where(clocked, amounts, 0))) is not None:
        with table.at(table.rows[k], column):
            terms.refuse_hours(text(table.rows[k].cells[column]))
    if bare.any():
        with table.at(table.rows[int(np.argmax(bare))], column):
            named = source.handle_time_unit or call_headers.unit(call_headers.words(table.names[column]))
            amounts[bare] *= _seconds_per_unit(amounts[bare], named)
    return amounts


def _seconds_per_unit(amounts: Floats, unit: str | None) -> int:
    """Without a unit, the numbers are seconds; or if all are tiny, shares of a day, as spreadsheets keep times."""
    if unit:
        return 60 if unit == "m" else 1
    if amounts.max() < _HOUR / _DAY:
        return _DAY
    if np.median(amounts) <= terms.SHORT:
        fix = 'set handle_time_unit = "m" or "s" beside `file`, or write the times as mm:ss'
        raise InputError(f"handle times such as {amounts[0]:g} could be minutes or seconds; {fix}")
    return 1
