"""A model's variables in terms of what its rows derive.

The columns are the slots of each row's graph, its arcs and then its leaves, and after all those the model's free
variables, which no row decides. Every variable that is not hidden is `matrix` times the columns, plus `constant`.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from cpshift.constraints.embedded import Embedded, Spelt
from cpshift.finding.reading import Reading
from cpshift.graph.graph import Graph
from cpshift.graph.symbols import Bools, Ints

Words = Sequence[Sequence[Ints]]  # for each row, the slots of each of its derivations


class IntegerChoice(NamedTuple):
    """An integer of `xs`: exactly one of the columns is taken, and gives it the value beside."""

    columns: Ints
    values: Ints


def within(values: Any, domain: Sequence[int]) -> Bools:
    """Whether each value lies in a domain of CP-SAT's, which lists the ends of its intervals."""
    return np.searchsorted(domain[::2], values, "right") > np.searchsorted(domain[1::2], values)


def slots_of(graph: Graph, arcs: Any) -> Ints:
    children = np.r_[graph.left[arcs], graph.right[arcs]]
    return np.r_[arcs, graph.arcs + children[(children > 0) & (children < graph.leaves)]].astype(np.int64)


class Slots:
    """`own` says what the variables' domains demand of the columns, and where two handles decide one variable:
    each row of its matrix, plus its constant, lies from its low to its high."""

    def __init__(self, reading: Reading, rows: list[Embedded]) -> None:
        self.rows, self.choices = rows, dict[int, IntegerChoice]()
        self.low, self.high = reading.low, reading.high
        self.is_hidden = np.zeros(len(self.low), np.bool_)
        self.is_hidden[[*reading.hidden, *(variable for row in rows for variable in row.hidden)]] = True
        self.holes = {variable: ends for variable, ends in reading.holes.items() if not self.is_hidden[variable]}
        self.first = np.cumsum([0, *(row.graph.arcs + row.graph.leaves for row in rows)])
        counts = [(1, 1) if row.count is None else (self.low[row.count], self.high[row.count]) for row in rows]
        self.least, self.most = np.array(counts, np.int64).reshape(-1, 2).T
        variables, natural, blocks = zip(*(self._definitions(r) for r in range(len(rows))))
        defined, is_fixed = np.concatenate(variables), self.low == self.high
        by = np.full(len(self.low), -1)
        by[defined[::-1]] = np.arange(len(defined))[::-1]  # the first definition of each variable
        by[is_fixed] = -1
        self.free = np.flatnonzero((by < 0) & ~is_fixed & ~self.is_hidden)
        self.is_decided = by >= 0
        by[self.free] = len(defined) + np.arange(len(self.free))
        every = sparse.block_diag([*blocks, sparse.eye_array(len(self.free) + 1, len(self.free), dtype=int)], "csr")
        self.matrix, self.constant = every[by], np.where(is_fixed, self.low, 0)
        self.columns = self.matrix.shape[1]
        again = np.flatnonzero(by[defined] != np.arange(len(defined)))
        low, high = np.concatenate(natural, axis=1)
        narrowed = defined[self.is_decided[defined] & ((self.low[defined] > low) | (self.high[defined] < high))]
        self.own = (
            sparse.vstack([every[again] - self.matrix[defined[again]], self.matrix[narrowed]], "csr"),
            np.r_[self.constant[defined[again]], self.low[narrowed]],
            np.r_[self.constant[defined[again]], self.high[narrowed]],
        )

    def _definitions(self, r: int) -> tuple[Ints, Ints, Any]:
        """The variables that a row decides, the ranges that need no constraint, and their values by its slots."""
        row, graph = self.rows[r], self.rows[r].graph
        width = graph.arcs + graph.leaves
        shared, arcs = np.unique(row.arcs, return_index=True)
        singles = np.r_[arcs[shared != row.count], graph.arcs + np.array(list(row.leaves), np.int64)]
        variables = [np.r_[shared[shared != row.count], np.array([*row.leaves.values(), *row.pools], np.int64)]]
        slots = np.concatenate([singles, *row.pools.values()])
        stops = np.cumsum(np.r_[0, np.ones_like(singles), np.array(list(map(len, row.pools.values())), np.int64)])
        blocks = [sparse.csr_array((np.ones_like(slots), slots, stops), (len(variables[0]), width))]
        if row.count is not None and self.least[r] < self.most[r]:
            variables.append(np.array([row.count]))
            at_root = (np.arange(width) >= graph.first[graph.root]) & (np.arange(width) < graph.arcs)
            blocks.append(sparse.csr_array(at_root[None].astype(np.int64)))
        is_sum = [np.full(len(part), k == 0) for k, part in enumerate(variables)]
        cells = _cells(graph) if row.spelt else None
        for spelt in row.spelt:
            k, symbol = spelt.values.nonzero()
            at = spelt.position[k] * len(graph.symbols) + symbol
            shape = len(spelt.variables), graph.n * len(graph.symbols)
            blocks.append(sparse.csr_array((spelt.values[k, symbol].astype(np.int64), (k, at)), shape) @ cells)
            variables.append(spelt.variables)
            is_sum.append(np.full(len(spelt.variables), not spelt.is_choice))
            for variable, choice in self._choices(r, spelt, cells) if spelt.is_choice else ():
                self.choices.setdefault(variable, choice)
        for defined, matrix in row.definitions():
            blocks.append(matrix)
            variables.append(defined)
            is_sum.append(np.zeros(len(defined), np.bool_))
        listed, sums = np.concatenate(variables), np.concatenate(is_sum)
        natural = np.where(sums, [[0], [self.most[r]]], [self.low[listed], self.high[listed]])
        return listed, natural, sparse.vstack(blocks, "csr")

    def _choices(self, r: int, spelt: Spelt, cells: Any) -> Iterator[tuple[int, IntegerChoice]]:
        graph, width = self.rows[r].graph, len(self.rows[r].graph.symbols)
        for variable, t, values in zip(spelt.variables.tolist(), spelt.position.tolist(), spelt.values):
            slots = cells.indices[cells.indptr[t * width] : cells.indptr[(t + 1) * width]]
            yield variable, IntegerChoice(self.first[r] + slots, values[graph.label[slots - graph.arcs]])

    def domain(self, variable: int) -> list[int]:
        return self.holes.get(variable) or [int(self.low[variable]), int(self.high[variable])]

    def row_of(self, columns: Any) -> Any:
        """The row of each column; for a free variable, the number of rows."""
        return np.searchsorted(self.first, columns, "right") - 1

    def vector(self, words: Words, free: Ints | None = None) -> Ints:
        """The value of each column."""
        taken = [self.first[r] + slots for r, row in enumerate(words) for slots in row]
        values = np.bincount(np.concatenate([np.zeros(0, np.int64), *taken]), minlength=self.columns)
        values[self.first[-1] :] = 0 if free is None else free
        return values


def _cells(graph: Graph) -> Any:
    """For each position and symbol, the slots of the leaves that put it there."""
    length = graph.length[: graph.leaves]
    leaf = np.repeat(np.arange(graph.leaves), length)
    position = graph.start[leaf] + np.arange(len(leaf)) - (length.cumsum() - length)[leaf]
    entries = np.ones_like(leaf), (position * len(graph.symbols) + graph.label[leaf], graph.arcs + leaf)
    return sparse.csr_array(entries, (graph.n * len(graph.symbols), graph.arcs + graph.leaves))
