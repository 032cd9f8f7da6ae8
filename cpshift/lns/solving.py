"""CP-SAT as a search's worker runs it."""

import math
import threading
from collections.abc import Callable
from typing import Any

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import CpModel, CpSolver

from cpshift.graph.symbols import Ints
from cpshift.lns.loop import Turn


def solve_until(
    is_over: Callable[[], bool], solver: CpSolver, model: CpModel,
    callback: cp_model.CpSolverSolutionCallback | None = None,
) -> Any:  # fmt: skip
    """Solve, and give up soon after `is_over()` turns true."""
    done = threading.Event()

    def watch() -> None:
        while not done.wait(0.05):
            if is_over():
                solver.stop_search()

    solver.parameters.catch_sigint_signal = False
    threading.Thread(target=watch, daemon=True).start()
    try:
        return solver.solve(model, callback)
    finally:
        done.set()


def attempt(
    turn: Turn[Any], model: CpModel, seconds: float, callback: Any = None, **settings: Any
) -> tuple[CpSolver, Any]:
    """Solve for a turn, by default on one thread with the whole LP, where the flows' strength is."""
    solver, search = CpSolver(), turn.search
    parameters = solver.parameters
    parameters.num_workers, parameters.linearization_level, parameters.absolute_gap_limit = 1, 2, 0
    parameters.cp_model_probing_level = parameters.symmetry_level = 0
    parameters.max_presolve_iterations = 1  # more presolve costs a short solve more than it saves
    parameters.random_seed = int(turn.rng.integers(2**31))
    parameters.max_time_in_seconds = max(min(math.inf if turn.repeatable else seconds, search.seconds_left), 0)
    if turn.repeatable:
        parameters.max_deterministic_time = seconds / 2
    for name, value in settings.items():
        setattr(parameters, name, value)
    return solver, solve_until(search.stop.is_set, solver, model, callback)


def whole_bound(bound: float) -> float:
    """A bound on a whole number, rounded up as far as floating point allows."""
    return math.ceil(bound - 1e-12 * abs(bound) - 1e-6) if math.isfinite(bound) else bound


def holding(values: Ints, objective: float) -> CpSolver:
    """A solver that holds a solution, for `value` and for the handles."""
    solver = CpSolver()
    solver.parameters.num_workers, solver.parameters.catch_sigint_signal = 1, False
    solver.solve(CpModel())
    response = solver.response_proto
    for begin in range(0, len(values), 100_000):
        response.solution.extend(values[begin : begin + 100_000].tolist())
    response.status, response.objective_value = cp_model.FEASIBLE, objective
    return solver
