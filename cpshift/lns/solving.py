"""CP-SAT as a search's worker runs it."""

import threading
from collections.abc import Callable
from typing import Any

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import CpModel, CpSolver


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
