"""Derivations, as lists of arcs from the root down. Plain Python: exact integers, and nothing to compile."""

import math
import random
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from cpshift.graph.and_or import AndOr
from cpshift.graph.symbols import Symbol, Word


def counts(graph: AndOr) -> list[int]:
    """count[v] = the sum over v's arcs of count[left] * count[right]."""
    left, right, count = graph.left.tolist(), graph.right.tolist(), [1] * graph.leaves
    for low, high in pairwise(graph.first[graph.leaves :].tolist()):
        count.append(sum(count[left[a]] * count[right[a]] for a in range(low, high)))
    return count


def descend(graph: AndOr, choose: Callable[[int], int]) -> list[int]:
    """The derivation that takes the arc `choose(node)` at each or-node, left child first."""
    arcs, stack = [], [graph.root]
    while stack:
        node = stack.pop()
        if node >= graph.leaves:
            arcs.append(arc := choose(node))
            stack += int(graph.right[arc]), int(graph.left[arc])
    return arcs


def draw(graph: AndOr, count: list[int], rng: random.Random) -> list[int]:
    """A derivation drawn uniformly."""

    def choose(node: int) -> int:
        arc, ticket = int(graph.first[node]), rng.randrange(count[node])
        while (ticket := ticket - count[graph.left[arc]] * count[graph.right[arc]]) >= 0:
            arc += 1
        return arc

    return descend(graph, choose)


def spell(graph: AndOr, arcs: Sequence[int]) -> Word:
    """The word of a derivation."""
    word: list[Symbol] = [None] * graph.n
    for arc in arcs:
        for node in (int(graph.left[arc]), int(graph.right[arc])):
            if 0 < node < graph.leaves:
                start, length = int(graph.start[node]), int(graph.length[node])
                word[start : start + length] = [graph.symbols[graph.label[node]]] * length
    return tuple(word)


def derive(graph: AndOr, word: Sequence[Symbol]) -> list[int] | None:
    """The cheapest derivation of a word, or None if the graph does not hold it."""
    if graph.is_empty or len(word) != graph.n:
        return None
    index = {symbol: s for s, symbol in enumerate(graph.symbols)}
    spelt = np.array([index.get(symbol, -1) for symbol in word], np.int64)
    seen = np.zeros((graph.n + 1, len(graph.symbols) + 1), np.int64)
    seen[np.arange(1, graph.n + 1), spelt] = 1
    seen = seen.cumsum(axis=0)
    label, start, length = (column[: graph.leaves] for column in (graph.label, graph.start, graph.length))
    matches = np.ones(graph.nodes, np.bool_)
    matches[: graph.leaves] = seen[start + length, label] - seen[start, label] == length
    value = [0.0] * graph.leaves + [math.inf] * (graph.nodes - graph.leaves)
    best: dict[int, int] = {}
    arcs = np.flatnonzero(matches[graph.left] & matches[graph.right])
    columns = (column[arcs].tolist() for column in (graph.head, graph.left, graph.right, graph.cost))
    for arc, head, left, right, cost in zip(arcs.tolist(), *columns):
        if (here := cost + value[left] + value[right]) < value[head]:
            value[head], best[head] = here, arc
    return descend(graph, best.__getitem__) if graph.root in best else None


def split(graph: AndOr, flow: Sequence[int]) -> list[list[int]]:
    """The derivations that add up to an integer flow on the arcs, one for each unit that leaves the root."""
    left_over, next_arc = [int(units) for units in flow], graph.first.tolist()

    def choose(node: int) -> int:
        while not left_over[next_arc[node]]:
            next_arc[node] += 1
        left_over[next_arc[node]] -= 1
        return int(next_arc[node])

    return [descend(graph, choose) for _ in range(sum(left_over[next_arc[graph.root] :]))]
