"""The product of a row's diagrams: an automaton that reads the row's choices in turn, and keeps all its constraints.

A state holds the states of the diagrams that are begun and not complete. Rules repeat from day to day and from person
to person, so most layers are met again, and are worked out only once.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from cpshift.finding.diagram import DEAD, Diagram, DiagramLayer, TooLargeError, Values
from cpshift.graph.symbols import Ints

MOST_MOVES = 120_000  # in one layer
_MOST_KEPT = 40_000_000  # moves in all the layers of a model, at 12 bytes each
_MOST_CELLS = 60_000_000  # moves of one layer, times the diagrams that are open
_BEGINS = -1  # in place of the column of a diagram's state


class Factor(NamedTuple):
    """A diagram, and the steps at which it reads."""

    diagram: Diagram
    steps: tuple[int, ...]


class _Read(NamedTuple):
    column: int
    layer: DiagramLayer
    goes_on: bool


class Products:
    """Makes the products of one model."""

    def __init__(self, watch: Callable[[], None]) -> None:
        self._watch = watch
        self._numbers: dict[Diagram, int] = {}
        self._states: dict[tuple[Any, ...], Ints] = {}
        self._known: dict[tuple[Any, ...], tuple[DiagramLayer, Ints]] = {}
        self._kept = 0

    def in_order(self, factors: Sequence[Factor]) -> tuple[Factor, ...]:
        """In an order that does not depend on that of the model's constraints."""
        return tuple(sorted(factors, key=lambda factor: (factor.steps, self._number(factor.diagram))))

    def _number(self, diagram: Diagram) -> int:
        return self._numbers.setdefault(diagram, len(self._numbers))

    def layers(self, costs: Sequence[Values], factors: Sequence[Factor]) -> list[DiagramLayer]:
        """A layer for each step, whose values have these costs. They may have states that lead nowhere."""
        reading = defaultdict(list)
        for k, factor in enumerate(factors):
            for layer, step in zip(factor.diagram.layers, factor.steps):
                reading[step].append((k, layer))
        states = self._interned(np.zeros((1, 0), np.int16))
        begun: list[int] = []
        layers = []
        for step, own in enumerate(costs):
            column = {k: place for place, k in enumerate(begun)}
            reads = [_Read(column.get(k, _BEGINS), layer, factors[k].steps[-1] > step) for k, layer in reading[step]]
            key = id(states), own, *((read.column, id(read.layer), read.goes_on) for read in reads)
            if key not in self._known:
                self._known[key] = self._advance(states, own, reads)
            layer, states = self._known[key]
            layers.append(layer)
            begun += [k for k, _ in reading[step] if k not in column]
            begun = [k for k in begun if factors[k].steps[-1] > step]
        return layers

    def _interned(self, states: Ints) -> Ints:
        return self._states.setdefault((states.shape, states.tobytes()), states)

    def _advance(self, states: Ints, costs: Values, reads: list[_Read]) -> tuple[DiagramLayer, Ints]:
        """The layer from these states, and the states after it."""
        self._watch()
        shape = len(states), len(costs)
        if (
            shape[0] * shape[1] > min(MOST_MOVES, _MOST_CELLS // (1 + states.shape[1] + len(reads)))
            or self._kept > _MOST_KEPT
        ):
            raise TooLargeError
        cost = np.tile(np.array(costs, np.int64), (len(states), 1))
        opened = sum(read.column == _BEGINS and read.goes_on for read in reads)
        moved = np.zeros((states.shape[1] + opened + 1, *shape), np.int16)  # the last column stays 0, so there is one
        moved[: states.shape[1]] = states.T[:, :, None]
        is_alive = np.ones(shape, np.bool_)
        is_kept = np.ones(len(moved), np.bool_)
        unused = states.shape[1]
        for column, layer, goes_on in reads if len(states) else ():
            state = 0 if column == _BEGINS else states[:, column]
            after = layer.next[state]
            if layer.cost.any():
                cost += layer.cost[state]
            if column != _BEGINS:
                moved[column] = after
                is_kept[column] = goes_on
            elif goes_on:
                moved[unused] = after
                unused += 1
            else:
                is_alive &= after != DEAD
        is_alive &= moved.min(axis=0) != DEAD
        reached = np.ascontiguousarray(moved[is_kept][:, is_alive].T)
        _, first, number = np.unique(_as_bytes(reached), return_index=True, return_inverse=True)
        following = np.full(shape, DEAD, np.int32)
        following[is_alive] = number
        self._kept += following.size + len(first) * reached.shape[1] // 3
        return DiagramLayer(following, cost), self._interned(reached[first, :-1])


def _as_bytes(rows: Ints) -> Any:
    return rows.view(f"V{rows.shape[1] * rows.itemsize}").ravel()
