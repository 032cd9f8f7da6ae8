"""Finite automata over any hashable states and symbols."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from numbers import Real
from typing import Any

from cpshift import limits
from cpshift.errors import InputError
from cpshift.graph.graph import Graph
from cpshift.graph.symbols import Symbol, Word, alphabet
from cpshift.languages import layers, operations, regex
from cpshift.languages.layers import Horizon
from cpshift.languages.operations import Move, State, Step, Transition


class Automaton:
    """An automaton, deterministic or not.

    A transition is (state, symbol, state) or (state, symbol, state, cost). One that is repeated counts once, at
    its least cost, and a word costs what its cheapest run does. `symbols` adds symbols that no transition uses.
    """

    start: State
    accepting: frozenset[State]
    transitions: tuple[Transition, ...]
    costs: tuple[float, ...]  # one for each transition
    states: tuple[State, ...]
    symbols: Word

    def __init__(
        self,
        start: State,
        accepting: Iterable[State],
        transitions: Iterable[Sequence[Any]],
        *,
        symbols: Iterable[Symbol] = (),
    ) -> None:
        (self.start,) = hashables([start], "start")
        finals = hashables(accepting, "accepting")
        priced = _read_transitions(transitions)
        self.accepting = frozenset(finals)
        self.transitions, self.costs = tuple(priced), tuple(priced.values())
        self.states = tuple(dict.fromkeys([start, *(q for t in priced for q in (t.source, t.target)), *finals]))
        self.symbols = alphabet([*hashables(symbols, "symbols"), *(t.symbol for t in priced)])
        limits.refuse_above(limits.STATES, len(self.states), "states in an automaton")

    @classmethod
    def from_regex(cls, text: str, symbols: Iterable[Symbol] | None = None) -> "Automaton":
        """The minimal deterministic automaton of an expression such as `off* (day{2,5} off{2,})*`.

        With `symbols`, any other name is an error. Without, the alphabet is the names that the expression uses.
        """
        parts, known = regex.read(text, None if symbols is None else alphabet(hashables(symbols, "symbols")))
        return cls(*parts, symbols=known).minimize()

    @classmethod
    def from_steps(
        cls,
        start: State,
        steps: Callable[[Any], Iterable[Sequence[Any]]],
        accepting: Callable[[Any], bool] | None = None,
        *,
        symbols: Iterable[Symbol] = (),
    ) -> "Automaton":
        """The automaton of the states that can be reached from `start`.

        `steps(state)` yields or returns the moves from a state, each (symbol, target) or (symbol, target, cost).
        `accepting(state)` says whether a word may end there. By default it may end anywhere.
        """
        hashables([start], "start")
        if not callable(steps):
            raise InputError(f"steps must be a function of a state, not {type(steps).__name__}")
        if accepting is not None and not callable(accepting):
            raise InputError(f"accepting must be a function of a state, not {type(accepting).__name__}")
        parts = operations.explore(start, lambda state: _read_steps(state, steps(state)), accepting or (lambda _: True))
        return cls(*parts, symbols=symbols)

    def __repr__(self) -> str:
        return f"<Automaton over {self.symbols}: {len(self.states)} states, {len(self.transitions)} transitions>"

    @cached_property
    def moves(self) -> dict[State, dict[Symbol, list[Move]]]:
        """moves[state][symbol] lists each (target, cost)."""
        moves: dict[State, dict[Symbol, list[Move]]] = {state: {} for state in self.states}
        for (source, symbol, target), cost in zip(self.transitions, self.costs):
            moves[source].setdefault(symbol, []).append((target, cost))
        return moves

    @property
    def is_deterministic(self) -> bool:
        """Whether each state has at most one transition for each symbol."""
        return sum(map(len, self.moves.values())) == len(self.transitions)

    def after(self, word: Iterable[Symbol]) -> set[State]:
        """The states that a word can lead to from the start."""
        return operations.after(self, {self.start}, hashables(word, "word"))

    def accepts(self, word: Iterable[Symbol]) -> bool:
        """Whether some run on the word ends in an accepting state."""
        return not self.accepting.isdisjoint(self.after(word))

    def unroll(self, n: int, *, horizon: Horizon = "closed", history: Iterable[Symbol] = ()) -> Graph:
        """The graph of the words of length n.

        On a "closed" or "continued" horizon, the history followed by the word is accepted; on an "open" one, it
        can be extended to an accepted word; on an "infix" one, it occurs unbroken anywhere in an accepted word.
        On a "cyclic" one, a run through live states ends where it began.
        """
        return layers.unroll(self, n, horizon, hashables(history, "history"))

    def intersection(self, *others: "Automaton") -> "Automaton":
        """The words that all accept, at the sum of their costs. Its states are tuples of theirs."""
        factors = self._operands(others)
        return Automaton(*operations.product(factors), symbols=(s for a in factors for s in a.symbols))

    def union(self, *others: "Automaton") -> "Automaton":
        """The words that any accepts, at the least of their costs. It is nondeterministic as a rule."""
        terms = self._operands(others)
        return Automaton(*operations.union(terms), symbols=(s for a in terms for s in a.symbols))

    def complement(self, symbols: Iterable[Symbol] = ()) -> "Automaton":
        """The words over this alphabet and `symbols` that are not accepted, at no cost."""
        plain = Automaton(self.start, self.accepting, self.transitions).determinize()
        known = alphabet([*self.symbols, *hashables(symbols, "symbols")])
        return Automaton(*operations.complement(plain, known), symbols=known)

    def determinize(self) -> "Automaton":
        """A deterministic automaton with the same words at the same costs."""
        return self if self.is_deterministic else Automaton(*operations.subsets(self), symbols=self.symbols)

    def minimize(self) -> "Automaton":
        """A deterministic automaton without dead states, and without two that have the same moves and costs."""
        return Automaton(*operations.quotient(self.determinize()), symbols=self.symbols)

    def __and__(self, other: "Automaton") -> "Automaton":
        return self.intersection(other)

    def __or__(self, other: "Automaton") -> "Automaton":
        return self.union(other)

    def __invert__(self) -> "Automaton":
        return self.complement()

    def _operands(self, others: Sequence["Automaton"]) -> list["Automaton"]:
        for other in others:
            if not isinstance(other, Automaton):
                raise InputError(f"an automaton combines only with another, not with {type(other).__name__}")
        return [self, *others]


def hashables(values: Iterable[Any], argument: str) -> Word:
    """The states or symbols that an argument lists."""
    try:
        listed = tuple(values)
        hash(listed)
    except TypeError as error:
        raise InputError(f"{argument}: expected hashable states or symbols, in a collection: {error}") from None
    return listed


def _read_steps(state: State, moves: Any) -> Iterator[Step]:
    def fault(cause: str) -> InputError:
        return InputError(f"steps({state!r}) {cause}")

    if not isinstance(moves, Iterable) or isinstance(moves, Mapping):
        raise fault(f"must yield or list (symbol, target) pairs, not return {moves!r}")
    for move in moves:
        if not isinstance(move, tuple | list) or len(move) not in (2, 3):
            raise fault(f"gave {move!r}, which is neither (symbol, target) nor (symbol, target, cost)")
        symbol, target, cost = (*move, 0)[:3]
        try:
            hash((symbol, target))
        except TypeError:
            raise fault(f"gave {move!r}, but a symbol and a state must be hashable") from None
        if not _is_cost(cost):
            raise fault(f"gave {move!r}, but a cost must be a finite number")
        yield symbol, target, cost


def _is_cost(cost: Any) -> bool:
    try:
        return isinstance(cost, int | float | Real) and math.isfinite(cost)
    except OverflowError:
        return False


def _read_transitions(transitions: Iterable[Sequence[Any]]) -> dict[Transition, float]:
    if not isinstance(transitions, Iterable):
        raise InputError(f"transitions must list (state, symbol, state) triples, not be {transitions!r}")
    priced: dict[Transition, float] = {}
    for index, entry in enumerate(transitions):
        try:
            source, symbol, target, cost = entry if len(entry) == 4 else (*entry, 0)
            transition = Transition(source, symbol, target)
            least = priced.get(transition, math.inf)
        except (TypeError, ValueError):
            raise InputError(
                f"transitions[{index}] must be a hashable (state, symbol, state), with an optional cost: {entry!r}"
            ) from None
        if not _is_cost(cost):
            raise InputError(f"transitions[{index}]: the cost must be a finite number, not {cost!r}")
        priced[transition] = min(least, cost)
    return priced
