"""One constraint as a decision diagram: a minimal automaton that reads the constraint's choices in a given order."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from cpshift.finding.meaning import BROKEN, MEANINGS
from cpshift.graph.symbols import Ints

DEAD = -1
_WIDEST = 4000  # states before one choice
_MOST_MOVES = 1_000_000
_WAIVED = "waived"  # the state once a condition is false

Values = tuple[int, ...]  # what a variable is, for each value of its choice
Moves = list[list[tuple[int, int]]]  # by state and value: the next state, and the cost


class TooLargeError(Exception):
    """An automaton has outgrown its room."""


class Shape(NamedTuple):
    """A constraint without the names of its variables. Equal shapes have one diagram.

    A term is the rank of a choice, the values of a variable of that choice, and a weight. A condition has the value
    that makes it true in place of the weight. The last choices, as many as there are `private_costs`, stand in nothing
    else, so they take their cheapest values.
    """

    form: str
    data: Any
    sizes: tuple[int, ...]
    expressions: tuple[tuple[tuple[tuple[int, Values, int], ...], int], ...]  # the terms and the constant of each
    conditions: tuple[tuple[int, Values, int], ...]
    private_costs: tuple[Values, ...] = ()
    leaning: int = 0  # -1 or 1: the last choice takes the first or the last value that is allowed


class DiagramLayer(NamedTuple):
    """By state and value: the next state or `DEAD`, and the cost."""

    next: Ints
    cost: Ints


class Diagram:
    """`layers` has one layer for each choice that is not private, of which there must be one."""

    def __init__(self, shape: Shape) -> None:
        self._shared = len(shape.sizes) - len(shape.private_costs)
        self._moves, ends = _Explorer(shape).explore()
        if shape.leaning:
            self._moves[-1] = [_leaning(moves, ends, shape.leaning) for moves in self._moves[-1]]
        self._private_values: list[tuple[int, ...]] = [()] * len(ends)
        for rank in reversed(range(self._shared, len(shape.sizes))):
            ends = self._minimize_over(self._moves[rank], shape.private_costs[rank - self._shared], ends)
        self.layers = _minimal(self._moves[: self._shared], ends)
        self.width = max(len(layer.next) for layer in self.layers)

    def _minimize_over(self, layer: Moves, prices: Values, ends: list[float]) -> list[float]:
        """Take a private choice off the end. Returns the least cost from each state before it."""
        least, chosen = [], []
        for moves in layer:
            options = [(cost + prices[k] + ends[state], k) for k, (state, cost) in enumerate(moves) if state != DEAD]
            cost, value = min(options, default=(math.inf, 0))
            least.append(cost)
            chosen.append((value, *self._private_values[moves[value][0]]) if options else ())
        self._private_values = chosen
        return least

    def private_values(self, values: Sequence[int]) -> tuple[int, ...]:
        """The cheapest values of the private choices, given those of the others."""
        state = 0
        for layer, value in zip(self._moves, values):
            state = layer[state][value][0]
        return self._private_values[state]


class _Explorer:
    """A state is the meaning's memory, and the partial sums of the expressions that are begun and not complete."""

    def __init__(self, shape: Shape) -> None:
        self._shape = shape
        self._meaning = MEANINGS[shape.form](shape.data, len(shape.expressions))
        self._amounts: list[dict[int, list[int]]] = [{} for _ in shape.sizes]  # by rank, expression and value
        self._complete = defaultdict(list)  # by rank, the expressions whose last term is there
        for place, (terms, _) in enumerate(shape.expressions):
            for rank, values, weight in terms:
                before = self._amounts[rank].get(place, [0] * len(values))
                self._amounts[rank][place] = [amount + weight * value for amount, value in zip(before, values)]
            self._complete[max((rank for rank, _, _ in terms), default=0)].append(place)
        self._waivers = {
            (rank, k) for rank, values, truth in shape.conditions for k, value in enumerate(values) if value != truth
        }
        self._last_condition = max((rank for rank, _, _ in shape.conditions), default=-1)

    def explore(self) -> tuple[list[Moves], list[float]]:
        """The moves of each layer, and what it costs to end in each last state: 0 or infinity."""
        states: list[Any] = [(self._meaning.start, ())]
        layers, work = [], 0
        for rank, size in enumerate(self._shape.sizes):
            work += len(states) * size
            if len(states) > _WIDEST or work > _MOST_MOVES:
                raise TooLargeError
            numbers: dict[Hashable, int] = {}
            layer = []
            for state in states:
                steps = (self._step(state, rank, value) for value in range(size))
                layer.append(
                    [(DEAD if to is None else numbers.setdefault(to, len(numbers)), paid) for to, paid in steps]
                )
            layers.append(layer)
            states = list(numbers)
        return layers, [0 if state is _WAIVED or self._meaning.accepts(state[0]) else math.inf for state in states]

    def _step(self, state: Any, rank: int, value: int) -> tuple[Hashable, int]:
        if state is _WAIVED or (rank, value) in self._waivers:
            return _WAIVED, 0
        broken = BROKEN if rank < self._last_condition else None  # a later condition may still waive it
        if state is BROKEN:
            return broken, 0
        memory, sums = state[0], dict(state[1])
        for place, amounts in self._amounts[rank].items():
            sums[place] = sums.get(place, 0) + amounts[value]
        for place in self._complete[rank]:
            memory = self._meaning.read(memory, place, sums.pop(place, 0) + self._shape.expressions[place][1])
            if memory is BROKEN:
                return broken, 0
        memory, cost = self._meaning.charge(memory)
        return (memory, tuple(sums.items())), cost


def _leaning(moves: list[tuple[int, int]], ends: list[float], leaning: int) -> list[tuple[int, int]]:
    allowed = [k for k, (state, _) in enumerate(moves) if state != DEAD and ends[state] < math.inf]
    kept = allowed[:1] if leaning < 0 else allowed[-1:]
    return [move if k in kept else (DEAD, 0) for k, move in enumerate(moves)]


def _minimal(layers: list[Moves], ends: list[float]) -> list[DiagramLayer]:
    """From the end back, charge each cost as soon as it is certain, and merge the states that then move alike."""
    merged = [DEAD if cost == math.inf else 0 for cost in ends]
    certain = ends
    result = []
    for rank, layer in reversed(list(enumerate(layers))):
        numbers: dict[tuple[tuple[int, float], ...], int] = {}
        merged_here, certain_here = [], []
        for moves in layer:
            costs = [math.inf if state == DEAD else cost + certain[state] for state, cost in moves]
            least = min(costs, default=math.inf) if rank else 0
            signature = tuple(
                (DEAD, 0) if cost == math.inf else (merged[state], cost - least)
                for (state, _), cost in zip(moves, costs)
            )
            merged_here.append(DEAD if least == math.inf else numbers.setdefault(signature, len(numbers)))
            certain_here.append(least)
        table = np.array(list(numbers), np.int64).reshape(len(numbers), -1 if numbers else 0, 2)
        result.append(DiagramLayer(table[:, :, 0].astype(np.int16), table[:, :, 1]))
        merged, certain = merged_here, certain_here
    return result[::-1]
