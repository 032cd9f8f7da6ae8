"""Place the breaks of a few overlapping shifts anew, by the break assignment model."""

from collections.abc import Mapping

import numpy as np

from cpshift.graph.symbols import Bools
from cpshift.models.break_subproblem import break_subproblem
from cpshift.problem.compiler.plan import Plan
from cpshift.search.adaptive import Neighbourhood, Turn
from cpshift.search.cp.refill import Refill, neighbourhood
from cpshift.search.cp.subsets import around_the_worst, first_of, in_a_window

_SECONDS = 0.2


def place(
    refill: Refill, turn: Turn[Plan], plan: Plan, free: Bools, counts: Mapping[tuple[int, int], int] | None = None
) -> tuple[Plan | None, bool]:
    """The plan with the best breaks found for the free shifts, and whether they are proved best."""
    sub = break_subproblem(refill.instance, plan, free, counts)
    answer = refill.solve_breaks(sub, refill.effort(turn, _SECONDS))
    return sub.plan_of(answer), answer.proved


def break_subsets(refill: Refill, share: float) -> Neighbourhood[Plan]:
    def move(turn: Turn[Plan], plan: Plan) -> bool | None:
        ranking = around_the_worst if turn.rng.random() < 0.5 else in_a_window
        count = int(np.floor(turn.size + turn.rng.random()))
        free = first_of(ranking(refill.instance, plan, turn.rng), refill.movable & (plan.length > 0), count)
        if not free.any():
            return None
        found, proved = place(refill, turn, plan, free)
        refill.offer(turn, plan, found)
        return proved

    return neighbourhood("breaks", move, size=1, sizes=(1, max(refill.instance.rows, 1)), share=share)
