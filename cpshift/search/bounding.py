"""The LP, as one turn of the search."""

from cpshift.compiler.plan import Plan
from cpshift.lns.loop import Neighbourhood, Turn
from cpshift.search.bounds.implicit import like_teams, relax
from cpshift.search.context import Context

_ARCS_PER_SECOND = 40_000  # of time limit, before the arcs that are ruled out are dropped
_MOST_ARCS = 1_000_000
_REPEATABLE_ARCS = 200_000
_SHARE = 0.5  # of the time left, after which the LP is given up


def lp(context: Context, seconds: float, workers: int, repeatable: bool) -> list[Neighbourhood[Plan]]:
    """The turn that solves the LP, if it promises to fit the time and to say something."""
    instance, problem = context.instance, context.instance.problem
    if instance.setup_cost or (problem.earlier and problem.earlier.keep_times):
        return []
    most = _REPEATABLE_ARCS if repeatable else min(_MOST_ARCS, _ARCS_PER_SECOND * seconds * min(workers, 2) / 2)
    most /= instance.days**0.5  # a longer horizon has more rows in common, and fewer arcs ruled out
    for teams in like_teams(instance):
        most -= instance.graph(teams[0], "any").graph.arcs * instance.days
        if most < 0:
            return []
    context.relaxing = True

    def solve(turn: Turn[Plan]) -> None:
        search = turn.search
        found = relax(instance, search.seconds_left * (1 if repeatable else _SHARE), lambda: search.is_over)
        context.relaxation, context.relaxing = found, False
        if found:
            search.raise_bound(found.bound)

    return [Neighbourhood("lp", solve, share=1e9, counts=False, turns=1)]
