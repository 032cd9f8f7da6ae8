"""What the days before day 0 leave a person with."""

import warnings
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from cpshift import limits
from cpshift.errors import InputError, suggestion
from cpshift.problem.problem import Problem, Staff
from cpshift.problem.replan import individuals, spares
from cpshift.problem.roster import Roster, Shift
from cpshift.problem.rules import ANY, DAY, ShiftType


def with_history(staff: Staff, before: Sequence[ShiftType | None], last_shift_end: int | None, period: int) -> Staff:
    """The person after these days. If its end is not given, the last shift ended as early as its type allows."""
    worked = [(day, kind) for day, kind in enumerate(before, -len(before)) if kind]
    if worked and last_shift_end is None:
        day, kind = worked[-1]
        last_shift_end = day * DAY + kind.earliest_end(period)
    run = len(list(takewhile(bool, reversed(before))))
    return replace(
        staff, before=tuple(before), days_worked_before=run, last_shift_end=last_shift_end, segments_before=()
    )


def following(problem: Problem, roster: Roster) -> Problem:
    """The problem whose people come from a roster that ends on day -1. Those without a shift in it stay as they are."""
    if problem.rotation:
        raise InputError("a rotation follows itself, and no other roster")
    tours = defaultdict[str, dict[int, Shift]](dict)
    for shift in sorted(roster.shifts, key=lambda shift: shift.ends):
        tours[shift.employee][shift.day] = shift
    people = individuals(problem, tours)
    if tours.keys().isdisjoint(people):
        hint = "".join(suggestion(who, people) for who in list(tours)[:1])
        raise InputError(f"it has no shift of anybody among the staff{hint}")
    last = max(shift.day for shift in roster.shifts)
    if not 0 <= min(shift.day for shift in roster.shifts) <= last < (roster.days or limits.DAYS):
        raise InputError("it has a shift outside its own days")
    if roster.days is None:
        warnings.warn(f"the earlier roster does not state its days; it is taken to end with day {last}", stacklevel=3)
    days, kinds = roster.days or last + 1, {kind.name: kind for kind in problem.shift_types}
    for who in people.keys() & tours.keys():
        before = [_type(kinds, tours[who][day]) if day in tours[who] else None for day in range(days)]
        end = max(shift.ends for shift in tours[who].values()) - days * DAY
        segments = tuple(tours[who][day].segments if day in tours[who] else () for day in range(days))
        people[who] = replace(with_history(people[who], before, end, problem.period), segments_before=segments)
    return replace(problem, staff=(*people.values(), *spares(problem, people, ())))


def _type(kinds: dict[str, ShiftType], shift: Shift) -> ShiftType:
    """The one that it names, or else the first whose times it has, or else one that no rule names."""
    fitting = (kind for kind in kinds.values() if shift.length in kind.length and kind.start.readings(shift.start))
    return kinds.get(shift.type or "") or next(fitting, ShiftType("?", ANY))
