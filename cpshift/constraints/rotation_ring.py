"""One lap of an automaton with its ends joined. A closed walk on it spells a cyclic word of whole laps."""

from collections.abc import Sequence
from typing import NamedTuple

from cpshift import limits
from cpshift.graph.symbols import Bools, Symbol, Word
from cpshift.languages.automaton import Automaton
from cpshift.languages.operations import live_states


class Arc(NamedTuple):
    """A transition at one position, on the symbol in that `column` of the alphabet."""

    tail: int
    head: int
    position: int
    column: int
    cost: float


class Ring:
    """A node is a live state before a position, and the arcs of the last position lead back to the first.

    `entering` and `leaving` list each node's arcs, and `starts` the nodes at which a lap begins.
    """

    def __init__(self, automaton: Automaton, banned: Bools) -> None:
        self.n, self.symbols = len(banned), automaton.symbols
        live = live_states(automaton)
        self.has_empty_word = bool(live)
        number = {state: k for k, state in enumerate(automaton.states) if state in live}
        column = {symbol: s for s, symbol in enumerate(self.symbols)}
        moves = [
            (number[source], number[target], column[symbol], cost)
            for (source, symbol, target), cost in zip(automaton.transitions, automaton.costs)
            if source in live and target in live
        ]
        limits.refuse_above(limits.ARCS, self.n * len(moves), "arcs in the unrolled automaton")
        width = len(automaton.states)
        self.arcs = _without_dead_ends(
            [
                Arc(t * width + source, (t + 1) % self.n * width + target, t, s, cost)
                for t, shut in enumerate(banned.tolist())
                for source, target, s, cost in moves
                if not shut[s]
            ]
        )
        self.entering, self.leaving = _incidence(self.arcs)
        self.starts = [node for node in self.leaving if node < width]

    def walk(self, word: Word) -> list[int] | None:
        """The arcs of the cheapest closed walk that spells the word, if there is one."""
        if not word:
            return [] if self.has_empty_word else None
        # For each (first node, last node), the cheapest walk's cost and its arcs, as a linked list from the last.
        walks: dict[tuple[int, int], tuple[float, tuple]] = {(node, node): (0, ()) for node in self.starts}
        for symbol in word:
            before, walks = walks, {}
            for (first, last), (paid, trail) in before.items():
                for index in self.leaving[last]:
                    arc = self.arcs[index]
                    ends, cost = (first, arc.head), paid + arc.cost
                    if self.symbols[arc.column] == symbol and (ends not in walks or cost < walks[ends][0]):
                        walks[ends] = cost, (index, trail)
        closed = [walk for (first, last), walk in walks.items() if first == last]
        if not closed:
            return None
        _, trail = min(closed, key=lambda walk: walk[0])
        arcs = []
        while trail:
            index, trail = trail
            arcs.append(index)
        return arcs[::-1]

    def spell(self, flows: Sequence[int]) -> Word:
        """The word of an Euler tour of a connected circulation, from the start of a lap, by Hierholzer's method."""
        unused = {node: [a for a in leaving for _ in range(flows[a])] for node, leaving in self.leaving.items()}
        path = next(([unused[node].pop()] for node in self.starts if unused[node]), [])
        backwards: list[Symbol] = []
        while path:
            if onward := unused[self.arcs[path[-1]].head]:
                path.append(onward.pop())
            else:
                backwards.append(self.symbols[self.arcs[path.pop()].column])
        return tuple(reversed(backwards))


def _incidence(arcs: list[Arc]) -> tuple[dict[int, list[int]], dict[int, list[int]]]:
    """The arcs that enter each node, and those that leave it."""
    nodes = sorted({node for arc in arcs for node in (arc.tail, arc.head)})
    entering: dict[int, list[int]] = {node: [] for node in nodes}
    leaving: dict[int, list[int]] = {node: [] for node in nodes}
    for index, arc in enumerate(arcs):
        entering[arc.head].append(index)
        leaving[arc.tail].append(index)
    return entering, leaving


def _without_dead_ends(arcs: list[Arc]) -> list[Arc]:
    """Drop the nodes that nothing enters or nothing leaves, until there are none. Arcs remain only if a cycle does."""
    entering, leaving = ({node: set(own) for node, own in side.items()} for side in _incidence(arcs))
    doubtful = list(leaving)
    while doubtful:
        node = doubtful.pop()
        if not (entering[node] and leaving[node]):
            for index in entering[node] | leaving[node]:
                tail, head = arcs[index][:2]
                leaving[tail].remove(index)
                entering[head].remove(index)
                doubtful.append(head if tail == node else tail)
    return [arc for index, arc in enumerate(arcs) if index in leaving[arc.tail]]
