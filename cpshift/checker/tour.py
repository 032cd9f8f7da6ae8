"""The rules across one person's shifts."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from cpshift.checker.shift import runs
from cpshift.problem.clock import format_clock, format_duration, format_limit
from cpshift.problem.problem import Problem, Staff
from cpshift.problem.roster import Shift
from cpshift.problem.rules import DAY, OFF, Contract, Limit, Quota, ShiftType

Fault = tuple[str, int | None, str]  # the rule, the day and the message


class TypedShift(NamedTuple):
    """A shift, and the type that it counts as."""

    shift: Shift
    kind: ShiftType

    @property
    def day(self) -> int:
        return self.shift.day


def quota_use(problem: Problem, quota: Quota, tour: Sequence[TypedShift]) -> int:
    """How much of the quota's measure the tour uses."""
    days = set(quota.days)
    counted = [duty for duty in tour if duty.day in days]
    if quota.measure == "minutes":
        return sum(duty.shift.length for duty in counted)
    if quota.measure == "weekends":
        return len({duty.day - problem.weekday(duty.day) for duty in counted})
    return sum(quota.measure == "days" or duty.kind.night for duty in counted)


def half_weekends(contract: Contract, tour: Sequence[TypedShift]) -> list[int]:
    """The day worked, of each weekend that should be whole and has just one."""
    days = {duty.day for duty in tour}
    return [worked.pop() for weekend in contract.whole_weekends if len(worked := days.intersection(weekend)) == 1]


def excess(value: int, limit: Limit) -> int:
    """How far a value lies outside a limit."""
    return max(limit.min - value, value - limit.max, 0)


def tour_faults(problem: Problem, staff: Staff, tour: Sequence[TypedShift]) -> Iterator[Fault]:
    """Every tour rule that these shifts, in order of time, break."""
    contract, days = staff.contract, [duty.day for duty in tour]
    yield from _rest_faults(problem, staff, [duty.shift for duty in tour])
    yield from _run_faults(problem, staff, set(days))
    if staff.work_days is not None:
        for day in sorted(staff.work_days ^ set(days)):
            yield "work_days", day, "works on a day off" if day in days else "has no shift on a fixed work day"
    for quota in contract.quotas:
        if (used := quota_use(problem, quota, tour)) not in quota.limit:
            rule, unit = ("hours", "duration") if quota.measure == "minutes" else (quota.measure, "count")
            found = format_limit(Limit(used, used), unit)
            yield rule, None, f"{quota.name}: {found}, but must be {format_limit(quota.limit, unit)}"
    for before, after in pairwise([None, *tour, None]):
        yield from succession_faults(problem, staff, before, after)
    if contract.pattern is not None:
        names = {duty.day: duty.kind.name for duty in tour}
        word = [names.get(day, OFF) for day in range(problem.days)]
        if not contract.pattern.accepts(word):
            yield "pattern", None, f"the days do not follow the contract's pattern: {' '.join(word)}"
    for day in () if contract.half_weekend_cost else half_weekends(contract, tour):
        yield "whole_weekends", day, "works on just one day of the weekend"
    yield from _sameness_faults(contract, tour)


def succession_faults(
    problem: Problem, staff: Staff, before: TypedShift | None, after: TypedShift | None
) -> Iterator[Fault]:
    """What is wrong from one shift to the next. None stands for the horizon's edge."""
    contract, first, last = staff.contract, before.day if before else -1, after.day if after else problem.days
    if contract.banned_successions:
        names = {duty.day: duty.kind.name for duty in (before, after) if duty}
        for day in range(max(first, 0) + 1, min(last + 1, problem.days)):
            if (pair := (names.get(day - 1, OFF), names.get(day, OFF))) in contract.banned_successions:
                yield "banned_successions", day, f"{pair[1]!r} may not follow {pair[0]!r}"
    off = last - first - 1
    if after and (before or staff.days_worked_before) and 0 < off < (least := contract.min_adjacent_days_off):
        yield "min_adjacent_days_off", last, f"works after {_days(off)} off; days off come at least {least} in a row"
    if before and after and before.kind.night and not after.kind.night and 0 <= off < contract.days_off_after_nights:
        found = f"has {_days(off)} off after a night"
        yield "days_off_after_nights", last, f"{found}, but must have {contract.days_off_after_nights}"


def _days(n: int) -> str:
    return f"{n} day{'s' * (n != 1)}"


def _rest_faults(problem: Problem, staff: Staff, shifts: Sequence[Shift]) -> Iterator[Fault]:
    ends = [(a.ends, b, "") for a, b in pairwise(shifts)]
    if shifts and staff.last_shift_end is not None:
        ends.append((staff.last_shift_end, shifts[0], " before day 0"))
    if shifts and problem.wrap_rules:
        ends.append((shifts[-1].ends - problem.days * DAY, shifts[0], " of the cycle before"))
    for a, b in pairwise(shifts):
        if a.day == b.day:
            yield "one shift a day", b.day, "starts more than one shift"
    for end, shift, which in ends:
        if (rest := shift.begins - end) < 0:
            yield "min_rest", shift.day, f"starts before the end of the last shift{which}"
        elif rest < (least := staff.contract.min_rest):
            found = f"rests {format_duration(rest)} after the last shift{which}"
            yield "min_rest", shift.day, f"{found}, but must rest {format_duration(least)}"


def _run_faults(problem: Problem, staff: Staff, days: set[int]) -> Iterator[Fault]:
    if (most := staff.contract.max_consecutive_days) is None:
        return
    if problem.wrap_rules and len(days) == problem.days:
        yield "max_consecutive_days", 0, f"works every day of the cycle; at most {_days(most)} in a row are allowed"
        return
    spells = [[day for _, day in run] for _, run in groupby(enumerate(sorted(days)), key=lambda p: p[1] - p[0])]
    wrapped = len(spells[-1]) if problem.wrap_rules and problem.days - 1 in days else 0
    for spell in spells:
        earlier = max(staff.days_worked_before, wrapped) if spell[0] == 0 else 0
        if earlier + len(spell) > most:
            found = f"works {_days(earlier + len(spell))} in a row" + f", {earlier} of them before day 0" * (
                earlier > 0
            )
            yield "max_consecutive_days", spell[max(most - earlier, 0)], f"{found}; the most allowed is {most}"


def _sameness_faults(contract: Contract, tour: Sequence[TypedShift]) -> Iterator[Fault]:
    alike = [duty.shift for duty in tour if duty.day in contract.same_start]
    for shift in alike[1:]:
        if shift.start != alike[0].start:
            model = f"{format_clock(alike[0].start)} as on day {alike[0].day}"
            yield "same_start", shift.day, f"starts at {format_clock(shift.start)}, not at {model}"
    named = {rule.name for kind in contract.shifts for rule in kind.breaks} if contract.same_breaks else set()
    breaks = [(duty.day, _break_times(duty.shift, named)) for duty in tour if duty.day in contract.same_breaks]
    for day, times in breaks[1:]:
        if times != breaks[0][1]:
            yield "same_breaks", day, f"has {times}, but on day {breaks[0][0]} {breaks[0][1]}"


def _break_times(shift: Shift, names: set[str]) -> str:
    spans = [(name, shift.start + offset, minutes) for name, offset, minutes in runs(shift) if name in names]
    return ", ".join(f"{name} {format_clock(t)}-{format_clock(t + m)}" for name, t, m in spans) or "no named break"
