"""Smaller graphs for the DP moves: without the arcs that are ruled out, or that prices show to be poor."""

from dataclasses import replace

import numpy as np

from cpshift.compiler.day import DayGraph
from cpshift.compiler.duty import arc_costs, day_table
from cpshift.compiler.instance import Instance
from cpshift.graph.symbols import Floats
from cpshift.search.dp.forest import team_graph

_MOST_ARCS = 3_000_000  # over all teams and days; past it, narrowing would take longer than it saves


def narrowed(instance: Instance, prices: Floats | None, margin: float) -> dict[tuple[int, int], DayGraph]:
    """By (team, day): the legal arcs; of a pooled team, with prices, those on a shift within `margin` of its best."""
    graphs = [team_graph(instance, team) for team in instance.teams]
    if sum(whole.graph.arcs for whole, _, _ in graphs) * instance.days > _MOST_ARCS:
        return {}
    result = {}
    for t, (team, (whole, _, ordered)) in enumerate(zip(instance.teams, graphs)):
        if ordered or not team.pooled:
            continue
        shape = instance.numbered(whole, team.skills)
        for day in range(instance.days):
            cost = arc_costs(instance, team, day, shape)
            keep = cost < np.inf
            if prices is not None and not shape.graph.is_empty:
                through = replace(shape.graph, cost=cost).through(day_table(instance, shape.graph, day, -prices))
                keep &= through <= through.min() + margin
            result[t, day] = whole.over(whole.graph.subgraph(keep))
    return result
