"""The solver's large neighbourhood search, on a CP-SAT model of the user's own."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from numbers import Integral, Real
from typing import Any

from ortools.sat.python.cp_model import FEASIBLE, INFEASIBLE, OPTIMAL, CpModel, CpSolver, LinearExprT

from cpshift.constraints.variables import check_model
from cpshift.errors import InputError
from cpshift.lns.best import Score, Search
from cpshift.lns.cells import Cells, Chooser, choosers
from cpshift.lns.loop import Neighbourhood, Turn, run
from cpshift.lns.progress import Earnings, Progress, Status
from cpshift.lns.solving import solve_until

_SIZE, _SIZES = 0.15, (0.005, 1.0)  # the share of the cells to free: at first, and its range
_SHARE = 0.4  # on an unknown model, a neighbourhood that has earned nothing yet still deserves its turns


@dataclass(frozen=True)
class Improved:
    """The result of `improve`. `solver` holds the best solution, for `solver.value` and for the handles."""

    status: Status
    objective: float | None
    bound: float | None
    solver: CpSolver | None
    neighbourhoods: tuple[Earnings, ...]
    progress: tuple[Progress, ...]

    def value(self, expression: LinearExprT) -> int:
        if self.solver is None:
            raise InputError(f"there is no solution to read: the status is {self.status}")
        return self.solver.value(expression)


def improve(
    model: CpModel,
    rows: Iterable[Iterable[Any]],
    *,
    time_limit: float = 10,
    workers: int = 2,
    seed: int = 0,
    iterations: int | None = None,
    neighbourhoods: Iterable[str | Chooser] = ("row", "rows", "window"),
    move_time_limit: float = 1,
    on_progress: Callable[[Progress], None] | None = None,
) -> Improved:
    """Optimize a model by freeing some of its rows' variables at a time, with the others held at their best values.

    Every move solves a copy of the whole model, so all its constraints hold throughout, and it is left unchanged.
    A neighbourhood of your own is a function of (solver, rng, size) that returns what to free: row numbers or
    (row, position) pairs. `solver` holds the best solution, and `size` is the share of the cells to aim for.
    """
    check_model(model)
    _check_options(time_limit, move_time_limit, workers, seed, iterations)
    cells = Cells(model, rows)
    chosen = choosers(neighbourhoods, cells)
    if fault := model.validate():
        raise InputError(f"model is invalid: {fault}")
    moves = _Moves(model, cells, workers, move_time_limit)
    search: Search[CpSolver] = Search(
        time_limit,
        iterations=None if iterations is None else iterations + 1,
        on_progress=on_progress and (lambda progress: on_progress(moves.signed(progress))),
    )
    first = Neighbourhood("first solution", moves.begin, ready=lambda: search.best is None and not moves.begun)
    others = [
        Neighbourhood(name, partial(moves.free, name, choose), _SIZE, _SIZES, _SHARE, lambda: search.best is not None)
        for name, choose in chosen.items()
    ]
    earnings: tuple[Earnings, ...] = ()
    with suppress(KeyboardInterrupt):  # as in CP-SAT, Ctrl-C ends the search and keeps its result
        earnings = run(search, [first, *others], workers, seed)
    progress = tuple(map(moves.signed, search.progress))
    _, objective, bound = progress[-1] if progress else (0, None, None)
    if search.best is None:
        return Improved("infeasible" if search.is_proved else "unknown", None, bound, None, earnings, progress)
    return Improved("optimal" if search.is_proved else "feasible", objective, bound, search.best, earnings, progress)


def _check_options(time_limit: Any, move_time_limit: Any, workers: Any, seed: Any, iterations: Any) -> None:
    for argument, seconds in (("time_limit", time_limit), ("move_time_limit", move_time_limit)):
        if not (isinstance(seconds, Real) and float(seconds) > 0):
            raise InputError(f"{argument} must be a positive number of seconds, not {seconds!r}")
    for argument, value, least in (("workers", workers, 1), ("seed", seed, 0), ("iterations", iterations or 0, 0)):
        if not (isinstance(value, Integral) and int(value) >= least):
            raise InputError(f"{argument} must be a whole number from {least}, not {value!r}")


class _Moves:
    """A solution is the solver that found it. The loop minimizes, so a maximum changes sign on the way in and out."""

    def __init__(self, model: CpModel, cells: Cells, workers: int, seconds: float) -> None:
        self.model, self.cells, self.workers, self.seconds = model, cells, workers, seconds
        self.begun = False
        proto = model.proto
        maximizes = proto.has_floating_point_objective() and proto.floating_point_objective.maximize
        self.sign = -1 if maximizes or (proto.has_objective() and proto.objective.scaling_factor < 0) else 1

    def signed(self, progress: Progress) -> Progress:
        objective, bound = (None if value is None else self.sign * value for value in progress[1:])
        return Progress(progress.seconds, objective, bound)

    def begin(self, turn: Turn[CpSolver]) -> None:
        """Find any solution, from the user's hint if there is one, on all the workers."""
        with turn.search.lock:
            taken, self.begun = self.begun, True
        if not taken:
            solver = CpSolver()
            solver.parameters.num_workers = self.workers
            solver.parameters.stop_after_first_solution = True
            self._solve(turn, solver, self.model, math.inf, whole=True)
            if turn.search.best is None:
                turn.search.stop.set()

    def free(self, name: str, choose: Chooser, turn: Turn[CpSolver]) -> bool:
        best = turn.search.best
        assert best is not None
        held = self.cells.held(choose(best, turn.rng, turn.size), name)
        values = list(best.response_proto.solution)
        part = self.model.clone()
        variables = part.proto.variables
        for index in held:
            domain = variables[index].domain
            domain.clear()
            domain.extend([values[index]] * 2)
        part.clear_hints()
        part.proto.solution_hint.vars.extend(range(len(values)))
        part.proto.solution_hint.values.extend(values)
        solver = CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.linearization_level = 2  # the flows' strength is in their LP
        if turn.repeatable:
            solver.parameters.max_deterministic_time = self.seconds / 2
        return self._solve(turn, solver, part, math.inf if turn.repeatable else self.seconds, whole=not held)

    def _solve(self, turn: Turn[CpSolver], solver: CpSolver, model: CpModel, seconds: float, whole: bool) -> bool:
        """Offer what the solver finds, and return whether it is proved best. Only the whole model gives a bound."""
        search = turn.search
        solver.parameters.max_time_in_seconds = max(min(seconds, search.seconds_left), 0)
        solver.parameters.cp_model_probing_level = solver.parameters.symmetry_level = 0
        solver.parameters.max_presolve_iterations = 1  # more presolve costs a short solve more than it saves
        solver.parameters.random_seed = int(turn.rng.integers(2**31))
        status = solve_until(search.stop.is_set, solver, model)
        if status in (OPTIMAL, FEASIBLE):
            turn.offer(solver, Score(0, self.sign * solver.objective_value))
            if whole:
                bound = solver.objective_value if status == OPTIMAL else solver.best_objective_bound
                search.raise_bound(self.sign * bound)
        elif status == INFEASIBLE and search.best is None:
            search.raise_bound(math.inf)
        return status == OPTIMAL
