"""The whole CP-SAT model of a problem, for users to extend."""

from collections.abc import Iterator

import numpy as np
from ortools.sat.python.cp_model import CpModel, LinearExpr

from cpshift.checker.check import check
from cpshift.compiler.earlier import ties
from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import shifts
from cpshift.constraints.variables import Solution
from cpshift.errors import InputError, suggestion
from cpshift.models.cpsat import CpSatModel
from cpshift.models.duty import Duty
from cpshift.models.linear import total
from cpshift.models.subproblem import Answer
from cpshift.models.whole import whole
from cpshift.problem.crew import require_crew
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster


class RosterModel:
    """Every rule and cost of a problem in `model`, a plain CpModel that minimizes `cost`.

    `who` is an employee, or the name of a staff entry for the sum over its members. Times are in periods.
    """

    def __init__(self, problem: Problem) -> None:
        if not isinstance(problem, Problem):
            raise InputError(f"problem must come from cpshift.load, not be a {type(problem).__name__}")
        self._instance = instance = Instance(require_crew(problem))
        self._sub = whole(instance, ties(instance))
        self._built = CpSatModel(self._sub)
        self.model: CpModel = self._built.model
        self.model.clear_hints()
        self.cost: LinearExpr = self._built.cost()

    def works(self, who: str, day: int, shift_type: str | None = None) -> LinearExpr:
        """1 if they start a shift on the day, of the type if one is named."""
        duties = list(self._duties(who, day))
        if shift_type is None:
            return self._built.expression(total(duty.count for duty in duties))
        known = [shift.name for team in self._instance.teams for shift in team.types]
        if shift_type not in known:
            raise InputError(f"shift_type: there is none named {shift_type!r}{suggestion(shift_type, known)}")
        wanted = ((duty, np.array([shift.name == shift_type for shift in duty.team.types])) for duty in duties)
        return self._built.expression(total(duty.over_options(types[duty.shape.types]) for duty, types in wanted))

    def start(self, who: str, day: int) -> LinearExpr:
        """The start of the day's shift from midnight, or 0 without one."""
        return self._built.expression(total(duty.over_options(duty.shape.starts) for duty in self._duties(who, day)))

    def length(self, who: str, day: int) -> LinearExpr:
        """The length of the day's shift, or 0 without one."""
        return self._built.expression(total(duty.over_options(duty.shape.lengths) for duty in self._duties(who, day)))

    def does(self, who: str, day: int, period: int, name: str) -> LinearExpr:
        """1 if the shift that starts on the day has this activity or break, so many periods from that midnight."""
        symbol = self._symbol(name, self._instance.off)
        return self._built.expression(total(duty.holding(symbol, period) for duty in self._duties(who, day)))

    def cover(self, activity: str, day: int, period: int) -> LinearExpr:
        """The number at work on an activity."""
        instance = self._instance
        t = _within(day, instance.days, "day") * instance.day + _within(period, instance.day, "period")
        if (v := int(self._sub.at_work[symbol := self._symbol(activity, instance.activities), t])) < 0:
            laps = range(t, t + 2 * instance.reach, instance.periods)[: 1 + 2 * instance.problem.cyclic]
            return self._built.expression(
                total(d.holding(symbol, t - d.day * instance.day) for d in self._sub.duties for t in laps)
            )
        return LinearExpr.sum([self._built.variable(v)])

    def roster(self, solver: Solution) -> Roster:
        """A solution, with the checker's cost. Its status is "feasible": only you know what a proof is a proof of."""
        try:
            values = self._built.values(solver)
        except (IndexError, RuntimeError):
            raise InputError("solver holds no solution of this model") from None
        plan = self._sub.plan_of(Answer(values))
        if plan is None:
            raise InputError('the solution has far more shifts than the demand asks for; give "any" staff a count')
        found = shifts(self._instance, plan)
        return Roster("feasible", check(self._instance.problem, found).objective, None, found)

    def _symbol(self, name: str, symbols: int) -> int:
        known = self._instance.names[:symbols]
        if name not in known:
            raise InputError(f"{name!r} is none of {', '.join(known)}{suggestion(name, known)}")
        return known.index(name)

    def _duties(self, who: str, day: int) -> Iterator[Duty]:
        rows, day = self._rows(who), _within(day, self._instance.days, "day")
        return (duty for duty in self._sub.duties if duty.day == day and duty.rows[0] in rows)

    def _rows(self, who: str) -> range:
        teams = self._instance.teams
        for team in teams:
            if team.staff.name == who:
                return team.rows
            if who.startswith(f"{team.staff.name} #") and (team.pooled or team.staff.count is None):
                raise InputError(f"who: the members of {team.staff.name!r} are not told apart; name the staff entry")
            for k in range(team.staff.count or 0):
                if team.staff.member(k) == who:
                    return team.rows[k : k + 1]
        raise InputError(f"who: nobody is named {who!r}{suggestion(who, (team.staff.name for team in teams))}")


def _within(value: int, size: int, argument: str) -> int:
    if value not in range(size):
        raise InputError(f"{argument} must be from 0 to {size - 1}, not {value!r}")
    return int(value)
