"""The day graphs of all teams in one set of arrays, ordered so that any range of start times can be priced alone."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from cpshift.compiler.day import DayGraph
from cpshift.compiler.instance import Instance
from cpshift.compiler.team import Team
from cpshift.graph.symbols import Floats, Ints
from cpshift.problem.rules import OFF
from cpshift.search.dp.kernel import padded

LEAF, SHARED, PRIVATE, OPTION = range(4)
SKILLS, SLOTS, ORDERED = range(3)
_LEAST_SLOTS = (
    5  # under the no-return rule, a move draws this many of a person's skills, or more if stretches are short
)


class Forest(NamedTuple):
    """Each graph numbers its own nodes and arcs from 0. A leaf's label is a slot, or the symbol of a break.

    Leaves come first, then the *shared* nodes, which serve shifts of several starts, then the *private* ones; each
    class, like the options, from the latest start to the earliest.
    """

    offsets: Ints  # [graph]: its first node, its first arc, its last position, its longest shift
    until: Ints  # [graph, LEAF to OPTION, position]: the end of the class's members that start there or later
    first: Ints
    label: Ints
    start: Ints
    length: Ints
    left: Ints
    right: Ints
    cost: Floats
    options: Ints  # [option]: its node, start, length and type
    graph_of: Ints  # [team, day]
    skills: Ints  # [team, slot]
    facts: Ints  # [team, SKILLS to ORDERED]: the numbers of skills and of slots; whether the slots are an order
    stretches: Ints  # [activity]: least, most


def team_graph(instance: Instance, team: Team) -> tuple[DayGraph, int, bool]:
    """The graph for a team's moves, its number of slots, and whether a move must put activities in order for them.

    An ordered graph has the loosest stretch in every slot, and a move forbids the leaves that break the real one.
    """
    if not team.no_return or team.has_languages:
        return instance.graph(team, "once" if team.no_return else "any"), len(team.skills), False
    least, most = zip(*(instance.stretches[a] for a in team.skills))
    slots = min(len(team.skills), max(_LEAST_SLOTS, math.ceil(instance.longest / max(min(most), 1)) + 1))
    return instance.graph(team, "ordered", [(min(least), max(most))] * slots), slots, True


def forest(instance: Instance, narrowed: Mapping[tuple[int, int], DayGraph]) -> Forest:
    """`narrowed` holds subgraphs to use in place of some teams' graphs on some days."""
    packed: dict[DayGraph, tuple[int, _Packed]] = {}
    graph_of, facts = np.zeros((len(instance.teams), instance.days), np.int32), []
    for t, team in enumerate(instance.teams):
        whole, slots, ordered = team_graph(instance, team)
        facts.append((len(team.skills), slots, ordered))
        for day in range(instance.days):
            shape = narrowed.get((t, day), whole)
            if shape not in packed:
                packed[shape] = len(packed), _pack(instance, team, shape)
            graph_of[t, day] = packed[shape][0]
    parts = [part for _, part in packed.values()]
    n = max((shape.graph.n for shape in packed), default=0)
    until, offsets, nodes, arcs, options = np.zeros((len(parts), 4, n + 2), np.int64), [], 0, 0, 0
    for g, (shape, part) in enumerate(zip(packed, parts)):
        end = 1
        for kind, starts in enumerate(part.starts):
            end = options if kind == OPTION else end
            until[g, kind] = end + np.searchsorted(-starts, -np.arange(n + 2), side="right")
            end += len(starts)
        offsets.append((nodes, arcs, shape.graph.n, part.options[:, 2].max(initial=0)))
        nodes, arcs, options = nodes + part.nodes.shape[1], arcs + len(part.cost), end
    first, label, start, length = _joined([part.nodes for part in parts], 4)
    left, right = _joined([part.arcs for part in parts], 2)
    return Forest(
        padded(offsets, 4), until, first, label, start, length, left, right,
        np.concatenate([np.zeros(0), *(p.cost for p in parts)]) / instance.scale,
        np.concatenate([np.zeros((0, 4), np.int64), *(p.options for p in parts)]), graph_of,
        padded([team.skills for team in instance.teams], instance.activities), padded(facts, 3),
        padded(instance.stretches, 2),
    )  # fmt: skip


def _joined(blocks: list[Ints], rows: int) -> Ints:
    return np.ascontiguousarray(np.concatenate([np.zeros((rows, 0), np.int32), *blocks], axis=1))


class _Packed(NamedTuple):
    nodes: Ints  # first, label, start and length, with a last column that only closes `first`
    arcs: Ints  # left and right
    cost: Floats
    options: Ints
    starts: list[Ints]  # by class


def _pack(instance: Instance, team: Team, shape: DayGraph) -> _Packed:
    """One graph, without the time off above its options."""
    graph = shape.graph
    head, left, right = graph.head, graph.left, graph.right
    numbers = instance.number | {instance.names[a]: j for j, a in enumerate(team.skills)}
    labels = np.array([*(s if isinstance(s, int) else numbers[str(s)] for s in graph.symbols), 0], np.int32)
    above, shared = shape.above, np.zeros(graph.nodes, np.bool_)
    above[1 : graph.leaves] = labels[graph.label[1 : graph.leaves]] == instance.number[OFF]
    shared[right[~above[head]]] = True
    while (spread := shared[head] & ~shared[left]).any():
        shared[left[spread]] = True
    kind = np.where(np.arange(graph.nodes) < graph.leaves, LEAF, np.where(shared, SHARED, PRIVATE))
    kept = np.flatnonzero(~above[1:]) + 1
    kept = kept[np.lexsort((-graph.start[kept], kind[kept]))]
    order = np.concatenate(([0], kept))
    number = np.zeros(graph.nodes, np.int32)
    number[order] = np.arange(len(order))
    arcs = np.flatnonzero(~above[head])
    arcs = arcs[np.argsort(number[head[arcs]], kind="stable")]
    nodes = np.zeros((4, len(order) + 1), np.int32)
    nodes[0, 1:] = np.cumsum(np.diff(graph.first)[order])
    nodes[1, :-1] = labels[np.where(order < graph.leaves, graph.label[order], -1)]
    nodes[2:, :-1] = graph.start[order], graph.length[order]
    options = np.stack([number[shape.options], shape.starts, shape.lengths, shape.types], axis=1).astype(np.int32)
    options = options[np.argsort(-options[:, 1], kind="stable")]
    starts = [*(graph.start[kept[kind[kept] == k]] for k in (LEAF, SHARED, PRIVATE)), options[:, 1]]
    return _Packed(nodes, np.array([number[left[arcs]], number[right[arcs]]]), graph.cost[arcs], options, starts)
