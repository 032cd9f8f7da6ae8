"""The moves that the master problem gives: the root LP, moving prices, dives and branching."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from cpshift.lns.keeper import Keeper
from cpshift.lns.loop import Neighbourhood, Turn
from cpshift.lns.root import Root
from cpshift.pricing import portions
from cpshift.pricing.dive import TOLERANCE, converge, dive
from cpshift.pricing.linked import Roster
from cpshift.pricing.portions import Portion
from cpshift.pricing.tree import Tree
from cpshift.pricing.walk import Walk

Choose = Callable[[Roster, Generator, float], Portion]
_PROMISE = 0.7  # of the least step in cost, by which a portion's LP must beat the roster to be worth a dive
_NEAR = 50  # the gap, in the problem's scale, below which branching may close it
_WALK_MOVES = 3000  # in the longest cycle of moving prices
_FROZEN = 1e4  # a stiffness at which the prices are the true costs


class DpMoves:
    def __init__(self, keeper: Keeper) -> None:
        self._keeper, self._linked, self._search = keeper, keeper.linked, keeper.search
        self.root, self._walks = Root(keeper), 0
        self._tree: Tree | None = None

    def neighbourhoods(self) -> list[Neighbourhood[Any]]:
        root, linked = self.root, self._linked

        def has_prices() -> bool:
            return root.shown is not None and self._has_solution()

        def price(name: str, share: float, ready: Callable[[], bool]) -> Neighbourhood[Any]:
            return Neighbourhood(name, lambda _: root.advance(), share=share, ready=ready, at_once=1)

        choosers: dict[str, Choose] = {
            "some rows": portions.some_words,
            "a window": partial(portions.window, linked),
            "both": lambda roster, rng, size: portions.window(
                linked, roster, rng, size, size ** rng.uniform(0.25, 0.75)
            ),
            "disagreement": lambda *given: portions.doubts(root.shares, *given),
        }
        return [
            price("prices", 1e3, lambda: root.exists and not root.calm),
            price("bound", 0.1, lambda: root.calm > 0 and not root.is_settled),
            Neighbourhood("moving prices", self._walk, share=0.1, ready=self._has_solution),
            Neighbourhood("dive", self.dive, share=0.3, ready=has_prices),
            Neighbourhood("branching", self._branch, share=0.6, ready=self._may_branch),
            *(
                Neighbourhood(f"dive on {name}", partial(self._dive_on, choose), 0.2, (0.02, 1.0), 0.2, has_prices)
                for name, choose in choosers.items()
            ),
        ]

    def _is_over(self) -> bool:
        return self._search.give_way()

    def _has_solution(self) -> bool:
        return self._search.ceiling < math.inf

    def _may_branch(self) -> bool:
        root, search, linked = self.root, self._search, self._linked
        is_near = (root.calm > 1 or root.is_settled) and search.ceiling - search.bound < _NEAR * linked.scale
        if (
            self._tree is None
            and is_near
            and root.shown
            and (linked.counting or any(row.most == 1 for row in linked.rows))
        ):
            self._tree = Tree(root.shown, search.bound)
        return self._tree is not None and self._tree.is_open

    def _branch(self, turn: Turn[Any]) -> None:
        """A node is beaten once its bound is within a step of the best."""
        assert self._tree is not None
        for _ in range(10):
            if roster := self._tree.grow(turn.rng, self._search.ceiling - 0.999 * self._keeper.step, self._is_over):
                self._keeper.offer(turn, roster)
        self._keeper.prove(min(self._tree.bound, self._search.ceiling - 0.999 * self._keeper.step))

    def _ceiling(self) -> float:
        return self._search.ceiling + TOLERANCE * self._linked.scale

    def dive(self, turn: Turn[Any]) -> None:
        if self.root.shown and (roster := dive(self.root.shown.copy(), turn.rng, self._ceiling(), self._is_over)):
            self._keeper.offer(turn, roster)

    def _dive_on(self, choose: Choose, turn: Turn[Any]) -> bool | None:
        """A portion grows while its LP promises nothing, and shrinks while dives fail to keep the promise."""
        best, tangled = self._keeper.roster, self._keeper.tangled
        portion = choose(best, turn.rng, turn.size)
        if 2 * len(tangled) < len(best) and turn.rng.random() < 0.5:
            portion = {r: freed for r, freed in portion.items() if r not in tangled}
        master, goal = (
            portions.master_of(self.root.prices(), best, portion),
            self._search.ceiling - _PROMISE * self._keeper.step,
        )
        rounds = 12 * math.ceil(10 / max(len(master.blocks), 1))
        if not converge(master, TOLERANCE * self._linked.scale, rounds, goal, self._is_over) or master.value > goal:
            return True
        if roster := dive(master, turn.rng, self._ceiling(), self._is_over):
            self._keeper.offer(turn, roster, best)
        return None if turn.gain else False

    def _walk(self, turn: Turn[Any]) -> None:
        """One cycle of moving prices from the best roster, in which they stiffen; each is longer than the last."""
        rng, best, search = turn.rng, self._keeper.roster, self._search
        self.root.seed(best)
        self._walks += 1
        walk = Walk(self.root.prices(), best, rng)
        sweeps = int(min(4 * 1.5 ** min(self._walks, 20), _WALK_MOVES / (1 + sum(map(len, best)))) + 3)
        first = 0.03 * 100 ** rng.random()
        noise = first * 0.1 ** rng.random()
        warm = [(rho, noise, 0.3) for rho in np.geomspace(first, max(10 * first, 1), sweeps).tolist()]
        found, score = None, (math.inf, math.inf)
        for settings in [*warm, *[(_FROZEN, 0.0, 0.0)] * 2]:
            walk.sweep(*settings, self._is_over)
            if (now := walk.score()) <= score:
                found, score = [list(words) for words in walk.roster], now
            if search.is_over or (not turn.repeatable and search.seconds_left < 0.05 * search.seconds):
                break
        if found:
            self._keeper.offer(turn, found)
