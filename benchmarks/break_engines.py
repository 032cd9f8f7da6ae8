"""The DP, CP-SAT and Gecode side by side on the same break subproblems, each on one core.

    python benchmarks/break_engines.py ../shared [--only design_1] [--time-limit 1]

A subproblem takes a good roster, gives random legal breaks to some overlapping duties, and frees just those. Each row
has the mean cost above that good roster, from the random breaks and after each engine, with the engine's mean seconds
and its number of proofs. The DP proves nothing, and uses its whole time for more than one duty.
"""

import argparse
import runpy
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import cpshift
from cpshift.compiler.earlier import ties
from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan, copied, put, shifts
from cpshift.graph.symbols import Bools
from cpshift.io.roster_json import to_dict
from cpshift.lns.best import Search
from cpshift.models import break_cpsat
from cpshift.models.break_subproblem import BreakAnswer, BreakSubproblem, break_subproblem
from cpshift.models.shapes import random_word, shape_of
from cpshift.models.subproblem import Effort
from cpshift.problem.replan import tie
from cpshift.search.context import Context
from cpshift.search.cp.subsets import first_of, in_a_window
from cpshift.search.dp.engine import Engine, Walker
from cpshift.search.dp.state import Regime
from cpshift.search.start import first_plan
from cpshift.search.warm import warm_up
from cpshift.zinc import backend

DUTIES, REPEATS, PASSES = (1, 3, 8), 4, 30
GREEDY, PRICED = Regime(rho=1e6, noise=0.0, step=0.0), Regime(rho=0.5, noise=1.0, step=0.1)
ROW = "| {:9} | {:>6} | {:>6} | {:>22} | {:>22} | {:>22} |"


def by_dp(context: Context, plan: Plan, free: Bools, seconds: float) -> tuple[Plan | None, bool]:
    """A pass on the true costs, which is exact for one duty, and then passes under moving prices."""
    walker, cells, deadline = Walker(context.engine, plan, 1), np.argwhere(free).tolist(), time.monotonic() + seconds
    regime = GREEDY
    while regime is GREEDY or (len(cells) > 1 and time.monotonic() < deadline):
        for row, day in cells:
            walker.move(regime, row, day, day, context.instance.days - 1)
            plan = min(plan, copied(walker.plan), key=context.score)
        regime = PRICED
    return plan, False


def by_cp(
    solve: Callable[[BreakSubproblem, Effort], BreakAnswer], context: Context, plan: Plan, free: Bools, seconds: float
) -> tuple[Plan | None, bool]:
    sub = break_subproblem(context.instance, plan, free)
    answer = solve(sub, Effort(seconds, seed=1))
    return sub.plan_of(answer), answer.proved


ENGINES = {
    "DP": by_dp,
    "CP-SAT": partial(by_cp, break_cpsat.solve_breaks),
    "Gecode": partial(by_cp, partial(backend.solve_breaks, solver="gecode")),
}


def good_plan(path: Path) -> tuple[Context, Plan]:
    problem = cpshift.load(path)
    given = cpshift.read_roster(problem, path.with_suffix(".shifts.json"))
    instance = Instance(tie(problem, given, keep_times=True)[0])
    context = Context(instance, ties(instance), Engine(instance, ties(instance)), "cpsat", "gecode")
    walker = Walker(context.engine, first_plan(context, Search(60), 1, lambda *_: None), 1)
    for row, day in np.argwhere(walker.plan.length).tolist() * PASSES:
        walker.move(PRICED, row, day, day, instance.days - 1)
    return context, walker.plan


def scrambled(instance: Instance, plan: Plan, duties: int, rng: np.random.Generator) -> tuple[Plan, Bools]:
    plan, free = copied(plan), first_of(in_a_window(instance, plan, rng), plan.length > 0, duties)
    for row, day in np.argwhere(free).tolist():
        shape = shape_of(instance, instance.teams[instance.team_of[row]], day)
        start, length, kind = (int(column[row, day]) for column in plan[:3])
        option = (shape.starts == start) & (shape.lengths == length) & (shape.types == kind)
        put(plan, row, day, start, kind, random_word(shape, int(option.argmax()), rng))
    return plan, free


def compare(path: Path, seconds: float, judge: Callable[[Path, object], float]) -> None:
    (context, good), rng = good_plan(path), np.random.default_rng(1)

    def above(plan: Plan) -> float:
        roster = cpshift.Roster("feasible", context.score(plan).cost, None, shifts(context.instance, plan))
        return judge(path, to_dict(roster)) - context.score(good).cost

    for duties in DUTIES:
        cases, cells = [scrambled(context.instance, good, duties, rng) for _ in range(REPEATS)], []
        for engine in ENGINES.values():
            began, results = time.monotonic(), [engine(context, plan, free, seconds) for plan, free in cases]
            spent, proofs = (time.monotonic() - began) / REPEATS, sum(proved for _, proved in results)
            cost = np.mean([above(found or plan) for (found, _), (plan, _) in zip(results, cases)])
            cells.append(f"{cost:.0f}, {spent:.3f} s, {proofs}/{REPEATS}")
        print(ROW.format(path.stem, duties, f"{np.mean([above(plan) for plan, _ in cases]):.0f}", *cells), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", nargs="+", default=["design_1"], choices=["design_1", "design_2", "design_4"])
    parser.add_argument("--time-limit", type=float, default=1.0, help="for each engine and subproblem")
    options = parser.parse_args()
    warm_up()
    print(ROW.format("case", "duties", "random", *ENGINES))
    for name in options.only:
        compare(
            options.data / "cases" / f"{name}.toml",
            options.time_limit,
            runpy.run_path(options.data / "referee.py")["judge"],
        )


if __name__ == "__main__":
    main()
