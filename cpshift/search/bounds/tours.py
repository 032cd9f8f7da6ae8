"""A problem as the rows and links of the master that `improve` uses: a bound that prices whole tours, and dives.

It relaxes what the tour graphs do, the no-return rule, the setups and any ties to an earlier roster.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from cpshift.compiler.instance import Instance, Team
from cpshift.compiler.plan import Plan, empty_plan
from cpshift.lns.best import Search
from cpshift.lns.dp_moves import DpMoves
from cpshift.lns.loop import Neighbourhood, Turn
from cpshift.models.opening import needs_return_rule
from cpshift.models.subproblem import watched
from cpshift.pricing.linked import Free, Linked, Links, Roster
from cpshift.pricing.pricer import Pricer
from cpshift.search.bounds.cells import pieces
from cpshift.search.bounds.tour_graph import TourGraph
from cpshift.search.bounds.tour_row import TourRow, write
from cpshift.search.context import Context

_SHARES = {"prices": 0.6, "bound": 0.6, "dive": 0.5, "branching": 4.0}
_MOST_STEPS = 500_000  # to build the rows, past which the master is given up
_BOUNDS = "prices", "bound"


def tour_moves(context: Context, search: Search[Plan], dives: bool) -> list[Neighbourhood[Plan]]:
    """The master's moves, from the best plan's tours and at the implicit model's prices if it has them."""
    instance, relaxation = context.instance, context.relaxation
    if (keeper := keeper_of(context, search)) is None:
        return []
    moves, counts = DpMoves(keeper), np.zeros(len(keeper.linked.counting))
    moves.root.seed(
        keeper.roster, np.r_[-relaxation.prices.ravel(), relaxation.cap_prices, counts] if relaxation else None
    )
    before = search.bound

    def when_useful(ready: Callable[[], bool]) -> bool:
        return search.bound > before + instance.scale / 2 and ready()

    is_exact = instance.problem.earlier is None and not any(map(needs_return_rule, instance.teams))
    return [
        replace(
            one, name=f"tours: {one.name}", share=_SHARES[one.name],
            ready=one.ready if one.name in _BOUNDS else partial(when_useful, one.ready),
        )
        for one in moves.neighbourhoods()
        if one.name in (_SHARES if dives and is_exact else _BOUNDS)
    ]  # fmt: skip


def keeper_of(context: Context, search: Search[Plan]) -> "_Keeper | None":
    """None if nobody has a tour."""
    instance = context.instance
    if not (rows := _rows(instance, lambda: search.is_over)):
        return None
    none, links = np.zeros(0), _links(instance, [row.most + 1 for row in rows for _ in row.counts])
    free = Free(none, none, none, sparse.csr_array((0, len(links.unit))))
    linked = Linked(list(rows), links, free, instance.constant, counting=[k for row in rows for k in row.counts])
    linked.scale = instance.scale
    return _Keeper(context, search, linked, rows)


def _rows(instance: Instance, is_over: Callable[[], bool]) -> list[TourRow]:
    """One for all the teams that are alike in everything. Those that differ only in limits share a graph."""
    alike, graphs, rows = defaultdict[tuple[Any, Any], list[Team]](list), dict[Any, TourGraph](), list[TourRow]()
    steps = 0

    def spend(more: int) -> None:
        nonlocal steps
        steps += more
        watched(lambda: steps > _MOST_STEPS or is_over())

    for team in (team for team in instance.teams if team.rows):
        rules = team.rules
        over_days = id(rules.table), rules.must.tobytes(), rules.gap, rules.echoes
        measures = tuple(tally.measure for tally in rules.tallies)
        limits = tuple(replace(tally, words="") for tally in rules.tallies), rules.optional
        alike[(team.likeness, over_days, measures), limits].append(team)
    for (key, _), teams in alike.items():
        tours = graphs[key] = graphs.get(key) or TourGraph(instance, teams[0], spend)
        if not tours.graph.is_empty:
            spend(tours.graph.arcs // 10)
            pricer = Pricer(tours.graph, list(map(tours.meter, teams[0].rules.tallies)))
            is_counted = teams[0].rules.echoes and sum(len(team.rows) for team in teams) > 1
            first = instance.demand.size + len(instance.caps) + sum(len(row.counts) for row in rows)
            rows.append(TourRow(instance, teams, tours, pricer, len(rows), first if is_counted else None))
    return rows


def _links(instance: Instance, counts: list[int]) -> Links:
    """A cell's penalty begins at its floor. That of a cap, and of each of the `counts`, is 0 up to its limit."""
    slopes, lengths = (table.reshape(len(table), -1).T for table in pieces(instance))
    slopes, points = slopes[:, 1:], lengths.cumsum(axis=1)
    at_floor = -slopes[:, :1] * lengths[:, 1:2]
    values = at_floor + np.c_[np.zeros(len(slopes)), (slopes * lengths[:, 1:]).cumsum(axis=1)]
    caps = np.outer([*(cap.limit + 1e-6 for cap in instance.caps), *counts], np.arange(points.shape[1]) > 0)
    slopes = np.pad(np.r_[slopes, 0 * caps[:, 1:]], [(0, 0), (1, 1)], constant_values=(-np.inf, np.inf))
    units = [*np.ones(len(points)), *((cap.use.max() or 1) * instance.longest for cap in instance.caps)]
    units += [1.0] * len(counts)
    return Links(np.r_[points, caps], np.r_[values, 0 * caps], slopes, np.array(units))


class _Keeper:
    """The search's best plan as words of the rows, and the way back."""

    def __init__(self, context: Context, search: Search[Plan], linked: Linked, rows: list[TourRow]) -> None:
        self.search, self.linked, self._context, self._rows = search, linked, context, rows
        self.tangled = list[int]()

    @property
    def step(self) -> float:
        return self.search.grain or 1e-5 * max(abs(self.search.score.cost), self.search.unit)

    def prove(self, bound: float) -> None:
        self.search.raise_bound(bound)

    @property
    def roster(self) -> Roster:
        plan = self.search.best
        assert plan is not None
        tours = (
            [row.column_in(plan, k) for k in row.members if row.least or plan.length[k].any()] for row in self._rows
        )
        return [[column for column in words if column] for words in tours]

    def offer(self, turn: Turn[Plan], roster: Roster, base: Roster | None = None) -> bool:
        plan = empty_plan(self._context.instance)
        for row, words in zip(self._rows, roster):
            for k, column in zip(row.members, words):
                write(column, plan, k)
        score = self._context.score(plan)
        if not score.violation:
            turn.offer(plan, score)
        return not score.violation
