"""An automaton unrolled to a graph: an or-node is a state before a position, and an arc is a transition from it."""

from collections.abc import Collection
from numbers import Integral
from typing import Literal, NamedTuple, get_args

import numpy as np

from cpshift import limits
from cpshift.errors import InputError, suggestion
from cpshift.graph.graph import Graph
from cpshift.graph.symbols import Bools, Ints, Word
from cpshift.languages.operations import Machine, State, after, live_states

Horizon = Literal["closed", "open", "continued", "infix", "cyclic"]
NO_RETURN = "no run of that length through live states returns to the state that it began in"


class StateLayer(NamedTuple):
    """The arcs at one position. Each leads from `states[tail]` to the next layer's `states[head]`."""

    states: Ints
    tail: Ints
    transition: Ints
    head: Ints


def unroll(automaton: Machine, n: int, horizon: Horizon, history: Word) -> Graph:
    _check(automaton, n, horizon, history)
    live = live_states(automaton)
    begins = after(automaton, live if horizon in ("infix", "cyclic") else {automaton.start}, history) & live
    if not begins:
        why = f"no accepted word {'contains' if horizon == 'infix' else 'begins with'} the history {history}"
        return Graph.nothing(n, automaton.symbols, why if live else "no accepting state can be reached from the start")
    layers, origin, state = _forward(automaton, n, live, begins, horizon == "cyclic")
    if horizon == "cyclic":
        ends = origin == state
    else:
        ends = _mask(automaton, live if horizon in ("open", "infix") else automaton.accepting)[state]
    if ends.any():
        return _backward(automaton, int(n), layers, ends)
    if not len(state):
        why = f"every run stops after at most {len(layers) - 1} symbols"
    elif horizon == "cyclic":
        why = NO_RETURN
    else:
        why = f"no run of {n} symbols ends in an accepting state; one needs {_missing(automaton, state)} more"
    return Graph.nothing(n, automaton.symbols, f"after the history, {why}" if history else why)


def unroll_lap(automaton: Machine, n: int, history: Word) -> Graph:
    """The runs from any live state to any other, or nothing if none returns to its beginning.

    This is smaller than the cyclic graph by the number of states, but leaves it to the caller to join the ends.
    """
    _check(automaton, n, "cyclic", history)
    live = live_states(automaton)
    layers, _, state = _forward(automaton, n, live, live, cyclic=False)
    own = {q: 1 << k for k, q in enumerate(live)}
    origins = own  # for each state, the set of those from which a run has led to it
    for _ in layers:
        reached = dict.fromkeys(live, 0)
        for source, _, target in automaton.transitions:
            if source in live and target in live:
                reached[target] |= origins[source]
        origins = reached
    if not any(origins[q] & own[q] for q in live):
        return Graph.nothing(n, automaton.symbols, NO_RETURN)
    return _backward(automaton, n, layers, np.ones(len(state), np.bool_))


def _check(automaton: Machine, n: int, horizon: Horizon, history: Word) -> None:
    if not isinstance(n, Integral) or n < 0:
        raise InputError(f"n must be a number of positions, not {n!r}")
    limits.refuse_above(limits.WORD_LENGTH, n, "positions")
    if horizon not in get_args(Horizon):
        raise InputError(f"horizon must be one of {get_args(Horizon)}, not {horizon!r}")
    if history and horizon == "cyclic":
        raise InputError("history: a cyclic horizon has none")
    for t, symbol in enumerate(history):
        if symbol not in automaton.symbols:
            raise InputError(f"history[{t}] is the unknown symbol {symbol!r}{suggestion(symbol, automaton.symbols)}")


def _mask(automaton: Machine, states: Collection[State]) -> Bools:
    return np.array([state in states for state in automaton.states])


def _forward(
    automaton: Machine, n: int, live: set[State], begins: set[State], cyclic: bool
) -> tuple[list[StateLayer], Ints, Ints]:
    """The layers that runs reach, and where those runs began and end. Only cyclic runs remember their beginning."""
    number = {state: k for k, state in enumerate(automaton.states)}
    rows = [(number[t.source], k, number[t.target]) for k, t in enumerate(automaton.transitions) if t.target in live]
    source, transition, target = np.array(sorted(rows), np.int64).reshape(-1, 3).T
    first = np.searchsorted(source, np.arange(len(number) + 1))
    state = np.flatnonzero(_mask(automaton, begins))
    origin, arcs = state * cyclic, 0
    layers: list[StateLayer] = []
    while len(layers) < n and len(state):
        degree = first[state + 1] - first[state]
        limits.refuse_above(limits.ARCS, arcs := arcs + int(degree.sum()), "arcs in the unrolled automaton")
        tail = np.repeat(np.arange(len(state), dtype=np.int32), degree)
        row = (first[state] - degree.cumsum() + degree)[tail] + np.arange(len(tail))
        reached, head = np.unique(origin[tail] * len(number) + target[row], return_inverse=True)
        layers.append(StateLayer(state, tail, transition[row].astype(np.int32), head.astype(np.int32)))
        origin, state = np.divmod(reached, len(number))
    return layers, origin, state


def _backward(automaton: Machine, n: int, layers: list[StateLayer], ends: Bools) -> Graph:
    """Number the nodes that lead to an end, from the last layer back to the first, whose states merge in the root."""
    symbols, names, rules = automaton.symbols, automaton.states, automaton.transitions
    if not n:
        return Graph.assemble(0, symbols, names, rules, 1, ([0, 0], [0, 0], [0, 0]), ([1], [0], [0], [0], [-1]))
    below, count = np.where(ends, 0, -1), 0  # or-nodes count from 1 here; 0 is the end, and -1 is dead
    nodes, arcs = [], []
    for t, layer in reversed(list(enumerate(layers))):
        keep = below[layer.head] >= 0
        tail = layer.tail[keep]
        alive = np.unique(tail) if t else tail[:1]
        here = np.full(len(layer.states), -1 if t else count + 1)
        here[alive] = count + 1 + np.arange(len(alive))
        nodes.append((layer.states[alive], np.full(len(alive), t)))
        arcs.append((here[tail], np.full(len(tail), t), below[layer.head[keep]], layer.transition[keep]))
        below, count = here, count + len(alive)
    state, begin = map(np.concatenate, zip(*nodes))
    head, position, right, rule = map(np.concatenate, zip(*arcs))
    column = {symbol: s for s, symbol in enumerate(symbols)}
    read = np.array([column[transition.symbol] for transition in rules])[rule]
    cells, leaf = np.unique(position * len(symbols) + read, return_inverse=True)
    label = np.r_[0, cells % len(symbols), state]
    start = np.r_[0, cells // len(symbols), begin]
    length = np.r_[0, np.ones_like(cells), n - begin]
    cost = np.array(automaton.costs, np.float64)[rule]
    joined = head + len(cells), leaf + 1, np.where(right > 0, right + len(cells), 0), cost, rule
    return Graph.assemble(n, symbols, names, rules, len(cells) + 1, (label, start, length), joined)


def _missing(automaton: Machine, reached: Ints) -> int:
    """The fewest symbols that lead from these live states to an accepting one."""
    frontier = {automaton.states[k] for k in reached}
    seen, steps = set(frontier), 0
    while automaton.accepting.isdisjoint(frontier):
        frontier = {q for p in frontier for moves in automaton.moves[p].values() for q, _ in moves} - seen
        seen |= frontier
        steps += 1
    return steps
