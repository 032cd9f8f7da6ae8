"""The master problem's data: rows, which each choose words, and links, which price sums over them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from cpshift.graph.symbols import Floats, Ints
from cpshift.pricing import steps
from cpshift.pricing.penalty import Penalty
from cpshift.pricing.pricer import Pricer

_WIDTHS = (16, 16, 16, 64, 64, 256, 1024)


class Column(NamedTuple):
    """One word of a row: its own cost, and what it adds to some links. Without slots it stands for no word."""

    cost: float
    links: Ints
    amounts: Floats
    slots: Ints
    word: Ints  # the symbol at each position


Roster = list[list[Column]]  # the words of each row


class Links(NamedTuple):
    """Each link's penalty has `values` at its `points`, and slope k before point k. The outer slopes are infinite."""

    points: Floats
    values: Floats
    slopes: Floats
    unit: Floats  # what one word typically adds

    @classmethod
    def of(cls, penalties: Sequence[Penalty], unit: Floats) -> "Links":
        width = 2 + max((len(penalty.hinges) for penalty in penalties), default=0)
        points, values = np.zeros((2, len(penalties), width))
        slopes = np.full((len(penalties), width + 1), math.inf)
        for k, penalty in enumerate(penalties):
            padded = [*penalty.points, *[penalty.high] * width][:width]
            points[k], values[k] = padded, [penalty.at(point) for point in padded]
            slopes[k, : 2 + len(penalty.hinges)] = -math.inf, *penalty.slopes
        return cls(points, values, slopes, unit)

    def within(self, k: int, low: float, high: float) -> "Links":
        """The same, with a narrower hard range for one link."""
        points, values = self.points.copy(), self.values.copy()
        points[k] = points[k].clip(low, high)
        values[k] = np.interp(points[k], self.points[k], self.values[k])
        return self._replace(points=points, values=values)

    def missed(self, totals: Floats) -> Floats:
        """How far each total lies outside its hard range, in the link's unit."""
        return np.abs(totals - totals.clip(self.points[:, 0], self.points[:, -1])) / self.unit

    def cost(self, totals: Floats) -> float:
        """The penalties, each taken at the nearest total of its hard range."""
        totals = totals.clip(self.points[:, 0], self.points[:, -1])
        link, piece = np.arange(len(totals)), (self.points[:, 1:] <= totals[:, None]).sum(axis=1)
        past = totals - self.points[link, piece]
        return float(self.values[link, piece].sum() + past[past > 0] @ self.slopes[link, piece + 1][past > 0])


class Free(NamedTuple):
    """Variables beside the rows, taken as continuous. `entries` is a sparse matrix, by variable and link."""

    low: Floats
    high: Floats
    cost: Floats
    entries: Any


@dataclass(eq=False)
class Row:
    """From `least` to `most` words. `cost` is by slot, and `entries` a sparse matrix by slot and link.

    Each word less than `most` costs `idle`. Rows of one `kind` are equal.
    """

    pricer: Pricer
    cost: Floats
    entries: Any
    least: int
    most: int
    idle: float
    kind: int

    def __post_init__(self) -> None:
        entries, graph = self.entries, self.pricer.graph
        self.links, local = np.unique(entries.indices, return_inverse=True)
        self.links = self.links.astype(np.int32)
        self._first, self._local, self._amounts = (
            entries.indptr.astype(np.uint32),
            local.astype(np.uint32),
            entries.data,
        )
        self._slot = np.repeat(np.arange(len(self.cost), dtype=np.uint32), np.diff(entries.indptr))
        self.typical = np.bincount(local, entries.data) / np.bincount(local)  # what it adds to each of its links
        self.no_word = Column(
            self.idle, self.links[:0], self._amounts[:0], np.zeros(0, np.uint32), np.full(graph.n, -1)
        )

    def cheapest(
        self, cost: Floats, prices: Floats, multipliers: Floats, width: int, below: float = math.inf
    ) -> tuple[float, float, Column | None]:
        """The least of a word's cost by slot plus its links' prices, a bound on that, and the word if below."""
        priced = cost.copy()
        steps.add_prices(self._slot, self._local, self._amounts, prices, priced)
        found = self.pricer.cheapest(priced, multipliers, width, below)
        if found.cost == math.inf:
            return found.cost, found.bound, None
        return found.cost, found.bound, self.column(found.slots, found.penalty)

    def insist(self, cost: Floats, prices: Floats, multipliers: Floats) -> tuple[float, float, Column | None]:
        """The same, with wider beams until there is a word, or a proof that there is none, or no more room."""
        for width in _WIDTHS:
            least, bound, column = self.cheapest(cost, prices, multipliers, width)
            if column or bound == math.inf:
                break
        return least, bound, column

    def column(self, slots: Ints, penalty: float) -> Column:
        graph, totals, word = self.pricer.graph, np.zeros(len(self.links)), np.empty(self.pricer.graph.n, np.int64)
        runs = graph.label, graph.start, graph.length
        cost = steps.describe(
            slots, self.cost, self._first, self._local, self._amounts, graph.arcs, *runs, totals, word
        )
        (used,) = totals.nonzero()
        return Column(cost + penalty, self.links[used], totals[used], slots, word)

    def column_of(self, slots: Ints) -> Column:
        """The column of a known derivation."""
        only = np.full(len(self.cost), math.inf)
        only[slots] = only[self.pricer.graph.arcs] = 0.0
        return self.column(slots.astype(np.uint32), self.pricer.cheapest(only).cost)

    def pinned(self, word: Ints) -> Floats:
        """The costs by slot for the words that agree with one in which -1 leaves a position open."""
        graph, cost = self.pricer.graph, self.cost.copy()
        steps.pin(word, graph.label, graph.start, graph.length, cost[graph.arcs :])
        return cost


