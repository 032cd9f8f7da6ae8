"""One sequence of days: a person's after their history, or a whole rotation's with itself on either side."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from cpshift.checker.tour import TypedShift
from cpshift.problem.problem import Problem, Staff
from cpshift.problem.rules import ANY, DAY, LONGEST_HISTORY, OFF, ShiftType

UNKNOWN = ShiftType("", ANY)  # of the shifts that `days_worked_before` stands for


class Timed(NamedTuple):
    """A shift, in minutes from day 0."""

    day: int
    type: str
    begins: float
    ends: int


class Timeline(NamedTuple):
    """Faults count on the `judged` days. The other `known` ones are only read."""

    judged: range
    known: range
    kinds: dict[int, ShiftType]  # by day with a shift
    shifts: Sequence[Timed] = ()  # in order of time
    leave: frozenset[int] = frozenset()
    absent: frozenset[int] = frozenset()
    is_round: bool = False  # if so, it goes on in the same way for ever

    def name(self, day: int) -> str:
        return self.kinds[day].name if day in self.kinds else OFF


def _timed(duty: TypedShift, days_later: int = 0) -> Timed:
    shift, later = duty.shift, days_later * DAY
    return Timed(shift.day + days_later, duty.kind.name, shift.begins + later, shift.ends + later)


def own_timeline(problem: Problem, staff: Staff, tour: Sequence[TypedShift]) -> Timeline:
    worked = min(staff.days_worked_before, LONGEST_HISTORY)
    before = staff.before or ((None, *[UNKNOWN] * worked) if worked else ())
    kinds = {day: kind for day, kind in enumerate(before, -len(before)) if kind}
    last = []
    if staff.last_shift_end is not None:
        day = max(kinds, default=-1)
        last = [Timed(day, kinds.get(day, UNKNOWN).name, -math.inf, staff.last_shift_end)]
    return Timeline(
        range(problem.days), range(-len(before), problem.days), kinds | {duty.day: duty.kind for duty in tour},
        [*last, *map(_timed, tour)], frozenset(dict(staff.leave)), staff.absent,
    )  # fmt: skip


def crew_timeline(problem: Problem, crew: Sequence[tuple[Staff, Sequence[TypedShift]]]) -> Timeline:
    """Member k has the days from k horizons on."""
    n = problem.days * len(crew)
    longest = max(map(len, crew[0][0].contract.banned_successions), default=0)
    laps = range(-1 - max(longest, 7) // n, 2)
    turns = [(lap * n + k * problem.days, *member) for lap in laps for k, member in enumerate(crew)]
    return Timeline(
        range(n), range(laps.start * n, laps.stop * n),
        {first + duty.day: duty.kind for first, _, tour in turns for duty in tour},
        [_timed(duty, first) for first, _, tour in turns for duty in tour],
        frozenset(first + day for first, staff, _ in turns for day, _ in staff.leave),
        frozenset(first + day for first, staff, _ in turns for day in staff.absent), is_round=True,
    )  # fmt: skip
