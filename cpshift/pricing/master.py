"""The master LP, by column generation and the method of multipliers.

Each block holds weights on some words of one row. `steps.sweep` moves them on smoothed penalties, and the smoothed
slopes are the prices for new words. Any prices give a valid Lagrangian bound, so nothing needs solving exactly. Against
the simplex method this has no degenerate stalls, and its cost grows only with the entries of the columns.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from dataclasses import dataclass, field, replace

import numpy as np

from cpshift.graph.symbols import Floats, Ints
from cpshift.pricing import steps
from cpshift.pricing.linked import Column, Linked, Roster, Row
from cpshift.pricing.pricer import WIDTH
from cpshift.pricing.steps import MULTIPLIER, PRICE, RHO, TOTAL

WIDTHS = (16, 16, 256, 256, 2048, 2048, 16_384)  # of the beams for a bound
_SPARE = 10  # columns without weight that a block keeps, beyond as many as have some


class Prices:
    """The state of the links: their totals, multipliers and prices; and for each row, its pricer's multipliers."""

    def __init__(self, linked: Linked, earlier: "Prices | None" = None) -> None:
        self.linked, links = linked, linked.links
        self.state, self.rho = np.zeros((len(links.unit), 5)), 0.0
        if earlier:
            self.state[:], self.rho = earlier.state, earlier.rho
            self.of_rows: list[Floats] = [multipliers.copy() for multipliers in earlier.of_rows]
        else:
            steepest = np.where(links.slopes < math.inf, links.slopes, -math.inf).max(axis=1, initial=-math.inf)
            self.state[:, MULTIPLIER] = np.minimum(steepest, 0)
            self.of_rows = [row.pricer.multipliers() for row in linked.rows]
        self._all, self._level = np.arange(len(links.unit), dtype=np.int32), np.zeros(len(links.unit))

    def stiffen(self, rho: float) -> None:
        """Set how fast a price follows its total, in the problem's scale."""
        self.rho, self.state[:, RHO] = rho, rho * self.linked.scale / self.linked.links.unit**2
        self.refresh()

    def refresh(self) -> None:
        self.state[:, PRICE] = self.at(self._all, self._level)

    def at(self, links: Ints, ahead: Floats) -> Floats:
        prices = np.empty(len(links))
        steps.look(links, ahead, self.linked.links.points, self.linked.links.slopes, self.state, prices)
        return prices

    def beside_rows(self, prices: Floats) -> tuple[float, float]:
        """What the links and the free variables add to the Lagrangian bound, and the size of those terms."""
        links, free = self.linked.links, self.linked.free
        terms = (links.values - prices[:, None] * links.points).min(axis=1)
        if len(free.cost):
            reduced = free.cost + free.entries @ prices
            terms = np.r_[terms, np.minimum(reduced * free.low, reduced * free.high)]
        return float(terms.sum()), float(np.abs(terms).sum())


@dataclass(eq=False)
class Block:
    """`mass` words of a row, or up to so many, that agree with `pins`."""

    r: int
    row: Row
    mass: int
    is_optional: bool
    pins: Ints  # a symbol or -1 for each position
    cost: Floats
    place: int = 0
    columns: list[Column] = field(default_factory=list)


