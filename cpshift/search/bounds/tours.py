"""A problem as the rows and links of the master that `improve` uses: a bound that prices whole tours, and dives.

It relaxes what the tour graphs do, the no-return rule, the setups, any ties to an earlier roster, and what
resources add to caps.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from operator import is_
from typing import Any

import numpy as np
from scipy import sparse

from cpshift.compiler.plan import Plan, copied, empty_plan, head_totals
from cpshift.compiler.team import Team
from cpshift.lns.best import Search
from cpshift.lns.dp_moves import DpMoves
from cpshift.lns.loop import Neighbourhood, Turn
from cpshift.models.menu import picks_types
from cpshift.models.opening import needs_return_rule
from cpshift.models.subproblem import watched
from cpshift.pricing.linked import Free, Linked, Roster
from cpshift.pricing.pricer import Pricer
from cpshift.pricing.warm import warm_up
from cpshift.search.bounds.master_links import link_ends, links_of, meter_of
from cpshift.search.bounds.tour_graph import TourGraph
from cpshift.search.bounds.tour_row import TourRow
from cpshift.search.bounds.type_row import TypeRow, type_rows
from cpshift.search.context import Context
from cpshift.search.dp.costs import ILLEGAL_TOUR

_SHARES = {"tours: prices": 0.6, "tours: bound": 0.6, "tours: dive": 0.5, "tours: branching": 4.0}
_MOST_STEPS = 500_000  # to build the rows, past which the master is given up
_BOUNDS = "tours: prices", "tours: bound"


def tour_moves(context: Context, search: Search[Plan], dives: bool) -> list[Neighbourhood[Plan]]:
    """The master's moves, from the best plan's tours and at the implicit model's prices if it has them."""
    instance, relaxation = context.instance, context.relaxation
    if (keeper := keeper_of(context, search)) is None:
        return []
    moves, multipliers = DpMoves(keeper), None
    if relaxation:
        known = np.r_[-relaxation.prices.ravel()[: link_ends(instance)[0]], relaxation.cap_prices]
        multipliers = np.pad(known, (0, len(keeper.linked.links.unit) - len(known)))
    moves.root.seed(keeper.roster, multipliers)
    before = search.bound

    def when_useful(ready: Callable[[], bool]) -> bool:
        return search.bound > before + instance.scale / 2 and ready()

    dives &= instance.problem.earlier is None and not any(map(needs_return_rule, instance.teams))
    named = [replace(one, name=f"tours: {one.name}") for one in moves.neighbourhoods()]
    if dives and all(picks_types(instance, team) and not team.rules.uses_caps for team in instance.teams):
        context.give_way()
        at_once = {"tours: moving prices": lambda: True, "tours: dive": lambda: moves.root.shown is not None}
        return [replace(one, ready=at_once.get(one.name, one.ready)) for one in named]  # before any legal roster too
    return [
        replace(
            one, share=_SHARES[one.name], ready=one.ready if one.name in _BOUNDS else partial(when_useful, one.ready)
        )
        for one in named
        if one.name in (_SHARES if dives else _BOUNDS)
    ]


def priced_tour(context: Context, search: Search[Plan], plan: Plan, row: int) -> Plan | None:
    """The plan with an empty row's cheapest tour at the margin, if that row only picks types and one is found."""
    instance, team = context.instance, context.instance.teams[context.instance.team_of[row]]
    if not picks_types(instance, team) or instance.problem.earlier:
        return None
    search.postpone(warm_up())
    totals, counts, found = head_totals(instance, plan), instance.counts, copied(plan)
    now, then = (counts.costs(n) + 2 * instance.prices.max(initial=1) * counts.missed(n) for n in (totals, totals + 1))
    prices = np.r_[np.zeros(link_ends(instance)[1]), then - now]
    for own in _type_rows(context, [team])[:1]:
        if column := own.insist(own.cost, prices[own.links], own.pricer.multipliers())[2]:
            own.write(column, found, row)
            return found if np.isfinite(context.engine.tour_costs(found)[row]) else None
    return None


def _type_rows(context: Context, teams: list[Team]) -> list[TypeRow]:
    if (key := tuple(team.place for team in teams)) not in context.type_rows:
        context.type_rows[key] = type_rows(context.instance, teams, kind=-1 - key[0])
    return context.type_rows[key]


