"""Tie a problem to an earlier roster."""

import warnings
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from math import isfinite

import numpy as np

from cpshift import limits
from cpshift.errors import InputError, suggestion
from cpshift.problem.absence import excuse
from cpshift.problem.crew import crewed_as
from cpshift.problem.problem import Earlier, Problem, Staff
from cpshift.problem.roster import Roster, Segment, Shift

EmployeeDay = tuple[str, int]
Choice = str | int | EmployeeDay  # an employee on every day, a day for everybody, or one employee on one day
_SHIFT_HOURS = 8  # that a price per shift is taken to stand for


def tie(
    problem: Problem,
    earlier: Roster,
    *,
    pin: Collection[Choice] = (),
    absent: Collection[Choice] = (),
    change_cost: float = 0.0,
    keep_times: bool = False,
) -> tuple[Problem, tuple[EmployeeDay, ...]]:
    """The problem with `earlier` set and a Staff entry per employee, and the absences, old and new, that it excuses.

    An absence overrides a pin. Staff of count "any" become their members in the roster, and a group of spares.
    """
    if not (isfinite(change_cost) and change_cost >= 0):
        raise InputError(f"change_cost must be 0 or more, not {change_cost}")
    shifts = _shifts(problem, earlier)
    people = individuals(problem, [shift.employee for shift in shifts] + list(dict(earlier.absent)) * problem.rotation)
    if strangers := list(dict.fromkeys(shift.employee for shift in shifts if shift.employee not in people)):
        fault = f"the roster has shifts of {', '.join(map(repr, strangers[:5]))}, not among the staff"
        if keep_times or all(shift.employee not in people for shift in shifts):
            raise InputError(fault + suggestion(strangers[0], people))
        warnings.warn(f"{fault}; those shifts are dropped", stacklevel=3)
    excused = _cells(problem, people, absent, "absent")
    excused |= {(who, day) for who, day in earlier.absent if who in people and 0 <= day < problem.days}
    pinned = _cells(problem, people, pin, "pin") - excused
    days_absent = defaultdict(list)
    for who, day in excused:
        days_absent[who].append(day)
    staff = [excuse(one, days_absent[who], with_crew=problem.rotation and bool(excused)) for who, one in people.items()]
    if not keep_times and not problem.rotation:
        staff += spares(problem, people, {choice for choice in (*pin, *absent) if isinstance(choice, int)})
    kept = tuple(shift for shift in shifts if shift.employee in people)
    tied = replace(problem, staff=tuple(staff), earlier=Earlier(kept, frozenset(pinned), change_cost, keep_times))
    return tied, tuple(sorted(excused))


def usual_change_cost(problem: Problem) -> float:
    """What one person missing for an hour costs at the median price, or 1 where a shortage has no price."""
    hour = 60 / problem.period
    by_cover = [n.under * (1 / _SHIFT_HOURS if c.types else hour) for c in problem.covers for n in c.needs if n.want]
    prices = np.concatenate([by_cover, *(hour * one.under[one.demand > 0] for one in problem.activities)])
    return (float(np.median(prices)) if len(prices) else 0.0) or 1.0


def _shifts(problem: Problem, earlier: Roster) -> list[Shift]:
    """The roster's shifts, at most one per employee and day, with equal neighbouring segments merged."""
    if not earlier.shifts and earlier.status in ("infeasible", "unknown"):
        raise InputError(f"the roster has no shifts to start from: its status is {earlier.status}")
    shifts = list(earlier.shifts)
    pool = next((staff for staff in problem.staff if staff.anonymous), None)
    if pool and (len({s.employee for s in shifts}) < len(shifts) or any(not _is_in(pool, s.employee) for s in shifts)):
        shifts = [replace(shift, employee=pool.member(k)) for k, shift in enumerate(shifts)]
    for (who, day), n in Counter((shift.employee, shift.day) for shift in shifts).items():
        if not 0 <= day < problem.days:
            raise InputError(f"the roster has a shift of {who} on day {day}; the days are 0 to {problem.days - 1}")
        if n > 1:
            raise InputError(f"the roster has {n} shifts of {who} on day {day}; at most one may start on a day")
    return [replace(shift, segments=_merged(shift.segments)) for shift in shifts]


def _merged(segments: Sequence[Segment]) -> tuple[Segment, ...]:
    return tuple(Segment(name, sum(m for _, m in run)) for name, run in groupby(segments, lambda s: s.name))


def _is_in(pool: Staff, name: str) -> bool:
    return pool.count is None and name.startswith(f"{pool.name} #")


def individuals(problem: Problem, rostered: Iterable[str]) -> dict[str, Staff]:
    """A Staff entry of their own for each employee. Of those of count "any", only the rostered ones exist."""
    rostered = list(rostered)
    problem = crewed_as(problem, rostered)
    members = {staff.member(k): staff for staff in problem.staff for k in range(staff.count or 0)}
    pools = [staff for staff in problem.staff if staff.count is None]
    for name in rostered:
        if name not in members and (pool := next((pool for pool in pools if _is_in(pool, name)), None)):
            members[name] = replace(pool, optional=True, anonymous=False)
    limits.refuse_above(limits.STAFF, len(members), "employees")
    return {name: replace(staff, name=name, count=1) for name, staff in members.items()}


def spares(problem: Problem, people: Collection[str], closed_days: Collection[int]) -> Iterator[Staff]:
    """New members of each staff of count "any", numbered after the old, who start no shift on the closed days."""
    open_days = frozenset(range(problem.days)).difference(closed_days)
    for pool in (staff for staff in problem.staff if staff.count is None and open_days):
        numbers = (name.removeprefix(f"{pool.name} #") for name in people if _is_in(pool, name))
        last = max((int(number) for number in numbers if number.isdecimal() and len(number) < 10), default=0)
        kinds = pool.contract.shifts
        if closed_days:
            kinds = tuple(replace(k, days=open_days if k.days is None else k.days & open_days) for k in kinds)
        yield replace(pool, contract=replace(pool.contract, shifts=kinds), numbered_from=last + 1, anonymous=False)


def _cells(problem: Problem, people: Collection[str], choices: Collection[Choice], argument: str) -> set[EmployeeDay]:
    if isinstance(choices, str):
        raise InputError(f"{argument} takes a list, such as [{choices!r}]")
    cells: set[EmployeeDay] = set()
    for choice in choices:
        match choice:
            case str(who):
                names, days = [who], list(range(problem.days))
            case int(day):
                names, days = list(people), [day]
            case (str(who), int(day)):
                names, days = [who], [day]
            case _:
                raise InputError(f"{argument}: {choice!r} is not a name, a day or a (name, day) pair")
        if not isinstance(choice, int) and names[0] not in people:
            raise InputError(f"{argument}: {names[0]!r} is not among the staff{suggestion(names[0], people)}")
        if not 0 <= days[0] < problem.days:
            raise InputError(f"{argument}: there is no day {days[0]}; the days are 0 to {problem.days - 1}")
        cells.update((name, day) for name in names for day in days)
    return cells
