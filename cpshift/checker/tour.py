"""The rules on one person's shifts within the horizon: days, the pattern and shared times."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cpshift.checker.shift import minutes_without, runs
from cpshift.problem.clock import format_clock
from cpshift.problem.pattern import own_pattern
from cpshift.problem.problem import Problem, ShiftRequest, Staff
from cpshift.problem.roster import Shift
from cpshift.problem.rules import OFF, Contract, Limit, Quota, ShiftType

Fault = tuple[str, int | None, str]  # the rule, the day and the message


class TypedShift(NamedTuple):
    """A shift, and the type that it counts as."""

    shift: Shift
    kind: ShiftType

    @property
    def day(self) -> int:
        return self.shift.day


def credit(staff: Staff, quota: Quota, leave: Sequence[int] | None = None) -> int:
    """What a quota counts before any shift: the days before, the totals carried, and leave.

    `leave` has the minutes of each day of leave that it holds. By default those are the person's own.
    """
    if leave is None:
        leave = [minutes for day, minutes in staff.leave if day in quota.days]
    carried = dict(staff.carried).get(quota.measure, 0) if quota.is_overall and quota.type is None else 0
    return quota.spent + carried + quota.use_of_leave(leave)


def counted_minutes(problem: Problem, staff: Staff | None, shift: Shift) -> int:
    """What a shift adds to a person's hours."""
    return minutes_without(shift, problem.uncounted(staff.contract) if staff else problem.off_duty)


def half_weekends(contract: Contract, tour: Sequence[TypedShift]) -> list[int]:
    """The day worked, of each weekend that should be whole and has just one."""
    days = {duty.day for duty in tour}
    return [worked.pop() for weekend in contract.whole_weekends if len(worked := days.intersection(weekend)) == 1]


def refused(staff: Staff, tour: Sequence[TypedShift]) -> list[ShiftRequest]:
    """The requests about shift types that the tour goes against."""
    names = {duty.day: duty.kind.name for duty in tour}
    return [wish for wish in staff.shift_requests if (names.get(wish.day) in wish.types) != wish.work]


def excess(value: int, limit: Limit) -> int:
    """How far a value lies outside a limit."""
    return max(limit.min - value, value - limit.max, 0)


def tour_faults(problem: Problem, staff: Staff, tour: Sequence[TypedShift]) -> Iterator[Fault]:
    """Every such rule that these shifts, in order of time, break."""
    contract, days = staff.contract, [duty.day for duty in tour]
    for day in sorted(staff.absent.intersection(days)):
        yield "days", day, "has shifts while absent"
    for day in sorted(dict(staff.leave).keys() & days):
        yield "leave", day, "works on a day of leave"
    if staff.work_days is not None:
        for day in sorted(staff.work_days ^ set(days)):
            yield "work_days", day, "works on a day off" if day in days else "has no shift on a fixed work day"
    if (pattern := own_pattern(staff, problem.days)) is not None:
        names = {duty.day: duty.kind.name for duty in tour}
        word = [names.get(day, OFF) for day in range(problem.days)]
        if not pattern.accepts(word):
            after = ", after the days before" if staff.before or staff.days_worked_before else ""
            yield "pattern", None, f"the days do not follow the contract's pattern{after}: {' '.join(word)}"
    for day in () if contract.half_weekend_cost else half_weekends(contract, tour):
        yield "whole_weekends", day, "works on just one day of the weekend"
    yield from _sameness_faults(contract, tour)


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
