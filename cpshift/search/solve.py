"""From a problem to a roster with a bound."""

import math
import os
import threading
import time
from collections.abc import Callable, Sequence
from functools import partial
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from cpshift.compiler.earlier import ties
from cpshift.compiler.instance import Instance
from cpshift.compiler.lap import whole_lap
from cpshift.compiler.plan import Plan
from cpshift.cores import usable_cores
from cpshift.errors import InputError, suggestion
from cpshift.lns.best import Search
from cpshift.lns.loop import Neighbourhood, run
from cpshift.lns.progress import Earnings, Progress
from cpshift.problem.crew import lacks_crew
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster
from cpshift.search.annealing import Annealing
from cpshift.search.bounding import capacity_check, lps
from cpshift.search.bounds.counting import counting_bound, grain
from cpshift.search.context import Context
from cpshift.search.dp.engine import Engine
from cpshift.search.head_start import HeadStart
from cpshift.search.result import OPTIMAL_GAP, result, with_fewest
from cpshift.search.start import first_plan
from cpshift.search.unasked import drop_unasked
from cpshift.search.warm import warm_up
from cpshift.why.quick import quick_conflict

METHODS = ("mix", "dp", "cp", "exact")
BACKENDS = ("cpsat", "minizinc")
LEAST_SECONDS = 0.25  # of search, even where starting up has used the whole time limit
_DP_BESIDE_MASTER = 0.1
_EXACT_DP_TURNS = 6  # for an incumbent, whose gap to the bound filters the arcs of the whole model


