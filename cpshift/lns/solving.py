"""CP-SAT as a search's worker runs it."""

import math
import signal
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import CpModel, CpSolver

from cpshift.graph.symbols import Ints
from cpshift.lns.loop import Turn
from cpshift.lns.objective import array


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


class Holder(CpSolver):
    """A solver that can be given its response, and so can be pickled."""

    def hold(self, response: Any = None) -> None:
        """OR-Tools has no way to set a response but to solve something, so this solves an empty model."""
        kept = self.parameters, self.log_callback, self.best_bound_callback
        self.parameters, self.log_callback, self.best_bound_callback = type(self.parameters)(), None, None
        self.parameters.num_workers = 1
        self.parameters.catch_sigint_signal = False
        try:
            CpSolver.solve(self, CpModel())
        finally:
            self.parameters, self.log_callback, self.best_bound_callback = kept
        self.response_proto.copy_from(type(self.response_proto)() if response is None else response)

    def hold_solution(self, values: Ints, objective: float) -> None:
        response = self.response_proto
        response.solution.clear()
        for begin in range(0, len(values), 100_000):
            response.solution.extend(values[begin : begin + 100_000].tolist())
        response.status = cp_model.FEASIBLE
        response.objective_value = objective

    def __getstate__(self) -> dict[str, Any]:
        state = {"parameters": str(self.parameters)}
        with suppress(RuntimeError):  # it has solved nothing yet
            state["response"] = str(self.response_proto)
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        type(self).__init__(self)
        self.parameters.parse_text_format(state["parameters"])
        if "response" in state:
            self.hold()
            self.response_proto.parse_text_format(state["response"])


def holding(values: Ints, objective: float) -> Holder:
    """A solver that holds a solution, for `value` and for the handles."""
    solver = Holder()
    solver.hold()
    solver.hold_solution(values, objective)
    return solver


def extended(model: CpModel, values: Ints, seconds: float = math.inf) -> Ints | None:
    """A solution of the model in which the first variables have these values, if CP-SAT finds one."""
    if len(values) > len(model.proto.variables):
        return None
    fixed = model.clone()
    set_values(fixed, values)
    solver = CpSolver()
    parameters = solver.parameters
    parameters.num_workers = 1
    parameters.catch_sigint_signal = False
    parameters.fix_variables_to_their_hinted_value = True
    parameters.max_time_in_seconds = max(seconds, 0)
    is_solved = solver.solve(fixed) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return array(solver.response_proto.solution) if is_solved else None


def satisfies(model: CpModel, values: Ints) -> bool:
    """Whether CP-SAT takes these values for a solution of the model."""
    found = extended(model, values)
    return found is not None and bool((found == values).all())


def set_values(model: CpModel, values: Ints) -> None:
    """Hint the first variables, in place of any earlier hint."""
    model.clear_hints()
    model.proto.solution_hint.vars.extend(range(len(values)))
    model.proto.solution_hint.values.extend(values.tolist())


def reclaim_interrupts() -> None:
    """A plain solve takes Ctrl-C for itself, and afterwards leaves it to kill the process. Give it back to Python."""
    if threading.current_thread() is threading.main_thread() and (handler := signal.getsignal(signal.SIGINT)):
        signal.signal(signal.SIGINT, handler)
