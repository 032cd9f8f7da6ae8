"""Why a problem has no roster, or why a roster falls short."""

import math
import time
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import Literal

from cpshift import limits
from cpshift.checker.check import check
from cpshift.compiler.instance import Instance
from cpshift.errors import InputError
from cpshift.problem.crew import crewed, crewed_as, lacks_crew
from cpshift.problem.lead_in import with_lead_in
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster, Shift
from cpshift.why.conflict import Conflict, conflict_in
from cpshift.why.cover_shortages import cover_shortages
from cpshift.why.crew import fewest, has_no_crew
from cpshift.why.proof import find_conflict
from cpshift.why.reach import Reach
from cpshift.why.shortages import Shortage, shortages
from cpshift.why.types import type_conflict, unusable_types


@dataclass(frozen=True)
class Explanation:
    """`status` is the problem's, as far as it is proved. `text` says all of it, ready to print."""

    status: Literal["infeasible", "feasible", "unknown"]
    text: str
    conflict: tuple[str, ...] = ()
    shortages: tuple[Shortage, ...] = ()

    def __str__(self) -> str:
        return self.text


def explain(problem: Problem, roster: Roster | Iterable[Shift] | None = None, *, time_limit: float = 30) -> Explanation:
    """Without a roster: a few rules that cannot all hold, if there are such. With one: why each shortage stays.

    A result of `solve` that found no roster counts as none.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"problem must come from cpshift.load, not be a {type(problem).__name__}")
    if not isinstance(time_limit, Real) or math.isnan(time_limit) or float(time_limit) < 0:
        raise InputError(f"time_limit must be a number from 0, not {time_limit!r}")
    deadline = time.monotonic() + time_limit
    if roster is None or (
        isinstance(roster, Roster) and roster.status in ("infeasible", "unknown") and not roster.shifts
    ):
        if not lacks_crew(problem):
            return _of_problem(Instance(problem), deadline)
        crew = fewest(problem, time_limit * 0.7)
        if crew.size is None:
            return without_crew(problem, crew.is_proved, deadline - time.monotonic())
        return Explanation("feasible", f"the hard rules do not conflict: a rotation of {crew.size} exists")
    given = roster if isinstance(roster, Roster) else tuple(roster)
    rostered = (shift.employee for shift in (given.shifts if isinstance(given, Roster) else given))
    return _of_roster(Instance(crewed_as(with_lead_in(problem, given), rostered)), given)


def without_crew(problem: Problem, is_proved: bool, seconds: float) -> Explanation:
    """Why no number of people was found for a rotation."""
    if not is_proved:
        return Explanation("unknown", "no number of people was found in time with whom the rotation works")
    instance, deadline = Instance(crewed(problem, limits.STAFF)), time.monotonic() + seconds
    rules = conflict_in(instance.problem, instance, partial(has_no_crew, deadline=deadline), deadline)
    conflict = Conflict(f"no rotation of up to {limits.STAFF:,} people can meet these rules together", rules)
    return Explanation("infeasible", str(conflict), tuple(rules))


def _of_problem(instance: Instance, deadline: float) -> Explanation:
    found = find_conflict(instance, deadline)
    if isinstance(found, Conflict):
        return Explanation("infeasible", str(found), tuple(found.rules))
    lead = (
        "the hard rules do not conflict: a roster exists" if found else "no conflict was proved in time, nor ruled out"
    )
    notes = [
        type_conflict(instance, team, shift) for shift, team in unusable_types(instance, Reach(instance))[0].items()
    ]
    return Explanation("feasible" if found else "unknown", "\nbut ".join([lead, *notes]))


def _of_roster(instance: Instance, roster: Roster | tuple[Shift, ...]) -> Explanation:
    broken, found = (
        check(instance.problem, roster).violations,
        (*shortages(instance, roster), *cover_shortages(instance, roster)),
    )
    lines = [str(shortage) for shortage in found] or ["the roster covers all the demand"]
    if broken:
        lines.append(f"the roster is not legal: {broken[0]}" + f" (and {len(broken) - 1} more)" * (len(broken) > 1))
    return Explanation("unknown" if broken else "feasible", "\n".join(lines), shortages=found)
