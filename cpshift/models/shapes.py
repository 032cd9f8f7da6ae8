"""Duty graphs without their time off: the root has one arc for each option, in the order of `options`."""

import threading
from collections import OrderedDict
from collections.abc import Hashable
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from cpshift.compiler.day import DayGraph
from cpshift.compiler.duty import duty_graph
from cpshift.compiler.instance import Instance
from cpshift.compiler.team import Team
from cpshift.graph import derivations
from cpshift.graph.symbols import Bools, Floats, Ints

_CACHED_ARCS = 8_000_000
_lock = threading.Lock()


class _Cache(OrderedDict[Hashable, DayGraph]):
    arcs = 0


_caches: WeakKeyDictionary[Instance, _Cache] = WeakKeyDictionary()


def shape_of(instance: Instance, team: Team, day: int, order: list[int] | None = None) -> DayGraph:
    """The team's shifts of a day. `rule` holds each arc's number in the duty graph, or -1 for the root's arcs."""
    if order is not None:
        return _rooted(duty_graph(instance, team, day, order))
    key = team.likeness, day
    with _lock:
        cache = _caches.setdefault(instance, _Cache())
        if key not in cache:
            cache[key] = _rooted(duty_graph(instance, team, day))
            cache.arcs += cache[key].graph.arcs
            while len(cache) > 1 and cache.arcs > _CACHED_ARCS:
                cache.arcs -= cache.popitem(last=False)[1].graph.arcs
        cache.move_to_end(key)
        return cache[key]


def _rooted(shape: DayGraph) -> DayGraph:
    graph, options = shape.graph, shape.options
    if graph.is_empty:
        return shape
    inner, none = int(graph.first[graph.root]), np.zeros(len(options), np.int32)
    rooted = replace(
        graph,
        first=np.append(graph.first[:-1], inner + len(options)).astype(np.int32),
        left=np.append(graph.left[:inner], options).astype(np.int32),
        right=np.append(graph.right[:inner], none),
        cost=np.append(graph.cost[:inner], none),
        rule=np.append(np.arange(inner, dtype=np.int32), none - 1),
        rules=range(inner),
    )
    return shape.over(rooted.subgraph(np.ones(rooted.arcs, np.bool_)))


def with_options(shape: DayGraph, allowed: Bools) -> DayGraph:
    """The graph of some options."""
    if allowed.all():
        return shape
    keep = np.append(np.ones(shape.graph.arcs - len(allowed), np.bool_), allowed)
    return shape.over(shape.graph.subgraph(keep))


def word_table(shape: DayGraph, start: int, word: Ints) -> Floats:
    """A table of costs that forbids all but one shift's symbols."""
    graph = shape.graph
    table = np.full((graph.n, len(graph.symbols)), np.inf)
    if start + len(word) <= graph.n:
        table[start : start + len(word)][word[:, None] == np.array(graph.symbols)] = 0
    return table


def cheapest_arcs(shape: DayGraph, value: Floats, option: int) -> list[int]:
    """The cheapest derivation of an option under the nodes' values."""
    graph = shape.graph
    arcs, nodes = [int(graph.first[graph.root]) + option], [int(shape.options[option])]
    for node in nodes:
        if node >= graph.leaves:
            own = slice(graph.first[node], graph.first[node + 1])
            arc = own.start + int((graph.cost[own] + value[graph.left[own]] + value[graph.right[own]]).argmin())
            arcs.append(int(arc))
            nodes += int(graph.left[arc]), int(graph.right[arc])
    return arcs


def derive(shape: DayGraph, start: int, word: Ints, kind: int | None = None) -> list[int]:
    """The arcs of one shift, of the given type or any; none if the graph does not hold it."""
    if shape.graph.is_empty:
        return []
    value = shape.graph.values(word_table(shape, start, word))
    fits = (shape.starts == start) & (shape.lengths == len(word)) & (value[shape.options] < np.inf)
    options = np.flatnonzero(fits if kind is None else fits & (shape.types == kind))
    return cheapest_arcs(shape, value, int(options[0])) if len(options) else []


def random_arcs(shape: DayGraph, option: int, rng: np.random.Generator) -> list[int]:
    """A derivation of an option that takes each choice at random."""
    graph = shape.graph

    def choose(node: int) -> int:
        first, past = graph.first[node : node + 2].tolist()
        return first + (option if node == graph.root else int(rng.random() * (past - first)))

    return derivations.descend(graph, choose)


def random_word(shape: DayGraph, option: int, rng: np.random.Generator) -> Ints:
    return spelt(shape, random_arcs(shape, option, rng))[2]


def spelt(shape: DayGraph, arcs: list[int]) -> tuple[int, int, Ints]:
    """The start, type and word of a derivation."""
    graph = shape.graph
    node = graph.left[arcs[0]]
    start, length = int(graph.start[node]), int(graph.length[node])
    word = np.array(derivations.spell(graph, arcs)[start : start + length])
    return start, int(shape.type_of[graph.label[node]]), word
