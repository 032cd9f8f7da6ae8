"""Constructions on automata. Each returns the arguments of a new one."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import product as combinations
from typing import Any, NamedTuple, Protocol

from cpshift import limits
from cpshift.graph.symbols import Symbol, Word

State = Hashable
Move = tuple[State, float]
Step = tuple[Symbol, Any, float]
Parts = tuple[State, list[State], list[tuple[State, Symbol, State, float]]]

TRANSITIONS = 10 * limits.STATES
SUBSET_STEPS = 30 * limits.STATES


class Transition(NamedTuple):
    source: State
    symbol: Symbol
    target: State


class Machine(Protocol):
    """The data of an `Automaton`, which is all that a construction or an unrolling reads."""

    start: State
    accepting: frozenset[State]
    transitions: tuple[Transition, ...]
    costs: tuple[float, ...]
    states: tuple[State, ...]
    symbols: Word

    @property
    def moves(self) -> dict[State, dict[Symbol, list[Move]]]: ...


def explore(start: Any, steps: Callable[[Any], Iterable[Step]], accepts: Callable[[Any], bool]) -> Parts:
    """The automaton of the states that `steps`, which yields (symbol, target, cost), reaches from the start."""
    states, seen, transitions = [start], {start: start}, []
    for state in states:
        for symbol, target, cost in steps(state):
            if target not in seen:
                seen[target] = target
                states.append(target)
                limits.refuse_above(limits.STATES, len(states), "states in an automaton")
            transitions.append((state, symbol, seen[target], cost))
            limits.refuse_above(TRANSITIONS, len(transitions), "transitions in an automaton")
    return start, [state for state in states if accepts(state)], transitions


def numbered(parts: Parts) -> Parts:
    """The same automaton with its states numbered from 0, the start."""
    start, accepting, transitions = parts
    number = {state: k for k, state in enumerate(dict.fromkeys([start, *(t[2] for t in transitions)]))}
    return 0, [number[q] for q in accepting], [(number[p], s, number[q], cost) for p, s, q, cost in transitions]


def after(automaton: Machine, states: set[State], word: Word) -> set[State]:
    """The states that a word can lead to from any of these."""
    for symbol in word:
        states = {target for state in states for target, _ in automaton.moves[state].get(symbol, ())}
    return states


def live_states(automaton: Machine) -> set[State]:
    """The states that lie on a path from the start to an accepting state."""
    ahead = _closure([automaton.start], ((t.source, t.target) for t in automaton.transitions))
    return ahead & _closure(automaton.accepting, ((t.target, t.source) for t in automaton.transitions))


def _closure(seeds: Iterable[State], edges: Iterable[tuple[State, State]]) -> set[State]:
    following = defaultdict(list)
    for tail, head in edges:
        following[tail].append(head)
    reached, stack = set(), list(seeds)
    while stack:
        reached.add(state := stack.pop())
        stack += following.pop(state, ())
    return reached


def product(factors: Sequence[Machine]) -> Parts:
    def steps(states: tuple[State, ...]) -> Iterator[Step]:
        moves = [factor.moves[state] for factor, state in zip(factors, states)]
        for symbol in moves[0]:
            for chosen in combinations(*(options.get(symbol, ()) for options in moves)):
                targets, costs = zip(*chosen)
                yield symbol, targets, sum(costs)

    start = tuple(factor.start for factor in factors)
    return explore(start, steps, lambda states: all(q in f.accepting for f, q in zip(factors, states)))


def union(terms: Sequence[Machine]) -> Parts:
    """State (k, q) is state q of the k-th term, and the start, None, moves as all their starts do."""
    accepting: list[State] = [None] if any(term.start in term.accepting for term in terms) else []
    transitions: list[tuple[State, Symbol, State, float]] = []
    for k, term in enumerate(terms):
        accepting += [(k, state) for state in term.states if state in term.accepting]
        for (source, symbol, target), cost in zip(term.transitions, term.costs):
            transitions.append(((k, source), symbol, (k, target), cost))
            if source == term.start:
                transitions.append((None, symbol, (k, target), cost))
    return None, accepting, transitions


def complement(deterministic: Machine, symbols: Word) -> Parts:
    sink = object()

    def steps(state: State) -> Iterator[Step]:
        moves = deterministic.moves.get(state, {})
        return ((symbol, moves[symbol][0][0] if symbol in moves else sink, 0) for symbol in symbols)

    return numbered(explore(deterministic.start, steps, lambda state: state not in deterministic.accepting))


def subsets(automaton: Machine) -> Parts:
    """The subset construction. Each state of a subset carries the cost that its run still owes.

    A move pays for the cheapest accepting run, if there is one, so that nothing is owed where a word ends.
    """
    live, work = live_states(automaton), 0

    def steps(subset: frozenset[Move]) -> Iterator[Step]:
        nonlocal work
        reached: dict[Symbol, dict[State, float]] = defaultdict(dict)
        for state, owed in subset:
            for symbol, moves in automaton.moves[state].items():
                work += len(moves)
                for target, cost in moves:
                    if target in live and owed + cost < reached[symbol].get(target, math.inf):
                        reached[symbol][target] = owed + cost
        limits.refuse_above(SUBSET_STEPS, work, "steps to make an automaton deterministic")
        for symbol in automaton.symbols:
            if runs := reached.get(symbol):
                paid = min([runs[state] for state in automaton.accepting.intersection(runs)] or runs.values())
                yield symbol, frozenset([(state, round(cost - paid, 12)) for state, cost in runs.items()]), paid

    start = frozenset([(automaton.start, 0)])
    return numbered(explore(start, steps, lambda subset: any(state in automaton.accepting for state, _ in subset)))


def quotient(deterministic: Machine) -> Parts:
    """The automaton whose states are the classes of equivalent live states."""
    block = _equivalence(deterministic)
    if not block:
        return 0, [], []
    member = {number: state for state, number in block.items()}

    def steps(number: int) -> Iterator[Step]:
        moves = deterministic.moves[member[number]]
        return ((s, block[q], cost) for s in deterministic.symbols for q, cost in moves.get(s, ()) if q in block)

    return numbered(explore(block[deterministic.start], steps, lambda k: member[k] in deterministic.accepting))


def _equivalence(deterministic: Machine) -> dict[State, int]:
    """Hopcroft's refinement: split each block by which of its states enter a splitter on a (symbol, cost)."""
    live = live_states(deterministic)
    entering = defaultdict(list)
    for (source, symbol, target), cost in zip(deterministic.transitions, deterministic.costs):
        if source in live:
            entering[target].append(((symbol, cost), source))
    blocks = [live - deterministic.accepting, live & deterministic.accepting]
    block = {state: number for number, states in enumerate(blocks) for state in states}
    splitters = [0, 1]
    while splitters:
        sources = defaultdict(list)
        for state in blocks[splitters.pop()]:
            for label, source in entering[state]:
                sources[label].append(source)
        for states in sources.values():
            touched = defaultdict(set)
            for state in states:
                touched[block[state]].add(state)
            for number, inside in touched.items():
                if len(inside) < len(blocks[number]):
                    smaller = inside if 2 * len(inside) <= len(blocks[number]) else blocks[number] - inside
                    blocks[number] -= smaller
                    block.update(dict.fromkeys(smaller, len(blocks)))
                    splitters.append(len(blocks))
                    blocks.append(smaller)
    return block
