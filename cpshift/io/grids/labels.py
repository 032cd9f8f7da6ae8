"""A header that names a day, such as "Mon", "M", "3", "Mon 3", "03-Mar", "3/3", "day 3" or a whole date."""

import re
from typing import NamedTuple

from cpshift.errors import InputError
from cpshift.io.tables.cells import Cell, fold
from cpshift.io.tables.dates import Dates, is_date, month_and_day, weekdays

ORDERS = "dmy", "mdy"
INITIALS = "mtwtfss"

_WEEKDAY_FIRST = re.compile(r"(?P<weekday>[a-z]+)[ ,./-]*(?P<rest>.*)")
_WEEKDAY_LAST = re.compile(r"(?P<rest>.+?)[ ,/(-]*(?P<weekday>[a-z]+)[.)]?")
_NUMBER = re.compile(r"(?:day ?|d)?(-?\d{1,3})(?:st|nd|rd|th|[.,]0*)?")
_TWO_NUMBERS = re.compile(r"(\d\d?) ?[-/.] ?(\d\d?)\.?")


class DayLabel(NamedTuple):
    """What the header says. The rest is empty."""

    weekdays: tuple[int, ...] = ()  # those that it may be: "T" is either of two
    number: int | None = None  # the day of the month, or a count of days
    month: int | None = None
    year: int | None = None
    is_clear: bool = True  # whether it is plainly a day, where "3" or "M" could as well be a cell's value

    def joined(self, other: "DayLabel") -> "DayLabel":
        """With what another row of the header says of the same column."""
        dated = other if self.number is None else self
        return dated._replace(weekdays=self.weekdays or other.weekdays)


def day_label(cell: Cell, order: str | None = None) -> DayLabel | None:
    """`order` says whether the day or the month comes first in 03/04. Without it, either will do."""
    if order is None:
        return day_label(cell, "dmy") or day_label(cell, "mdy")
    written = fold(cell)
    if not written or len(written) > 40:
        return None
    for form in _WEEKDAY_FIRST, _WEEKDAY_LAST:
        if (found := form.fullmatch(written)) and (named := _weekdays(found["weekday"])):
            label = _numbered(found["rest"], order) if found["rest"] else DayLabel(is_clear=False)
            if label is not None:
                return label._replace(weekdays=named, is_clear=label.is_clear or len(found["weekday"]) > 1)
    return _numbered(cell, order)


def _weekdays(word: str) -> tuple[int, ...]:
    if len(word) == 1:
        return tuple(day for day, initial in enumerate(INITIALS) if initial == word)
    named = weekdays(word)
    return named if len(named) == 1 else ()


def _numbered(cell: Cell, order: str) -> DayLabel | None:
    written = fold(cell)
    if not any(map(str.isdigit, written)):
        return None
    if found := _NUMBER.fullmatch(written):
        return DayLabel(number=int(found[1]), is_clear=written.startswith("day"))
    if yearless := month_and_day(cell):
        return DayLabel(month=yearless[0], number=yearless[1])
    if found := _TWO_NUMBERS.fullmatch(written):
        day, month = map(int, found.groups() if order == "dmy" else reversed(found.groups()))
        # It is not clear, since "9-12" may be a shift's hours, and "2/3" a head count.
        return DayLabel(month=month, number=day, is_clear=False) if 1 <= month <= 12 and 1 <= day <= 31 else None
    try:
        when = Dates((), order).read(cell)[0] if is_date(cell) else None
    except InputError:
        return None
    return DayLabel((), when.day, when.month, when.year) if when else None
