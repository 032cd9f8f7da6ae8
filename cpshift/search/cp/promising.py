"""The few arcs of an opening that are worth a place in a small model."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from cpshift.compiler.duty import day_table
from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan, cover, head_totals
from cpshift.graph.symbols import Bools, Floats, Ints
from cpshift.models.opening import Opening, word_of
from cpshift.search.context import Context

ARCS_PER_SHIFT = 60
_LEAST_ARCS = 600  # for a whole model, however few its shifts
_LP_ARCS = 3000  # of least reduced cost, from which a pool's arcs are mostly picked
_NOISE = 0.3


def marginal(instance: Instance, at_work: Ints, urgent: float) -> Floats:
    """The cost of one more at work in each cell. A missing floor is worth `urgent` more."""
    surplus = at_work - instance.enough
    extra = np.where(surplus >= 0, instance.over + instance.squared[:, None] * (2 * surplus + 1), 0.0)
    return extra - instance.under * (at_work < instance.demand) - urgent * (at_work < instance.floor)


def lowest(values: Floats, count: int) -> Bools:
    """The finite values up to the count-th least, with its ties."""
    limit = np.partition(values, count)[count] if count < len(values) else np.inf
    return (values <= limit + 1e-9 * (1 + abs(limit))) & (values < np.inf)


def reduced_costs(context: Context, opening: Opening) -> Floats | None:
    """The LP's, for each arc of an opening whose graph has no fixed order of activities."""
    if context.relaxation is None:
        return None
    slack = context.relaxation.slack[int(context.instance.team_of[opening.rows[0]]), opening.day]
    graph, options = opening.shape.graph, opening.shape.options
    arcs = np.append(slack, np.inf)[graph.rule]
    if not graph.is_empty:
        arcs[-len(options) :] = np.minimum.reduceat(arcs, graph.first[graph.leaves : -1])[options - graph.leaves]
    return arcs


class Sieve:
    """Keeps the present shifts, and the arcs on the cheapest shifts at the margin.

    Each free shift prices the cells with itself and a random part of the other free shifts taken away, so that
    together they offer the solver ways to trade places.
    """

    def __init__(self, context: Context) -> None:
        self.context, self.instance = context, context.instance
        instance = self.instance
        prices = np.concatenate([instance.under.ravel(), instance.over.ravel(), instance.squared])
        prices = np.r_[prices, instance.counts.limits["under"], instance.counts.limits["over"]]
        self.unit = float(np.quantile(prices[prices > 0], 0.1)) if prices.any() else 1.0
        self.urgent = 10 * max(float(prices.max(initial=0)), self.unit)

    def narrow(
        self, openings: Sequence[Opening], plan: Plan, rng: np.random.Generator, breadth: float = 1
    ) -> Iterator[Opening]:
        at_work = cover(self.instance, plan)
        cells = {(row, o.day): self.cells(plan, row, o.day) for o in openings for row in o.rows}
        arcs = max(round(ARCS_PER_SHIFT * breadth), _LEAST_ARCS // len(cells))
        for opening in openings:
            if opening.shape.graph.arcs <= arcs * len(opening.rows):
                yield opening
                continue
            opening = self._by_lp(opening, plan, rng)
            graph = replace(opening.shape.graph, cost=self._own_costs(opening, plan, rng))
            keep = np.zeros(graph.arcs, np.bool_)
            for row in opening.rows:
                gone = rng.random(len(cells)) < rng.random() * 0.7
                away = [own for (cell, own), out in zip(cells.items(), gone) if out or cell == (row, opening.day)]
                left = at_work - np.bincount(np.concatenate(away), minlength=at_work.size).reshape(at_work.shape)
                table = day_table(self.instance, graph, opening.day, marginal(self.instance, left, self.urgent))
                keep |= lowest(graph.through(table + _NOISE * self.unit * rng.standard_normal(table.shape)), arcs)
            yield opening.narrowed(keep, plan, self.context.ties.plan)

    def _by_lp(self, opening: Opening, plan: Plan, rng: np.random.Generator) -> Opening:
        if not opening.team.pooled or opening.team.no_return or rng.random() < 0.1:
            return opening
        slack = reduced_costs(self.context, opening)
        return opening if slack is None else opening.narrowed(lowest(slack, _LP_ARCS), plan, self.context.ties.plan)

    def _own_costs(self, opening: Opening, plan: Plan, rng: np.random.Generator) -> Floats:
        """The arcs' costs, the head counts' at the margin, and some of the price of a new start and length."""
        shape, cost, counts = opening.shape, opening.shape.graph.cost.copy(), self.instance.counts
        if opening.team.groups and len(cost):
            others = np.ones(plan.length.shape, np.int32)
            others[opening.rows[0], opening.day] = 0
            totals, types = head_totals(self.instance, plan, others), opening.team.type_numbers[shape.types]
            links, options, amounts = counts.caught(opening.team.place, opening.day, types, shape.starts, shape.lengths)
            for amount in np.unique(amounts).tolist():
                now, then = (counts.costs(n) + self.urgent * counts.missed(n) for n in (totals, totals + amount))
                cost[-len(types) :] += np.bincount(options, (then - now)[links] * (amounts == amount), len(types))
        if (price := self.instance.setup_cost) and len(cost):
            width = self.instance.longest + 1
            fresh = ~np.isin(shape.starts * width + shape.lengths, plan.start * width + plan.length)
            cost[-len(fresh) :] += price * rng.random() * fresh
        return cost

    def cells(self, plan: Plan, row: int, day: int) -> Ints:
        instance, word = self.instance, word_of(plan, row, day).astype(np.int64)
        periods = (day * instance.day + plan.start[row, day] + np.arange(len(word))) % instance.periods
        return (word * instance.periods + periods)[word < instance.activities]
