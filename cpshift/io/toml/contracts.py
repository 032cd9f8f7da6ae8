"""Contracts, from their tables."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from cpshift.errors import InputError
from cpshift.io.toml.calendar import Calendar
from cpshift.io.toml.places import KeyedError, at
from cpshift.io.toml.schema_rules import ContractTable, Quotas
from cpshift.io.toml.shifts import refuse_unknown
from cpshift.languages.automaton import Automaton
from cpshift.problem.rules import ANY, OFF, Contract, Limit, Quota, ShiftType

_MEASURES: dict[str, Any] = {"days": "days", "hours": "minutes", "nights": "nights", "weekends": "weekends"}


def contract(name: str, table: ContractTable, calendar: Calendar, kinds: Mapping[str, ShiftType]) -> Contract:
    with at("shifts"):
        refuse_unknown(table.shifts or (), kinds, "shift type")
    with at("banned_successions"):
        refuse_unknown((kind for pair in table.banned_successions for kind in pair), [*kinds, OFF], "shift type")
    with at("pattern"):
        pattern = None if table.pattern is None else Automaton.from_regex(table.pattern, [*kinds, OFF])
    with at("same_start"):
        same_start = calendar.select(table.same_start or ())
    with at("same_breaks"):
        same_breaks = calendar.select(table.same_breaks or ())
    quotas = tuple(_all_quotas(table, calendar))
    counts_nights = table.days_off_after_nights or any(quota.measure == "nights" for quota in quotas)
    if counts_nights and not any(kind.night for kind in kinds.values()):
        raise InputError("it has a rule about nights, but no shift type has `night = true`")
    return Contract(
        name,
        tuple(kinds[kind] for kind in dict.fromkeys(kinds if table.shifts is None else table.shifts)),
        quotas,
        max_consecutive_days=table.max_consecutive_days or None,
        min_rest=table.min_rest,
        repeat_activities=table.repeat_activities,
        wage=float(table.wage),
        employee_cost=float(table.employee_cost),
        pattern=pattern,
        min_adjacent_days_off=max(table.min_adjacent_days_off, 1),
        banned_successions=tuple((first, second) for first, second in table.banned_successions),
        days_off_after_nights=table.days_off_after_nights,
        whole_weekends=_weekends(calendar) if table.whole_weekends else (),
        half_weekend_cost=0.0 if table.whole_weekends is True else float(table.whole_weekends),
        same_start=same_start,
        same_breaks=same_breaks,
    )


def _weekends(calendar: Calendar) -> tuple[tuple[int, int], ...]:
    """Those that the horizon holds whole, or joins round its cycle."""
    pairs = ((day, (day + 1) % calendar.days) for day in range(calendar.days - (not calendar.wrap_rules)))
    return tuple(pair for pair in pairs if tuple(map(calendar.weekday, pair)) == (5, 6))


def _all_quotas(table: ContractTable, calendar: Calendar) -> Iterator[Quota]:
    horizon = range(calendar.days)
    yield from _quotas(table, calendar, horizon, "", whole=True)
    if table.per_week:
        for _, days in groupby(horizon, key=lambda day: day - calendar.weekday(day)):
            week = list(days)
            with at("per_week"):
                yield from _quotas(table.per_week, calendar, week, f" in the week from day {week[0]}", len(week) == 7)
    for k, rolling in enumerate(table.rolling):
        size = min(rolling.window, calendar.days)
        wraps = calendar.wrap_rules and size < calendar.days
        for first in horizon if wraps else range(calendar.days - size + 1):
            window = sorted((first + day) % calendar.days for day in range(size))
            where = f" in the {rolling.window} days from day {first}"
            with at("rolling", k):
                yield from _quotas(rolling, calendar, window, where, whole=size == rolling.window)


def _quotas(table: Quotas, calendar: Calendar, days: Sequence[int], where: str, whole: bool) -> Iterator[Quota]:
    """The quotas over some days. Where the horizon cuts a week or a window short, only the maxima hold."""
    for key, measure in _MEASURES.items():
        if (written := getattr(table, key)) is None:
            continue
        if (written.preferred is None) != (written.price is None):
            raise KeyedError((key,), "`preferred` and `price` go together")
        limit, preferred = written.limit, written.preferred.limit if written.preferred else ANY
        if preferred.min > limit.max or preferred.max < limit.min:
            raise KeyedError((key, "preferred"), "lies outside the hard min and max")
        counted = tuple(day for day in days if key != "weekends" or calendar.weekday(day) >= 5)
        calendar.spend(len(days))
        price = (written.price or 0.0) / (60 if key == "hours" else 1)
        quota = Quota(key + where, measure, counted, limit, preferred, price)
        yield quota if whole else replace(quota, limit=Limit(0, limit.max), preferred=Limit(0, preferred.max))
