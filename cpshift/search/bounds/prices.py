"""The LP's bound and prices, for a user's own model."""

from typing import NamedTuple

from cpshift.compiler.instance import Instance
from cpshift.problem.crew import require_crew
from cpshift.problem.problem import Problem
from cpshift.search.bounds import implicit


class Relaxed(NamedTuple):
    bound: float
    prices: list[dict[str, float]]  # [period][activity]: the reduced cost of one more at work
    shifts: float  # their number in the LP's solution


def relax(problem: Problem, *, time_limit: float = 60) -> Relaxed | None:
    """Solve the LP of the implicit model. None if it has no solution within the time.

    `graph.filter(prices, margin)` then keeps the shifts that good rosters are made of.
    """
    instance = Instance(require_crew(problem))
    if (found := implicit.relax(instance, time_limit)) is None:
        return None
    names = instance.names[: instance.activities]
    prices = [dict(zip(names, column)) for column in (instance.rate - found.prices).T.tolist()]
    return Relaxed(found.bound, prices, found.shifts)
