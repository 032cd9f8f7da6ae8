"""Large neighbourhood search on a CP-SAT model of the user's own."""

import math
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any, cast

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import FEASIBLE, OPTIMAL, CpModel, CpSolver, LinearExprT

from cpshift.constraints.enrolment import enrolled
from cpshift.constraints.variables import check_model
from cpshift.errors import InputError
from cpshift.lns.best import Search
from cpshift.lns.cells import NEIGHBOURHOODS, Cells, Chooser, choosers, listed_neighbourhoods
from cpshift.lns.copies import Copies
from cpshift.lns.engine import ModelSearch, counting_search, resume
from cpshift.lns.log import Log
from cpshift.lns.loop import run
from cpshift.lns.objective import Objective
from cpshift.lns.progress import Earnings, Progress, Status
from cpshift.lns.reservoirs import safe
from cpshift.lns.solving import holding, reclaim_interrupts
from cpshift.lns.structure import Structure


class Verdict(str):
    """A status such as "optimal", which also equals CP-SAT's own, such as `cp_model.OPTIMAL`."""

    __slots__ = ()
    __hash__ = str.__hash__

    def __eq__(self, other: object) -> bool:
        if isinstance(other, str):
            return str.__eq__(self, other)
        return bool(getattr(cp_model, self.upper()) == other)

    def __ne__(self, other: object) -> bool:
        return not self == other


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
    neighbourhoods: Iterable[str | Chooser] = NEIGHBOURHOODS,
    move_time_limit: float = 1,
    on_progress: Callable[[Progress], None] | None = None,
    log: bool = False,
) -> Improved:
    """Optimize a model, which is left unchanged. Every solution satisfies all of it, and the bound is valid.

    Under "dp", each handle, and each person that the plain constraints describe, is a row whose words DP chooses, at
    the prices of the constraints that link the rows. The other neighbourhoods free some variables of `rows`, by
    default those rows', for CP-SAT.
    One of your own is a function of (solver, rng, size) that returns what to free: row numbers or (row, position)
    pairs. `solver` holds the best solution, and `size` is the share of the cells to aim for.
    """
    check_model(model)
    _check_options(time_limit, move_time_limit, workers, seed, iterations)
    search = counting_search(model, time_limit, iterations=None if iterations is None else iterations + 1)
    handles = enrolled(model)
    cells = Cells([row.cells for row in handles if row.cells]) if rows is None else Cells.read(model, rows)
    listed = listed_neighbourhoods(neighbourhoods)
    if fault := model.validate():
        raise InputError(f"model is invalid: {fault}")
    original, model = model, safe(model)
    objective, printer = Objective(model), Log()
    listeners = [listener for listener in (log and printer, on_progress) if listener]
    search.on_progress = lambda progress: [listener(objective.shown(progress)) for listener in listeners]
    engine = ModelSearch(model, objective, search, workers, seed)
    reclaim_interrupts()
    with suppress(KeyboardInterrupt):  # as in CP-SAT, Ctrl-C ends the search and keeps its result
        if "dp" in listed and engine.find_rows():
            search.postpone(engine.load_kernels())
            engine.decompose(move_time_limit)
            if log:
                print(engine.structure, flush=True)
        resume(model, objective, search)
        if engine.structure.rows:
            engine.search_rows(None if rows is None else cells, listed, shares=iterations is None)
        else:
            moves = Copies(model, objective, search, workers, move_time_limit)
            engine.earnings = run(search, moves.neighbourhoods(cells, choosers(listed, cells)), workers, seed)
    result = _result(search, engine, objective, original)
    if log:
        last = Progress(time.monotonic() - search.began, result.objective, result.bound)
        printer.close(result.status, last, result.neighbourhoods)
    return result


def _result(search: Search[Any], engine: ModelSearch, objective: Objective, model: CpModel) -> Improved:
    values = engine.finish(model)
    progress = tuple(map(objective.shown, search.progress))
    earnings = tuple(earned._replace(gain=earned.gain * float(abs(objective.unit))) for earned in engine.earnings)
    structure = replace(engine.structure, details=()) if engine.structure.rows else None
    bound = progress[-1].bound if progress else None
    if values is None:
        status = Verdict("infeasible" if search.bound == math.inf else "unknown")
        return Improved(cast(Status, status), None, bound, None, earnings, progress, structure)
    cost = objective.count(values)
    status = Verdict("optimal" if cost <= search.bound and objective.is_exact_at(cost) else "feasible")
    solver = holding(values, objective.value(cost))
    solver.response_proto.status = OPTIMAL if status == "optimal" else FEASIBLE
    if bound is not None:
        solver.response_proto.best_objective_bound = bound
    return Improved(cast(Status, status), objective.value(cost), bound, solver, earnings, progress, structure)


def _check_options(time_limit: Any, move_time_limit: Any, workers: Any, seed: Any, iterations: Any) -> None:
    for argument, seconds in (("time_limit", time_limit), ("move_time_limit", move_time_limit)):
        if not (isinstance(seconds, Real) and float(seconds) > 0):
            raise InputError(f"{argument} must be a positive number of seconds, not {seconds!r}")
    for argument, value, least in (("workers", workers, 1), ("seed", seed, 0), ("iterations", iterations or 0, 0)):
        if not (isinstance(value, Integral) and int(value) >= least):
            raise InputError(f"{argument} must be a whole number from {least}, not {value!r}")
