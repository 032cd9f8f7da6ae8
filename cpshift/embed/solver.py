"""OR-Tools' solver, made fast on rostering models."""

import math
from collections.abc import Callable
from typing import Any

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import CpModel, CpSolverSolutionCallback

from cpshift.embed.solving import Solve
from cpshift.lns.solving import Holder, reclaim_interrupts
from cpshift.lns.structure import Structure, passed_through

# With any of these, the user asks for something that only CP-SAT's own search gives.
_OWN_SEARCH = (
    "enumerate_all_solutions",
    "fill_additional_solutions_in_response",
    "fill_tightened_domains_in_response",
    "fix_variables_to_their_hinted_value",
    "interleave_search",
    "max_deterministic_time",
    "max_number_of_conflicts",
    "stop_after_presolve",
    "stop_after_root_propagation",
)


class CpSolver(Holder):
    """Use it in place of `cp_model.CpSolver`, whose parameters, statuses, values and callbacks it keeps.

    It finds each person's rules in the model and solves those by dynamic programming, while CP-SAT works on the whole.
    Any model without such rows is left to CP-SAT.
    """

    def __init__(self) -> None:
        super().__init__()
        self._solve: Solve | None = None
        self._structure: Structure | Callable[[], Structure] | None = None

    @property
    def structure(self) -> Structure:
        """What the last model was taken apart into, or why it was not. Print it to see the model's own names."""
        if self._structure is None:
            raise RuntimeError("solve() has not been called.")
        if callable(self._structure):
            self._structure = self._structure()
        return self._structure

    def solve(self, model: CpModel, solution_callback: CpSolverSolutionCallback | None = None) -> Any:
        """Solve a model, which is left unchanged, and pass each better solution to the callback."""
        if reason := self._reason_to_pass(model):
            self._structure = passed_through(reason)
            try:
                return super().solve(model, solution_callback)
            finally:
                reclaim_interrupts()
        reclaim_interrupts()
        self._solve = solve = Solve(self, model, solution_callback)
        try:
            self.hold(solve.run())
        finally:
            self._solve = None
        self._structure = solve.structure()
        return self.response_proto.status

    def _reason_to_pass(self, model: CpModel) -> str:
        defaults = cp_model.CpSolver().parameters
        for name in _OWN_SEARCH:
            if getattr(self.parameters, name) != getattr(defaults, name):
                return f"the parameter {name} is set"
        seconds, workers = self.parameters.max_time_in_seconds, self.parameters.num_workers
        if math.isnan(seconds) or seconds <= 0 or workers < 0:
            return "the parameters leave it no time or no worker"
        return "the model is invalid" if model.validate() else ""

    def stop_search(self) -> None:
        """Stop the present search, from any thread."""
        if solve := self._solve:
            solve.stop()
        super().stop_search()

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"structure": None if self._structure is None else self.structure}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        self._structure = state["structure"]