def keeper_of(context: Context, search: Search[Plan]) -> "_Keeper | None":
    """None if nobody has a tour."""
    instance = context.instance
    if not (rows := _rows(context, lambda: search.is_over)):
        return None
    none, links = np.zeros(0), links_of(instance, [row.most + 1 for row in rows for _ in row.counts])
    free = Free(none, none, none, sparse.csr_array((0, len(links.unit))))
    linked = Linked(list(rows), links, free, instance.constant, counting=[k for row in rows for k in row.counts])
    if not instance.picks_types:
        linked.scale = instance.scale
    return _Keeper(context, search, linked, rows)


def _rows(context: Context, is_over: Callable[[], bool]) -> list[TourRow | TypeRow]:
    """One kind for all the teams that are alike in everything. Those that differ only in limits share a graph."""
    alike, graphs = defaultdict[tuple[Any, Any], list[Team]](list), dict[Any, TourGraph]()
    instance, rows, steps = context.instance, list[TourRow | TypeRow](), 0

    def spend(more: int) -> None:
        nonlocal steps
        steps += more
        watched(lambda: steps > _MOST_STEPS or is_over())

    for team in (team for team in instance.teams if team.rows):
        rules = team.rules
        over_days = id(rules.table), rules.must.tobytes(), rules.idle.tobytes(), rules.gap, rules.echoes
        measures = tuple(tally.measure for tally in rules.tallies)
        limits = tuple(replace(tally, words="") for tally in rules.tallies), rules.optional
        alike[(team.likeness, over_days, measures), limits].append(team)
    for (key, _), teams in alike.items():
        watched(is_over)
        if picks_types(instance, teams[0]):
            rows += _type_rows(context, teams)
            continue
        tours = graphs[key] = graphs.get(key) or TourGraph(instance, teams[0], spend)
        if not tours.graph.is_empty:
            spend(tours.graph.arcs // 10)
            (types, lengths), rules = np.array([shifts[:2] for shifts in tours.classes]).T, teams[0].rules
            meters = [meter_of(tours.graph, types, lengths, tally, instance.longest) for tally in rules.inner_tallies]
            is_counted = rules.echoes and sum(len(team.rows) for team in teams) > 1
            first = link_ends(instance)[2] + sum(len(row.counts) for row in rows) if is_counted else None
            rows.append(TourRow(instance, teams, tours, Pricer(tours.graph, meters), len(rows), first))
    return rows


class _Keeper:
    """The search's best plan as words of the rows, and the way back."""

    def __init__(self, context: Context, search: Search[Plan], linked: Linked, rows: list[TourRow | TypeRow]) -> None:
        self.search, self.linked, self._context, self._rows = search, linked, context, rows
        self.tangled = list[int]()
        self._last: tuple[Plan | None, Roster] = None, []

    @property
    def step(self) -> float:
        return self.search.grain or 1e-5 * max(abs(self.search.score.cost), self.search.unit)

    def prove(self, bound: float) -> None:
        self.search.raise_bound(bound)

    @property
    def roster(self) -> Roster:
        plan, (last, roster) = self.search.best, self._last
        assert plan is not None
        if plan is not last:
            busy = ([k for k in row.members if row.least or plan.length[k].any()] for row in self._rows)
            roster = [list(filter(None, (row.column_in(plan, k) for k in own))) for row, own in zip(self._rows, busy)]
            self._last = plan, roster
        return roster

    def offer(self, turn: Turn[Plan], roster: Roster, base: Roster | None = None) -> bool:
        """If the best has moved on from `base`, the rows that were changed are tried in the new one too."""
        is_legal = self._offer(turn, roster)
        if base is not None and not turn.gain and (best := self.roster) is not base:
            is_kept = (all(map(is_, new, old)) and len(new) == len(old) for new, old in zip(roster, base))
            self._offer(turn, [now if kept else new for now, new, kept in zip(best, roster, is_kept)])
        return is_legal

    def _offer(self, turn: Turn[Plan], roster: Roster) -> bool:
        plan = empty_plan(self._context.instance)
        for row, words in zip(self._rows, roster):
            for k, column in zip(row.members, words):
                row.write(column, plan, k)
        score = self._context.score(plan)
        if score.violation < ILLEGAL_TOUR:
            turn.offer(plan, score)
        return not score.violation
