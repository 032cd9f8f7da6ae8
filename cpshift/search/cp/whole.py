"""The whole model, under restrictions that widen until it is the problem itself.

A restricted model that drops only rosters costing at least some amount proves the lesser of that and its own bound.
"""

import math
import threading
from collections.abc import Callable

import numpy as np

from cpshift.compiler.plan import Plan
from cpshift.lns.loop import Turn
from cpshift.models.cpsat_whole import solve_whole
from cpshift.models.opening import Opening, openings
from cpshift.models.subproblem import Answer, Subproblem, watched
from cpshift.models.whole import has_enough_heads, whole
from cpshift.search.cp.promising import reduced_costs
from cpshift.search.cp.refill import Refill, neighbourhood

_FIRST_ARCS, _WIDENING, _LAST = 1500, 2.5, 20
_MOST_ARCS, _MOST_ARCS_ALONE = 40_000, 1_500_000  # past which the model is given up
_ARCS_PER_SECOND = 20_000  # to build and presolve
_DEVIATIONS = 0, 1, 3  # people above or below the demand, in the first stages of shift design


class Whole:
    """With `alone`, the search is for a proof, so the last stage may be large and has all the time."""

    def __init__(self, refill: Refill, share: float, workers: int = 1, alone: bool = False) -> None:
        self.refill, self.context, self.instance = refill, refill.context, refill.instance
        self.workers, self.alone, self.most_arcs = workers, alone, _MOST_ARCS_ALONE if alone else _MOST_ARCS
        self.stage, self.seconds, self.retired = 0, 3.0, False
        self.busy = threading.Lock()
        self.neighbourhood = neighbourhood("whole model", self.move, share=share, ready=self.ready)

    def ready(self) -> bool:
        return not (self.retired or self.busy.locked() or self.context.relaxing)

    def move(self, turn: Turn[Plan], plan: Plan) -> None:
        with self.busy:
            search, score = turn.search, self.context.score(plan)
            ceiling = math.inf if score.violation else score.cost
            margin, cell_limit, arcs = self._restrictions(plan, ceiling, lambda: search.is_over)
            if arcs > self.most_arcs:
                self.retired = True
                return
            relaxation = self.context.relaxation
            dropped = min(cell_limit, math.inf if relaxation is None else relaxation.bound + margin)
            last = dropped >= ceiling
            sub = whole(
                self.instance, self.context.ties, plan, ceiling=ceiling, cell_limit=cell_limit,
                narrow=lambda opening: self._within(opening, margin, plan), is_over=lambda: search.is_over,
            )  # fmt: skip
            seconds = 1e9 if last and self.alone else self.seconds + arcs / _ARCS_PER_SECOND
            provable = min(dropped, ceiling) if has_enough_heads(sub, ceiling) else -math.inf
            answer = self._solve(turn, sub, seconds, provable)
            self.retired = last and answer.proved
            self._advance(answer.proved)
            if self.retired and self.alone:
                search.stop.set()

    def _advance(self, proved: bool) -> None:
        """A stage that was not solved is tried again for longer and more rarely, unless it was only a shortcut."""
        if proved or (self.context.relaxation is None and self.stage < len(_DEVIATIONS)):
            self.stage += 1
        elif self.alone:
            self.stage = _LAST
        if not proved:
            self.seconds *= 2
            self.neighbourhood.share /= 2

    def _solve(self, turn: Turn[Plan], sub: Subproblem, seconds: float, provable: float) -> Answer:
        search = turn.search

        def report(answer: Answer) -> None:
            if (found := sub.plan_of(answer)) is not None:
                turn.offer(found, self.context.score(found))
            search.raise_bound(min(answer.bound, provable))

        effort = self.refill.effort(turn, seconds)._replace(workers=self.workers, tolerance=search.tolerance * 0.9)
        answer = solve_whole(sub, effort, report) if self.context.backend == "cpsat" else self.refill.solve(sub, effort)
        report(answer)
        return answer

    def _restrictions(self, plan: Plan, ceiling: float, is_over: Callable[[], bool]) -> tuple[float, float, int]:
        """This stage's limits on an arc's reduced cost and on a cell's cost, and the number of arcs that are left."""
        instance, relaxation, slacks, arcs = self.instance, self.context.relaxation, [np.zeros(0)], 0
        for opening in openings(instance, self.context.ties, plan, np.ones(plan.length.shape, np.bool_)):
            watched(is_over)
            arcs += opening.shape.graph.arcs
            if arcs > self.most_arcs * (1 if relaxation is None else 10):
                return math.inf, math.inf, arcs
            if (slack := reduced_costs(self.context, opening)) is not None:
                slacks.append(slack)
        if relaxation is None:
            capped = instance.setup_cost and self.stage < len(_DEVIATIONS)
            price = max(instance.under.max(initial=0), instance.over.max(initial=0))
            return math.inf, float(price * _DEVIATIONS[self.stage]) if capped else math.inf, arcs
        slack = np.sort(np.concatenate(slacks))
        count = _FIRST_ARCS * _WIDENING ** min(self.stage, _LAST)
        margin = math.inf if count >= len(slack) else float(slack[int(count)])
        margin = max(min(margin, ceiling - relaxation.bound), 0) + 1e-6 * (1 + abs(relaxation.bound))
        return margin, math.inf, int(np.searchsorted(slack, margin))

    def _within(self, opening: Opening, margin: float, plan: Plan) -> Opening:
        slack = reduced_costs(self.context, opening)
        return opening if slack is None else opening.narrowed(slack <= margin, plan)
