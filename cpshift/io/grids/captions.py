"""The month or the week that a grid's title names, which tells what its bare days stand for."""

import re
from collections.abc import Collection, Iterable
from datetime import date
from typing import NamedTuple

from cpshift.io.grids.labels import ORDERS, DayLabel, day_label
from cpshift.io.grids.matrix import Spot
from cpshift.io.tables.cells import fold
from cpshift.io.tables.dates import MONTH, is_date

_MONTH = "|".join(MONTH)
_ONLY_MONTHS = re.compile(rf"(?:(?:{_MONTH})\b[-–/., ]*)+")
# No day stands before the month, since "printed 20 May 2026" says nothing of the grid's days.
_MONTH_AND_YEAR = re.compile(rf"(?<!\d[-. ])(?<!\d[a-z][a-z] )\b({_MONTH})\.?[-/, ]+(\d{{4}})\b")
_WEEK = re.compile(r"\b(?:w/[cbe]|week(?: \d+)? ?(?:of|commencing|beginning|starting|ending))[.: ]*(.*)")


class Caption(NamedTuple):
    spot: Spot
    readings: list[DayLabel]  # a month or a date, one of which must be among the grid's days

    def fits(self, dates: Collection[date]) -> bool:
        return any(
            (label.month, label.year or when.year, label.number or when.day) == (when.month, when.year, when.day)
            for label in self.readings
            for when in dates
        )


def names_period(written: str) -> bool:
    """Whether a folded text is a title such as "week 2" or "july 2026"."""
    return bool(re.search(r"\b(?:week|wk|w/[cbe])", written) or _months(written) or is_date(written))


def dated_captions(spots: Iterable[Spot]) -> list[Caption]:
    captions = []
    is_after_week = False  # the date may stand in the cell after "Week commencing"
    for spot in spots:
        written = fold(spot.cell)[:200]
        week = _WEEK.search(written)
        if week or is_after_week:
            labels = (day_label(week[1] if week else spot.cell, order) for order in ORDERS)
            readings = [label for label in labels if label and label.month]
        else:
            readings = _months(written)
        is_after_week = bool(week and not week[1])
        if readings:
            captions.append(Caption(spot, readings))
    return captions


def _months(written: str) -> list[DayLabel]:
    has_year = _MONTH_AND_YEAR.search(written)
    if not (has_year or _ONLY_MONTHS.fullmatch(written)):
        return []
    months = [MONTH[word] for word in re.findall(r"[a-z]+", written) if word in MONTH]
    year = int(has_year[2]) if has_year and len(months) == 1 else None  # "December - January 2027" has two
    return [DayLabel(month=month, year=year) for month in months]
