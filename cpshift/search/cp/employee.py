"""Free one employee, on a window of days."""

import numpy as np

from cpshift.compiler.plan import Plan
from cpshift.lns.loop import Neighbourhood, Turn
from cpshift.search.cp.refill import Refill, neighbourhood


def one_employee(refill: Refill, share: float) -> Neighbourhood[Plan]:
    instance = refill.instance
    pooled = np.array([team.pooled for team in instance.teams], np.bool_)[instance.team_of]
    spare = np.array([team.staff.count is None for team in instance.teams], np.bool_)[instance.team_of]

    def move(turn: Turn[Plan], plan: Plan) -> bool | None:
        weights = refill.movable.any(axis=1) * np.where(spare & ~plan.length.any(axis=1), 0.05, 1.0)
        row = int(turn.rng.choice(instance.rows, p=weights / weights.sum()))
        days = 1 if pooled[row] else round(turn.size)
        first = min(max(int(turn.rng.integers(instance.days)) - days // 2, 0), instance.days - days)
        free = np.zeros(plan.length.shape, np.bool_)
        free[row, first : first + days] = True
        return refill.reoptimize(turn, plan, free)

    return neighbourhood("one employee", move, size=min(7, instance.days), sizes=(1, instance.days), share=share)
