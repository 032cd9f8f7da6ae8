"""The CP-SAT moves on a decomposed model. They see every constraint, also those that the DP's moves relax."""

import math
from collections.abc import Callable

import numpy as np
from ortools.sat.python.cp_model import CpSolver

from cpshift.lns.cells import Cells, Chooser, by_cells
from cpshift.lns.incumbent import Best, Incumbent
from cpshift.lns.loop import Neighbourhood, Turn
from cpshift.lns.parts import Freed

_WHOLE_ARCS = 20_000  # a model this small may be proved by CP-SAT
_FIRST_ARCS = 4000  # in a first move
_SHARE, _SHARE_IF_RELAXED = 0.01, 0.3


class CpMoves:
    def __init__(
        self, incumbent: Incumbent, cells: Cells, is_inexact: bool, solver_of: Callable[[Best], CpSolver]
    ) -> None:
        self._solver_of = solver_of
        self._incumbent, self._cells, self._is_inexact = incumbent, cells, is_inexact
        self._arcs = sum(row.graph.arcs for row in incumbent.statement.slots.rows)
        self._seconds = incumbent.seconds / 4  # for the whole model

    def neighbourhoods(self, choosers: dict[str, Chooser]) -> list[Neighbourhood[Best]]:
        ready, share = self._incumbent.exists, _SHARE_IF_RELAXED if self._is_inexact else _SHARE
        moves = by_cells(choosers, self._free, ready, share, min(max(_FIRST_ARCS / self._arcs, 0.01), 0.15))
        for move in moves:
            move.share = share if getattr(choosers[move.name], "__self__", None) is self._cells else _SHARE_IF_RELAXED
        if self._arcs <= _WHOLE_ARCS:
            moves.append(
                Neighbourhood("whole model", self._whole, share=min(3000 / self._arcs, 1) ** 2, ready=ready, at_once=1)
            )
        return moves

    def _whole(self, turn: Turn[Best]) -> None:
        self._seconds *= 2
        self._solve(turn, self._incumbent.best, set(), 1.0, self._seconds)

    def _free(self, name: str, choose: Chooser, turn: Turn[Best]) -> bool:
        best, is_own = self._incumbent.best, getattr(choose, "__self__", None) is self._cells
        solver = None if is_own else self._solver_of(best)  # ours do not read it
        held = self._cells.held(choose(solver, turn.rng, turn.size), name)  # type: ignore[arg-type]
        return self._solve(turn, best, held, turn.size, self._incumbent.seconds)

    def _solve(self, turn: Turn[Best], best: Best, held: set[int], share: float, seconds: float) -> bool:
        """Free all but the held variables, and a share of the implicit words."""
        incumbent, freed, is_whole = self._incumbent, {}, not held
        is_held = np.zeros(len(incumbent.statement.slots.low), np.bool_)
        is_held[list(held)] = True
        for r, (embedded, row, words) in enumerate(
            zip(incumbent.statement.slots.rows, incumbent.linked.rows, best.roster)
        ):
            numbers, pins = list(range(len(words))), np.full(embedded.graph.n, -1)
            if embedded.cells is None:
                numbers = turn.rng.permutation(numbers)[: max(math.ceil(share * len(words)), 2)].tolist()
                is_whole &= len(numbers) == len(words)
            elif held and words:
                word = words[0].word
                pinned = np.array([held.issuperset(cell) for cell in embedded.cells], np.bool_)
                if embedded.literals is not None:
                    pinned |= is_held[embedded.literals[np.arange(len(word)), word]]
                if pinned.all():
                    continue
                pins[pinned] = word[pinned]
            freed[r] = Freed(numbers, np.isfinite(row.pinned(pins)))
        answer = incumbent.parts.solve(turn, seconds, best.solution.words, freed, best.solution.free, held)
        incumbent.accept(turn, answer)
        if is_whole and answer.solution:
            turn.search.raise_bound(answer.bound)
        return answer.solution is not None and answer.solution.cost <= answer.bound
