"""Moving prices on whole words: take one out, and put in the cheapest at the smoothed slopes of the links.

At true costs such moves soon stall, since mending one link means spoiling another first. Here each link's multiplier
follows its price, so that a shortage grows dearer until somebody covers it.
"""

import math
from collections.abc import Callable

from numpy.random import Generator

from cpshift.pricing.linked import Column, Roster
from cpshift.pricing.master import Master, Prices
from cpshift.pricing.pricer import WIDTH
from cpshift.pricing.steps import TOTAL

_TICKS = 4  # how often in a sweep the multipliers move


class Walk:
    def __init__(self, prices: Prices, roster: Roster, rng: Generator) -> None:
        self.prices, self.linked, self.rng = prices, prices.linked, rng
        self.roster = [list(words) for words in roster]
        self.is_hopeless = False  # whether some row is proved to have no word
        self._free = Master(prices, self.roster, [], [])  # it moves the free variables and the multipliers
        self._values = self._free.round_free() if self.linked.has_choices else None

    def score(self) -> tuple[float, float]:
        return self.linked.score(self.roster, self._values)

    def sweep(self, rho: float, noise: float, step: float, is_over: Callable[[], bool]) -> None:
        """Move each word once, and try one more for each row that may have it."""
        self.prices.stiffen(rho)
        rows = self.linked.rows
        turns = [r for r, words in enumerate(self.roster) for _ in range(min(len(words) + 1, rows[r].most))]
        for done, r in enumerate(self.rng.permutation(turns).tolist(), 1):
            if is_over():
                return
            words, row = self.roster[r], rows[r]
            adds = len(words) < row.least or (len(words) < row.most and self.rng.random() * (len(words) + 1) < 1)
            self._move(r, None if adds else words.pop(0), noise)
            if done % (every := math.ceil(len(turns) / _TICKS)) == 0:
                self.prices.refresh()
                self._free.sweep(1, 0.0)
                self._values = None if self._values is None else self._free.round_free()
                self._free.learn(step * every / len(turns))

    def _move(self, r: int, old: Column | None, noise: float) -> None:
        row, words, state = self.linked.rows[r], self.roster[r], self.prices.state
        if old:
            state[old.links, TOTAL] -= old.amounts
        prices = self.prices.at(row.links, row.typical)
        if noise:
            shake = self.rng.random(len(prices)) - 0.5
            prices += noise * self.linked.scale * shake / self.linked.links.unit[row.links]
        if old is None and len(words) < row.least:
            least, bound, new = row.insist(row.cost, prices, self.prices.of_rows[r])
            self.is_hopeless |= bound == math.inf
        else:
            least, _, new = row.cheapest(row.cost, prices, self.prices.of_rows[r], WIDTH)
        if old and (kept := old.cost + float(prices[row.links.searchsorted(old.links)] @ old.amounts)) < least:
            least, new = kept, old
        if new and (len(words) < row.least or least < row.idle):
            words.append(new)
            state[new.links, TOTAL] += new.amounts
