"""`Graph.cheapest` under resources: by the pricer where that proves its word, and else by CP-SAT."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from cpshift.errors import EmptyLanguageError
from cpshift.graph import derivations
from cpshift.graph.and_or import AndOr, Cheapest
from cpshift.graph.symbols import Floats, cost_table
from cpshift.pricing.meter import Meter
from cpshift.pricing.pricer import Pricer
from cpshift.pricing.resources import Resource, gauges

_WORK = 2e9
_WIDTHS = (16,) * 8 + (256, 4096, 65_536)  # the narrow beams find the multipliers


def cheapest_word(graph: AndOr, table: Floats, resources: Iterable[Resource]) -> Cheapest:
    measured = gauges(resources, graph, lambda rows, n, place: cost_table(rows, n, graph.symbols, place))
    meters, banned = [gauge.meter() for gauge in measured], np.isinf(table)
    leaves = np.where(graph.on_leaves(banned.astype(np.int64)), np.inf, graph.on_leaves(np.where(banned, 0.0, table)))
    below = np.r_[leaves, np.zeros(graph.nodes - graph.leaves)]
    cost = graph.cost + below[graph.left] + below[graph.right]
    arcs = cheapest_derivation(graph, cost, meters)
    if arcs is None:
        raise EmptyLanguageError("resources: no word of a finite cost keeps them all")
    prices = (float(meter.penalty.at(meter.total(arcs))) for meter in meters)
    return Cheapest(math.fsum([*cost[arcs], *prices]), derivations.spell(graph, arcs))


def cheapest_derivation(graph: AndOr, cost: Floats, meters: Sequence[Meter]) -> list[int] | None:
    """The arcs of a derivation of least cost, the meters' penalties included."""
    pricer = Pricer(graph, meters, _WORK)
    by_slot, multipliers = np.r_[cost, np.zeros(graph.leaves)], pricer.multipliers()
    for width in _WIDTHS:
        found = pricer.cheapest(by_slot, multipliers, width)
        if found.bound == math.inf:
            return None
        if found.cost <= found.bound:
            arcs, ignored = found.slots[found.slots < graph.arcs].tolist(), [meters[m] for m in pricer.relaxed]
            if all(p.at(total) <= p.at(p.cheapest_total()) < math.inf for p, total in
                   ((meter.penalty, meter.total(arcs)) for meter in ignored)):  # fmt: skip
                return arcs
            break
    from cpshift.pricing.integer import by_cp_sat

    return by_cp_sat(graph, cost, meters)
