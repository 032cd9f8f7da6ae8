"""A date that is spread over year, month and day columns."""

import re
from datetime import date

from cpshift.errors import InputError
from cpshift.io.tables.cells import Cell, fold, text, whole
from cpshift.io.tables.dates import MONTH, Dates, is_date, nearest_date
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
        try:
            return date(year, month, day)
        except ValueError:
            raise InputError(f"month {month} of {year} has no day {day}") from None
    if horizon.start is None:
        raise InputError("the month has no year; add a column 'year', or set `start` under [horizon]")
    return nearest_date(month, day, horizon.start, horizon.days)
