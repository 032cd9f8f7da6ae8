"""Shifts that run into a later day, on which the person has leave."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cpshift.checker.report import Violation
from cpshift.checker.tour import TypedShift
from cpshift.problem.clock import format_clock
from cpshift.problem.problem import Problem, Staff
from cpshift.problem.rules import DAY

_NAMED = 3  # shifts in a warning


class Overrun(NamedTuple):
    employee: str
    day: int  # on which the shift starts
    leave_day: int
    minutes: int  # of that day, which the shift takes
    must_be_clear: bool

    @property
    def violation(self) -> Violation | None:
        if self.minutes == DAY:
            message = f"works through the whole of day {self.leave_day}, a day of leave"
            return Violation("leave", self.employee, self.day, message)
        if self.must_be_clear:
            message = f"works until {format_clock(self.minutes)} on day {self.leave_day}, a day of leave"
            return Violation("clear_leave", self.employee, self.day, message)
        return None


def overruns(problem: Problem, crew: Sequence[tuple[str, Staff, Sequence[TypedShift]]]) -> Iterator[Overrun]:
    """Of one person, or of a rotation's members in turn. On a cyclic horizon, a shift runs on into the next lap."""
    leave = [dict(staff.leave) for _, staff, _ in crew]
    for member, (who, staff, tour) in enumerate(crew):
        for shift, _ in tour:
            for later in range(shift.day + 1, -(-shift.ends // DAY)):
                lap, day = divmod(later, problem.days)
                if (problem.cyclic or not lap) and day in leave[(member + lap) % len(crew)]:
                    minutes = min(shift.ends - later * DAY, DAY)
                    yield Overrun(who, shift.day, day, minutes, staff.contract.clear_leave)


def leave_warning(found: Sequence[Overrun]) -> str | None:
    """About those that break no rule, since a planner may still not want them."""
    allowed = [overrun for overrun in found if overrun.violation is None]
    if not allowed:
        return None
    named = [f"{one.employee} until {format_clock(one.minutes)} on day {one.leave_day}" for one in allowed[:_NAMED]]
    if len(allowed) > _NAMED:
        named.append(f"and {len(allowed) - _NAMED} more")
    subject = "a shift runs" if len(allowed) == 1 else f"{len(allowed)} shifts run"
    return f"{subject} into a day of leave ({', '.join(named)}); `clear_leave = true` in the contract forbids that"