class Master:
    """The LP for some blocks, beside the words that are `held`."""

    def __init__(self, prices: Prices, held: Roster, blocks: list[Block], seeds: Iterable[list[Column]]) -> None:
        """Each block starts with its seeds, and with no word for the rest of its mass."""
        self.prices, self.linked, self.held, self.blocks = prices, prices.linked, held, blocks
        self._held_totals = self.linked.totals(held)
        self._held_cost = self.linked.own_cost(held) - sum(block.mass * block.row.idle for block in blocks)
        free, shares = self.linked.free, np.array([min(block.mass, 200) for block in blocks])
        rooms = np.minimum(24 + 4 * len(prices.state) * shares // max(shares.sum(), 1), 200 * shares)
        first = np.cumsum([0, *rooms, *[2] * len(free.cost)])
        self._range, self._room = np.column_stack([first[:-1], first[:-1]]), np.diff(first)
        self._size = np.zeros(first[-1], np.int64)
        self._link, self._amount = np.zeros((first[-1], 1), np.uint32), np.zeros((first[-1], 1))
        self._cost, self._weight, self._reduced = np.zeros((3, first[-1]))
        for b, (block, words) in enumerate(zip(blocks, seeds)):
            block.place = b
            if block.is_optional:
                self._weight[self.add(block, block.row.no_word)] += block.mass - len(words)
            for column in words:
                self._weight[self.add(block, column)] += 1
        for v, j in enumerate(first[len(blocks) : -1].tolist()):
            entries = slice(free.entries.indptr[v], free.entries.indptr[v + 1])
            for k, end in enumerate((free.low[v], free.high[v])):
                self._write(j + k, free.cost[v] * end, free.entries.indices[entries], free.entries.data[entries] * end)
            upper = np.clip(-free.low[v] / max(free.high[v] - free.low[v], 1), 0, 1)
            self._range[len(blocks) + v, 1], self._weight[j : j + 2] = j + 2, (1 - upper, upper)
        self.recount()

    def copy(self) -> "Master":
        other = copy(self)
        vars(other).update({name: value.copy() for name, value in vars(self).items() if isinstance(value, np.ndarray)})
        other.prices, other.held = Prices(self.linked, self.prices), [list(words) for words in self.held]
        other.blocks = [replace(block, pins=block.pins.copy(), columns=list(block.columns)) for block in self.blocks]
        return other

    def _write(self, j: int, cost: float, links: Ints, amounts: Floats) -> None:
        if (more := len(links) - self._link.shape[1]) > 0:
            self._link, self._amount = (np.pad(old, [(0, 0), (0, more + 4)]) for old in (self._link, self._amount))
        self._size[j], self._cost[j], self._reduced[j] = len(links), cost, -math.inf
        self._link[j, : len(links)], self._amount[j, : len(links)] = links, amounts

    def weights(self, block: Block) -> Floats:
        return self._weight[slice(*self._range[block.place].tolist())]

    def add(self, block: Block, column: Column) -> int:
        """Add a column without weight, in place of the poorest if there are enough. Returns its number."""
        low, high = self._range[block.place].tolist()
        idle = self._weight[low:high] == 0
        idle[:1] &= not block.is_optional  # its first column is no word, which pricing would not bring back
        if high - low < self._room[block.place] and 2 * np.count_nonzero(idle) < _SPARE + high - low:
            self._range[block.place, 1], j = high + 1, high
            block.columns.append(column)
        else:
            j = low + int(
                np.where(idle, self._reduced[low:high], -math.inf).argmax()
                if idle.any()
                else self._weight[low + 1 : high].argmin() + 1
            )
            if weight := self._weight[j]:
                old = block.columns[j - low]
                self.prices.state[old.links, TOTAL] -= weight * old.amounts
                self.prices.state[column.links, TOTAL] += weight * column.amounts
            block.columns[j - low] = column
        self._write(j, *column[:3])
        return j

    def keep(self, block: Block, weights: Floats, kept: Iterable[int]) -> None:
        """Keep only some of a block's columns, with these weights scaled to its mass. Call `recount` afterwards."""
        low, high = self._range[block.place].tolist()
        kept = list(kept) if block.mass else []
        old, new = low + np.array(kept, np.int64), slice(low, low + len(kept))
        weights = weights[kept] if weights[kept].any() else np.ones(len(kept))
        for array in self._size, self._link, self._amount, self._cost, self._reduced:
            array[new] = array[old]
        self._weight[low:high] = 0
        self._weight[new] = weights * (block.mass / weights.sum()) if kept else 0
        self._range[block.place, 1], block.columns = new.stop, [block.columns[k] for k in kept]

    def hold(self, block: Block, column: Column) -> None:
        """Take a word out of the LP for good. Follow with `keep`."""
        block.mass -= 1
        self._held_cost += column.cost
        self._held_totals[column.links] += column.amounts
        if len(column.slots):
            self.held[block.r].append(column)

    def recount(self) -> None:
        (used,) = self._weight.nonzero()
        amounts = (
            self._amount[used] * self._weight[used, None] * (np.arange(self._link.shape[1]) < self._size[used, None])
        )
        totals = self._held_totals.copy()
        totals += np.bincount(self._link[used].ravel(), amounts.ravel(), len(totals))[: len(totals)]
        self.prices.state[:, TOTAL] = totals
        self.prices.refresh()

    def sweep(self, times: int, step: float, some: Ints | None = None) -> None:
        """Move the weights, or those in some ranges of columns, and then the multipliers by a step."""
        blocks = self._range if some is None else some
        columns = self._size, self._link, self._amount, self._cost, self._weight, self._reduced
        steps.sweep(
            times, step, blocks, *columns, self.linked.links.points, self.linked.links.slopes, self.prices.state
        )

    def free_values(self) -> Floats:
        free, lower = self.linked.free, self._range[len(self.blocks) :, 0]
        return free.low + self._weight[lower + 1] * (free.high - free.low)

    def round_free(self) -> Floats:
        """Give each free variable the nearest whole value, and return those."""
        free, lower = self.linked.free, self._range[len(self.blocks) :, 0]
        above = self._weight[lower + 1] * (free.high - free.low)
        self._weight[lower + 1] = np.rint(above) / np.maximum(free.high - free.low, 1)
        self._weight[lower] = 1 - self._weight[lower + 1]
        self.prices.state[:, TOTAL] += (np.rint(above) - above) @ free.entries
        return free.low + np.rint(above)

    def learn(self, step: float) -> None:
        """Move the multipliers alone."""
        self.prices.refresh()
        self.sweep(1, step, self._range[:0])

    @property
    def value(self) -> float:
        """The Lagrangian at the present weights and prices, which tends to the LP's value."""
        totals, prices = self.prices.state[:, TOTAL], self.prices.state[:, PRICE]
        links = self.linked.links
        own = (links.values + prices[:, None] * (totals[:, None] - links.points)).min(axis=1).sum()
        return float(self._held_cost + self._cost @ self._weight + own)

    def generate(self, blocks: Iterable[Block], is_over: Callable[[], bool]) -> float:
        """Price each block in turn, and let its new word move the prices. Returns by how much words were missing."""
        gap, state = 0.0, self.prices.state
        for block in blocks:
            if is_over():
                break
            low, high = (own := self._range[block.place : block.place + 1])[0].tolist()
            self.sweep(1, 0.0, own)
            prices = state[:, PRICE]
            known = self._least(low, high)
            tiny = 1e-4 * self.linked.scale
            least, _, column = block.row.cheapest(
                block.cost, prices[block.row.links], self.prices.of_rows[block.r], WIDTH, known - tiny
            )
            if column:
                gap += (known - least) * min(block.mass, max(1, self._words(block)))
                self.add(block, column)
                self.sweep(2, 0.0, own)
        return gap

    def _words(self, block: Block) -> float:
        if block.mass == 1:
            return 1
        return sum(w for w, column in zip(self.weights(block).tolist(), block.columns) if len(column.slots))

    def _least(self, low: int, high: int) -> float:
        return steps.least(low, high, self._size, self._link, self._amount, self._cost, self.prices.state)

    def bound(self, is_over: Callable[[], bool], widths: Sequence[int]) -> float:
        """The Lagrangian bound at the present prices. Equal blocks are priced once, and get the same new word."""
        prices = self.prices.state[:, PRICE].copy()
        bound, size = self.prices.beside_rows(prices)
        bound += self._held_cost + float(self._held_totals @ prices)
        found: dict[tuple[int, int], tuple[float, Column | None]] = {}
        for block in self.blocks:
            if (key := (block.row.kind, 0 if block.cost is block.row.cost else id(block))) not in found:
                found[key] = self._least_word(block, prices[block.row.links], is_over, widths)
            least, column = found[key]
            bound += block.mass * (min(least, block.row.idle) if block.is_optional else least)
            size += block.mass * np.abs(prices[block.row.links] * block.row.typical).sum()
            if column:
                self.add(block, column)
        return float(bound - 1e-12 * (size + abs(bound) + abs(self._held_cost)))

    def _least_word(
        self, block: Block, prices: Floats, is_over: Callable[[], bool], widths: Sequence[int]
    ) -> tuple[float, Column | None]:
        """A bound on a block's words, by wider beams until it is tight; and a better word than it has, if found."""
        known, bound, best = self._least(*self._range[block.place].tolist()), -math.inf, None
        for width in widths:
            if known - bound <= 1e-4 * self.linked.scale or is_over():
                break
            cost, least, column = block.row.cheapest(block.cost, prices, self.prices.of_rows[block.r], width, known)
            bound = max(bound, least)
            if cost < known - 1e-4 * self.linked.scale:
                known, best = cost, column
        return bound, best


def blocks_of(linked: Linked, r: int, held: int, pins: Ints | None = None) -> list[Block]:
    """The blocks for the words of a row beyond so many: those that it must have, and those that it may."""
    row = linked.rows[r]
    cost = row.cost if pins is None else row.pinned(pins)
    pins = np.full(row.pricer.graph.n, -1) if pins is None else pins
    needed = max(row.least - held, 0)
    masses = (needed, False), (row.most - held - needed, True)
    return [Block(r, row, mass, is_optional, pins.copy(), cost) for mass, is_optional in masses if mass > 0]
