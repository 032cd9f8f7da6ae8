"""Relaxations as turns of the search: the implicit model's LP, the one over whole tours, and a check of capacity."""

import math
import time
from contextlib import suppress
from typing import NamedTuple

from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan
from cpshift.lns.best import Search
from cpshift.lns.loop import Neighbourhood, Turn
from cpshift.models.subproblem import Interrupted
from cpshift.search.bounds.implicit import like_teams, relax
from cpshift.search.context import Context

_ARCS_PER_SECOND = 40_000  # of time limit, before the arcs that are ruled out are dropped
_MOST_ARCS = 1_000_000
_REPEATABLE_ARCS = 200_000
_SHARE = 0.5  # of the time left, after which the LP is given up
_DAY_ARCS = 50_000  # what pricing a tour counts as for each day, beyond the day's graph
_TOUR_WORK = 2000  # times the LP's arcs, for the tours' master. It needs a tour for each cell, and 50 for each row
_TYPE_ARCS = 5  # times the LP's arcs, for the master of teams that only pick types
_UNMET_TURNS = 4
_HEAD_START = 12  # turns of the DP, which settle many problems before the tours' master could


class Fitting(NamedTuple):
    """Which LPs promise to fit the time and to say something."""

    implicit: bool = False
    tours: bool = False
    by_types: bool = False  # whether the tours' master only picks types


def fitting(instance: Instance, seconds: float, workers: int, repeatable: bool) -> Fitting:
    earlier = instance.problem.earlier
    if instance.setup_cost or (earlier and earlier.keep_times):
        return Fitting()
    most = _REPEATABLE_ARCS if repeatable else min(_MOST_ARCS, _ARCS_PER_SECOND * seconds * min(workers, 2) / 2)
    is_tied = instance.days > 1 and not instance.is_round and not all(team.pooled for team in instance.teams)
    if is_tied and instance.picks_types and not any(team.rules.reads_times for team in instance.teams):
        arcs = sum(int((team.rules.moves >= 0).sum()) for team in instance.teams) * instance.days
        return Fitting(tours=arcs <= _TYPE_ARCS * most, by_types=True)
    implicit, tours = _what_fits(instance, most)
    return Fitting(implicit, is_tied and tours)


def lps(context: Context, seconds: float, workers: int, repeatable: bool, has_dp: bool) -> list[Neighbourhood[Plan]]:
    """The turns that set up the LPs that fit."""
    instance, fit = context.instance, fitting(context.instance, seconds, workers, repeatable)
    context.relaxing = fit.implicit and context.relaxation is None

    def solve(turn: Turn[Plan]) -> None:
        search = turn.search
        found = relax(instance, search.seconds_left * (1 if repeatable else _SHARE), lambda: search.is_over)
        context.relaxation, context.relaxing = found, False
        if found:
            search.raise_bound(found.bound)

    def add_tours(turn: Turn[Plan]) -> None:
        from cpshift.pricing.warm import warm_up
        from cpshift.search.bounds.tours import tour_moves

        turn.search.postpone(warm_up())
        with suppress(Interrupted):
            turn.added = tour_moves(context, turn.search, dives=has_dp)

    def is_due() -> bool:
        return context.dp_turns >= (1 if fit.by_types else _HEAD_START) if has_dp else not context.relaxing

    chosen = [Neighbourhood("lp", solve, share=1e9, counts=False, turns=1)] if context.relaxing else []
    if fit.tours:
        chosen.append(Neighbourhood("tours", add_tours, share=1e9, ready=is_due, counts=False, turns=1))
    return chosen


def _what_fits(instance: Instance, most: float) -> tuple[bool, bool]:
    """Whether the implicit model does, and whether the tours' master does."""
    arcs = rows = pricing = 0
    for teams in like_teams(instance):
        own = instance.graph(teams[0], "any").graph.arcs * instance.days
        kinds = len({team.rules for team in teams})
        arcs, rows, pricing = arcs + own, rows + kinds, pricing + kinds * (own + _DAY_ARCS * instance.days)
        if arcs > most:
            return False, False
    links = instance.demand.size + len(instance.counts)
    is_small = arcs * instance.days**0.5 <= most  # over more days, more rows are shared and fewer arcs dropped
    return is_small, pricing * max(links / max(rows, 1), 50) <= _TOUR_WORK * most


def capacity_check(context: Context, search: Search[Plan]) -> list[Neighbourhood[Plan]]:
    """One turn, if the DP's first ones leave some head count unmet, to prove that the resources cannot meet them."""
    instance = context.instance

    def check(_: Turn[Plan]) -> None:
        from cpshift.why.proof import lacks_capacity

        if lacks_capacity(instance, time.monotonic() + search.seconds_left / 4, lambda: search.is_over or not is_due()):
            search.raise_bound(math.inf)

    def is_due() -> bool:
        return context.dp_turns >= _UNMET_TURNS and search.score.violation > 0

    is_useful = instance.counts.is_hard and not instance.is_round and search.iterations is None
    return [Neighbourhood("capacity", check, share=1e9, ready=is_due, counts=False, turns=1)] * is_useful
