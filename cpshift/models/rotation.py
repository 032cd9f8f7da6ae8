"""A rotation whose members need not be told apart: each day's shifts as a pool, and their order by `add_rotation`.

The model's size does not depend on the number of members.
"""

import math
import warnings
from collections.abc import Callable

import numpy as np
from ortools.sat.python.cp_model import CpSolver

from cpshift.compiler.earlier import ties
from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan, empty_plan
from cpshift.constraints.rotation import add_rotation
from cpshift.constraints.variables import Solution
from cpshift.languages.automaton import Automaton
from cpshift.lns.solving import solve_until
from cpshift.models.cpsat import CpSatModel, solver_for
from cpshift.models.linear import scaled_down
from cpshift.models.opening import Opening
from cpshift.models.shapes import shape_of
from cpshift.models.subproblem import Answer, Effort, subproblem

_THREADS = 2  # more made it slower on two cores


class Circulation:
    """It minimizes the roster's cost; or for the `fewest`, the number of members, up to the instance's."""

    def __init__(self, instance: Instance, lap: Automaton, is_over: Callable[[], bool], fewest: bool = False) -> None:
        team, days, size = instance.teams[0], range(instance.days), instance.rows
        pools = (Opening(team, tuple(team.rows), day, shape_of(instance, team, day), 0, size, False) for day in days)
        self._sub = sub = subproblem(instance, ties(instance), empty_plan(instance), pools, is_over=is_over)
        costs, scale = scaled_down(np.array(lap.costs) * (not fewest), size * len(days))
        paid = sub.program.variable(0, int(costs.max(initial=0)) * size * len(days), 0, 1 / scale)
        laps = sub.program.variable(1 if fewest else size, size, 0)
        sub.program.constant += instance.constant
        if fewest:
            sub.program.cost, sub.program.constant = [*[0.0] * laps.variable, 1.0], 0.0
        self._built = built = CpSatModel(sub, is_over)
        built.model.clear_hints()
        priced = [(*move, cost) for move, cost in zip(lap.transitions, costs.tolist())]
        other_days = [{symbol: math.inf for symbol in lap.symbols if symbol[0] != day} for day in days]
        with warnings.catch_warnings(action="ignore"):  # an empty language makes the model infeasible, as it should
            whole = Automaton(lap.start, lap.accepting, priced, symbols=lap.symbols)
            self._rotation = add_rotation(built.model, whole, len(days), built.variable(laps.variable), other_days)
        built.model.add(self._rotation.scaled_cost == built.variable(paid.variable))
        for duty, cover in zip(sub.duties, self._rotation.cover):
            for kind in range(len(team.types)):
                shifts = built.expression(duty.over_options(duty.shape.types == kind))
                built.model.add(shifts == cover.get((duty.day, kind + 1), 0))

    def solve(self, effort: Effort, *, any_will_do: bool = False) -> tuple[Answer, CpSolver]:
        solver = solver_for(effort if effort.repeatable else effort._replace(workers=_THREADS))
        solver.parameters.stop_after_first_solution = any_will_do
        return self._built.answer(solver, solve_until(effort.is_over, solver, self._built.model)), solver

    def plan_of(self, solver: Solution) -> Plan:
        """Each day's shifts, dealt to the rows by the rotation's word."""
        instance, plan = self._sub.instance, self._sub.plan_of(Answer(self._built.values(solver)))
        assert plan is not None
        word = np.array(self._rotation.word(solver))[:, 1].reshape(-1, instance.days)
        for day, wanted in enumerate(np.where(word > len(instance.teams[0].types), 0, word).T):
            dealt = np.argsort(np.where(plan.length[:, day] > 0, plan.kind[:, day] + 1, 0))
            for array in plan:
                array[np.argsort(wanted), day] = array[dealt, day]
        return plan
