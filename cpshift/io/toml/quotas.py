"""A contract's quotas, spelt out for the horizon, for each week and for each rolling window."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from cpshift.errors import InputError
from cpshift.io.toml.calendar import Calendar
from cpshift.io.toml.places import KeyedError, at
from cpshift.io.toml.schema_rules import ContractTable, Quotas
from cpshift.io.toml.shifts import refuse_unknown
from cpshift.io.toml.values import CountQuota, HoursQuota
from cpshift.problem.rules import ANY, SATURDAY, SUNDAY, Limit, Quota

_MEASURES: dict[str, Any] = {"days": "days", "hours": "minutes", "nights": "nights", "weekends": "weekends"}


class _Window(NamedTuple):
    """The days that a table of quotas is summed over. They may begin before day 0, and end after the horizon."""

    words: str  # that follow the measure in a quota's name; none for the horizon
    days: range
    goes_round: bool = False  # whether its days past the horizon are those of the next lap, rather than unknown
    is_lead_in: bool = False  # whether a later window has all of its days from day 0 on


def all_quotas(table: ContractTable, calendar: Calendar, kinds: Collection[str]) -> Iterator[Quota]:
    yield from _quotas(table, _Window("", range(calendar.days)), calendar, kinds)
    if table.per_week:
        with at("per_week"):
            for week in _weeks(calendar):
                yield from _quotas(table.per_week, week, calendar, kinds)
    for k, rolling in enumerate(table.rolling):
        with at("rolling", k):
            for window in _rolling(rolling.window, calendar):
                yield from _quotas(rolling, window, calendar, kinds)


def ranges(written: CountQuota | HoursQuota) -> tuple[Limit, Limit]:
    """The hard one and the preferred one."""
    if (written.preferred is None) != (written.price is None):
        raise InputError("`preferred` and `price` go together")
    preferred = written.preferred.limit if written.preferred else ANY
    if preferred.min > written.limit.max or preferred.max < written.limit.min:
        raise KeyedError(("preferred",), "lies outside the hard min and max")
    return written.limit, preferred


def _weeks(calendar: Calendar) -> Iterator[_Window]:
    """In a rotation of whole weeks, the week that the horizon cuts goes on with the next member."""
    goes_round = calendar.rotation and calendar.days % 7 == 0
    first_monday = -calendar.weekday(0) % 7 if goes_round else -calendar.weekday(0)
    for monday in range(first_monday, calendar.days, 7):
        yield _Window(f" in the week from day {max(monday, 0)}", range(monday, monday + 7), goes_round)


def _rolling(size: int, calendar: Calendar) -> Iterator[_Window]:
    """The windows that begin in the horizon, and then those that reach back before day 0."""
    days = calendar.days
    goes_round = calendar.rotation or calendar.wrap_rules
    firsts = range(days if goes_round else days - size + 1)
    if calendar.wrap_rules and size == days:
        firsts = range(1)  # each of them would be the whole cycle
    for first in firsts:
        yield _Window(f" in the {size} days from day {first}", range(first, first + size), goes_round)
    if calendar.rotation:
        return
    for last in reversed(range(min(size - 1, days))):
        is_lead_in = goes_round or last < days - 1
        yield _Window(f" in the {size} days to day {last}", range(last - size + 1, last + 1), is_lead_in=is_lead_in)


def _quotas(table: Quotas, window: _Window, calendar: Calendar, kinds: Collection[str]) -> Iterator[Quota]:
    with at("by_shift"):
        refuse_unknown(table.by_shift, kinds, "shift type")
    by_measure = [(key, None, written) for key in _MEASURES if (written := getattr(table, key))]
    by_shift = [("days", kind, written) for kind, written in table.by_shift.items()]
    for key, kind, written in by_measure + by_shift:
        with at(*([key] if kind is None else ["by_shift", kind])):
            limit, preferred = ranges(written)
        name = key if kind is None else f"shifts of {kind!r}"
        price = (written.price or 0.0) / (60 if key == "hours" else 1)
        quota = _placed(Quota(name, _MEASURES[key], (), limit, preferred, price, kind), window, calendar)
        # A short window may hold no Saturday. Then only a minimum can be missed.
        if quota.days or quota.is_overall or quota.limit.min or quota.preferred.min:
            yield quota


def _placed(quota: Quota, window: _Window, calendar: Calendar) -> Quota:
    """The quota on a window's days. Where the horizon cuts the window short, only the maxima hold."""
    first = max(window.days.start, 0)
    end = window.days.stop if window.goes_round else min(window.days.stop, calendar.days)
    calendar.spend(end - first)
    days = list(range(first, end))
    if calendar.wrap_rules and len(days) <= calendar.days:
        days = sorted(day % calendar.days for day in days)
    if quota.measure == "weekends":
        days = _weekend_days(days, window, calendar)
    # Without history a later window says as much, unless it lacks the weekend whose Saturday is day -1.
    is_implied = window.is_lead_in and not (quota.measure == "weekends" and 0 in days and calendar.weekday(0) == SUNDAY)
    quota = replace(
        quota,
        name=quota.name + window.words,
        days=tuple(days),
        is_overall=not window.words,
        looks_back=first - window.days.start,
        needs_history=is_implied,
        goes_round=max(days, default=0) >= calendar.days,
    )
    if range(first, end) == window.days:
        return quota
    quota = replace(quota, limit=Limit(0, quota.limit.max), preferred=Limit(0, quota.preferred.max))
    return replace(quota, preferred=ANY, price=0.0) if window.is_lead_in else quota


def _weekend_days(days: list[int], window: _Window, calendar: Calendar) -> list[int]:
    """The Saturdays among some days, each with its Sunday; and a Sunday whose Saturday no window can have."""

    def weekday(day: int) -> int | None:
        is_known = window.goes_round or 0 <= day < calendar.days
        return calendar.weekday(day % calendar.days) if is_known else None

    # The weekend of a Sunday on day 0 belongs to the horizon, and to the windows that have day -1.
    has_lone_sunday = window.goes_round or not window.words or -1 in window.days
    found = []
    for day in days:
        if weekday(day) == SATURDAY:
            found.append(day)
            if weekday(day + 1) == SUNDAY:
                found.append(day + 1)
        elif weekday(day) == SUNDAY and weekday(day - 1) != SATURDAY and has_lone_sunday:
            found.append(day)
    return found
