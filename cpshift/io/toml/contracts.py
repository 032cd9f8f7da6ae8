"""Contracts, from their tables."""

from collections.abc import Mapping

from cpshift import limits
from cpshift.errors import InputError
from cpshift.io.toml.calendar import Calendar
from cpshift.io.toml.places import at
from cpshift.io.toml.quotas import all_quotas, ranges
from cpshift.io.toml.schema_rules import ContractTable
from cpshift.io.toml.shifts import refuse_unknown
from cpshift.io.toml.values import CountQuota
from cpshift.languages.automaton import Automaton
from cpshift.problem.rules import DAY, OFF, UNBOUNDED, WORK, Contract, Overtime, RunRule, ShiftType


def contract(name: str, table: ContractTable, calendar: Calendar, kinds: Mapping[str, ShiftType]) -> Contract:
    with at("shifts"):
        refuse_unknown(table.shifts or (), kinds, "shift type")
    with at("banned_successions"):
        refuse_unknown((kind for banned in table.banned_successions for kind in banned), [*kinds, OFF], "shift type")
    with at("pattern"):
        pattern = None if table.pattern is None else Automaton.from_regex(table.pattern, [*kinds, OFF])
    with at("same_start"):
        same_start = calendar.select(table.same_start or ())
    with at("same_breaks"):
        same_breaks = calendar.select(table.same_breaks or ())
    with at("rest_after"):
        refuse_unknown(table.rest_after, kinds, "shift type")
    with at("weekly_rest"):
        _check_weekly_rest(table.weekly_rest, calendar)
    with at("runs"):
        refuse_unknown(table.runs, [*kinds, WORK, OFF], "shift type")
        runs = tuple(_run(of, written) for of, written in table.runs.items())
    quotas = tuple(all_quotas(table, calendar, kinds))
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
        banned_successions=tuple(map(tuple, table.banned_successions)),
        runs=runs,
        rest_after=tuple(table.rest_after.items()),
        weekly_rest=table.weekly_rest,
        days_off_after_nights=table.days_off_after_nights,
        whole_weekends=_weekends(calendar) if table.whole_weekends else (),
        half_weekend_cost=0.0 if table.whole_weekends is True else float(table.whole_weekends),
        same_start=same_start,
        same_breaks=same_breaks,
        counts_paid_hours=table.hours_are == "paid",
        overtime=Overtime(table.overtime.after, float(table.overtime.factor)) if table.overtime else None,
        clear_leave=table.clear_leave,
    )


def _check_weekly_rest(minutes: int, calendar: Calendar) -> None:
    if minutes > 7 * DAY:
        raise InputError("must be at most a week, 168h")
    if minutes and calendar.rotation and calendar.days % 7:
        raise InputError("in a rotation, it needs a horizon of whole weeks")


def _run(of: str, written: CountQuota) -> RunRule:
    with at(of):
        limit, preferred = ranges(written)
        ends = (end for one in (limit, preferred) for end in (one.min, one.max) if end < UNBOUNDED)
        limits.refuse_above(limits.DAYS, max(ends), "days in a run")
    return RunRule(of, limit, preferred, written.price or 0.0)


def _weekends(calendar: Calendar) -> tuple[tuple[int, int], ...]:
    """Those that the horizon holds whole, or joins round its cycle."""
    pairs = ((day, (day + 1) % calendar.days) for day in range(calendar.days - (not calendar.wrap_rules)))
    return tuple(pair for pair in pairs if tuple(map(calendar.weekday, pair)) == (5, 6))
