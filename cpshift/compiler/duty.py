"""The shifts open to one team on one day, with every cost that a shift has by itself on the arcs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cpshift.compiler.day import DayGraph
from cpshift.compiler.instance import Instance
from cpshift.compiler.team import Team
from cpshift.graph.graph import Graph
from cpshift.graph.symbols import Floats


def duty_graph(instance: Instance, team: Team, day: int, order: Sequence[int] | None = None) -> DayGraph:
    """The graph of the team's legal shifts that start on the day, over the instance's symbols.

    The arcs carry activity rates, weighted wages, requests and switches; on a pooled team's only day, also the
    cost of the tour above that of `idle_cost`. For a team with `no_return`, `order` lists the activities that may
    be worked, in the one order allowed. Without it, the graph *relaxes* that rule, unless the team `has_languages`.
    """
    if team.no_return and team.has_languages:
        shape = instance.numbered(instance.graph(team, "once"), team.skills)
    elif order is not None:
        shape = instance.numbered(instance.graph(team, "ordered", [instance.stretches[a] for a in order]), order)
    else:
        shape = instance.numbered(instance.graph(team, "any"), team.skills)
    cost = arc_costs(instance, team, day, shape)
    why = f"no shift of {team.staff.name} fits the hours open on day {day}"
    return shape.over(replace(shape.graph, cost=cost).subgraph(cost < np.inf, why))


def arc_costs(instance: Instance, team: Team, day: int, shape: DayGraph) -> Floats:
    """What each arc of a graph over the instance's symbols costs a team on a day: infinite where it is ruled out."""
    graph = shape.graph
    if graph.is_empty:
        return graph.cost
    own = np.zeros((len(instance.names), instance.periods))
    own[: instance.on_duty] = instance.time_cost(team)
    own += np.outer(team.cost, instance.tariff)
    own[: instance.activities] += np.where(instance.barred, np.inf, instance.rate)
    on_node = np.zeros(graph.nodes)
    on_node[shape.options] = _option_costs(instance, team, day, shape)
    table = day_table(instance, graph, day, own, np.inf)
    cost = graph.cost + graph.on_arcs(np.where(np.isinf(table), 0.0, table)) + on_node[graph.head]
    return np.where(graph.on_arcs(np.isinf(table).astype(np.int64)), np.inf, cost)


def idle_cost(instance: Instance, team: Team) -> float:
    """What a pooled team's member costs without a shift on a day: infinite if they must have one."""
    if instance.days > 1:
        return 0.0
    return float(team.rules.single_day(np.array([-1]), np.array([0]))[0])


def day_table(instance: Instance, graph: Graph, day: int, cells: Floats, beyond: float = 0.0) -> Floats:
    """A table [position, the graph's symbol] from one of [symbol, period], which may stop after the activities.

    Past the end of a horizon that is not cyclic, a period on shift gets the value `beyond`.
    """
    periods = day * instance.day + np.arange(graph.n)
    table = np.zeros((graph.n, len(instance.names)))
    table[:, : len(cells)] = cells[:, periods % instance.periods].T
    if not instance.problem.cyclic:
        table[periods >= instance.periods, : instance.off] = beyond
    return np.ascontiguousarray(table[:, np.array(graph.symbols, np.int64)])


def arc_uses(instance: Instance, graph: Graph, day: int, use: Floats) -> Floats:
    """For each arc of a duty graph: what the leaves right below it add to a cap, given the use of each symbol."""
    return graph.on_arcs(day_table(instance, graph, day, np.outer(use, instance.tariff)))


def _option_costs(instance: Instance, team: Team, day: int, shape: DayGraph) -> Floats:
    is_ready = day * instance.day + shape.starts >= team.rules.ready
    cost = np.where(is_ready, instance.type_cost(team)[day, shape.types], np.inf)
    if team.pooled and instance.days == 1:
        idle = idle_cost(instance, team)
        cost += team.rules.single_day(shape.types, shape.lengths)
        cost -= idle if idle < np.inf else 0.0
    return cost
