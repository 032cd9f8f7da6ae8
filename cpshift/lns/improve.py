"""Large neighbourhood search on a CP-SAT model of the user's own."""

import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from ortools.sat.python.cp_model import FEASIBLE, OPTIMAL, CpModel, CpSolver, LinearExprT

from cpshift.constraints.embedded import Embedded, enrolled
from cpshift.constraints.variables import check_model
from cpshift.errors import InputError
from cpshift.lns.best import Search
from cpshift.lns.cells import Cells, Chooser, choosers
from cpshift.lns.copies import Copies
from cpshift.lns.log import Log
from cpshift.lns.loop import run
from cpshift.lns.progress import Earnings, Progress, Status
from cpshift.lns.structure import Structure

_ENDING = 2e-7  # seconds for each variable, to hand the solution over


@dataclass(frozen=True)
class Improved:
    """The result of `improve`. `solver` holds the best solution, for `solver.value` and for the handles.

    `structure` says what the model was taken apart into, if it was.
    """

    status: Status
    objective: float | None
    bound: float | None
    solver: CpSolver | None
    neighbourhoods: tuple[Earnings, ...]
    progress: tuple[Progress, ...]
    structure: Structure | None = None

    def value(self, expression: LinearExprT) -> int:
        """Its value in the best solution."""
        if self.solver is None:
            raise InputError(f"there is no solution to read: the status is {self.status}")
        return self.solver.value(expression)


def improve(
    model: CpModel,
    rows: Iterable[Iterable[Any]] | None = None,
    *,
    time_limit: float = 10,
    workers: int = 2,
    seed: int = 0,
    iterations: int | None = None,
    neighbourhoods: Iterable[str | Chooser] = ("dp", "row", "rows", "window"),
    move_time_limit: float = 1,
    on_progress: Callable[[Progress], None] | None = None,
    log: bool = False,
) -> Improved:
    """Optimize a model, which is left unchanged. Every solution satisfies all of it, and the bound is valid.

    Under "dp", each handle in the model is a row whose words DP chooses, at the prices of the constraints that link
    the rows. The other neighbourhoods free some variables of `rows`, by default the handles', for CP-SAT.
    One of your own is a function of (solver, rng, size) that returns what to free: row numbers or (row, position)
    pairs. `solver` holds the best solution, and `size` is the share of the cells to aim for.
    """
    check_model(model)
    _check_options(time_limit, move_time_limit, workers, seed, iterations)
    search: Search[Any] = Search(time_limit, iterations=None if iterations is None else iterations + 1)
    search.unit = 0  # costs are counted in whole numbers
    search.deadline -= min(_ENDING * len(model.proto.variables), time_limit / 4)
    handles = enrolled(model)
    cells = Cells([row.cells for row in handles if row.cells]) if rows is None else Cells.read(model, rows)
    chosen, by_dp = choosers(neighbourhoods, cells)
    if fault := model.validate():
        raise InputError(f"model is invalid: {fault}")
    moves = _decomposed(model, handles, search, move_time_limit) if handles and by_dp else None
    moves = moves or Copies(model, search, workers, move_time_limit)
    printer = Log()
    listeners = [listener for listener in (log and printer, on_progress) if listener]
    search.on_progress = lambda progress: [listener(moves.objective.shown(progress)) for listener in listeners]
    if log and moves.structure:
        print(moves.structure, flush=True)
    for progress in search.progress:
        search.on_progress(progress)
    earnings: tuple[Earnings, ...] = ()
    with suppress(KeyboardInterrupt):  # as in CP-SAT, Ctrl-C ends the search and keeps its result
        earnings = run(search, moves.neighbourhoods(cells, chosen), workers, seed)
    result = _result(search, moves, earnings)
    if log:
        last = Progress(time.monotonic() - search.began, result.objective, result.bound)
        printer.close(result.status, last, result.neighbourhoods)
    return result


def _decomposed(model: CpModel, handles: list[Embedded], search: Search[Any], seconds: float) -> Any:
    """Compiling the kernels, once for an installation, does not count toward the time limit."""
    from cpshift.lns.decomposed import Decomposed
    from cpshift.pricing.warm import warm_up

    search.postpone(warm_up())
    return Decomposed(model, handles, search, seconds)


def _result(search: Search[Any], moves: Any, earnings: tuple[Earnings, ...]) -> Improved:
    progress = tuple(map(moves.objective.shown, search.progress))
    earnings = tuple(earned._replace(gain=earned.gain * float(abs(moves.objective.unit))) for earned in earnings)
    _, objective, bound = progress[-1] if progress else (0, None, None)
    if search.best is None:
        status: Status = "infeasible" if search.is_proved else "unknown"
        return Improved(status, None, bound, None, earnings, progress, moves.structure)
    status = "optimal" if search.is_proved and moves.objective.is_exact_at(search.score.cost) else "feasible"
    solver = moves.solver(search.best)
    solver.response_proto.status = OPTIMAL if status == "optimal" else FEASIBLE
    if bound is not None:
        solver.response_proto.best_objective_bound = bound
    return Improved(status, objective, bound, solver, earnings, progress, moves.structure)


def _check_options(time_limit: Any, move_time_limit: Any, workers: Any, seed: Any, iterations: Any) -> None:
    for argument, seconds in (("time_limit", time_limit), ("move_time_limit", move_time_limit)):
        if not (isinstance(seconds, Real) and float(seconds) > 0):
            raise InputError(f"{argument} must be a positive number of seconds, not {seconds!r}")
    for argument, value, least in (("workers", workers, 1), ("seed", seed, 0), ("iterations", iterations or 0, 0)):
        if not (isinstance(value, Integral) and int(value) >= least):
            raise InputError(f"{argument} must be a whole number from {least}, not {value!r}")
