"""Each person's hours against their contract."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cpshift.checker.tour import counted_minutes, credit
from cpshift.io.layout import tours
from cpshift.problem.absence import excuse
from cpshift.problem.clock import format_duration, format_limit
from cpshift.problem.past import own_quotas
from cpshift.problem.problem import Problem, Staff
from cpshift.problem.replan import individuals
from cpshift.problem.roster import Roster, Shift
from cpshift.problem.rules import ANY, Quota


class HoursWorked(NamedTuple):
    """What one person works on the days of one limit."""

    employee: str
    contract: str
    quota: Quota
    shifts: int
    minutes: int
    binding: bool

    @property
    def allowed(self) -> str:
        limit, preferred = self.quota.limit, self.quota.preferred
        text = "no limit" if limit == ANY else format_limit(limit)
        return text if preferred == ANY else f"{text}, best {format_limit(preferred)}"

    @property
    def remark(self) -> str:
        if not self.binding:
            return "not used"
        for limit, name in ((self.quota.limit, "allowed"), (self.quota.preferred, "preferred")):
            if self.minutes < limit.min:
                return f"{format_duration(limit.min - self.minutes)} less than {name}"
            if self.minutes > limit.max:
                return f"{format_duration(self.minutes - limit.max)} more than {name}"
        return ""


def hours(problem: Problem, roster: Roster) -> list[HoursWorked]:
    worked = tours(problem, roster)
    people = individuals(problem, worked)
    rows: list[HoursWorked] = []
    for who, tour in worked.items():
        staff = people.get(who)
        excused = staff and excuse(staff, (day for name, day in roster.absent if name == who))
        rows += _rows(problem, who, excused, tour)
    return rows


def hours_key(problem: Problem) -> str:
    """What the hours count."""
    parts = ["on shift, breaks included" + " but not the time off duty" * bool(problem.off_duty)]
    if any(staff.contract.counts_paid_hours for staff in problem.staff):
        parts.append("paid hours leave out the unpaid breaks")
    if any(quota.measure == "minutes" and credit(s, quota) for s in problem.staff for quota in s.contract.quotas):
        parts.append("leave and hours carried count")
    return "; ".join(parts)


def _rows(problem: Problem, who: str, staff: Staff | None, tour: Sequence[Shift]) -> Iterator[HoursWorked]:
    """The whole horizon, then the limits on parts of it. Of rolling windows, those that do not overlap."""
    every = own_quotas(problem, staff) if staff else ()
    quotas = [quota for quota in every if quota.measure == "minutes" and not quota.goes_round]
    shown = [quota for quota in quotas if len(quota.days) == problem.days]
    seen: set[int] = set()
    for quota in quotas:
        if len(quota.days) < problem.days and seen.isdisjoint(quota.days):
            shown.append(quota)
            seen.update(quota.days)
    for quota in shown or [Quota("hours", "minutes", tuple(range(problem.days)))]:
        lengths = [counted_minutes(problem, staff, shift) for shift in tour if shift.day in quota.days]
        minutes = sum(lengths) + (credit(staff, quota) if staff else 0)
        binding = bool(tour) or not (staff and staff.optional)
        contract = staff.contract.name + ", paid hours" * staff.contract.counts_paid_hours if staff else ""
        yield HoursWorked(who, contract, quota, len(lengths), minutes, binding)
