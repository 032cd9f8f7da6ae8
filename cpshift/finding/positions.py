"""The arcs of a row's positions: the paths through each one's steps, between as few states as can be."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cpshift.finding.diagram import DEAD, DiagramLayer, TooLargeError
from cpshift.finding.product import MOST_MOVES
from cpshift.graph.symbols import Ints


class NoWordError(Exception):
    """A row's constraints contradict each other."""


class PositionArcs(NamedTuple):
    """The arcs of one position. `shown` has a column for each step that is shown, and `label` numbers its rows."""

    tail: Ints
    head: Ints
    cost: Ints
    label: Ints
    shown: Ints

    def only(self, which: Ints) -> "PositionArcs":
        return PositionArcs(*(column[which] for column in self))

    def cheapest(self) -> "PositionArcs":
        """One of each set that differ in cost alone, in the order of their tails."""
        arcs = self.only(np.lexsort([self.cost, self.head, self.label, self.tail]))
        is_first = np.ones(len(arcs.tail), np.bool_)
        is_first[1:] = (np.diff(arcs.tail) != 0) | (np.diff(arcs.label) != 0) | (np.diff(arcs.head) != 0)
        return arcs.only(np.flatnonzero(is_first))


class _Merged(NamedTuple):
    """A position's arcs between merged states. By state as it was: its number now, and its certain cost."""

    arcs: PositionArcs
    number: Ints
    certain: Ints


class KnownPositions:
    """Works out each distinct position of a model once. It keeps all that it has seen, so ids are safe as keys."""

    def __init__(self) -> None:
        self._joined: dict[tuple[tuple[int, bool], ...], PositionArcs] = {}
        self._merged: dict[tuple[int, int, bytes, bytes], _Merged] = {}

    def joined(self, layers: list[DiagramLayer], is_shown: list[bool]) -> PositionArcs:
        key = tuple(zip(map(id, layers), is_shown))
        if key not in self._joined:
            self._joined[key] = _joined(layers, is_shown)
        return self._joined[key]

    def minimal(self, positions: list[PositionArcs]) -> list[PositionArcs]:
        """From the end back, drop what leads nowhere, charge each cost once it is certain, and merge like states."""
        number: Ints = np.zeros(1, np.int64)
        certain: Ints = np.zeros(1, np.int64)
        result = []
        for t, arcs in reversed(list(enumerate(positions))):
            states = int(positions[t - 1].head.max()) + 1 if t else 1
            key = id(arcs), states, number.tobytes(), certain.tobytes()
            if key not in self._merged:
                self._merged[key] = _merged(arcs, states, number, certain)
            merged, number, certain = self._merged[key]
            result.append(merged)
        result[-1] = result[-1]._replace(cost=result[-1].cost + certain[0])
        return result[::-1]


def _joined(layers: list[DiagramLayer], is_shown: list[bool]) -> PositionArcs:
    """The paths through some layers."""
    states = np.arange(len(layers[0].next))
    zeros = np.zeros(len(states), np.int64)
    arcs = PositionArcs(states, states, zeros, zeros, np.zeros((len(states), 0), np.int16))
    for layer, shows in zip(layers, is_shown):
        following = layer.next[arcs.head]
        path, value = (following != DEAD).nonzero()
        if len(path) > 2 * MOST_MOVES:
            raise TooLargeError
        arcs = arcs.only(path)
        arcs = arcs._replace(head=following[path, value], cost=arcs.cost + layer.cost[arcs.head, value])
        if shows:
            _, label = np.unique(arcs.label * following.shape[1] + value, return_inverse=True)
            arcs = arcs._replace(label=label, shown=np.column_stack([arcs.shown, value.astype(np.int16)]))
        else:
            arcs = arcs.cheapest()
    return arcs


def _merged(arcs: PositionArcs, states: int, next_number: Ints, next_certain: Ints) -> _Merged:
    arcs = arcs.only(np.flatnonzero(next_number[arcs.head] != DEAD))
    if not len(arcs.tail):
        raise NoWordError
    arcs = arcs._replace(head=next_number[arcs.head], cost=arcs.cost + next_certain[arcs.head]).cheapest()
    tails, first = np.unique(arcs.tail, return_index=True)
    certain = np.zeros(states, np.int64)
    certain[tails] = np.minimum.reduceat(arcs.cost, first)
    arcs = arcs._replace(cost=arcs.cost - certain[arcs.tail])
    moves = np.column_stack([arcs.label, arcs.head, arcs.cost])
    numbers: dict[bytes, int] = {}
    number = np.full(states, DEAD)
    bounds = pairwise([*first.tolist(), len(moves)])
    number[tails] = [numbers.setdefault(moves[low:high].tobytes(), len(numbers)) for low, high in bounds]
    is_kept = np.zeros(states, np.bool_)
    is_kept[tails[np.unique(number[tails], return_index=True)[1]]] = True
    arcs = arcs.only(np.flatnonzero(is_kept[arcs.tail]))
    return _Merged(arcs._replace(tail=number[arcs.tail]), number, certain)
