"""A cell as a date, a time or both."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta

from cpshift.errors import InputError
from cpshift.io.tables.cells import Cell, fold, number, shown, text
from cpshift.problem.clock import WEEKDAYS, YEARS, parse_minutes, whole_minutes
from cpshift.problem.rules import DAY

_DAY_NAMES = {name.lower()[:k]: day for day, name in enumerate(WEEKDAYS) for k in range(2, len(name) + 1)}
_DAY_NAMES |= {"weds": 2}
_DAY_NAMES |= {f"{name}.": day for name, day in _DAY_NAMES.items()}
_DAY_NAMES |= {f"{name.lower()}s": day for day, name in enumerate(WEEKDAYS)}
DAY_GROUPS = {"all": range(7), "weekdays": range(5), "weekend": range(5, 7), "weekends": range(5, 7)}
THROUGH = r"(?: ?(?:-|–|\.\.) ?| to )"
_EPOCH = date(1899, 12, 30)  # from which spreadsheets count days
_MONTHS = "january february march april may june july august september october november december"
MONTH = {name[:k]: m for m, name in enumerate(_MONTHS.split(), 1) for k in range(3, len(name) + 1)}
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_TIME = r"(?:(?:t|,? (?:at )?)(?P<time>.+?)(?: ?(?:z|utc)|(?<=:\d\d:\d\d) ?[+-]\d\d(?::?\d\d)?)?)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_DAY_MONTH = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?(?: of )?[-/ ]?(?P<month>[a-z]+)"
_MONTH_DAY = r"(?P<month>[a-z]+)\.?[-/ ](?P<day>\d\d?)(?:st|nd|rd|th)?"
_FORMS = [
    re.compile(_WEEKDAY + form + _TIME)
    for form in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?P<year>20\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        rf"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<second>\d\d?)(?P=mark) ?{_YEAR}",
        rf"{_DAY_MONTH}[.,]?[-/ ]?{_YEAR}",
        rf"{_MONTH_DAY}(?:, ?|[-/ ]){_YEAR}",
        r"(?P<year>\d{4})[-/ ](?P<month>[a-z]+)[-/ ](?P<day>\d\d?)",
    )
]
_YEARLESS = [re.compile(_WEEKDAY + form + r"\.?") for form in (_DAY_MONTH, _MONTH_DAY)]
_SERIALS = range(30_000, 80_000)  # the counts of days that are taken for dates: 1982 to 2119
_EPOCH_1904 = datetime(1904, 1, 1)
_OFFSET = re.compile(r"(t\d\d:\d\d(?::\d\d(?:\.\d+)?)?)[+-]\d\d(?::?\d\d)?$|(\.\d+)[+-]\d\d:\d\d$")
_PLAIN_NUMBER = re.compile(r"\d+(?:[.,]\d+)?(?:e-\d+)?")

Moment = tuple[date | None, int | None]


class _Serial1904(float):
    """A number like any other. But if it is a date that has lost its format, it counts the days from 1904."""


def from_1904(cell: Cell) -> Cell:
    """A cell of a workbook that has the 1904 date system, as old Macs had."""
    if type(cell) in (int, float) and _SERIALS.start <= cell < _SERIALS.stop:
        return _Serial1904(cell)
    if isinstance(cell, datetime) and cell.year == 1904:  # 24:00 and later
        return cell - _EPOCH_1904
    return cell


def minutes(cell: Cell) -> int:
    """A time of day or a duration. A plain number up to 1 is a share of a day, as spreadsheets keep it."""
    if isinstance(cell, datetime) and cell.year <= 1900:  # 24:00 and later, as a workbook gives them
        return max(cell.toordinal() - _EPOCH.toordinal() - 1, 0) * DAY + minutes(cell.time())
    if isinstance(cell, time):
        cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond)
    if isinstance(cell, timedelta) and cell >= timedelta():
        return whole_minutes(cell.total_seconds(), cell)
    if not (written := text(cell)):
        raise InputError("the cell is empty")
    if _PLAIN_NUMBER.fullmatch(written):
        if (share := number(written.replace(",", "."), ".")) > 1:
            raise InputError(f'{written} is not a time such as "8:30"')
        return whole_minutes(share * DAY * 60, f"{written} of a day")
    return parse_minutes(re.sub(r"(?<=\d) ?([apAP])$", r"\1m", written))  # 7a is 7am


def is_date(cell: Cell) -> bool:
    return (isinstance(cell, date) and cell.year > 1900) or _serial(cell) is not None or _match(cell) is not None


def is_day(cell: Cell) -> bool:
    return fold(cell) in _DAY_NAMES or is_date(cell) or month_and_day(cell) is not None


def month_and_day(cell: Cell) -> tuple[int, int] | None:
    """Of a date that names its month and has no year, such as "02-Jul" or "July 2"."""
    if not isinstance(cell, str) or len(cell) > 60:
        return None
    for form in _YEARLESS:
        if (found := form.fullmatch(fold(cell))) and found["month"] in MONTH:
            return MONTH[found["month"]], int(found["day"])
    return None


def nearest_date(month: int, day: int, start: date, days: int) -> date:
    """For a day without a year: its date in the horizon of so many `days`, or else the one nearest to its start."""
    dates = []
    for year in range(start.year - 4, start.year + 5):  # far enough to find a 29 February
        with suppress(ValueError):
            dates.append(date(year, month, day))
    if not dates:
        raise InputError(f"month {month} has no day {day}")
    inside = [when for when in dates if 0 <= (when - start).days < days]
    if len(inside) > 1:
        raise InputError(f"it could be {inside[0]} or {inside[1]}; add the year")
    return min(inside or dates, key=lambda when: abs(when - start))


def weekdays(written: str) -> tuple[int, ...]:
    """The days, from Monday as 0, of "mon", "fri-mon" or "weekend"; none for any other text."""
    if written in DAY_GROUPS:
        return tuple(DAY_GROUPS[written])
    ends = re.split(THROUGH, written)
    if len(ends) > 2 or not all(end in _DAY_NAMES for end in ends):
        return ()
    first, last = _DAY_NAMES[ends[0]], _DAY_NAMES[ends[-1]]
    return tuple((first + k) % 7 for k in range((last - first) % 7 + 1))


class Dates:
    """Reads the dates of one table, whose cells together may show whether the day or the month comes first.

    The horizon's `start` and `days` give a year to a date without one.
    """

    def __init__(
        self, cells: Iterable[Cell], order: str | None = None, start: date | None = None, days: int = 1
    ) -> None:
        self.start = start
        self.days = days
        matches = (_match(cell) for cell in set(cells) if isinstance(cell, str))
        pairs = [(int(m["first"]), int(m["second"])) for m in matches if m and "first" in m.groupdict()]
        shown = {"dmy" if first > 12 else "mdy" for first, second in pairs if max(first, second) > 12}
        self.order = order or (min(shown) if len(shown) == 1 else None)

    def read(self, cell: Cell) -> Moment:
        """The date, if the cell has one, and the minutes after its midnight, if it has a time. Zones are ignored."""
        day, clock = self._read(cell)
        if day and day.year not in YEARS:
            raise InputError(f"{text(cell)}: the year must be from {YEARS[0]} to {YEARS[-1]}")
        return (day + timedelta(1), 0) if day and clock == DAY else (day, clock)

    def _read(self, cell: Cell) -> Moment:
        if yearless := month_and_day(cell):
            if self.start is None:
                raise InputError(f"{text(cell)} has no year; add it, or set `start` under [horizon]")
            return nearest_date(*yearless, self.start, self.days), None
        if not is_date(cell):
            if re.fullmatch(r"\d\d?/\d\d?(?: .*)?", text(cell)):
                raise InputError(f"the date {text(cell)} is ambiguous, and has no year; write it as 2026-04-03")
            return None, minutes(cell)
        if isinstance(cell, date):
            return (cell.date(), minutes(cell.time())) if isinstance(cell, datetime) else (cell, None)
        if match := _match(cell):
            return self._date(match.groupdict(), text(cell)), parse_minutes(match["time"]) if match["time"] else None
        days, share = divmod(_serial(cell) or 0, 1)
        return _EPOCH + timedelta(days), whole_minutes(share * DAY * 60, text(cell))

    def _date(self, parts: dict[str, str], written: str) -> date:
        if "first" in parts:
            order = self.order or ("dmy" if parts["mark"] == "." else None)
            day, month = int(parts["first"]), int(parts["second"])
            if order is None and day != month:
                cause = "mix day-first and month-first" if max(day, month) > 12 else "could be day-first or month-first"
                raise InputError(f'{written} is ambiguous: the dates {cause}; set date_order = "dmy" or "mdy"')
            if order == "mdy":
                day, month = month, day
        else:
            day, month = int(parts["day"]), MONTH.get(parts["month"]) or int(parts["month"])
        try:
            return date(int(parts["year"]) + 2000 * (len(parts["year"]) == 2), month, day)
        except ValueError as error:
            raise InputError(f"{written} is not a date: {error}") from None


def _match(cell: Cell) -> re.Match[str] | None:
    if not isinstance(cell, str | int) or not 6 <= len(written := shown(cell).lower()) <= 60:
        return None
    written = _OFFSET.sub(r"\1\2", written)
    for form in _FORMS:
        if match := form.fullmatch(written):
            month = match.groupdict().get("month", "0")
            if month.isdigit() or month in MONTH:
                return match
    return None


def _serial(cell: Cell) -> float | None:
    """A date that has lost its format, and shows as a count of days."""
    if isinstance(cell, _Serial1904):
        return cell + (_EPOCH_1904.date() - _EPOCH).days
    if isinstance(cell, str | int | float) and re.fullmatch(r"[3-7]\d{4}(?:[.,]\d+)?", shown(cell)):
        return float(shown(cell).replace(",", "."))
    return None