def solve(
    problem: Problem | str | os.PathLike[str],
    *,
    time_limit: float = 60,
    seed: int = 0,
    workers: int | None = None,
    method: str = "mix",
    backend: str = "cpsat",
    solver: str = "gecode",
    iterations: int | None = None,
    tolerance: float = OPTIMAL_GAP,
    neighbourhoods: Sequence[Any] = (),
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Roster:
    """Search for the cheapest roster of a problem, or of a problem file.

    The search ends after `time_limit` seconds, after `iterations` turns of its neighbourhoods, when the cost is
    within the share `tolerance` of the bound, or when `stop` is set. With one worker and an iteration limit, a seed
    gives the same roster every time. The first call after installing compiles the kernels, outside the time limit.
    """
    began = time.monotonic()
    _check(time_limit, seed, workers, method, backend, iterations, tolerance)
    if not isinstance(problem, Problem):
        from cpshift.io.load import load

        problem = load(problem)
    if backend == "minizinc":
        from cpshift.zinc.locate import find_solver

        find_solver(solver)
        method = "exact" if method == "exact" else "cp"
    workers = workers or min(usable_cores(), 8)
    options = _Options(method, backend, solver, workers, seed, neighbourhoods, stop)
    head_start = HeadStart(problem)
    meanwhile = partial(head_start.take, time_limit, workers, workers == 1 and iterations is not None, stop)
    began += (waited := warm_up(meanwhile=meanwhile, stop=stop))
    if waited and stop and stop.is_set():
        return Roster("unknown", None, None, (), "the search was stopped while its kernels were compiling")
    search: Search[Plan] = Search(
        time_limit, tolerance=tolerance, iterations=iterations, on_progress=on_progress, stop=stop
    )
    search.began, search.deadline = began, max(began + time_limit, time.monotonic() + min(time_limit, LEAST_SECONDS))
    run_on = partial(_search, search, options, head_start)
    return with_fewest(problem, search, run_on) if lacks_crew(problem) else run_on(problem)


class _Options(NamedTuple):
    method: str
    backend: str
    solver: str
    workers: int
    seed: int
    neighbourhoods: Sequence[Any]
    stop: threading.Event | None


def _search(search: Search[Plan], options: _Options, head_start: HeadStart, problem: Problem) -> Roster:
    method, backend, solver, workers, seed, neighbourhoods, stop = options
    instance = head_start.instance or Instance(problem)
    if conflict := quick_conflict(instance):
        return Roster("infeasible", None, None, (), conflict)
    earlier = ties(instance)
    context = Context(instance, earlier, Engine(instance, earlier), backend, solver, relaxation=head_start.relaxation)
    context.lap = whole_lap(instance) if instance.is_round and backend == "cpsat" else None
    search.grain, search.unit = grain(instance), float(instance.prices.min(initial=1))
    search.raise_bound(max(counting_bound(instance), context.relaxation.bound if context.relaxation else -math.inf))
    plan = _start(context, search, method, seed)
    search.offer(plan, context.score(plan))
    earnings: tuple[Earnings, ...] = ()
    if not search.is_over and context.engine.has_legal_tours(plan):
        repeatable = workers == 1 and search.iterations is not None
        chosen = lps(context, search.seconds_left, workers, repeatable, has_dp=method in ("mix", "dp"))
        chosen += capacity_check(context, search) + _moves(context, method, workers, neighbourhoods)
        earnings = run(search, chosen, workers, seed)
    seconds = 0.0 if stop and stop.is_set() else search.seconds_left
    drop_unasked(context, search, seconds, seed % 2**63, uses_cp_sat=method != "dp" and backend == "cpsat")
    return result(context, search, earnings)


def _start(context: Context, search: Search[Plan], method: str, seed: int) -> Plan:
    if context.instance.is_round:
        from cpshift.search.cp.rotation import first_cycle

        return first_cycle(context, search, seed % 2**63)
    if context.instance.setup_cost and method != "exact":
        from cpshift.search.design.sketching import Sketcher, suits_sketches

        if suits_sketches(context.instance):
            context.sketcher = Sketcher(context.instance, rng := np.random.default_rng(seed % 2**64))
            return context.sketcher.first_plan(rng, lambda: search.is_over)
    if method == "cp" or context.backend == "minizinc":
        from cpshift.search.cp.start import random_plan

        return random_plan(context, np.random.default_rng(seed % 2**64), search)

    return first_plan(context, search, seed % 2**63, partial(_other_tour, context, search))


def _other_tour(context: Context, search: Search[Plan], plan: Plan, row: int) -> Plan | None:
    from cpshift.search.cp.start import any_tour

    return any_tour(context, search, plan, row, np.random.default_rng(row))


def _moves(context: Context, method: str, workers: int, extra: Sequence[Any]) -> list[Neighbourhood[Plan]]:
    dp = Annealing(context).neighbourhood()
    context.beside_master += [(dp, _DP_BESIDE_MASTER)] * (method != "exact")
    by_dp = [dp]
    if context.sketcher:
        from cpshift.search.design.trials import Trials

        by_dp.insert(0, Trials(context, context.sketcher).neighbourhood())
    if method == "dp" and not extra:
        return by_dp
    from cpshift.search.cp.catalogue import neighbourhoods

    by_cp = neighbourhoods(context, method, workers, extra)
    if method == "cp" or context.backend == "minizinc":
        return by_cp
    if method == "exact":
        dp.turns, dp.share = _EXACT_DP_TURNS, 1e6
    return by_dp + by_cp


def _check(
    time_limit: Any, seed: Any, workers: Any, method: Any, backend: Any, iterations: Any, tolerance: Any
) -> None:
    for name, value, known in (("method", method, METHODS), ("backend", backend, BACKENDS)):
        if value not in known:
            raise InputError(f"{name} must be one of {', '.join(known)}, not {value!r}{suggestion(value, known)}")
    for name, value in (("time_limit", time_limit), ("tolerance", tolerance)):
        if not isinstance(value, Real) or math.isnan(value) or value < 0:
            raise InputError(f"{name} must be a number from 0, not {value!r}")
    for name, value, least in (("seed", seed, -math.inf), ("workers", workers, 1), ("iterations", iterations, 0)):
        if not (isinstance(value, Integral) and int(value) >= least) and (value is not None or name == "seed"):
            raise InputError(f"{name} must be a whole number{f' from {least}' if least >= 0 else ''}, not {value!r}")
    if backend == "minizinc" and method == "dp":
        raise InputError("method: 'dp' uses no CP solver, so it does not go with the backend 'minizinc'")
