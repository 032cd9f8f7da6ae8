"""A subproblem in CP-SAT: the plug-ins' flow for each duty, and the linear rules."""

import math
from collections.abc import Callable
from itertools import chain
from typing import Any

import numpy as np
from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import CpModel, CpSolver, IntVar, LinearExpr

from cpshift.constraints.flow import Flow
from cpshift.constraints.hints import set_hint
from cpshift.constraints.variables import Solution, Term
from cpshift.graph import derivations
from cpshift.graph.symbols import Ints
from cpshift.lns.solving import solve_until
from cpshift.models.duty import Duty
from cpshift.models.linear import Constraint, Sum
from cpshift.models.subproblem import Answer, Effort, Subproblem, watched

_ENDLESS = 2**61
_DETERMINISTIC = 0.4  # CP-SAT's deterministic seconds in a second


class CpSatModel:
    """`model` minimizes the subproblem's cost, in whole units of 1 / `scale`, and holds its hint."""

    def __init__(self, sub: Subproblem, is_over: Callable[[], bool] = lambda: False, steps: bool = True) -> None:
        self.sub, self.model, program = sub, CpModel(), sub.program
        self._index = np.full(len(program.low), -1)
        for duty in sub.duties:
            self._index[duty.first : duty.first + duty.graph.arcs] = 0
        hint = {}
        for v in np.flatnonzero(self._index).tolist():
            self._index[v] = index = self.model.new_int_var(program.low[v], program.high[v], "").index
            hint[index] = program.hint[v]
        for duty in sub.duties:
            watched(is_over)
            for index, value in self._add_flow(duty).items():
                hint.setdefault(index, value)
        set_hint(self.model, hint)
        for k, rule in enumerate(chain(program.rules, sub.links(steps))):
            if k % 1000 == 0:
                watched(is_over)
            self._add_rule(rule)
        costs, self.scale = program.objective()
        self._costs = np.zeros(len(self.model.proto.variables), np.int64)
        np.add.at(self._costs, self._index, costs)
        objective, used = self.model.proto.objective, np.flatnonzero(self._costs)
        objective.vars.extend(used.tolist())
        objective.coeffs.extend(self._costs[used].tolist())
        objective.offset, objective.scaling_factor = program.constant * self.scale, 1 / self.scale

    def variable(self, v: int) -> IntVar:
        return self.model.get_int_var_from_proto_index(int(self._index[v]))

    def expression(self, amount: Sum) -> LinearExpr:
        variables = [self.variable(v) for v in amount.variables.tolist()]
        return LinearExpr.weighted_sum(variables, amount.weights.tolist()) + amount.constant

    def cost(self) -> LinearExpr:
        used = np.flatnonzero(self._costs).tolist()
        variables = [self.model.get_int_var_from_proto_index(index) for index in used]
        return LinearExpr.weighted_sum(variables, (self._costs[used] / self.scale).tolist()) + self.sub.program.constant

    def values(self, solver: Solution) -> Ints:
        return np.array(list(solver.response_proto.solution), np.int64)[self._index]

    def answer(self, solver: CpSolver, status: Any) -> Answer:
        if status == cp_model.MODEL_INVALID:
            raise RuntimeError(f"CP-SAT refused a model: {self.model.validate() or solver.solution_info()}")
        if status == cp_model.INFEASIBLE:
            return Answer(None, True, math.inf)
        if status == cp_model.UNKNOWN:
            return Answer(None)
        return Answer(self.values(solver), status == cp_model.OPTIMAL, solver.best_objective_bound)

    def _add_flow(self, duty: Duty) -> dict[int, int]:
        flow = Flow(self.model, duty.graph, Term(self.variable(duty.count.variable), 1, 0))
        self._index[duty.first : duty.first + duty.graph.arcs] = flow.index
        return flow.hint(derivations.split(duty.graph, duty.hint.tolist()) if duty.hint.any() else [])

    def _add_rule(self, rule: Constraint) -> None:
        linear = self.model.proto.constraints.add().linear
        linear.vars.extend(self._index[rule.variables].tolist())
        linear.coeffs.extend(rule.weights.tolist())
        linear.domain.extend(
            [-_ENDLESS if rule.low is None else rule.low, _ENDLESS if rule.high is None else rule.high]
        )


def solver_for(effort: Effort) -> CpSolver:
    """A solver within the effort, and with little presolve, which would cost a small model more than it saves."""
    solver = CpSolver()
    parameters = solver.parameters
    parameters.num_workers, parameters.random_seed = effort.workers, effort.seed % 2**31
    parameters.relative_gap_limit, parameters.absolute_gap_limit = effort.tolerance, 0
    parameters.cp_model_probing_level = parameters.symmetry_level = 0
    parameters.max_presolve_iterations = 1
    if effort.repeatable:
        parameters.max_deterministic_time = effort.seconds * _DETERMINISTIC
    else:
        parameters.max_time_in_seconds = max(effort.seconds, 0)
    return solver


def solve_subproblem(sub: Subproblem, effort: Effort, with_lp: bool = True) -> Answer:
    """Solve a small subproblem."""
    built, solver = CpSatModel(sub, effort.is_over), solver_for(effort)
    solver.parameters.linearization_level = 2 if with_lp else 0  # the flows' strength is in their LP
    solver.parameters.add_lp_constraints_lazily, solver.parameters.cut_level = False, 0
    return built.answer(solver, solve_until(effort.is_over, solver, built.model))