@dataclass(eq=False)
class Linked:
    """Minimize `constant`, the costs of the words and of the free variables, and the penalties of the links."""

    rows: list[Row]
    links: Links
    free: Free
    constant: float
    is_infeasible: bool = False
    counting: Sequence[int] = ()  # links that count the words of a row of many, for branching

    @cached_property
    def scale(self) -> float:
        """The size of the costs that decide between good solutions: the median of the small slopes and of the costs."""
        slopes = np.abs(self.links.slopes) * self.links.unit[:, None]
        gentle = np.where(slopes > 0, slopes, math.inf).min(axis=1, initial=math.inf)
        kinds = [gentle, np.abs(self.free.cost), np.abs(np.concatenate([row.cost for row in self.rows[:20]]))]
        medians = [np.median(known) for sizes in kinds if len(known := sizes[(sizes > 0) & (sizes < math.inf)])]
        return float(np.exp(np.mean(np.log(medians)))) if medians else 1.0

    @cached_property
    def has_choices(self) -> bool:
        """Whether there are free variables, and each can step by itself: no equation holds two of them."""
        shared = np.bincount(self.free.entries.indices, minlength=len(self.links.unit)) > 1
        return bool(len(self.free.cost)) and not (shared & (self.links.points[:, 0] == self.links.points[:, -1])).any()

    def totals(self, roster: Roster) -> Floats:
        columns = [column for words in roster for column in words] or [self.rows[0].no_word]
        links, amounts = (np.concatenate([column[k] for column in columns]) for k in (1, 2))
        return np.bincount(links, amounts, len(self.links.unit)).astype(np.float64)

    def score(self, roster: Roster, values: Floats | None = None) -> tuple[float, float]:
        """By how much a roster misses the hard links and the rows' least words, and its cost.

        Without `values` for the free variables, their costs and their links are left out.
        """
        totals, links, cost = self.totals(roster), self.links, self.own_cost(roster)
        if len(self.free.cost) and values is None:
            totals, links = totals[self._plain], Links(*(column[self._plain] for column in links))
        elif values is not None and len(values):
            totals, cost = totals + values @ self.free.entries, cost + float(self.free.cost @ values)
        lacking = sum(max(row.least - len(words), 0) for row, words in zip(self.rows, roster))
        return float(links.missed(totals).sum()) + lacking, cost + links.cost(totals)

    @cached_property
    def _plain(self) -> Ints:
        return np.setdiff1d(np.arange(len(self.links.unit)), self.free.entries.indices)

    def own_cost(self, roster: Roster) -> float:
        """The cost but for the links and the free variables."""
        idle = sum(row.idle * (row.most - len(words)) for row, words in zip(self.rows, roster) if len(words) < row.most)
        return self.constant + idle + sum(column.cost for words in roster for column in words)
