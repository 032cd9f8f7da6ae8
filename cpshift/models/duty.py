"""An opening as a flow: a variable for each arc of its graph."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cpshift.compiler.plan import Plan, put
from cpshift.graph import derivations
from cpshift.graph.graph import Graph
from cpshift.graph.symbols import Bools, Ints
from cpshift.models.linear import Program, Sum
from cpshift.models.opening import Opening
from cpshift.models.shapes import spelt


class Runs(NamedTuple):
    """An entry for each arc and each leaf right below it. Starts count from the day's midnight."""

    arc: Ints
    symbol: Ints
    start: Ints
    length: Ints


@dataclass(frozen=True, eq=False)
class Duty(Opening):
    """`count` units flow down `graph`, and variable `first + a` is the flow on arc a.

    The root's arcs are the options, whose `starts`, `lengths` and `types` are in `shape`. No leaf stands for time
    off. The graph may be empty, and then nothing flows.
    """

    count: Sum
    first: int
    hint: Ints  # the incumbent's flow on each arc

    @classmethod
    def add(cls, program: Program, opening: Opening, plan: Plan) -> "Duty":
        graph, shifts = opening.shape.graph, opening.incumbent(plan)
        hint = np.bincount([arc for arcs in shifts for arc in arcs], minlength=graph.arcs)
        count = program.variable(opening.least, opening.most, len(shifts))
        first = program.block(opening.most, hint, graph.cost)
        return cls(**vars(opening), count=count, first=first, hint=hint)

    @property
    def graph(self) -> Graph:
        return self.shape.graph

    @cached_property
    def runs(self) -> Runs:
        graph = self.graph
        arcs, leaves = np.tile(np.arange(graph.arcs), 2), np.append(graph.left, graph.right)
        real = (leaves > 0) & (leaves < graph.leaves)
        arcs, leaves = arcs[real], leaves[real]
        symbols = np.array(graph.symbols, np.int64)[graph.label[leaves]]
        return Runs(arcs, symbols, graph.start[leaves].astype(np.int64), graph.length[leaves].astype(np.int64))

    def over_options(self, weights: Ints | Bools) -> Sum:
        """The sum over the shifts of a weight for each option."""
        return self._weighted(np.arange(self.graph.arcs - len(weights), self.graph.arcs), weights)

    def over_runs(self, weights: Ints | Bools) -> Sum:
        """The sum over the shifts of a weight for each of `runs`."""
        return self._weighted(self.runs.arc, weights)

    def holding(self, symbol: int, t: int) -> Sum:
        """The number of shifts with a symbol at a position."""
        runs = self.runs
        return self.over_runs((runs.symbol == symbol) & (runs.start <= t) & (t < runs.start + runs.length))

    def positions(self, symbol: int) -> list[int]:
        """Where a shift may have the symbol."""
        runs, own = self.runs, self.runs.symbol == symbol
        starts, ends = (np.bincount(t[own], minlength=self.graph.n + 1) for t in (runs.start, runs.start + runs.length))
        return np.flatnonzero((starts - ends).cumsum()).tolist()

    def write(self, values: Ints, plan: Plan) -> bool:
        """Put a solution's shifts in the plan, if the rows hold them all."""
        graph = self.graph
        flow = values[self.first : self.first + graph.arcs].tolist()
        shifts = [] if graph.is_empty else derivations.split(graph, flow)
        for row in self.rows:
            put(plan, row, self.day)
        for row, arcs in zip(self.rows, shifts):
            put(plan, row, self.day, *spelt(self.shape, arcs))
        return len(shifts) <= len(self.rows)

    def _weighted(self, arcs: Ints, weights: Ints | Bools) -> Sum:
        (used,) = weights.nonzero()
        arcs, factors = arcs[used], weights[used].astype(np.int64)
        return Sum(self.first + arcs, factors, 0, int(self.hint[arcs] @ factors))
