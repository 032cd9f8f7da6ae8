"""The day that each column stands for, in a table with a column a day."""

import re
from collections.abc import Collection
from datetime import date, timedelta
from typing import NamedTuple

from cpshift.errors import InputError
from cpshift.io.tables.cells import Cell, fold
from cpshift.io.tables.dates import MONTH, Dates, is_date
from cpshift.io.tables.table import Table
from cpshift.problem.clock import WEEKDAYS

_NAMES = [name.lower() for name in WEEKDAYS]
_LABEL = re.compile(
    r"(?P<lead>[a-z]+)?[ ,.]*(?:day )?(?P<number>\d{1,3})?(?:st|nd|rd|th)?[-/., ]*(?P<tail>[a-z]+|\d\d?)?\.?"
)


class DayLabel(NamedTuple):
    """A header such as "Mon", "M", "3", "Mon 3", "3 Mar" or "day 3"."""

    weekday: str  # the beginning of its name, or nothing
    numbers: tuple[int, ...]  # two if it may be either, as in 03/04


def day_label(cell: Cell) -> DayLabel | None:
    if not (found := _LABEL.fullmatch(fold(cell)[:40])):
        return None
    words = [word for word in found.group("lead", "tail") if word and word != "day" and not word.isdigit()]
    weekdays = [word for word in words if any(name.startswith(word) for name in _NAMES)]
    numbers = tuple(int(word) for word in found.group("number", "tail") if word and word.isdigit())
    is_known = all(word in weekdays or (word in MONTH and numbers) for word in words)
    return DayLabel("".join(weekdays[:1]), numbers) if is_known and (weekdays or numbers) else None


def names_day(cell: Cell) -> bool:
    return is_date(cell) or day_label(cell) is not None


def day_columns(
    table: Table, taken: Collection[int], start: date | None, order: str | None = None, is_earlier: bool = False
) -> dict[int, int]:
    """The day of each column that names one. `start` is the date of day 0, which is otherwise a Monday.

    Columns without whole dates follow each other from day 0, or if the table `is_earlier`, up to day -1.
    """
    headers = {k: cell for k, cell in enumerate(table.header.cells) if k not in taken and names_day(cell)}
    first = -len(headers) if is_earlier else 0
    if any(map(is_date, headers.values())):
        return _dated(table, {k: cell for k, cell in headers.items() if is_date(cell)}, start, order, is_earlier)
    labels = [label for cell in headers.values() if (label := day_label(cell))]
    counts = [lambda day: day - first, lambda day: day - first + 1]
    counts += [lambda day: (start + timedelta(day)).day] if start else []
    for day, (k, label) in enumerate(zip(headers, labels), first):
        weekday = _NAMES[(day + (start.weekday() if start else 0)) % 7]
        counts = [count for count in counts if not label.numbers or count(day) in label.numbers]
        with table.at(table.header, k):
            if not counts or not weekday.startswith(label.weekday):
                meant = f"{weekday.title()}, {start + timedelta(day) if start else f'day {day}'}"
                raise InputError(f"this column stands for {meant}; head each day with its date, such as 2026-03-02")
    return {k: day for day, k in enumerate(headers, first)}


def _dated(
    table: Table, headers: dict[int, Cell], start: date | None, order: str | None, is_earlier: bool
) -> dict[int, int]:
    """Of day-first and month-first, the reading holds that keeps the days closest together."""
    readings, faults = [], []
    for way in [order] if order else ["dmy", "mdy"]:
        try:
            readings.append(_read(table, headers, Dates((), way)))
        except InputError as fault:
            faults.append(fault)
    if not readings:
        raise faults[0]
    dates = min(readings, key=lambda own: max(own.values()) - min(own.values()))
    if start is None:
        start = max(dates.values()) + timedelta(1) if is_earlier else min(dates.values())
        if start.weekday():
            cause = f"the dates make day 0 a {WEEKDAYS[start.weekday()]}"
            raise InputError(f"{table.place}, row {table.header.number}: {cause}; set `start` under [horizon]")
    return {k: (when - start).days for k, when in dates.items()}


def _read(table: Table, headers: dict[int, Cell], dates: Dates) -> dict[int, date]:
    found: dict[int, date] = {}
    for k, cell in headers.items():
        with table.at(table.header, k):
            if (when := dates.read(cell)[0]) is None or when in found.values():
                raise InputError(f"{when} is given twice")
            found[k] = when
    return found
