"""The automaton over a line's days, as a unit of flow through its states before each free day.

An arc is a class of symbols that act alike on a free day, together with the fixed days up to the next one.
"""

from typing import NamedTuple

import numpy as np

from cpshift.compiler.primitives import SEAM
from cpshift.graph.symbols import Bools, Floats, Ints
from cpshift.models.line import Line
from cpshift.models.linear import Program, Sum


class _Layer(NamedTuple):
    position: int
    symbols: Ints  # the first is no shift
    target: Ints  # [state, symbol]: the state before the next free day, or -1
    cost: Floats


def add_sequence(program: Program, line: Line, used: Sum) -> None:
    """Where the line is not `used`, nothing flows and it has no shift."""
    layers = [_layer(line, position, end) for position, end in zip(line.free, _ends(line))]
    start, paid = _followed(line, np.zeros(1, np.int64), np.zeros(1), 0, 0 if line.is_round else line.free[0])
    layers[0] = layers[0]._replace(cost=layers[0].cost + paid)
    alive = _alive(line, layers, start)
    if not alive[0].any():
        program.require("automaton", used, high=0)
        return
    hinted, tails, heads = _hinted(line, layers, alive) if used.hint else [], [], []
    for k, (layer, before, after) in enumerate(zip(layers, alive, [*alive[1:], alive[0] | (not line.is_round)])):
        states = np.flatnonzero(before)
        target = np.where((layer.target[states] >= 0) & after[layer.target[states]], layer.target[states], -1)
        cost = np.where(target >= 0, layer.cost[states], 0.0)
        _, first, kind = np.unique(np.r_[target, cost], axis=1, return_index=True, return_inverse=True)
        tail, own = np.nonzero(target[:, first] >= 0)
        hint = (states[tail] == hinted[k][0]) & (own == kind.ravel()[hinted[k][1]]) if hinted else tail < 0
        arcs = program.block(1, hint.astype(np.int64), cost[tail, first[own]]) + np.arange(len(tail))
        _tie(program, line, layer, kind.ravel(), arcs, own)
        tails.append((states[tail], arcs))
        heads.append((target[tail, first[own]], arcs))
    program.require("automaton", _sum(program, tails[0][1]) - used, 0, 0)
    for (head, entered), (tail, left) in zip(heads, [*tails[1:], *tails[: line.is_round]]):
        for state in np.unique(tail).tolist():
            program.require(
                "automaton", _sum(program, entered[head == state]) - _sum(program, left[tail == state]), 0, 0
            )


def _sum(program: Program, arcs: Ints) -> Sum:
    return Sum(arcs, np.ones(len(arcs), np.int64), 0, sum(program.hint[arc] for arc in arcs.tolist()))


def _tie(program: Program, line: Line, layer: _Layer, kind: Ints, arcs: Ints, own: Ints) -> None:
    """The flow in each class is the number of its shifts, or in that of no shift at least this."""
    duty = line.duty(layer.position)
    assert duty is not None
    for number in np.unique(kind).tolist():
        shifts = duty.over_options(np.isin(duty.shape.types + 1, layer.symbols[kind == number]))
        if number != kind[0] or len(shifts.variables):
            program.require(
                "automaton", _sum(program, arcs[own == number]) - shifts, 0, None if number == kind[0] else 0
            )


def _ends(line: Line) -> list[int]:
    return [*line.free[1:], line.size + line.free[0] * line.is_round]


def _followed(line: Line, states: Ints, cost: Floats, first: int, end: int) -> tuple[Ints, Floats]:
    """Through the fixed days from `first` on, and the seams before them and before `end`."""
    rules, days = line.rules, line.instance.days
    for position in range(first, end + 1):
        seam = [SEAM] * (line.is_round and position % days == 0)
        for symbol in [*seam, *[line.symbol(position)] * (position < end)]:
            states, cost = np.where(states >= 0, rules.table[states, symbol], -1), cost + rules.charge[states, symbol]
    return states, cost


def _layer(line: Line, position: int, end: int) -> _Layer:
    rules, symbols = line.rules, np.r_[line.idle(position), np.unique(line.shifts(position)[0]) + 1].astype(np.int64)
    target, cost = _followed(line, rules.table[:, symbols], rules.charge[:, symbols], position + 1, end)
    if end == line.size and not line.is_round:
        target = np.where((target >= 0) & (rules.accepting[target] > 0), 0, -1)
    return _Layer(position, symbols, target, cost)


def _alive(line: Line, layers: list[_Layer], start: Ints) -> list[Bools]:
    """The states before each free day that lie on a path from the start to the end, or on a cycle."""
    every = np.arange(len(line.rules.table))
    first = np.isin(every, every if line.is_round else start)
    while True:
        alive = [first]
        for layer in layers:
            alive.append(np.isin(every, layer.target[alive[-1]]))
        alive[-1] &= first | (not line.is_round)
        for k, layer in reversed(list(enumerate(layers))):
            alive[k] = alive[k] & ((layer.target >= 0) & alive[k + 1][layer.target]).any(axis=1)
        if not line.is_round or np.array_equal(kept := alive[0] & alive[-1], first):
            return alive[:-1]
        first = kept


def _hinted(line: Line, layers: list[_Layer], alive: list[Bools]) -> list[tuple[int, int]]:
    """The state and the symbol's place on each free day, if the incumbent has a path."""
    places = []
    for layer in layers:
        symbol = line.symbol(layer.position) if line.works(layer.position).hint else layer.symbols[0]
        places.append(int((layer.symbols == symbol).argmax()))
    states = [np.flatnonzero(alive[0])]
    for layer, place in zip(layers, places):
        states.append(np.where(states[-1] >= 0, layer.target[states[-1], place], -1))
    closing = np.flatnonzero(states[-1] == (states[0] if line.is_round else 0))
    return [(int(own[closing[0]]), place) for own, place in zip(states, places)] if len(closing) else []
