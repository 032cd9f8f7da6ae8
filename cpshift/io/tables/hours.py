"""A stretch of time in a header or in cells: "Mon 0-6", "08:00-08:30", or a start and an end."""

import re
from typing import NamedTuple

from cpshift.errors import InputError
from cpshift.io.tables.cells import Cell, fold, text
from cpshift.io.tables.dates import is_date, minutes, weekdays
from cpshift.problem.rules import DAY

_EXACT = r"\d\d?(?:[:h]\d\d(?::\d\d)?(?: ?[ap]m)?| ?[ap]m)"
_TIME = rf"(?:{_EXACT}|\d\d?h?)"
_HOURS = re.compile(
    rf"(?:(?P<day>.+?)(?:[.,:]? |(?<=[a-z]))\(?)??"
    rf"(?:(?P<start>{_TIME})(?: ?(?:-|–|—|to) ?|(?P<space> ))(?P<end>{_TIME})|(?P<only>{_EXACT}))\)?"
)
_NOON = DAY // 2
_BARE = re.compile(r"(\d\d?)(?:[.,]0+)?h?")


class Hours(NamedTuple):
    """As written, in lower case. The day is a date or weekdays."""

    day: str | None
    start: str
    end: str | None


def find_hours(cell: Cell) -> Hours | None:
    """The parts of a cell that is a time or a range of times, perhaps after a day."""
    if len(written := fold(cell)) > 60 or not (found := _HOURS.fullmatch(written)):
        return None
    if found["day"] and not (weekdays(found["day"]) or is_date(found["day"])):
        return None
    if found["space"] and not weekdays(found["day"] or ""):
        return None  # mon_0_6 is a range, but two numbers alone may be anything
    if found["end"] and found["start"].count(":") == 2 > found["end"].count(":"):
        return None  # 08:00:00-05:00 is a time and its zone
    return Hours(found["day"], found["start"] or found["only"], found["end"])


def start_and_end(start: Cell, end: Cell) -> tuple[int, int]:
    """Minutes from the midnight before the start. A whole number is an hour, unless it may be one of the afternoon."""
    bare = [_BARE.fullmatch(fold(cell)) for cell in (start, end)]
    first, last = (int(hour[1]) * 60 if hour else minutes(cell) for hour, cell in zip(bare, (start, end)))
    written = f"{text(start)} to {text(end)}"
    if (bare[0] and first > DAY) or (bare[1] and last > 2 * DAY):
        raise InputError(f"{written} are not hours of a day")
    unclear_start = bare[0] and fold(end).endswith("pm") and first + _NOON < last  # 1 to 5pm
    unclear_end = bare[1] and (0 < last < first <= _NOON or (last == 60 and not bare[0]))  # 9 to 5; 1 may be 24:00
    if unclear_start or unclear_end:
        raise InputError(f"{written} is ambiguous; write both as 09:00 to 17:00, or both with am or pm")
    return first, end_after(first, last)


def end_after(start: int, end: int) -> int:
    """An end before the start is on the next day, and 23:59 is midnight."""
    end += end % DAY == DAY - 1
    end += DAY * (end < start or end == start == 0)
    if end <= start:
        raise InputError("it must end after it starts")
    return end
