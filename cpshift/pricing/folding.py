"""Short memories, folded into an automaton's graph.

A peak, or a sum over a few positions, needs remembering only while its positions pass. Splitting the nodes there by
the value so far turns it into a plain amount on the arcs of its last position.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cpshift.graph.and_or import AndOr
from cpshift.graph.symbols import Ints
from cpshift.pricing.meter import Use

_UNSET = -(2**62)


class Register(NamedTuple):
    """The sum of some uses, or else their greatest and at least `floor`. Each use lies at one position."""

    uses: dict[int, Use]  # by position
    adds: bool
    floor: int = _UNSET

    @classmethod
    def sum_of(cls, use: Use, position: Ints) -> "Register":
        at = position[use.arcs]
        return cls({t: Use(use.arcs[at == t], use.amounts[at == t]) for t in np.unique(at).tolist()}, True)

    @classmethod
    def peak_of(cls, uses: Sequence[Use], position: Ints) -> "Register | None":
        """None unless each use has a position of its own."""
        placed = {int(position[use.arcs[0]]): use for use in uses if len(use.arcs)}
        constants = [use.constant for use in uses if not len(use.arcs)]
        if len(placed) + len(constants) < len(uses) or any((position[u.arcs] != t).any() for t, u in placed.items()):
            return None
        floor = max(constants, default=_UNSET)
        return cls(placed or {0: uses[0]}, False, floor)

    @property
    def span(self) -> range:
        return range(min(self.uses), max(self.uses) + 1)


class Folded:
    """A graph with the same words, whose arcs each copy the arc `origin` of the first."""

    def __init__(self, graph: AndOr) -> None:
        self.graph, self.origin, self._arcs = graph, np.arange(graph.arcs), graph.arcs
        self._closed: list[tuple[dict[int, int], Ints]] = []  # for each pass: the last position by key, and values

    def add(self, registers: dict[int, Register], most: int) -> None:
        """Fold in those that fit within `most` arcs. Registers that never overlap go in one pass."""
        lanes: list[dict[int, Register]] = []
        for key, register in sorted(registers.items(), key=lambda item: item[1].span.start):
            free = (lane for lane in lanes if next(reversed(lane.values())).span.stop <= register.span.start)
            if (lane := next(free, None)) is None:
                lanes.append(lane := {})
            lane[key] = register
        for lane in lanes:
            self._pass(lane, most)

    def value(self, key: int) -> tuple[Ints, Ints] | None:
        """The arcs on which a register closes, and its value on each; None if it did not fit."""
        for last, values in self._closed:
            if key in last:
                arcs = np.flatnonzero(self.graph.position == last[key])
                return arcs, values[arcs]
        return None

    def _pass(self, lane: dict[int, Register], most: int) -> None:
        graph, open_at = self.graph, {t: register for register in lane.values() for t in register.span}
        node, held, size = np.array([graph.root]), np.zeros(1, np.int64), 0
        layers = []
        for t in range(graph.n):
            degree = graph.first[node + 1] - graph.first[node]
            if (size := size + int(degree.sum())) > most:
                return
            tail = np.repeat(np.arange(len(node)), degree)
            arc = (graph.first[node] - degree.cumsum() + degree)[tail] + np.arange(len(tail))
            value = self._step(open_at[t], t, held[tail], arc) if t in open_at else np.zeros(len(arc), np.int64)
            kept, rank = np.zeros(1, np.int64), np.zeros(len(arc), np.int64)
            if t in open_at and t + 1 in open_at[t].span:
                kept, rank = np.unique(value, return_inverse=True)
            reached, head = np.unique(graph.right[arc].astype(np.int64) * len(kept) + rank, return_inverse=True)
            layers.append((node, degree, arc, head, value))
            node, held = reached // len(kept), kept[reached % len(kept)]
        old, degree, arc, head, value = (np.concatenate(column[::-1]) for column in zip(*layers))
        sizes = [len(layer[0]) for layer in reversed(layers)]
        below = np.r_[0, graph.leaves + np.cumsum([0, *sizes])[: graph.n - 1]]  # the first node of the next layer
        right = np.repeat(below, [len(layer[2]) for layer in reversed(layers)]) + head
        old = np.r_[np.arange(graph.leaves), old]
        self.graph = replace(
            graph, label=graph.label[old], start=graph.start[old], length=graph.length[old],
            first=np.r_[np.zeros(graph.leaves + 1), degree.cumsum()].astype(np.int32),
            left=graph.left[arc], right=right.astype(np.int32), cost=graph.cost[arc], rule=graph.rule[arc],
        )  # fmt: skip
        self.origin = self.origin[arc]
        self._closed = [(last, values[arc]) for last, values in self._closed]
        self._closed.append(({key: register.span[-1] for key, register in lane.items()}, value))

    def _step(self, register: Register, t: int, held: Ints, arc: Ints) -> Ints:
        if t == register.span.start:
            held = np.full(len(arc), 0 if register.adds else register.floor)
        if t not in register.uses:
            return held
        use = register.uses[t]
        amount = use.by_arc(self._arcs)[self.origin[arc]] + use.constant
        return held + amount if register.adds else np.maximum(held, amount)
