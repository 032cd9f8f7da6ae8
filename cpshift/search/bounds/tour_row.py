"""A team as a row of the master problem, priced in two levels: each day's cheapest shifts, then the cheapest tour."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from cpshift.compiler.duty import day_table
from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan, put
from cpshift.compiler.team import Team
from cpshift.graph import kernels
from cpshift.graph.symbols import Floats, Ints
from cpshift.models.opening import word_of
from cpshift.models.shapes import word_table
from cpshift.pricing.linked import Column, Row
from cpshift.pricing.pricer import WIDTH, Pricer
from cpshift.search.bounds.master_links import link_ends
from cpshift.search.bounds.tour_graph import TourDay, TourGraph

_DAY, _START, _TYPE, _LENGTH, _WORD = range(5)


class TourRow(Row):
    """The links are the instance's, and from `counts` on one for each leaf of the graph, if that is given.

    A column's slots list its shifts, each from _DAY to its word.
    """

    def __init__(
        self, instance: Instance, teams: list[Team], tours: TourGraph, pricer: Pricer, kind: int, counts: int | None
    ) -> None:
        cost, heads = np.r_[tours.graph.cost, np.zeros(tours.graph.leaves)], sum(map(instance.heads, teams))
        least = 0 if teams[0].rules.optional else heads
        super().__init__(pricer, cost, sparse.csr_array((len(cost), 0)), least, heads, 0.0, kind)
        self._instance, self._tours, self.members = instance, tours, [row for team in teams for row in team.rows]
        self._uses = np.array([cap.use[teams[0].place] for cap in instance.caps]).reshape(-1, len(instance.names))
        self._team, (self._cells, self._caps, self._shared) = teams[0], link_ends(instance)
        self._caught = [
            self._catch(day, own.shape.types, own.shape.starts, own.shape.lengths) for day, own in enumerate(tours.days)
        ]
        self._lapses = [instance.counts.lapses_of(teams[0].place, day) for day in range(instance.days)]
        self.counts = range(0) if counts is None else range(counts, counts + tours.graph.leaves)
        self.links = np.r_[: self._shared, self.counts.start : self.counts.stop].astype(np.int32)
        self.typical = np.ones(len(self.links))

    def cheapest(
        self, cost: Floats, prices: Floats, multipliers: Floats, width: int, below: float = math.inf
    ) -> tuple[float, float, Column | None]:
        instance = self._instance
        by_symbol = np.outer(prices[self._cells : self._caps] @ self._uses, instance.tariff)
        by_symbol.ravel()[: self._cells] += prices[: self._cells]

        def priced(day: int, own: TourDay) -> tuple[Floats, Floats | float]:
            links, options, amounts = self._caught[day]
            by_option: Any = (
                np.bincount(options, amounts * prices[links], len(own.shape.options)) if len(links) else 0.0
            )
            table = day_table(instance, graph := own.shape.graph, day, by_symbol)
            if len(lapses := self._lapses[day]):
                by_position = np.bincount(lapses["position"], prices[self._caps + lapses["link"]], graph.n)
                table -= by_position[: graph.n, None] * instance.counts.marks_away(graph)
            return table, by_option

        cost = cost + np.pad(prices[self._shared :], (len(cost) - len(self.counts), 0))
        least, bound, column = self._best(priced, np.zeros(instance.days), cost, multipliers, width, below)
        return (
            least,
            bound,
            column
            and column._replace(cost=least - float(prices[self.links.searchsorted(column.links)] @ column.amounts)),
        )

    def _catch(self, day: int, types: Ints, starts: Ints, lengths: Ints) -> tuple[Ints, Ints, Ints]:
        team = self._team
        links, shifts, amounts = self._instance.counts.caught(
            team.place, day, team.type_numbers[types], starts, lengths
        )
        return self._caps + links, shifts, amounts

    def write(self, column: Column, plan: Plan, row: int) -> None:
        """Put a tour's shifts in an empty row."""
        rest = column.slots
        while rest[_DAY] >= 0:
            shift, rest = np.split(rest, [_WORD + rest[_LENGTH]])
            put(plan, row, shift[_DAY], shift[_START], shift[_TYPE], shift[_WORD:])

    def column_in(self, plan: Plan, row: int) -> Column | None:
        """A row's tour, if it is one of this team's."""

        def only(day: int, own: TourDay) -> tuple[Floats, Floats | float]:
            shape, start, word = own.shape, int(plan.start[row, day]), word_of(plan, row, day)
            is_own = (shape.starts == start) & (shape.lengths == len(word)) & (shape.types == plan.kind[row, day])
            return word_table(shape, start, word), np.where(is_own, 0.0, np.inf)

        off = np.where(plan.length[row] > 0, np.inf, 0.0)
        return self._best(only, off, self.cost, self.pricer.multipliers(), WIDTH, math.inf)[2]

    def _best(
        self, priced: Callable[[int, TourDay], tuple[Floats, Floats | float]], off: Floats, cost: Floats,
        multipliers: Floats, width: int, below: float,
    ) -> tuple[float, float, Column | None]:  # fmt: skip
        """`priced` gives a day's costs by position and symbol, and by option; `off` has those of the days off."""
        graph, days = self._tours.graph, self._tours.days
        by_class, found = np.full((graph.n, len(graph.symbols) + 1), np.inf), []
        for day, own in enumerate(days):
            table, by_option = priced(day, own)
            values = [own.shape.graph.values(table + ban) for ban in own.bans]
            options = np.array([value[own.shape.options] + by_option for value in values]).reshape(own.symbol.shape)
            np.minimum.at(by_class[day], own.symbol.ravel(), options.ravel())
            found.append((values, options))
        by_class[:, 0], cost = off, cost.copy()
        cost[graph.arcs + 1 :] += by_class[graph.start[1 : graph.leaves], graph.label[1 : graph.leaves]]
        best = self.pricer.cheapest(cost, multipliers, width, below)
        if best.cost == math.inf:
            return best.cost, best.bound, None
        word, leaves = np.zeros(graph.n, np.int64), best.slots[best.slots > graph.arcs] - graph.arcs
        word[graph.start[leaves]] = graph.label[leaves]
        shifts = [_traced(day, days[day], word[day], *found[day]) for day in np.flatnonzero(word).tolist()]
        return best.cost, best.bound, self._column(best.cost, shifts, word, leaves)

    def _column(self, cost: float, shifts: list[Ints], word: Ints, leaves: Ints) -> Column:
        instance, totals = self._instance, np.zeros(len(self.links))
        for shift in shifts:
            symbols, begin = shift[_WORD:], shift[_DAY] * instance.day + shift[_START]
            cells = symbols * instance.periods + (periods := (begin + np.arange(len(symbols))) % instance.periods)
            np.add.at(totals, cells[cells < self._cells], 1.0)
            totals[self._cells : self._caps] += self._uses[:, symbols] @ instance.tariff[periods]
            if self._team.groups:
                links, _, amounts = self._catch(shift[_DAY], *shift[[_TYPE, _START, _LENGTH], None])
                np.add.at(totals, links, amounts)
            if len(lapses := self._lapses[shift[_DAY]]):
                is_lapse = instance.counts.is_lapse(lapses["position"], shift[_START], len(symbols), symbols)
                np.subtract.at(totals, self._caps + lapses["link"], is_lapse)
        totals[self._shared + leaves[: len(self.counts)]] = 1
        (used,) = totals.nonzero()
        return Column(cost, self.links[used], totals[used], np.concatenate([*shifts, [-1]]), word)


def _traced(day: int, own: TourDay, symbol: int, values: list[Floats], options: Floats) -> Ints:
    """The cheapest shift of a class."""
    ban, option = np.unravel_index(np.where(own.symbol == symbol, options, np.inf).argmin(), options.shape)
    shape, graph = own.shape, own.shape.graph
    node, (word, stack) = int(shape.options[option]), np.zeros((2, graph.n + 1), np.int64)
    arrays = graph.first, graph.left, graph.right, graph.cost, graph.label, graph.start, graph.length
    kernels.trace(*arrays, values[ban], node, word, stack)
    start, length = graph.start[node], graph.length[node]
    head = day, start, shape.type_of[graph.label[node]], length
    return np.concatenate([head, np.array(graph.symbols)[word[start : start + length]]])
