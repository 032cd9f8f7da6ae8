"""Keep the times of some overlapping shifts, and assign their activities and breaks anew, as Shariat does."""

from cpshift.compiler.plan import Plan
from cpshift.lns.loop import Neighbourhood, Turn
from cpshift.models.opening import task_openings
from cpshift.search.cp.refill import Refill, neighbourhood
from cpshift.search.cp.subsets import around_the_worst, first_of


def task_assignment(refill: Refill, share: float) -> Neighbourhood[Plan]:
    instance = refill.instance

    def move(turn: Turn[Plan], plan: Plan) -> bool | None:
        ranks = around_the_worst(instance, plan, turn.rng)
        free = first_of(ranks, refill.movable & (plan.length > 0), round(turn.size))
        if not free.any():
            return None
        found, proved = refill.best_of(turn, plan, task_openings(instance, refill.context.ties, plan, free))
        refill.offer(turn, plan, found)
        return None if proved and free.sum() < round(turn.size) else proved

    return neighbourhood("tasks", move, size=4, share=share)
