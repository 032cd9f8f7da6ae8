"""Quotas: what a person has used of each, and which of them are broken."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from cpshift.checker.tour import Fault, TypedShift, counted_minutes, credit
from cpshift.problem.clock import format_limit
from cpshift.problem.problem import Problem, Staff
from cpshift.problem.rules import Limit, Quota


class Ledger:
    """The shifts and the leave of one person, or of a rotation's members in turn, by the days of the whole cycle."""

    def __init__(self, problem: Problem, crew: Sequence[tuple[Staff, Sequence[TypedShift]]]) -> None:
        self._problem = problem
        self._staff = [staff for staff, _ in crew]
        self._shifts = defaultdict[int, list[TypedShift]](list)
        self._leave = dict[int, int]()
        for member, (staff, tour) in enumerate(crew):
            for duty in tour:
                self._shifts[member * problem.days + duty.day].append(duty)
            for day, minutes in staff.leave:
                self._leave[member * problem.days + day] = minutes

    def use(self, member: int, quota: Quota) -> int:
        """How much of a member's quota is used. The days past the horizon are the next member's."""
        problem = self._problem
        staff = self._staff[member]
        cycle = len(self._staff) * problem.days
        places = {day: (member * problem.days + day) % cycle for day in quota.days}
        counted = [
            (day, duty)
            for day, place in places.items()
            for duty in self._shifts.get(place, ())
            if quota.type in (None, duty.kind.name)
        ]
        leave = [self._leave[place] for place in places.values() if place in self._leave]
        given = credit(staff, quota, leave)
        if quota.measure == "minutes":
            return given + sum(counted_minutes(problem, staff, duty.shift) for _, duty in counted)
        if quota.measure == "weekends":
            return given + len({problem.saturday_of(day) for day, _ in counted})
        return given + sum(quota.measure == "days" or duty.kind.night for _, duty in counted)


def quota_faults(quota: Quota, used: int) -> Iterator[Fault]:
    if used in quota.limit:
        return
    rule, unit = ("hours", "duration") if quota.measure == "minutes" else (quota.measure, "count")
    found = format_limit(Limit(used, used), unit)
    if quota.spent:
        found += f", with {format_limit(Limit(quota.spent, quota.spent), unit)} before day 0"
    if quota.type is not None:
        rule = "by_shift"
    yield rule, None, f"{quota.name}: {found}, but must be {format_limit(quota.limit, unit)}"
