"""When people are available, from a staff table's columns for weekdays."""

import re
import warnings
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from cpshift.errors import InputError, suggestion
from cpshift.io.tables.cells import Cell, flag, fold, text
from cpshift.io.tables.dates import weekdays
from cpshift.io.tables.grid import GridRow
from cpshift.io.tables.hours import find_hours, start_and_end
from cpshift.io.tables.table import Table
from cpshift.problem.clock import WEEKDAYS, format_clock
from cpshift.problem.rules import DAY

HEADERS = [f"{day[:3].lower()} {edge}" for day in WEEKDAYS for edge in ("start", "end")]

_EDGE = r"(?P<edge>start|from|begin|earliest|end|until|finish|latest|\b(?:in|to|out)\b)s?(?: time)?"
_FORMS = [
    re.compile(rf"(?:available )?{form}(?: ?(?P<window>\d))?")
    for form in (rf"(?P<day>.+?)[-.:( ]*{_EDGE}\)?", rf"{_EDGE}[-.:( ]*(?P<day>.+?)[.)]?")
]
_STARTS = {"start", "from", "begin", "in", "earliest"}
CANNOT_COME = {"", "-", "–", "off", "no", "none", "n/a", "na", "unavailable", "not available"}
ALL_DAY = {"any", "all", "all day", "anytime", "any time"}

Days = tuple[int, ...]


class Availability:
    """On a weekday that has columns, a person can come only in the hours that they give."""

    def __init__(self, table: Table, taken: Collection[int]) -> None:
        self.table = table
        self.ticks: dict[int, tuple[Days, tuple[int, int]]] = {}
        self.pairs: dict[tuple[Days, str], dict[str, int]] = {}  # by weekdays and window: "Mon Start 2"
        for k, name in enumerate(table.names):
            if k not in taken:
                with table.at(table.header, k):
                    self._note(k, name)
        self.columns = {*self.ticks, *(k for pair in self.pairs.values() for k in pair.values())}
        for pair in self.pairs.values():
            for edge in {"start", "end"} - set(pair):
                (k,) = pair.values()
                others = [name for c, name in enumerate(table.names) if c not in self.columns]
                with table.at(table.header, k):
                    hint = suggestion(f"{table.names[k][:3]} {edge}", others)
                    raise InputError(f"no column has this day's {edge}{hint}")

    def _note(self, column: int, name: str) -> None:
        if (hours := find_hours(name)) and hours.end and (days := weekdays(hours.day or "")):
            self.ticks[column] = days, start_and_end(hours.start, hours.end)
        for found in filter(None, (form.fullmatch(name[:60]) for form in _FORMS)):
            if days := weekdays(found["day"]):
                edge = "start" if found["edge"] in _STARTS else "end"
                if self.pairs.setdefault((days, found["window"] or "1"), {}).setdefault(edge, column) != column:
                    raise InputError(f"two columns have this day's {edge}")

    def unavailable(self, row: GridRow) -> list[dict[str, Any]]:
        """The rest of the week, as spans."""
        if not (windows := list(self._windows(row))):
            return []
        free = np.ones((7, DAY), dtype=bool)
        free[[day for days, _ in windows for day in days]] = False
        for days, hours in windows:
            if hours:
                free.put([np.arange(*hours) + day * DAY for day in days], True, mode="wrap")
        if not free.any() and not any(fold(row.cells[k]) for k in self.columns):
            warnings.warn(f"{self.table.place}, row {row.number}: no hours are given, so never available", stacklevel=2)
        return [
            {"days": name, "from": format_clock(start), "to": format_clock(end)}
            for name, minutes in zip(WEEKDAYS, free)
            for start, end in np.flatnonzero(np.diff(minutes, prepend=True, append=True)).reshape(-1, 2).tolist()
        ]

    def _windows(self, row: GridRow) -> Iterator[tuple[Days, tuple[int, int] | None]]:
        for k, (days, hours) in self.ticks.items():
            with self.table.at(row, k):
                ticked = flag(row.cells[k])
            yield days, hours if ticked else None
        for (days, _), pair in self.pairs.items():
            for k in pair.values():
                with self.table.at(row, k):
                    text(row.cells[k])
            with self.table.at(row, pair["start"]):
                span = window(row.cells[pair["start"]], row.cells[pair["end"]])
            yield days, span


def window(start: Cell, end: Cell) -> tuple[int, int] | None:
    words = {fold(start), fold(end)}
    if words <= CANNOT_COME:
        return None
    if words - {""} <= ALL_DAY:
        return 0, DAY
    if words & CANNOT_COME:
        raise InputError("a day needs both its start and its end, or neither; 00:00 and 24:00 set no limit")
    first, last = start_and_end(start, end)
    if len(words) == 1 or (fold(start), fold(end)) == ("0", "1"):  # 1 may be a spreadsheet's 24:00
        raise InputError(
            f"{text(start)} to {text(end)} is ambiguous; a whole day is 00:00 to 24:00, and a day off is empty"
        )
    return first, last
