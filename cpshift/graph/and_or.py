"""The and/or graph as flat arrays, and the passes over it that everything else builds on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from cpshift.graph.symbols import Bools, Floats, Ints, Word


class Cheapest(NamedTuple):
    cost: float
    word: Word


@dataclass(frozen=True, eq=False, repr=False)
class AndOr:
    """An and/or graph without dead nodes, as flat arrays in topological order.

    Every node spans `length` positions from `start`. Node 0 is the empty word, and the other nodes below
    `leaves` are runs of the symbol `symbols[label]`. The rest are or-nodes, named `names[label]`, and the last is
    the root. Node v derives its span by any one of the arcs `first[v]` to `first[v + 1] - 1`. An arc is an
    and-node: it joins the earlier nodes `left` and `right` at a `cost`, by the transition or production
    `rules[rule]` (-1 for none). The graph of an empty language has node 0 alone, and says `why`.
    """

    n: int
    symbols: Word
    names: Sequence[Any]
    rules: Sequence[Any]
    leaves: int
    label: Ints
    start: Ints
    length: Ints
    first: Ints
    left: Ints
    right: Ints
    cost: Floats
    rule: Ints
    why: str = ""

    @classmethod
    def assemble(
        cls, n: int, symbols: Word, names: Sequence[Any], rules: Sequence[Any], leaves: int,
        nodes: tuple[Any, Any, Any], arcs: tuple[Any, Any, Any, Any, Any], why: str = "",
    ) -> Self:  # fmt: skip
        """A graph from live nodes (label, start, length) in order, and arcs (head, left, right, cost, rule) in any."""
        label, start, length = (np.asarray(column, np.int32) for column in nodes)
        head = np.asarray(arcs[0], np.int32)
        order = np.argsort(head, kind="stable")
        left, right, rule = (np.asarray(arcs[k], np.int32)[order] for k in (1, 2, 4))
        first = np.searchsorted(head[order], np.arange(len(label) + 1)).astype(np.int32)
        cost = np.asarray(arcs[3], np.float64)[order]
        return cls(n, symbols, names, rules, leaves, label, start, length, first, left, right, cost, rule, why)

    @classmethod
    def nothing(cls, n: int, symbols: Word, why: str) -> Self:
        """The graph of an empty language."""
        return cls.assemble(n, symbols, (), (), 1, ([0], [0], [0]), ([], [], [], [], []), why)

    @property
    def nodes(self) -> int:
        return len(self.label)

    @property
    def arcs(self) -> int:
        return len(self.left)

    @property
    def root(self) -> int:
        return self.nodes - 1

    @property
    def is_empty(self) -> bool:
        return self.arcs == 0

    @cached_property
    def head(self) -> Ints:
        """The or-node of each arc."""
        return np.repeat(np.arange(self.nodes, dtype=np.int32), np.diff(self.first))

    @cached_property
    def position(self) -> Ints:
        """Where the span of each arc begins."""
        return self.start[self.head]

    @cached_property
    def is_path(self) -> bool:
        """Whether each arc reads one position and leads on to the next, as an automaton's does."""
        reads = (self.left > 0) & (self.left < self.leaves) & (self.length[self.left] == 1)
        return bool(self.arcs and reads.all() and ((self.right == 0) | (self.right >= self.leaves)).all())

    def on_leaves(self, table: Any) -> Any:
        """For each leaf, the sum of a finite table over its run."""
        running = np.vstack([np.zeros((1, table.shape[1]), table.dtype), table.cumsum(axis=0)])
        label, start, length = (column[1 : self.leaves] for column in (self.label, self.start, self.length))
        sums = np.where(length == 1, table[start, label], running[start + length, label] - running[start, label])
        return np.concatenate([np.zeros(1, table.dtype), sums])

    def on_arcs(self, table: Any) -> Any:
        """For each arc, the sum of a finite table over the runs directly below it."""
        value = np.zeros(self.nodes, table.dtype)
        value[: self.leaves] = self.on_leaves(table)
        return value[self.left] + value[self.right]

    def in_use(self) -> Bools:
        """For each position and symbol, whether some word has it there."""
        runs = slice(1, self.leaves)
        change = np.zeros((self.n + 1, len(self.symbols)), np.int64)
        np.add.at(change, (self.start[runs], self.label[runs]), 1)
        np.add.at(change, (self.start[runs] + self.length[runs], self.label[runs]), -1)
        return change.cumsum(axis=0)[:-1] > 0

    def values(self, table: Floats) -> Floats:
        """The least cost of each node, under a table with a column per symbol."""
        from cpshift.graph import kernels

        value, total = np.empty(self.nodes), np.zeros((len(table) + 1, table.shape[1]))
        kernels.leaf_values(
            table, total, np.zeros(total.shape, np.int32), self.label, self.start, self.length, self.leaves, value
        )
        kernels.inside(self.first, self.left, self.right, self.cost, self.leaves, self.nodes, value)
        return value

    def through(self, table: Floats) -> Floats:
        """The least cost of a word through each arc, under a table with a column per symbol."""
        from cpshift.graph import kernels

        around, through = np.full(self.nodes, np.inf), np.empty(self.arcs)
        kernels.outside(self.first, self.left, self.right, self.cost, self.values(table), around, through)
        return through

    def subgraph(self, keep: Bools, why: str = "no word is left") -> Self:
        """The graph of the arcs kept, pruned again."""
        from cpshift.graph import kernels

        keep, (alive, used) = np.array(keep, np.bool_), np.zeros((2, self.nodes), np.bool_)
        kernels.prune(self.first, self.left, self.right, self.leaves, keep, alive, used)
        if not keep.any():
            return self.nothing(self.n, self.symbols, self.why or why)
        number = (np.cumsum(used) - 1).astype(np.int32)
        before = np.concatenate(([0], np.cumsum(keep))).astype(np.int32)
        return replace(
            self,
            leaves=int(used[: self.leaves].sum()),
            label=self.label[used],
            start=self.start[used],
            length=self.length[used],
            first=before[self.first[np.append(used, True)]],
            left=number[self.left[keep]],
            right=number[self.right[keep]],
            cost=self.cost[keep],
            rule=self.rule[keep],
        )
