"""An instance's links and resources, in the master's terms."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from cpshift.compiler.instance import Instance
from cpshift.compiler.primitives import Tally
from cpshift.graph.graph import Graph
from cpshift.graph.symbols import Ints
from cpshift.pricing.linked import Links
from cpshift.pricing.meter import Meter, Peak, Use
from cpshift.pricing.penalty import Penalty
from cpshift.search.bounds.cells import pieces


def link_ends(instance: Instance) -> tuple[int, int, int]:
    """Where the cells, the caps and the head counts end among the links. Cells that weigh nothing are left out."""
    cells = instance.demand.size * instance.weighs_cells
    return cells, cells + len(instance.caps), cells + len(instance.caps) + len(instance.counts)


def links_of(instance: Instance, tallied: Sequence[int]) -> Links:
    """After the instance's come links that only count words, each up to its number in `tallied`."""
    caps = [Penalty(0, cap.limit + 1e-6) for cap in instance.caps]  # type: ignore[arg-type]
    units = [(cap.use.max() or 1) * instance.longest for cap in instance.caps]
    units += [1.0] * (len(instance.counts) + len(tallied))
    parts = [_cells(instance)] if instance.weighs_cells else []
    parts.append(Links.of([*caps, *_counts(instance), *(Penalty(0, most) for most in tallied)], np.array(units)))
    width = max(part.points.shape[1] for part in parts)
    columns = (
        [np.pad(table, [(0, 0), (0, width - part.points.shape[1])], "edge") for table in part[:3]] for part in parts
    )
    return Links(*map(np.concatenate, zip(*columns)), np.concatenate([part.unit for part in parts]))  # type: ignore[call-arg]


def _cells(instance: Instance) -> Links:
    """A cell's penalty begins at its floor."""
    slopes, lengths = (table.reshape(len(table), -1).T for table in pieces(instance))
    slopes, points = slopes[:, 1:], lengths.cumsum(axis=1)
    at_floor = -slopes[:, :1] * lengths[:, 1:2]
    values = at_floor + np.c_[np.zeros(len(slopes)), (slopes * lengths[:, 1:]).cumsum(axis=1)]
    return Links(
        points, values, np.pad(slopes, [(0, 0), (1, 1)], constant_values=(-np.inf, np.inf)), np.ones(len(points))
    )


def _counts(instance: Instance) -> list[Penalty]:
    """A price by steps is spread evenly over each step, which is never more."""
    extents, penalties = instance.counts.extent(list(map(instance.heads, instance.teams))), []
    for (low, high, demand, enough, under, over, step, _), least, most in zip(
        instance.counts.limits.tolist(), *extents
    ):
        low, demand = int(max(low, least)), max(demand, least)
        hinges = (demand, under), (enough, over / step)
        penalties.append(Penalty(low, max(int(min(high, most)), low), under * demand, -under, hinges))
    return [penalty.within(penalty.low, penalty.high) for penalty in penalties]


def meter_of(graph: Graph, types: Ints, lengths: Ints, tally: Tally, longest: int) -> Meter:
    """On a graph over days, whose symbols have these types, or -1 for no shift, and lengths."""
    measure, preferred, price, symbols = tally.measure, tally.preferred, tally.price, graph.label[graph.left]
    weights, groups = np.zeros(graph.n, np.int64), defaultdict[int, list[int]](list)
    for day, weight, group in measure.weighted:
        weights[day] = weight
        groups[group].append(day)
    use = weights[graph.position] * measure.uses(types, lengths)[symbols]
    hinges, reach = ((preferred.min, price), (preferred.max, price)), measure.reach(longest)
    penalty = Penalty(tally.limit.min, tally.limit.max, price * preferred.min, -price, hinges).within(-reach, reach)
    if not measure.groups:
        return Meter(Use.of(use), penalty)
    peaks = (Peak(tuple(Use.of(use * (graph.position == day)) for day in days)) for days in groups.values())
    return Meter(Use.of(0 * use), penalty, tuple(peaks))
