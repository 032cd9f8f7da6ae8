"""The roster that a search ends with. None leaves here unchecked."""

import math
from collections.abc import Callable
from dataclasses import replace

from cpshift.checker.check import check
from cpshift.compiler.plan import Plan, differing, shifts
from cpshift.lns.best import Search
from cpshift.lns.progress import Earnings
from cpshift.problem.crew import crewed
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster
from cpshift.search.context import Context

OPTIMAL_GAP = 1e-4  # a roster this close to its bound is called optimal, whatever gap the search stopped at
_SHOWN = 5
_FOR_THE_CREW = 0.7  # the most of the time
_EXPLAINING = 10  # seconds, at most


def result(context: Context, search: Search[Plan], earnings: tuple[Earnings, ...]) -> Roster:
    problem, progress = context.instance.problem, tuple(search.progress)
    if search.bound == math.inf and search.score.violation > 0:
        return Roster("infeasible", None, None, (), _conflict(context, search), progress, earnings)
    # A replanning search bounds the cost with its changes, which is no bound on the roster's own cost.
    bound = search.bound if math.isfinite(search.bound) and not context.ties.change_cost else None
    found = () if search.best is None else shifts(context.instance, search.best)
    report = check(problem, found)
    if search.best is None or search.score.violation > 0 or not report.legal:
        lines = [str(violation) for violation in report.violations]
        lines[_SHOWN:] = [f"and {len(lines) - _SHOWN} more"] if len(lines) > _SHOWN else []
        message = "no legal roster was found in time" + (". The nearest one falls short here:" if lines else "")
        return Roster("unknown", None, bound, (), "\n  ".join([message, *lines]), progress, earnings)
    objective, cost = round(report.objective, 9 - math.floor(math.log10(search.unit))), search.score.cost
    proved = cost - search.bound <= OPTIMAL_GAP * abs(cost) + 1e-6 * search.unit
    return Roster(
        "optimal" if proved else "feasible", objective, None if bound is None else min(bound, objective), found,
        progress=progress, neighbourhoods=earnings, changes=_changes(context, search.best), days=problem.days,
    )  # fmt: skip


def with_fewest(problem: Problem, search: Search[Plan], solve: Callable[[Problem], Roster]) -> Roster:
    """The roster of a rotation's fewest members. Unless they are proved the fewest, it claims no bound."""
    from cpshift.why.crew import fewest, showing_size
    from cpshift.why.reasons import without_crew

    crew = fewest(problem, _FOR_THE_CREW * search.seconds_left, lambda: search.is_over)
    if crew.size is None:
        why = without_crew(problem, crew.is_proved, _to_explain(search))
        return Roster(why.status, None, None, (), why.text)
    roster = showing_size(problem, crew.size, solve(crewed(problem, crew.size)))
    if crew.is_proved or roster.objective is None:
        return roster
    return replace(roster, status="feasible", bound=None, message=f"fewer than {crew.size} people might do")


def _to_explain(search: Search[Plan]) -> float:
    """A quick proof gets a quick explanation."""
    return min(search.seconds_left - 0.5, 1 + search.seconds - search.seconds_left, _EXPLAINING)


def _conflict(context: Context, search: Search[Plan]) -> str:
    from cpshift.why.reasons import explain

    if search.seconds_left > 1:
        explanation = explain(context.instance.problem, time_limit=_to_explain(search))
        if explanation.status == "infeasible":
            return explanation.text
    return "no roster meets all the hard rules; `cpshift explain` names some that conflict"


def _changes(context: Context, plan: Plan) -> int | None:
    earlier, before = context.instance.problem.earlier, context.ties.plan
    if earlier is None or earlier.keep_times:
        return None
    return int(differing(plan, before if context.instance.tells_types else before._replace(kind=plan.kind)).sum())
