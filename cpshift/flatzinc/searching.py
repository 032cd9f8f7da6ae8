"""The search for the best solution, for one, or for all."""

import math
import sys
import time
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from ortools.sat.python import cp_model

from cpshift.cores import usable_cores
from cpshift.embed.solver import CpSolver
from cpshift.errors import InputError
from cpshift.flatzinc.options import FlatOptions
from cpshift.flatzinc.relations import is_value
from cpshift.flatzinc.transcript import Transcript
from cpshift.flatzinc.translation import Translation
from cpshift.lns.solving import solve_until

_ANNOTATED_EFFORT = 1.0  # in CP-SAT's deterministic seconds
_MOST_REPEATS = 200  # beyond one for each solution
_PROVED = cp_model.OPTIMAL, cp_model.INFEASIBLE


def _values(holder: cp_model.CpSolver | cp_model.CpSolverSolutionCallback) -> list[int]:
    response = holder.response_proto  # a callback gives a copy, whose fields are freed with it unless it has a name
    return list(response.solution)


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, hear: Callable[[list[int]], bool]) -> None:
        """`hear` takes a solution, and says whether to go on."""
        super().__init__()
        self._hear = hear
        self.has_stopped = False

    def on_solution_callback(self) -> None:
        if not self.has_stopped and not self._hear(_values(self)):
            self.has_stopped = True
            self.stop_search()


class FlatSearch:
    def __init__(
        self,
        translation: Translation,
        options: FlatOptions,
        transcript: Transcript,
        deadline: float = math.inf,
        is_interrupted: Callable[[], bool] = lambda: False,
    ) -> None:
        self._translation = translation
        self._model = translation.encoder.model
        self._options = options
        self._transcript = transcript
        self._deadline = deadline
        self._is_interrupted = is_interrupted
        self._began = time.monotonic()
        self._effort: Counter[str] = Counter()

    def run(self) -> bool:
        """Search, and say whether that was complete."""
        options = self._options
        if self._translation.objective is not None:
            return self._optimize()
        wanted = math.inf if options.all_solutions else 1
        if options.solutions is not None:
            wanted = options.solutions or math.inf
        return self._satisfy() if wanted == 1 else self._enumerate(wanted)

    def _optimize(self) -> bool:
        objective = self._translation.objective
        assert objective is not None
        sign = -1 if self._model.proto.objective.scaling_factor < 0 else 1
        best = math.inf

        def hear(solution: Sequence[int]) -> bool:
            nonlocal best
            value = objective.value(solution)
            if sign * value < best:
                best = sign * value
                self._transcript.statistics["objective"] = value
                text = partial(self._translation.output.text, solution)
                if self._options.all_solutions or self._options.intermediate:
                    self._transcript.show(text())
                else:
                    self._transcript.hold(text)
            return True

        solver = self._solver()
        status = self._solve(solver, _Listener(hear))
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            hear(_values(solver))
            self._transcript.statistics["objectiveBound"] = round(solver.best_objective_bound)
        return status in _PROVED

    def _satisfy(self) -> bool:
        """The model's own search has a short try, so that it decides which solution an easy model gets."""
        status = cp_model.UNKNOWN
        if self._model.proto.search_strategy:
            solver = self._sequential_solver()
            solver.parameters.max_deterministic_time = _ANNOTATED_EFFORT
            status = self._solve(solver)
        if status == cp_model.UNKNOWN:
            solver = self._solver()
            status = self._solve(solver)
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            self._transcript.show(self._translation.output.text(_values(solver)))
        return status == cp_model.INFEASIBLE

    def _enumerate(self, wanted: float) -> bool:
        """Solutions that differ only in hidden variables count once.

        There may be very many of those. So when they pile up, the search starts again without the solutions so far.
        """
        seen: set[str] = set()
        fresh: list[Sequence[int]] = []
        repeats = 0

        def hear(solution: Sequence[int]) -> bool:
            nonlocal repeats
            text = self._translation.output.text(solution)
            if text in seen:
                repeats += 1
            else:
                seen.add(text)
                fresh.append(solution)
                self._transcript.show(text)
            return len(seen) < wanted and repeats <= _MOST_REPEATS + len(fresh)

        while True:
            solver = self._sequential_solver()
            solver.parameters.enumerate_all_solutions = True
            listener = _Listener(hear)
            status = self._solve(solver, listener)
            if not listener.has_stopped:
                return status in _PROVED
            if len(seen) >= wanted:
                return False
            self._forbid(fresh)
            fresh.clear()
            repeats = 0

    def _forbid(self, solutions: list[Sequence[int]]) -> None:
        encoder = self._translation.encoder
        views = self._translation.output.views()
        rows = [[view.value(solution) for view in views] for solution in solutions]
        for row in rows:
            encoder.clause([~is_value(encoder, view, value) for view, value in zip(views, row)])
        encoder.finish()

    def _solver(self) -> cp_model.CpSolver:
        options = self._options
        solver = cp_model.CpSolver() if options.plain else CpSolver()
        solver.parameters.num_workers = min(options.workers, 1000) or usable_cores()
        solver.parameters.random_seed = options.seed % 2**31
        solver.parameters.absolute_gap_limit = 0
        if options.verbose:
            solver.parameters.log_search_progress = True
            solver.parameters.log_to_stdout = False
            solver.log_callback = partial(print, file=sys.stderr)
        return solver

    def _sequential_solver(self) -> cp_model.CpSolver:
        """One that takes solutions in the order of the search annotations."""
        solver = self._solver()
        solver.parameters.num_workers = 1
        solver.parameters.keep_all_feasible_solutions_in_presolve = True
        if self._model.proto.search_strategy:
            solver.parameters.search_branching = cp_model.FIXED_SEARCH
            solver.parameters.cp_model_presolve = False  # it drops the variables that it replaces from the order
        return solver

    def _solve(self, solver: cp_model.CpSolver, listener: _Listener | None = None) -> Any:
        solver.parameters.max_time_in_seconds = max(self._deadline - time.monotonic(), 0)
        status = solve_until(self._is_interrupted, solver, self._model, listener)
        if status == cp_model.MODEL_INVALID:
            cause = (self._model.validate() or solver.solution_info()).partition("\n")[0]
            raise InputError(f"{self._options.file}: CP-SAT refuses the model, so try smaller domains: {cause[:200]}")
        if self._options.verbose and isinstance(solver, CpSolver):
            print(solver.structure, file=sys.stderr)
        self._effort.update(nodes=solver.num_branches, failures=solver.num_conflicts)
        self._transcript.statistics |= {**self._effort, "solveTime": round(time.monotonic() - self._began, 3)}
        return status
