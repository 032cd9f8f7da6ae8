"""The library's and/or graphs, which its grammars become, as the plug-in `add_grammar`."""

import warnings
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

from ortools.sat.python.cp_model import Domain
from ortools.sat.python.cp_model_helper import FlatIntExpr

from cpshift.errors import InputError
from cpshift.flatzinc.encoder import Encoder
from cpshift.flatzinc.predicates.lookups import rows_of
from cpshift.flatzinc.relations import is_value
from cpshift.flatzinc.views import Truth, Unknown, View, fixed, view_of, weighted

_ROOT = 1


class _Arc(NamedTuple):
    """A row of the library's table."""

    head: int
    left: int
    right: int
    cost: int
    symbol: int
    start: int
    length: int


class _Node(NamedTuple):
    label: int
    start: int
    length: int


def word_of_graph(encoder: Encoder, word: list[View], cells: list[int], active: Truth) -> View:
    """If `active`, the graph derives the word. Returns the derivation's cost, or 0."""
    # Here, so that a model without a graph starts sooner.
    from cpshift.constraints.flow import EmptyLanguageWarning
    from cpshift.constraints.plugins import add_grammar

    arcs = _live_arcs([_Arc(*row) for row in rows_of(cells, len(_Arc._fields))])
    if not arcs:
        encoder.clause([~active])
        return fixed(0)
    graph = _Assembly(arcs).graph(len(word))
    literals = [
        {symbol: encoder.literal(is_value(encoder, letter, symbol)) for symbol in graph.symbols} for letter in word
    ]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", EmptyLanguageWarning)  # the status says so
        handle = add_grammar(encoder.model, literals, graph, only_if=encoder.literal(active), scale=1)
    return _view(handle.scaled_cost)


def _view(expression: Any) -> View:
    """A linear expression over variables that a plug-in made."""
    if isinstance(expression, int):
        return fixed(expression)
    flat = FlatIntExpr(expression)
    unknowns = [Unknown(Domain.from_flat_intervals(list(own.proto.domain)), own.index) for own in flat.vars]
    return weighted(flat.coeffs, map(view_of, unknowns), flat.offset)


def _live_arcs(arcs: list[_Arc]) -> list[_Arc]:
    """The arcs that lie on some derivation from the root, each after those of its children."""
    by_head = defaultdict(list)
    for arc in arcs:
        by_head[arc.head].append(arc)
    below = {head: [child for arc in own for child in (arc.left, arc.right)] for head, own in by_head.items()}
    try:
        order = list(TopologicalSorter(below).static_order())
    except CycleError:
        raise InputError("its graph has a cycle") from None
    derived = {0}
    complete = []
    for arc in (arc for head in order for arc in by_head[head]):
        if arc.left in derived and arc.right in derived:
            derived.add(arc.head)
            complete.append(arc)
    reached = {_ROOT}
    for arc in reversed(complete):
        if arc.head in reached:
            reached.update((arc.left, arc.right))
    return [arc for arc in complete if arc.head in reached]


class _Assembly:
    """In the table an arc has two children and a run. In a `Graph` a run is a leaf, and an arc has two parts in all."""

    def __init__(self, arcs: list[_Arc]) -> None:
        self._symbols = tuple(sorted({arc.symbol for arc in arcs if arc.length > 0}))
        runs = dict.fromkeys(self._run(arc) for arc in arcs if arc.length > 0)
        self._nodes = [_Node(0, 0, 0), *runs]
        self._leaves = {node: number for number, node in enumerate(self._nodes)}
        self._arcs: list[tuple[int, int, int, int, int]] = []
        number = {0: 0}
        by_head = defaultdict(list)
        for arc in arcs:
            by_head[arc.head].append(arc)
        for head, own in by_head.items():
            options = [(*self._two_parts(arc, number), arc.cost) for arc in own]
            number[head] = self._join(options)

    def _run(self, arc: _Arc) -> _Node:
        return _Node(self._symbols.index(arc.symbol), arc.start, arc.length)

    def _two_parts(self, arc: _Arc, number: dict[int, int]) -> tuple[int, int]:
        run = self._leaves[self._run(arc)] if arc.length > 0 else 0
        parts = [part for part in (run, number[arc.left], number[arc.right]) if part]
        parts.sort(key=lambda part: self._nodes[part].start)
        if len(parts) == 3:
            return parts[0], self._join([(parts[1], parts[2], 0)])
        parts += [0, 0]  # node 0 is the empty word
        return parts[0], parts[1]

    def _join(self, options: list[tuple[int, int, int]]) -> int:
        """A new or-node, with an arc for each left part, right part and cost."""
        spans = {self._span(self._nodes[left], self._nodes[right]) for left, right, _ in options}
        if len(spans) > 1:
            raise InputError("the arcs of one node of its graph write different positions")
        head = len(self._nodes)
        self._nodes.append(_Node(0, *spans.pop()))
        self._arcs += [(head, left, right, cost, -1) for left, right, cost in options]
        return head

    @staticmethod
    def _span(left: _Node, right: _Node) -> tuple[int, int]:
        if left.length and right.length and left.start + left.length != right.start:
            raise InputError("an arc of its graph joins positions that are not next to each other")
        return left.start if left.length else right.start, left.length + right.length

    def graph(self, n: int) -> Any:
        from cpshift.graph.graph import Graph

        if self._nodes[-1] != _Node(0, 0, n):
            raise InputError(f"its graph does not span the {n} positions given")
        nodes: Any = tuple(zip(*self._nodes))
        arcs: Any = tuple(zip(*self._arcs))
        return Graph.assemble(n, self._symbols, [None], [], len(self._leaves), nodes, arcs)
