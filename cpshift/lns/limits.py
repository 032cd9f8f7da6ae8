"""Moves for a variable that limits every row, such as the greatest load on anyone.

The master LP lets such a variable lie between two whole values, so that its prices do not lead to a fair roster. Once
it is fixed, each of its links is a resource of one row, which the DP keeps exactly. So some values are tried, and the
master's moves run under those that have done best.
"""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from cpshift.lns.best import Score, Search
from cpshift.lns.dp_moves import DpMoves
from cpshift.lns.incumbent import Incumbent, words_of
from cpshift.lns.linking import Linking
from cpshift.lns.loop import Neighbourhood, Turn
from cpshift.lns.root import Root
from cpshift.lns.solving import whole_bound
from cpshift.lns.start import walk_to_first
from cpshift.pricing.linked import Linked, Roster

_MOST = 16  # such variables
_FEWEST_LINKS = 3  # of each
_NOISE = 0.1  # by which the LP may miss a whole value
_SHARES = 100.0, 0.7  # of the first trial, which gains most, and of the others
_PRICING_TURNS, _DIVES = 8, 3  # for each trial

Values = tuple[int, ...]


def limits_in(linked: Linked) -> list[int]:
    """The free variables whose links each bind one row."""
    rows_in = np.bincount(np.concatenate([row.links for row in linked.rows]), minlength=len(linked.links.unit))
    entries = linked.free.entries
    links = (entries.indices[begin:end] for begin, end in zip(entries.indptr, entries.indptr[1:]))
    found = [
        v for v, own in enumerate(links) if np.count_nonzero(rows_in[own]) >= _FEWEST_LINKS and rows_in[own].max() == 1
    ]
    return found if len(found) <= _MOST else []


class _Limited:
    """A `Keeper` of the model with those variables fixed. Its bound holds for it alone, so it has its own search."""

    step = 1.0

    def __init__(self, incumbent: Incumbent, fixed: dict[int, int]) -> None:
        self._incumbent = incumbent
        self.linked = Linking(incumbent.statement, fixed).linked
        self.tangled: list[int] = []
        self.search: Search[Roster] = Search(incumbent.search.seconds_left, stop=incumbent.search.stop)
        self.search.unit = 0
        self.moves = DpMoves(self)

    @property
    def roster(self) -> Roster:
        assert self.search.best is not None
        return self.search.best

    @property
    def may_gain(self) -> bool:
        return not self.linked.is_infeasible and self.search.bound < self._incumbent.search.ceiling

    def prove(self, bound: float) -> None:
        self.search.raise_bound(whole_bound(bound))

    def offer(self, turn: Turn[Any], roster: Roster, base: Roster | None = None) -> bool:
        missed, cost = self.linked.score(roster)
        if missed or cost > self.search.ceiling:
            return not missed
        incumbent = self._incumbent
        answer = incumbent.parts.solve(turn, incumbent.seconds, words_of(roster), {})
        if answer.solution is None:
            return False
        self.search.offer(roster, Score(0, max(round(cost), answer.solution.cost)))
        incumbent.accept(turn, answer)
        return True


class Limits:
    def __init__(self, incumbent: Incumbent, linking: Linking, root: Root, variables: list[int]) -> None:
        """`variables` has their places among the master's free variables."""
        self._incumbent, self._root, self._variables = incumbent, root, variables
        self._columns = linking.free_columns[variables]
        free = incumbent.linked.free
        self._low, self._high, self._cost = free.low[variables], free.high[variables], free.cost[variables]
        self._tried: set[Values] = set()
        self._leader: _Limited | None = None
        self.neighbourhood = Neighbourhood("limits", self._try, share=_SHARES[0], ready=self._has_next, at_once=1)

    def _has_next(self) -> bool:
        return self._next() is not None

    def _next(self) -> Values | None:
        """First the LP's values, rounded the dear way. Then the best solution's, and each step away from those."""
        if self._root.shown is None:
            return None
        values = self._root.shown.free_values()[self._variables]
        candidates = [np.where(self._cost < 0, np.floor(values + _NOISE), np.ceil(values - _NOISE))]
        if (solution := getattr(self._incumbent.search.best, "solution", None)) is not None:
            own = solution.free[self._columns - self._incumbent.statement.slots.first[-1]]
            steps = np.eye(len(own), dtype=np.int64)
            near = [own, *(own - steps), *(own + steps)]
            candidates += sorted(near, key=lambda values: (values is not own, values @ self._cost))
        allowed = (tuple(map(int, values.clip(self._low, self._high))) for values in candidates)
        return next((values for values in allowed if values not in self._tried), None)

    def _try(self, turn: Turn[Any]) -> None:
        if (values := self._next()) is None:
            return
        self._tried.add(values)
        self.neighbourhood.share = _SHARES[1]
        limited = _Limited(self._incumbent, dict(zip(self._columns.tolist(), values)))
        root = limited.moves.root
        if limited.may_gain:
            walk_to_first(limited, root, turn, [[] for _ in limited.linked.rows], effort=1)
        for _ in range(_PRICING_TURNS):
            if limited.may_gain and not root.calm:
                root.advance()
        for _ in range(_DIVES):
            if limited.may_gain:
                limited.moves.dive(turn)
        leading = math.inf if self._leader is None or not self._leader.may_gain else self._leader.search.ceiling
        if limited.may_gain and limited.search.ceiling < leading:
            self._leader = limited
            turn.added = [
                replace(move, name=f"limits: {move.name}", ready=partial(self._is_ready, limited, move))
                for move in limited.moves.neighbourhoods()
            ]

    def _is_ready(self, limited: _Limited, move: Neighbourhood[Any]) -> bool:
        return limited is self._leader and limited.may_gain and move.ready()
