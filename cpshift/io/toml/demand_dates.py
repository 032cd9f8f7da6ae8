"""A date that is spread over year, month and day columns."""

import re
from contextlib import suppress
from datetime import date

from cpshift.errors import InputError
from cpshift.io.tables.cells import Cell, fold, text, whole
from cpshift.io.tables.dates import MONTH, Dates, is_date
from cpshift.io.toml.schema import Horizon
from cpshift.problem.clock import YEARS

_DAY = re.compile(r"(\d\d?)(?:[.,]0*|st|nd|rd|th)?")
_MONTHS = [
    re.compile(form)
    for form in (
        r"(?P<month>\d\d?|[a-z]+)(?:[.,]0*)?",
        r"(?P<month>\d\d?|[a-z]+)\.?[-/., ] ?(?P<year>\d{4})",
        r"(?P<month>[a-z]+)[- ]'?(?P<year>\d\d)",
        r"(?P<year>\d{4})[-/. ]?(?P<month>\d\d?|[a-z]+)",
    )
]


def day_of_month(cell: Cell) -> int | None:
    found = _DAY.fullmatch(fold(cell))
    return int(found[1]) if found else None


def read_year(cell: Cell) -> int:
    year = whole(cell)
    if (year := year + 2000 * (0 <= year < 100)) not in YEARS:
        raise InputError(f"the year must be from {YEARS[0]} to {YEARS[-1]}, not {text(cell)[:40]}")
    return year


def read_month(cell: Cell, dates: Dates) -> tuple[int | None, int]:
    """The year, if the cell has one, and the month."""
    if is_date(cell) and (when := dates.read(cell)[0]):
        return when.year, when.month
    for found in filter(None, (form.fullmatch(fold(cell)) for form in _MONTHS)):
        month, year = found["month"], found.groupdict().get("year")
        if 1 <= (number := int(month) if month.isdecimal() else MONTH.get(month, 0)) <= 12:
            return read_year(year) if year else None, number
    raise InputError(f"{text(cell)[:40]!r} is not a month; write its number, or its English name")


def assemble(year: int | None, month: int, day: int, horizon: Horizon) -> date:
    """Without a year, the date in the horizon, or else the one nearest to its start."""
    if year:
        years = [year]
    elif start := horizon.start:
        years = list(range(start.year - 4, start.year + 5))  # far enough to find a 29 February
    else:
        raise InputError("the month has no year; add a column 'year', or set `start` under [horizon]")
    dates = []
    for each in years:
        with suppress(ValueError):
            dates.append(date(each, month, day))
    if not dates:
        raise InputError(f"month {month}{f' of {year}' if year else ''} has no day {day}")
    first = horizon.start or dates[0]
    if len(inside := [when for when in dates if 0 <= (when - first).days < horizon.days]) > 1:
        raise InputError(f"it could be {inside[0]} or {inside[1]}; add a column 'year'")
    return min(inside or dates, key=lambda when: abs(when - first))
