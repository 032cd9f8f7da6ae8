"""Cells of a sheet as the values that the problem file's keys take."""

import re
from collections.abc import Collection, Iterable, Iterator
from datetime import date
from typing import Any, TypeVar

from pydantic import ValidationError

from cpshift.io.codes import Codes
from cpshift.io.grids.labels import ORDERS, day_label
from cpshift.io.tables.cells import Cell, fold, spelling, text
from cpshift.io.tables.dates import MONTH, Dates, is_date, month_and_day, weekdays
from cpshift.io.tables.hours import minutes_of_hours, split_times
from cpshift.io.toml.parse import plain
from cpshift.io.toml.values import TomlTable

T = TypeVar("T", bound=TomlTable)

_MONTH = "|".join(MONTH)
_BEFORE_YEAR = re.compile(rf"(\b(?:{_MONTH})\.?(?: \d\d?(?:st|nd|rd|th)?)?), ?(?=\d{{4}}(?![-/.]?\d))", re.IGNORECASE)
_RANGE = re.compile(r"(.+?)(?: ?(?:–|—|\.\.) ?| (?:-|to|until) |(?<=[/.]\d{4})-|(?<= \d{4})-)(.+)", re.IGNORECASE)
_WITHIN_MONTH = re.compile(
    rf"(\d\d?) ?[-–] ?(\d\d?)( (?:{_MONTH})\b.*)|((?:{_MONTH})\.? )(\d\d?) ?[-–] ?(\d\d?)(.*)", re.IGNORECASE
)


def validated(kind: type[T], values: dict[str, Any]) -> T:
    try:
        return kind.model_validate(values)
    except ValidationError as error:
        raise plain(error, values) from None


def parts(cell: Cell) -> list[str]:
    return list(filter(None, map(text, re.split(r"[,;|\n]", cell) if isinstance(cell, str) else [cell])))


def names(cell: Cell, known: Collection[str]) -> list[str]:
    """One known name, whatever marks it holds, or else a list."""
    if (name := spelling(cell, known)) in known:
        return [name]
    return [spelling(part, known) for part in parts(cell)]


def type_names(cell: Cell, codes: Codes) -> list[str]:
    """The shift types that a cell lists by their names or codes. One may have its times beside it."""
    code, _ = split_times(cell)
    listed = codes.listed(cell) or codes.listed(code)
    return [codes.type_name(one) for one in listed] or parts(cell)


def day_parts(cell: Cell) -> list[Cell]:
    """The entries in a list of days. The commas of "Monday, March 9, 2026" separate none."""
    if not isinstance(cell, str):
        return [cell] if text(cell) else []
    found: list[str] = []
    for part in parts(_BEFORE_YEAR.sub(r"\1 ", cell)):
        if found and f"{found[-1]}," in text(cell) and _is_weekday_of(found[-1], part):
            found.pop()
        found.append(part)
    return found


def _is_weekday_of(weekday: str, written: str) -> bool:
    if len(named := weekdays(fold(weekday))) != 1:
        return False
    for label in (day_label(written, order) for order in ORDERS):
        if label and label.year and label.month and label.number:
            if date(label.year, label.month, label.number).weekday() in named:
                return True
        elif label and label.month:
            return True
    return False


def date_words(cells: Iterable[Cell]) -> Iterator[str]:
    """All that may be a date in these cells, to show whether the day or the month comes first."""
    for cell in cells:
        yield from re.findall(r"\d\d?[-/.]\d\d?[-/.]\d+", fold(cell))


def days(cell: Cell, dates: Dates) -> list[Any]:
    return [day(part, dates) for part in day_parts(cell)]


def day(cell: Cell, dates: Dates) -> Any:
    """A date or a range of dates, however it is written. Anything else is left to the calendar."""
    written = text(cell)
    ends = _ends(written)
    if ends and all(map(_has_month, ends)):
        return "..".join(str(dates.read(end)[0]) for end in ends)
    return dates.read(cell)[0] if _has_month(cell) or "/" in written else written


def _ends(written: str) -> tuple[str, ...]:
    """Of "9/3/2026 - 12/3/2026", "9-12 March" and "March 9-12 2026"."""
    if found := _WITHIN_MONTH.fullmatch(written):
        if found[1]:
            return found[1] + found[3], found[2] + found[3]
        return found[4] + found[5] + found[7], found[4] + found[6] + found[7]
    return found.groups() if (found := _RANGE.fullmatch(written)) else ()


def _has_month(cell: Cell) -> bool:
    return is_date(cell) or month_and_day(cell) is not None


def hours(cell: Cell) -> str:
    return f"{minutes_of_hours(cell)}m"
