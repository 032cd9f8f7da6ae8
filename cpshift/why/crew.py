"""The fewest people who can work a rotation."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from cpshift import limits
from cpshift.compiler.instance import Instance
from cpshift.compiler.lap import loose_lap, whole_lap
from cpshift.models.rotation import Circulation
from cpshift.models.subproblem import Effort, Interrupted
from cpshift.problem.crew import crewed
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster
from cpshift.why.counting import impossible_team
from cpshift.why.proof import has_roster
from cpshift.why.reach import Reach

_PATIENCE = 0.2  # the share of the time left for which one size is tried


class Crew(NamedTuple):
    size: int | None  # with which the hard rules hold; None if none was found
    is_proved: bool  # that it is the least, or that there is none up to the limit on staff


def fewest(problem: Problem, seconds: float, is_over: Callable[[], bool] = lambda: False) -> Crew:
    """A circulation gives the size, or where it relaxes some rule, the size from which each is tried in turn."""
    deadline, least, largest = time.monotonic() + seconds, 1.0, Instance(crewed(problem, limits.STAFF))
    if impossible_team(largest, Reach(largest)):
        return Crew(None, True)
    if lap := (exact := whole_lap(largest)) or loose_lap(largest):
        with suppress(Interrupted):
            effort = Effort(seconds * (0.7 if exact else _PATIENCE), is_over=is_over)
            answer, solver = Circulation(largest, lap, is_over, fewest=True).solve(effort)
            if answer.values is not None and exact:
                return Crew(round(solver.objective_value), answer.proved)
            least = max(answer.bound, least)
    is_proved = True
    for size in range(math.ceil(min(least - 1e-6, limits.STAFF + 1)), limits.STAFF + 1):
        if (left := deadline - time.monotonic()) <= 0 or is_over():
            return Crew(None, False)
        instance = Instance(crewed(problem, size), like=largest)
        found = has_roster(instance, time.monotonic() + _PATIENCE * left, is_over, may_have_lap=exact is not None)
        if found:
            return Crew(size, is_proved)
        is_proved &= found is False
    return Crew(None, is_proved)


def has_no_crew(largest: Instance, deadline: float) -> bool:
    """Whether it is proved that no number of members will do, up to this instance's."""
    if impossible_team(largest, Reach(largest)):
        return True
    lap, effort = whole_lap(largest) or loose_lap(largest), Effort(deadline - time.monotonic())
    return lap is not None and Circulation(largest, lap, effort.is_over, fewest=True).solve(effort)[0].bound == math.inf


def showing_size(problem: Problem, size: int, roster: Roster) -> Roster:
    """The same rotation, begun so that its last member has a shift: the highest number then shows the size."""
    number = {f"{problem.staff[0].name} #{k + 1}": k for k in range(size)}
    names, idle = list(number), size - 1 - max((number[shift.employee] for shift in roster.shifts), default=0)
    return replace(roster, shifts=tuple(replace(s, employee=names[number[s.employee] + idle]) for s in roster.shifts))
