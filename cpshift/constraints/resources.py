"""A resource in a CP-SAT model."""

from collections.abc import Sequence

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from cpshift import scaling
from cpshift.constraints.parses import cheapest
from cpshift.constraints.variables import Hint
from cpshift.graph.graph import Graph
from cpshift.graph.symbols import Floats
from cpshift.pricing.integer import by_cp_sat
from cpshift.pricing.meter import Meter
from cpshift.pricing.resources import Gauge

REPAIR_EFFORT = 10.0  # in CP-SAT's deterministic seconds


class Total:
    """The sum of the uses at each position, bounded and priced while `active`, and otherwise 0."""

    def __init__(self, model: CpModel, gauge: Gauge, uses: list[LinearExpr], active: IntVar) -> None:
        self._gauge = gauge
        self._peaks = [model.new_int_var(gauge.least, gauge.most, "") for _ in gauge.groups or ()]
        for peak, group in zip(self._peaks, gauge.groups or ()):
            model.add_max_equality(peak, [uses[t] for t in group])
        total = LinearExpr.sum(uses) if gauge.groups is None else LinearExpr.sum(self._peaks)
        total = total + gauge.start * active if gauge.start else total
        if gauge.low > -gauge.reach:
            model.add(total >= gauge.low * active)
        if gauge.high < gauge.reach:
            model.add(total <= gauge.high * active)
        self.outside = [model.new_int_var(0, side.most, "") for side in gauge.sides]
        for outside, side in zip(self.outside, gauge.sides):
            model.add_max_equality(outside, [side.sign * (total - side.end * active), 0])
        self.expression = scaling.unscaled(total, gauge.scale)

    def cost(self, scale: int) -> LinearExpr:
        prices = [round(side.price * scale / self._gauge.scale) for side in self._gauge.sides]
        return LinearExpr.weighted_sum(self.outside, prices)

    def hint(self, arcs: list[int] | None) -> Hint:
        variables = [variable.index for variable in (*self._peaks, *self.outside)]
        if arcs is None or not variables:
            return dict.fromkeys(variables, 0)
        meter = self._gauge.meter()
        outside = [max(side.sign * (meter.total(arcs) - side.end), 0) for side in self._gauge.sides]
        return dict(zip(variables, [*(peak.height(arcs) for peak in meter.peaks), *outside]))


def cheapest_within(graph: Graph, table: Floats, meters: Sequence[Meter]) -> list[int] | None:
    """A cheap derivation under a table that keeps the meters, with nothing to compile. Most often the cheapest does."""
    arcs = cheapest(graph, table)
    if arcs is None or all(meter.penalty.at(meter.total(arcs)) < np.inf for meter in meters):
        return arcs
    banned = np.isinf(table)
    cost = graph.cost + graph.on_arcs(np.where(banned, 0.0, table))
    return by_cp_sat(graph, np.where(graph.on_arcs(banned.astype(np.int64)), np.inf, cost), meters, REPAIR_EFFORT)
