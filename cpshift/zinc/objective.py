"""The cost in the form that lets a propagating solver prune.

Such a solver bounds a sum term by term, and so learns little from the prices of shortage and work. Multiples of the
equations can be taken from the cost without changing it on any solution. With the duals of the LP relaxation as the
multipliers, the cost becomes the LP's bound plus terms that are never negative, and a cap on it closes most arcs.
"""

from dataclasses import dataclass

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp

from cpshift.graph.symbols import Floats, Ints
from cpshift.models.linear import Constraint, scaled_down
from cpshift.zinc.data import LARGEST
from cpshift.zinc.system import System

_FINEST = 10**6  # units of the solver's cost in one of the problem's, unless exactness needs more
_REACH = 10**4  # without a legal hint, solutions may cost this many times the bound
_SIMPLEX_VARIABLES = 20_000  # larger LPs get a first-order method; any duals are valid
_ROUGHLY = "termination_criteria {simple_optimality_criteria {eps_optimal_absolute: 1e-3 eps_optimal_relative: 1e-3}}"


@dataclass(frozen=True)
class ScaledObjective:
    """`scale` times the cost, rounded down, is `base` plus the excess, which may be at most `cap`.

    The excess is the sum of each price's size times its variable's distance from the cheaper end of its range.
    Unless `is_complete`, the cap may exclude every solution.
    """

    prices: Ints
    base: int
    cap: int
    scale: float
    is_complete: bool


def reduced_objective(system: System, seconds: float, *, within_hint: bool) -> ScaledObjective:
    """`within_hint` caps the cost at the hint's, if that is legal.

    This adds a variable to the system for the sum of each inequality that has a dual.
    """
    has_hint, duals = system.hint_is_legal(), _duals(system, seconds)
    for r, rule in enumerate(system.rules):
        if duals[r] and rule.low != rule.high:
            system.rules[r] = _as_equation(system, rule)
    rules = system.all_rules()
    duals[[rule.low != rule.high for rule in rules]] = 0
    cost, low, high, hint = (np.array(column) for column in (system.cost, system.low, system.high, system.hint))

    reduced, constant = _reduce(cost, rules, duals)
    cheap = np.where(reduced < 0, high, low)
    reach = _REACH * (abs(constant + reduced @ cheap) + np.median(np.abs(cost[cost != 0]).tolist() or [1]))
    span, capped = float(reduced @ (hint - cheap)) if has_hint else 0.0, has_hint and within_hint
    span = span if capped else max(span, min(np.abs(reduced) @ (high - low), reach))
    size = span + np.minimum(np.abs(reduced), span) @ np.abs(cheap)
    whole, scale = _scaled(cost, high, LARGEST / 2 / max(size, 1e-9))

    prices, offset = _reduce(whole, rules, np.rint(duals * scale).astype(np.int64))
    cheap, worst = np.where(prices < 0, high, low), float(np.abs(prices).astype(np.float64) @ (high - low))
    cap = int(prices @ (hint - cheap) if capped else min(worst, max(span * scale, 1) * 1.5, LARGEST - 1))
    base = int(offset + prices @ cheap)
    return ScaledObjective(np.clip(prices, -cap - 1, cap + 1), base, cap, scale, capped or cap >= worst)


def _scaled(cost: Floats, most: Ints, greatest: float) -> tuple[Ints, float]:
    """Whole costs at a fine scale, at most `greatest`, and exact if they can be."""
    whole, scale = scaled_down(cost, np.abs(most).astype(np.float64))
    if scale > greatest:
        return np.floor(cost * greatest).astype(np.int64), greatest
    room = 2.0**55 / max(float(np.abs(whole).astype(np.float64) @ np.maximum(most, 1)), 1)
    finer = max(int(min(greatest / scale, _FINEST / scale, room)), 1)
    return whole * finer, scale * finer


def _reduce(cost: Floats | Ints, rules: list[Constraint], duals: Floats | Ints) -> tuple[np.ndarray, float]:
    """cost @ x = reduced @ x + constant, wherever the equations hold."""
    reduced, constant = cost.copy(), 0
    for r in np.flatnonzero(duals).tolist():
        np.subtract.at(reduced, rules[r].variables, duals[r] * rules[r].weights)
        constant += duals[r] * (rules[r].low or 0)
    return reduced, constant


def _as_equation(system: System, rule: Constraint) -> Constraint:
    """The rule with a new variable for its sum, unless that could overflow."""
    columns = ([column[v] for v in rule.variables.tolist()] for column in (system.low, system.high, system.hint))
    lows, highs, now = np.array(list(columns), np.int64) * rule.weights
    least, most = int(np.minimum(lows, highs).sum()), int(np.maximum(lows, highs).sum())
    least, most = (
        least if rule.low is None else max(least, rule.low),
        most if rule.high is None else min(most, rule.high),
    )
    if not -LARGEST <= least <= most <= LARGEST:
        return rule
    amount = system.new(least, most, now.sum())
    return Constraint(rule.name, np.append(rule.variables, amount), np.append(rule.weights, -1), 0, 0)


def _duals(system: System, seconds: float) -> Floats:
    """A multiplier for each of `all_rules`; all 0 if the LP is not solved in time."""
    rules, request = system.all_rules(), linear_solver_pb2.MPModelRequest(solver_time_limit_seconds=max(seconds, 0.001))
    if len(system.low) > _SIMPLEX_VARIABLES:
        request.solver_type, request.solver_specific_parameters = request.PDLP_LINEAR_PROGRAMMING, _ROUGHLY
    for low, high, cost in zip(system.low, system.high, system.cost):
        request.model.variable.add(lower_bound=low, upper_bound=high, objective_coefficient=cost)
    for rule in rules:
        variables, which = np.unique(rule.variables, return_inverse=True)
        request.model.constraint.add(
            var_index=variables.tolist(),
            coefficient=np.bincount(which, rule.weights).tolist(),
            lower_bound=-np.inf if rule.low is None else rule.low,
            upper_bound=np.inf if rule.high is None else rule.high,
        )
    response = linear_solver_pb2.MPSolutionResponse()
    pywraplp.Solver.SolveWithProto(request, response)
    return np.array(response.dual_value) if len(response.dual_value) == len(rules) else np.zeros(len(rules))
