"""What every CP neighbourhood does: hand some free cells to the backend, and offer what comes back."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from cpshift.compiler.earlier import PINNED, SAME_TIMES
from cpshift.compiler.plan import Plan, differing, mixed
from cpshift.graph.symbols import Bools
from cpshift.lns.loop import Neighbourhood, Turn
from cpshift.models import break_cpsat, cpsat
from cpshift.models.break_subproblem import BreakAnswer, BreakSubproblem
from cpshift.models.opening import Opening, openings
from cpshift.models.subproblem import Answer, Effort, Interrupted, Subproblem, subproblem
from cpshift.search.context import Context
from cpshift.search.cp.promising import Sieve

SECONDS = 0.5  # for one subproblem; the sizes adapt to it
_NUDGED = 30  # arcs
_MINIZINC_SECONDS = 1.0  # more, to start the program and flatten the model


def neighbourhood(name: str, move: Callable[[Turn[Plan], Plan], bool | None], **options: Any) -> Neighbourhood[Plan]:
    """A neighbourhood of the best plan, whose move may be interrupted."""

    def guarded(turn: Turn[Plan]) -> bool | None:
        try:
            return None if (best := turn.search.best) is None else move(turn, best)
        except Interrupted:
            return None

    return Neighbourhood(name, guarded, **options)


def _prefer_change(sub: Subproblem, grain: float, rng: np.random.Generator) -> None:
    """Charge the present shifts less than one step of cost in all, so that the search drifts across plateaus."""
    arcs = np.concatenate([duty.first + np.flatnonzero(duty.hint) for duty in sub.duties])
    for arc in rng.permutation(arcs)[:_NUDGED].tolist():
        sub.program.cost[arc] += grain / 100


class Refill:
    def __init__(self, context: Context) -> None:
        self.context, self.instance, self.sieve = context, context.instance, Sieve(context)
        ties, self.duties_placed = context.ties, 0  # by the break model, so far
        must = np.array([team.rules.must for team in self.instance.teams]).reshape(-1, self.instance.days)
        closed = (ties.tie == PINNED) | ((ties.tie == SAME_TIMES) & (ties.plan.length == 0))
        self.movable: Bools = ~closed & (must[self.instance.team_of] >= 0)

    def effort(self, turn: Turn[Plan], seconds: float) -> Effort:
        search = turn.search
        if self.context.backend == "minizinc":
            seconds += _MINIZINC_SECONDS * (2 if self.context.solver == "cpshift" else 1)  # that starts Python too
        seconds = seconds if turn.repeatable else min(seconds, search.seconds_left)
        return Effort(seconds, int(turn.rng.integers(2**31)), 1, turn.repeatable, lambda: search.is_over)

    def solve(self, sub: Subproblem, effort: Effort) -> Answer:
        if self.context.backend == "cpsat":
            return cpsat.solve_subproblem(sub, effort)
        from cpshift.zinc import backend

        return backend.solve_subproblem(sub, effort, self.context.solver)

    def solve_breaks(self, sub: BreakSubproblem, effort: Effort) -> BreakAnswer:
        if self.context.backend == "cpsat":
            return break_cpsat.solve_breaks(sub, effort)
        from cpshift.zinc import backend

        return backend.solve_breaks(sub, effort, self.context.solver)

    def openings(self, turn: Turn[Plan], plan: Plan, free: Bools, apart: bool = False) -> list[Opening]:
        return list(openings(self.instance, self.context.ties, plan, free & self.movable, apart=apart, rng=turn.rng))

    def best_of(self, turn: Turn[Plan], plan: Plan, parts: Iterable[Opening]) -> tuple[Plan | None, bool]:
        """The best refill of the openings that is found in time, and whether it is proved best."""
        score, effort = self.context.score(plan), self.effort(turn, SECONDS)
        elastic = score.violation > 0
        sub = subproblem(
            self.instance, self.context.ties, plan, parts, elastic=elastic,
            cell_limit=math.inf if elastic else score.cost, is_over=effort.is_over,
        )  # fmt: skip
        _prefer_change(sub, turn.search.grain, turn.rng)
        answer = self.solve(sub, effort)
        return sub.plan_of(answer), answer.proved

    def reoptimize(self, turn: Turn[Plan], plan: Plan, free: Bools, breadth: float = 1) -> bool | None:
        """Refill the free cells on their most promising arcs, and return whether that was solved in time."""
        if not (parts := self.openings(turn, plan, free)):
            return None
        found, proved = self.best_of(turn, plan, self.sieve.narrow(parts, plan, turn.rng, breadth))
        self.offer(turn, plan, found)
        return proved

    def offer(self, turn: Turn[Plan], base: Plan, found: Plan | None) -> None:
        """Offer a plan made from `base`. If the best has moved meanwhile, make the same changes to that one too."""
        if found is None:
            return
        best = turn.search.best
        turn.offer(found, self.context.score(found))
        if best is not None and best is not base and (changed := differing(base, found)).any():
            for cells in (changed, changed.sum(axis=1, keepdims=True) > 0):
                merged = mixed(cells, found, best)
                turn.offer(merged, score := self.context.score(merged))
                if not score.violation:
                    break
