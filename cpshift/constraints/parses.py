"""Derivations in the user's terms, and costs on a graph. Nothing here needs compiling."""

from typing import NamedTuple

import numpy as np

from cpshift.graph import derivations
from cpshift.graph.graph import Graph
from cpshift.graph.symbols import Floats, Ints, Symbol
from cpshift.languages.operations import Transition
from cpshift.languages.production import Production


class Parse(NamedTuple):
    """A nonterminal with its production and children, or a run of one terminal with neither."""

    symbol: Symbol
    start: int
    length: int
    production: Production | None = None
    children: tuple["Parse", ...] = ()


def is_layered(graph: Graph) -> bool:
    """Whether the graph is an automaton's."""
    return not graph.rules or isinstance(graph.rules[0], Transition)


def parse(graph: Graph, arcs: list[int]) -> Parse | list[Transition]:
    """An automaton's run, or a grammar's tree without the nodes that normalizing made."""
    if is_layered(graph):
        return [graph.rules[rule] for rule in graph.rule[arcs] if rule >= 0]
    trees: dict[int, tuple[Parse, ...]] = {0: ()}

    def below(node: int) -> tuple[Parse, ...]:
        if node in trees:
            return trees[node]
        return (Parse(graph.symbols[graph.label[node]], int(graph.start[node]), int(graph.length[node])),)

    for arc in reversed(arcs):
        node, children = int(graph.head[arc]), below(int(graph.left[arc])) + below(int(graph.right[arc]))
        name, rule = graph.names[graph.label[node]], graph.rules[graph.rule[arc]] if graph.rule[arc] >= 0 else None
        tree = Parse(name, int(graph.start[node]), int(graph.length[node]), rule, children)
        trees[node] = children if name is None and node != graph.root else (tree,)
    return trees[graph.root][0]


def cheapest(graph: Graph, table: Floats) -> list[int] | None:
    """The cheapest derivation under a table in which infinity forbids, if there is one."""
    banned = np.isinf(table)
    cost = graph.cost + graph.on_arcs(np.where(banned, 0.0, table))
    arcs = np.flatnonzero(graph.on_arcs(banned.astype(np.int64)) == 0)
    _, best = least_costs(graph, arcs, cost)
    return derivations.descend(graph, best.__getitem__) if graph.root in best else None


def least_costs(graph: Graph, arcs: Ints, cost: Ints | Floats) -> tuple[list[float], dict[int, int]]:
    """Each node's least cost by these arcs, and the arc that gives it. Integer costs stay exact."""
    value = [0] * graph.leaves + [np.inf] * (graph.nodes - graph.leaves)
    best: dict[int, int] = {}
    columns = (column[arcs].tolist() for column in (graph.head, graph.left, graph.right, cost))
    for arc, head, left, right, own in zip(arcs.tolist(), *columns):
        if (here := own + value[left] + value[right]) < value[head]:
            value[head], best[head] = here, arc
    return value, best
