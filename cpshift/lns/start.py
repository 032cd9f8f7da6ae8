"""A first solution of a decomposed model: by the hint, by moving prices, and then by ever more of CP-SAT."""

import itertools
import math
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import FEASIBLE, INFEASIBLE, OPTIMAL

from cpshift.graph import derivations
from cpshift.lns.best import Score
from cpshift.lns.dp_moves import DpMoves
from cpshift.lns.incumbent import Best, Incumbent, words_of
from cpshift.lns.keeper import Keeper
from cpshift.lns.loop import Turn
from cpshift.lns.objective import array
from cpshift.lns.parts import Freed
from cpshift.lns.root import Root
from cpshift.lns.slots import slots_of
from cpshift.lns.solving import attempt
from cpshift.pricing.linked import Roster
from cpshift.pricing.master import Prices
from cpshift.pricing.walk import Walk

_SWEEPS = 25  # of a first try, in which the prices stiffen from the first of these to the second
_RHO = 1.0, 300.0
_SHARE = 0.2  # of the time limit, that one walk may take
_FIRST: dict[str, Any] = {"stop_after_first_solution": True, "linearization_level": 1}


def begin(incumbent: Incumbent, moves: DpMoves, turn: Turn[Best]) -> None:
    search, roster = turn.search, _hinted(incumbent)
    if any(roster):
        incumbent.offer(turn, roster)
    for effort in (2**k for k in itertools.count()):
        for step in _walk, _untangle, _dive, _whole:
            if incumbent.exists() or search.is_over:
                return
            roster = step(incumbent, moves, turn, roster, effort)


def _walk(incumbent: Incumbent, moves: DpMoves, turn: Turn[Best], roster: Roster, effort: int) -> Roster:
    """It is cut short only where CP-SAT can take over."""
    share = _SHARE if _may_load(incumbent, effort) else 1.0
    return walk_to_first(incumbent, moves.root, turn, roster, effort, share)


def _may_load(incumbent: Incumbent, effort: int) -> bool:
    """A large model has its turn under CP-SAT later, as loading it takes long."""
    return len(incumbent.statement.model.proto.variables) <= 50_000 * effort


def walk_to_first(
    keeper: Keeper, root: Root, turn: Turn[Any], roster: Roster, effort: int, share: float = _SHARE
) -> Roster:
    """Move the prices until the keeper has a solution, or they are stiff. The walk also seeds the root."""
    linked, search = keeper.linked, keeper.search
    walk, refused = Walk(Prices(linked), roster, turn.rng), 0
    enough = -math.inf if turn.repeatable else search.seconds_left - share * search.seconds
    for rho in np.geomspace(*_RHO, _SWEEPS * min(effort, 64)).tolist():
        walk.sweep(rho, 0.3, 1.0, lambda: search.is_over)
        if walk.is_hopeless:
            search.raise_bound(math.inf)
        if not search.is_over:
            root.seed(walk.roster)
        if search.is_over or search.best is not None or refused > 2 or search.seconds_left < enough:
            break
        is_ripe = linked.has_choices or not len(linked.free.cost) or rho > 10
        if (is_ripe and not walk.score()[0]) or rho == _RHO[1]:  # CP-SAT may find values that the walk does not
            refused += not keeper.offer(turn, [list(words) for words in walk.roster])
    return walk.roster


def _untangle(incumbent: Incumbent, _: DpMoves, turn: Turn[Best], roster: Roster, effort: int) -> Roster:
    """Let CP-SAT choose the words that the relaxed constraints bind."""
    rows = incumbent.linked.rows
    if 0 < len(incumbent.tangled) < len(rows):
        freed = {r: Freed(list(range(len(roster[r]))), np.isfinite(rows[r].cost)) for r in incumbent.tangled}
        seconds = 2 * effort * incumbent.seconds
        incumbent.accept(turn, incumbent.parts.solve(turn, seconds, words_of(roster), freed, **_FIRST))
    return roster


def _dive(incumbent: Incumbent, moves: DpMoves, turn: Turn[Best], roster: Roster, effort: int) -> Roster:
    if effort > 1:
        moves.root.advance(rounds=25 * effort)
        moves.dive(turn)
    return roster


def _whole(incumbent: Incumbent, _: DpMoves, turn: Turn[Any], roster: Roster, effort: int) -> Roster:
    """The user's model as it stands, with its own hint."""
    model = incumbent.statement.model
    if _may_load(incumbent, effort):
        solver, status = attempt(turn, model, 3 * effort * incumbent.seconds, **_FIRST)
        if status in (OPTIMAL, FEASIBLE):
            values = array(solver.response_proto.solution)
            turn.offer(values, Score(0, incumbent.objective.count(values)))
        elif status == INFEASIBLE:
            turn.search.raise_bound(math.inf)
    return roster


def _hinted(incumbent: Incumbent) -> Roster:
    """For each row that the hint speaks of, the legal words nearest to it."""
    slots, proto = incumbent.statement.slots, incumbent.statement.model.proto
    roster: Roster = [[] for _ in slots.rows]
    if not proto.has_solution_hint():
        return roster
    references, values = array(proto.solution_hint.vars), array(proto.solution_hint.values)
    variables, values = np.maximum(references, ~references), np.where(references < 0, 1 - values, values)
    hinted = np.zeros(len(slots.low), np.int64)
    hinted[variables] = values
    plain = ~np.isin(variables, list(slots.choices)) & ~np.isin(variables, [row.count or -1 for row in slots.rows])
    plain &= (slots.low[variables] >= 0) & (slots.high[variables] <= max(slots.most))
    wish = np.where(values[plain] > 0, -1.0, 1.0) @ slots.matrix[variables[plain]]
    for variable in np.intersect1d(variables, list(slots.choices)).tolist():
        columns, meanings = slots.choices[variable]
        wish[columns] += meanings != hinted[variable]
    for r, (embedded, row) in enumerate(zip(slots.rows, incumbent.linked.rows)):
        graph, own = embedded.graph, wish[slots.first[r] : slots.first[r + 1]]
        if row.most > 1:
            flow = hinted[embedded.arcs]
            entering = np.bincount(np.r_[graph.left, graph.right], np.r_[flow, flow], graph.nodes)
            leaving = np.bincount(graph.head, flow, graph.nodes)
            if flow.min() >= 0 and (entering == leaving)[graph.leaves : -1].all() and leaving[-1] <= row.most:
                roster[r] = [row.column_of(slots_of(graph, arcs)) for arcs in derivations.split(graph, flow.tolist())]
        elif row.most and own.any() and (row.least or own.min() < 0):
            cost = np.where(np.isfinite(row.cost), 1e6 * incumbent.linked.scale * own, np.inf)
            column = row.insist(cost, np.zeros(len(row.links)), row.pricer.multipliers())[2]
            roster[r] = [row.column_of(column.slots)] if column else []
        roster[r] = [column for column in roster[r] if column.cost < math.inf]
    return roster
