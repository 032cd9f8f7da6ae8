"""A stretch of time in a header or in cells: "Mon 0-6", "08:00-08:30", or a start and an end."""

import re
from datetime import datetime, time, timedelta
from typing import NamedTuple

from cpshift.errors import InputError
from cpshift.io.tables.cells import Cell, fold, number, shown, text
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
_TYPED = r"(?:\d\d?(?:[:.h]?\d\d(?::00)?|h)?(?: ?[ap]\.?m\b\.?|[ap]\b)?|noon|midnight)"
_TYPED_SPAN = re.compile(rf"(?<![\d:.])({_TYPED}) ?(?:-|–|—|~|to) ?({_TYPED})(?![\d:])", re.IGNORECASE)
_WITHOUT_COLON = re.compile(r"([0-2]?\d)[.]?([0-5]\d)( ?[ap].*)?")
_TWELVE_HOUR = re.compile(r"(?:[1-9]|1[0-2])(?::\d\d)?")
_WORDS = {"noon": "12pm", "midnight": "12am"}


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


def split_times(cell: Cell) -> tuple[str, tuple[tuple[str, str], ...]]:
    """The rest of a cell, and the spans in it, however they were typed: "9-17", "E (7a-3p)", "0700-1100, 15.30-19"."""
    written = shown(cell)
    if not isinstance(cell, str) or len(written) > 100 or is_date(cell):
        return written, ()
    spans = tuple((_with_colon(start), _with_colon(end)) for start, end in _TYPED_SPAN.findall(written))
    rest = re.sub(r"^(?:[ ,;:/&+()]|and )+|[ ,;:/&+()]+$", "", _TYPED_SPAN.sub("", written))
    return (rest if spans else written), spans


def _with_colon(cell: Cell) -> Cell:
    """For "0730" and "7.30". Any other cell stays as it is, and so does a share of a day."""
    written = fold(cell)
    if (found := _WITHOUT_COLON.fullmatch(written)) and not written.startswith("0."):
        return f"{found[1]}:{found[2]}{found[3] or ''}" if isinstance(cell, str | int) else cell
    return _WORDS.get(written, cell)


def is_clock(cell: Cell) -> bool:
    """Whether a cell in a column of starts or ends holds a time, and not a code."""
    if isinstance(cell, time | timedelta | datetime):
        return True
    written = fold(cell)
    return written in _WORDS or (written[:1].isdigit() and not split_times(cell)[1])


def clock_readings(start: Cell, end: Cell) -> list[tuple[int, int]]:
    """Each start and length that two times may mean, first as on the 24-hour clock. "9 to 5" has no am or pm."""
    cells = [_with_colon(start), _with_colon(end)]
    clocks = [int(hour[1]) * 60 if (hour := _BARE.fullmatch(fold(cell))) else minutes(cell) for cell in cells]
    if clocks[0] > DAY or clocks[1] > 2 * DAY:
        raise InputError(f"{text(start)} to {text(end)} are not hours of a day")
    is_unclear = [bool(_TWELVE_HOUR.fullmatch(fold(cell))) for cell in cells]
    if not all(unclear or re.search("[ap]", fold(cell)) for unclear, cell in zip(is_unclear, cells)):
        is_unclear = [False, False]  # one of them shows the 24-hour clock
    starts, ends = ([clock, clock + _NOON][: 1 + unclear] for clock, unclear in zip(clocks, is_unclear))
    ends = [last + (last % DAY == DAY - 1) for last in ends]  # 23:59 is midnight
    return [(first % DAY, (last - first) % DAY or DAY) for first in starts for last in ends]


def minutes_of_hours(cell: Cell) -> int:
    """In a column of hours, a bare number is hours."""
    if re.fullmatch(r"\d+(?:[.,]\d+)?(?:e[+-]?\d\d?)?", fold(cell)):
        return round(number(fold(cell).replace(",", "."), ".") * 60)
    return minutes(cell)


def start_and_end(start: Cell, end: Cell) -> tuple[int, int]:
    """Minutes from the midnight before the start. A whole number is an hour, unless it may be one of the afternoon."""
    start = _with_colon(start)
    end = _with_colon(end)
    bare = [_BARE.fullmatch(fold(cell)) for cell in (start, end)]
    first, last = (int(hour[1]) * 60 if hour else minutes(cell) for hour, cell in zip(bare, (start, end)))
    written = f"{text(start)} to {text(end)}"
    if (bare[0] and first > DAY) or (bare[1] and last > 2 * DAY):
        raise InputError(f"{written} are not hours of a day")
    unclear_start = bare[0] and fold(end).endswith(("p", "pm")) and first + _NOON < last  # 1 to 5pm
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
