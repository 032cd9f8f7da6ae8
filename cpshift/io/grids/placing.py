"""The day of the horizon that each of a grid's heads stands for."""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import reduce

from cpshift.errors import InputError
from cpshift.io.grids.captions import dated_captions
from cpshift.io.grids.day_grid import DayGrid
from cpshift.io.grids.labels import INITIALS, ORDERS, DayLabel, day_label
from cpshift.io.grids.lines import DayHead
from cpshift.io.grids.period import USE_DATES, Days, Period
from cpshift.io.grids.undated import SHORTEST_MONTH, UndatedHeads
from cpshift.io.tables.cells import fold, shown
from cpshift.io.tables.dates import nearest_date, weekdays
from cpshift.problem.clock import WEEKDAYS

_HALF_YEAR = 180  # in days


def weekly_days(grid: DayGrid, period: Period) -> list[list[int]] | None:
    """If the heads are weekdays that come just once, and no title dates their week: the days of each in every week."""
    texts = [" ".join(map(fold, head.labels)) for head in grid.heads]
    named = [weekdays(text) for text in texts]
    if len(texts) >= 5 and (first := (INITIALS * 2).find("".join(texts))) >= 0:
        named = [((first + k) % 7,) for k in range(len(texts))]
    listed = [weekday for own in named for weekday in own]
    is_dated = any(label.number for caption in dated_captions(grid.captions) for label in caption.readings)
    if not all(named) or len(set(listed)) < len(listed) or (is_dated and period.start and len(listed) == len(named)):
        return None
    return [[day for day in range(period.days) if period.weekday(day) in own] for own in named]


def placed_days(grid: DayGrid, period: Period, order: str | None = None) -> list[int | None]:
    """The day of each head, from day 0, and before or after the horizon too.

    A template has 31 columns for any month: one with nothing in it that stands for no day gets None.
    """
    heads = list(grid.heads)
    faults = []
    while True:
        try:
            days = _days(grid, heads, period, order)
        except InputError as fault:
            faults.append(fault)
            if not _is_spare(heads):
                raise faults[0] from None
            heads.pop()
        else:
            return [*days, *[None] * (len(grid.heads) - len(heads))]


def _is_spare(heads: Sequence[DayHead]) -> bool:
    """Whether the last is an unused 29th, 30th or 31st."""
    number = max((label.number or 0) for cell in heads[-1].labels if (label := day_label(cell) or DayLabel()))
    return not heads[-1].is_used and min(number, len(heads)) > SHORTEST_MONTH


def _days(grid: DayGrid, heads: Sequence[DayHead], period: Period, order: str | None) -> Days:
    """Of day-first and month-first, the reading holds that keeps the days closest together."""
    readings: list[Days] = []
    faults = []
    for way in [order] if order else ORDERS:
        try:
            readings.append(_read(grid, heads, period, way))
        except InputError as fault:
            faults.append(fault)
    if not readings:
        raise faults[0]
    readings.sort(key=_spread)
    sound = [days for days in readings if period.lacking(days) is None and period.used(days)]
    if not sound or _spread(sound[0]) > _spread(readings[0]):
        raise _lacking(grid, heads, period, readings[0])
    fix = f'set date_order = "dmy" or "mdy", or {USE_DATES}'
    return period.best(heads, sound, lambda days: (-_spread(days), period.used(days)), fix)


def _spread(days: Days) -> int:
    return max(days) - min(days)


def _read(grid: DayGrid, heads: Sequence[DayHead], period: Period, order: str) -> Days:
    labels = [_label(head, order) for head in heads]
    if not all(label.year or (label.month and period.start) for label in labels):
        return UndatedHeads(heads, labels, dated_captions(grid.captions), period, _kind(grid)).days()
    dates: list[date] = []
    for head, label in zip(heads, labels):
        with head.spot.at():
            dates.append(_date(label, dates[-1] if dates else None, period))
    start = period.start
    if start is None:
        start = max(dates) + timedelta(1) if period.is_earlier else min(dates)
        if start.weekday():
            cause = f"the dates make day 0 a {WEEKDAYS[start.weekday()]}"
            raise InputError(f"{grid.header_place}: {cause}; set `start` under [horizon]")
    return [(when - start).days for when in dates]


def _label(head: DayHead, order: str) -> DayLabel:
    labels = [label for cell in head.labels if (label := day_label(cell, order))]
    if len(labels) == len(head.labels):
        return reduce(DayLabel.joined, labels)
    written = shown(head.spot.cell)
    cause = "names several days, beside days that come twice" if weekdays(fold(written)) else f"is no date as {order}"
    raise InputError(f"{head.spot.place}: {written!r} {cause}; {USE_DATES}")


def _date(label: DayLabel, before: date | None, period: Period) -> date:
    """A date without a year is the one nearest to the date before it, and the first is that nearest the horizon."""
    assert label.month and label.number is not None
    if label.year:
        when = date(label.year, label.month, label.number)
    elif before:
        when = nearest_date(label.month, label.number, before, days=0)
    else:
        assert period.start
        when = nearest_date(label.month, label.number, period.start, min(period.days, _HALF_YEAR))
    if label.weekdays and when.weekday() not in label.weekdays:
        raise InputError(f"{when} is a {WEEKDAYS[when.weekday()]}; correct the weekday or the date")
    return when


def _lacking(grid: DayGrid, heads: Sequence[DayHead], period: Period, days: Days) -> InputError:
    first = shown(heads[days.index(min(days))].spot.cell)
    last = shown(heads[days.index(max(days))].spot.cell)
    if (day := period.lacking(days)) is None:
        needed = f"a day of the horizon, which begins on {period.called(0)}"
    else:
        needed = f"day {day}, {period.called(day)}" if period.start else f"day {day}"
    return InputError(f"{grid.header_place}: no {_kind(grid)} stands for {needed}; the days run from {first} to {last}")


def _kind(grid: DayGrid) -> str:
    return "row" if grid.is_turned else "column"
