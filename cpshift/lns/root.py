"""The master LP of a whole problem: its bound, and the prices that the other moves start from."""

import math
import threading

from cpshift.graph.symbols import Floats
from cpshift.lns.keeper import Keeper
from cpshift.pricing.dive import RHO, converge, shares
from cpshift.pricing.linked import Roster
from cpshift.pricing.master import WIDTHS, Master, Prices
from cpshift.pricing.portions import everything, master_of
from cpshift.pricing.steps import MULTIPLIER

_EARLY, _LATE = 4, 30  # the turns after which others may use the prices, and after which they count as calm
_POLISH = 20  # the most turns for the bound, once the prices are calm


class Root:
    """`shown` is a copy of the LP for other threads to read, and `shares` has its cells, for rows of one word.

    `calm` counts the turns since its value stopped moving much. It is settled once more of them would not help.
    """

    def __init__(self, keeper: Keeper) -> None:
        self._linked, self._search, self._prove, self._lock = (
            keeper.linked,
            keeper.search,
            keeper.prove,
            threading.Lock(),
        )
        self._master: Master | None = None
        self.shown: Master | None = None
        self.shares: dict[int, Floats] = {}
        self._turns, self.calm, self.is_settled = 0, 0, False

    @property
    def exists(self) -> bool:
        return self._master is not None

    def seed(self, roster: Roster, multipliers: Floats | None = None) -> None:
        """Set up the LP from the first roster in which no row lacks a word."""
        if not self.exists and all(len(words) >= row.least for row, words in zip(self._linked.rows, roster)):
            prices = Prices(self._linked)
            if multipliers is not None:
                prices.state[:, MULTIPLIER] = multipliers
            prices.stiffen(RHO)
            self._master = master_of(prices, roster, everything(roster))

    def prices(self) -> Prices:
        return Prices(self._linked, self.shown.prices if self.shown else None)

    def advance(self, rounds: int = 10) -> None:
        """Some more rounds, and the bound, by beams that widen as the prices calm down."""
        with self._lock:
            if (master := self._master) is None:
                return
            search, scale, before = self._search, self._linked.scale, master.value
            rounds *= math.ceil(20 / max(len(master.blocks), 1))
            converge(master, 0.0 if self.calm else 0.01 * scale, rounds, math.inf, search.give_way)
            value, bound = master.value, master.bound(search.give_way, WIDTHS[: 1 + 2 * self.calm])
            self._prove(bound)
            self._turns, moved = self._turns + 1, abs(value - before)
            if self.calm or moved < scale + 2e-3 * abs(value - bound) or self._turns > _LATE:
                self.calm += 1
                is_tight = moved < 0.01 * scale and search.bound >= value - 1e-3 * scale
                self.is_settled = is_tight or self.calm > _POLISH
            if self.calm or self._turns >= _EARLY:
                self.shares = {block.r: shares(master, block) for block in master.blocks if block.row.most == 1}
                self.shown = master.copy()
