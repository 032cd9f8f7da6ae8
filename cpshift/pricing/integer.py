"""The cheapest derivation as an integer program: exact where no table fits, and with nothing to compile."""

import math
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import FEASIBLE, INFEASIBLE, OPTIMAL, CpModel, CpSolver, IntVar, LinearExpr

from cpshift import scaling
from cpshift.graph import derivations
from cpshift.graph.and_or import AndOr
from cpshift.graph.symbols import Floats
from cpshift.lns.solving import solve_until
from cpshift.pricing.meter import Meter, Use


def by_cp_sat(graph: AndOr, cost: Floats, meters: Sequence[Meter], effort: float = math.inf) -> list[int] | None:
    """`cost` is by arc, and hinges lie at whole totals. Within an `effort`, in deterministic seconds, it may miss."""
    model = CpModel()
    taken = [model.new_int_var(0, int(finite), "") for finite in np.isfinite(cost).tolist()]
    entering: list[list[IntVar | int]] = [[] for _ in range(graph.root)] + [[1]]
    for child, arc in zip(np.r_[graph.left, graph.right].tolist(), taken * 2):
        entering[child].append(arc)
    for node in range(graph.leaves, graph.nodes):
        model.add(LinearExpr.sum(taken[graph.first[node] : graph.first[node + 1]]) == LinearExpr.sum(entering[node]))
    terms = [(arc, price, 1) for arc, price in zip(taken, cost.tolist()) if price and price < math.inf]
    for meter in meters:
        if meter.penalty.low > meter.penalty.high:
            return None
        terms += _post(model, taken, meter)
    prices, most = (np.array([term[k] for term in terms], np.float64) for k in (1, 2))
    model.minimize(LinearExpr.weighted_sum([term[0] for term in terms], scaling.in_units(prices, most).counts.tolist()))
    solver = CpSolver()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    solver.parameters.max_deterministic_time = effort
    status = _solve(solver, model)
    if status not in (OPTIMAL, INFEASIBLE) and effort == math.inf:
        raise RuntimeError(f"CP-SAT gave up on a model: {model.validate() or solver.solution_info()}")
    return derivations.split(graph, list(map(solver.value, taken)))[0] if status in (OPTIMAL, FEASIBLE) else None


def _solve(solver: CpSolver, model: CpModel) -> Any:
    """Leave Ctrl-C to the caller's handler, which CP-SAT's own would replace and not put back.

    Python runs no handler on a thread that is inside the solver, so the solver gets a thread of its own.
    """
    is_left = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        try:
            return pool.submit(solve_until, is_left.is_set, solver, model).result()
        finally:
            is_left.set()


def _post(model: CpModel, taken: list[IntVar], meter: Meter) -> list[tuple[IntVar, float, int]]:
    """Bound the meter's total. Returns the variables that it charges for, with their prices and sizes."""

    def sum_of(use: Use) -> LinearExpr:
        return LinearExpr.weighted_sum([taken[arc] for arc in use.arcs.tolist()], use.amounts.tolist()) + use.constant

    penalty, parts = meter.penalty, sum_of(meter.use)
    for peak in meter.peaks:
        reach = max(use.reach for use in peak.uses)
        model.add_max_equality(height := model.new_int_var(-reach, reach, ""), map(sum_of, peak.uses))
        parts += peak.weight * height
    model.add((total := model.new_int_var(penalty.low, penalty.high, "")) == parts)
    terms = [(total, float(penalty.slope), max(-penalty.low, penalty.high))]
    for at, rise in penalty.hinges:
        most = max(penalty.high - int(at), 0)
        model.add((past := model.new_int_var(0, most, "")) >= total - int(at))
        terms.append((past, float(rise), most))
    return terms
