"""The whole problem as a subproblem, and whether what is proved of it holds for the problem."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from cpshift.compiler.duty import day_table, idle_cost
from cpshift.compiler.earlier import Ties
from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan, empty_plan
from cpshift.compiler.spares import units_wanted
from cpshift.compiler.team import Team
from cpshift.models.opening import Opening, openings
from cpshift.models.shapes import shape_of
from cpshift.models.subproblem import Subproblem, subproblem


def whole(
    instance: Instance, ties: Ties, plan: Plan | None = None, *, ceiling: float = math.inf,
    narrow: Callable[[Opening], Opening] = lambda opening: opening, cell_limit: float = math.inf,
    is_over: Callable[[], bool] = lambda: False,
) -> Subproblem:  # fmt: skip
    """Every employee-day is free, and the cost is the roster's. `ceiling` is the cost of a known legal roster."""
    plan = empty_plan(instance) if plan is None else plan
    parts = map(narrow, _all_openings(instance, ties, plan, ceiling))
    result = subproblem(instance, ties, plan, parts, cell_limit=min(cell_limit, ceiling), is_over=is_over)
    idle = [idle_cost(instance, team) * len(team.rows) for team in instance.teams if team.pooled and team.rows]
    result.program.constant += instance.constant + sum(cost for cost in idle if cost < math.inf)
    return result


def _all_openings(instance: Instance, ties: Ties, plan: Plan, ceiling: float) -> Iterator[Opening]:
    for opening in openings(instance, ties, plan, np.ones(plan.length.shape, np.bool_)):
        if opening.team.staff.count is None and len(opening.rows) > 1:
            present = int(np.count_nonzero(plan.length[list(opening.rows), opening.day]))
            opening = replace(opening, most=max(useful_heads(instance, opening.team, [opening.day], ceiling), present))
        yield opening


def has_enough_heads(model: Subproblem, ceiling: float = math.inf) -> bool:
    """Whether the whole model leaves room for an optimal roster, where head counts are free."""
    instance = model.instance
    for team in (team for team in instance.teams if team.staff.count is None):
        in_bags = any(duty.team is team and len(duty.rows) > 1 for duty in model.duties)
        spans = [[day] for day in range(instance.days)] if team.pooled else [list(range(instance.days))]
        if not in_bags and any(useful_heads(instance, team, days, ceiling) > len(team.rows) for days in spans):
            return False
    return True


def useful_heads(instance: Instance, team: Team, days: Iterable[int], ceiling: float) -> int:
    """Some optimal roster has at most this many of a team of free head count at work on these days.

    Whoever works only where the demand is met without them can go, so there are no more people than units of demand.
    And a roster within the ceiling cannot pay for more, if all their work beyond `enough` is surplus.
    """
    reached, cheapest = np.zeros(instance.demand.shape, np.bool_), math.inf
    for day in days:
        graph = shape_of(instance, team, day).graph
        if not graph.is_empty:
            cheapest = min(cheapest, float(graph.values(day_table(instance, graph, day, instance.over))[-1]))
            periods = np.arange(graph.start[1 : graph.leaves].min(), graph.n) + day * instance.day
            reached[np.ix_(team.skills, periods % instance.periods)] = True
    heads = int(instance.demand[reached].sum()) + units_wanted(instance.problem)
    if not team.pooled:
        cheapest += team.rules.fee
    if 0 < cheapest < math.inf and ceiling < math.inf:
        return min(heads, int((ceiling + (instance.over * instance.enough)[reached].sum()) / cheapest + 1e-6))
    return heads
