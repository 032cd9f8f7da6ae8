"""The LP of Côté, Gendron and Rousseau's implicit model: a flow on each day's graph, for all like teams at once.

    minimize  the arcs' costs + each cell's shortage and surplus + the fee of each person employed
    where     what enters a node leaves it
              the flow over a cell + its shortage - its surplus = its demand
              each cap holds, and each head count holds or pays
              the shifts, or the periods, on some days lie within the sum of the limits of those employed

That relaxes all other rules over days, the no-return rule and the setups. `tours.py` prices whole tours.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from cpshift.compiler.day import DayGraph
from cpshift.compiler.duty import arc_uses, duty_graph, idle_cost
from cpshift.compiler.instance import Instance
from cpshift.compiler.team import Team
from cpshift.compiler.tour import TourRules
from cpshift.graph.symbols import Floats, Ints
from cpshift.search.bounds.cells import CellRows
from cpshift.search.bounds.program import LinearProgram, solve_apart


@dataclass(frozen=True, eq=False)
class Relaxation:
    bound: float  # valid, whatever the accuracy of the LP
    prices: Floats  # [activity, period]: the worth of one more at work, before the activity's rate
    cap_prices: Floats  # of one more unit under each cap
    shifts: float  # their number in the LP's solution
    # By (team's place, day), for each arc of `duty_graph(instance, team, day)`: its reduced cost. Any roster that
    # uses the arc costs at least `bound` plus this.
    slack: dict[tuple[int, int], Floats]


class _Flow(NamedTuple):
    teams: list[Team]
    day: int
    shape: DayGraph
    columns: Ints  # by arc
    rows: Ints  # that conserve it


def like_teams(instance: Instance) -> list[list[Team]]:
    """The teams, in groups that have the same duty graphs."""
    groups = defaultdict[Hashable, list[Team]](list)
    for team in instance.teams:
        groups[team.likeness].append(team)
    return list(groups.values())


def relax(instance: Instance, seconds: float, gives_up: Callable[[], bool] = lambda: False) -> Relaxation | None:
    """The LP's bound and prices, or None if it has no solution within the time."""
    model = _Model(instance)
    solution = solve_apart(lambda: model.build(gives_up), seconds, gives_up)
    return None if solution is None else model.read(*solution)


class _Model:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.lp, self.constant, self.flows = instance, LinearProgram(), instance.constant, list[_Flow]()

    def build(self, gives_up: Callable[[], bool]) -> LinearProgram | None:
        instance, lp = self.instance, self.lp
        self.cells, self.caps = CellRows(instance, lp), lp.add_rows(-np.inf, [cap.limit for cap in instance.caps])
        self.counts = self._add_counts()
        for teams in like_teams(instance):
            if gives_up():
                return None
            flows = [self._add_flow(teams, day) for day in range(instance.days)]
            (self._add_pool if instance.days == 1 and teams[0].pooled else self._add_limits)(teams, flows)
            self.flows += flows
        lp.close()
        return lp

    def _add_counts(self) -> Ints:
        """A row for each head count's total, which is its columns': what it wants, less a shortage, plus a surplus."""
        counts, lp = self.instance.counts, self.lp
        limits, (least, most) = counts.limits, counts.extent(list(map(self.instance.heads, self.instance.teams)))
        rows, wanted = lp.add_rows(np.zeros(len(counts)), 0), np.array([limits["demand"], limits["enough"]])
        wanted = np.clip(wanted, least, np.maximum(most, limits["demand"]))
        hard = lp.add_rows(np.maximum(limits["low"], least), np.minimum(limits["high"], most))
        for cost, low, high, sign in (
            (0, wanted[0], wanted[1], 1), (limits["under"], 0, wanted[0] - least, -1),
            (limits["over"] / limits["step"], 0, np.maximum(most - wanted[1], 0), 1),
        ):  # fmt: skip
            columns = lp.add_columns(cost, low, high)
            lp.add_entries(np.array([rows, hard]), columns, sign * np.array([[-1], [1]]))
        return rows

    def _add_flow(self, teams: list[Team], day: int) -> _Flow:
        instance, lp = self.instance, self.lp
        shape = duty_graph(instance, teams[0], day)
        graph, symbols = shape.graph, np.array(shape.graph.symbols, np.int64)
        columns, rows = (
            lp.add_columns(graph.cost, 0, np.inf),
            lp.add_rows(np.zeros(max(graph.root - graph.leaves, 0)), 0),
        )
        below_root = graph.head != graph.root
        lp.add_entries(rows[graph.head[below_root] - graph.leaves], columns[below_root], 1)
        for child in graph.left, graph.right:
            inner = child >= graph.leaves
            lp.add_entries(rows[child[inner] - graph.leaves], columns[inner], -1)
            arcs = np.flatnonzero(~inner & (child > 0))
            arcs = arcs[symbols[graph.label[child[arcs]]] < instance.activities]
            leaves = child[arcs]
            begin = day * instance.day + graph.start[leaves].astype(np.int64)
            self.cells.add_runs(columns[arcs], symbols[graph.label[leaves]], begin, begin + graph.length[leaves])
        for row, cap in zip(self.caps, instance.caps):
            lp.add_entries(row, columns, arc_uses(instance, graph, day, cap.use[teams[0].place]))
        arcs = np.flatnonzero(np.isin(graph.head, shape.options))
        nodes, team = graph.head[arcs], teams[0]
        types = team.type_numbers[shape.type_of[graph.label[nodes]]]
        links, places, amounts = instance.counts.caught(team.place, day, types, graph.start[nodes], graph.length[nodes])
        lp.add_entries(self.counts[links], columns[arcs[places]], amounts)
        links, away = instance.counts.lapsed(team.place, day, graph)
        lp.add_entries(self.counts[links], columns[away], -1)
        return _Flow(teams, day, shape, columns, rows)

    def _add_pool(self, teams: list[Team], flows: list[_Flow]) -> None:
        """On a horizon of one day the arcs carry the rules of the tour, so only the head count is left."""
        idle, heads = idle_cost(self.instance, teams[0]), sum(map(self.instance.heads, teams))
        self.constant += idle * heads if idle < np.inf else 0.0
        self._add_sum(flows, "shifts", self.lp.add_rows(heads if idle == np.inf else -np.inf, heads))

    def _add_limits(self, teams: list[Team], flows: list[_Flow]) -> None:
        """A column for the number employed of each team, which brings that many times its limits."""
        lp, heads = self.lp, np.array(list(map(self.instance.heads, teams)))
        limits, optional = [_limits(team.rules) for team in teams], np.array([team.rules.optional for team in teams])
        works = optional | [any(least for least, _ in own.values()) for own in limits]
        employed = lp.add_columns(works * [team.rules.fee for team in teams], heads * ~optional, heads)
        for unit, days in dict.fromkeys(key for own in limits for key in own):
            natural = len(days) * (self.instance.longest if unit == "periods" else 1)
            least, most = np.minimum([own.get((unit, days), (0, natural)) for own in limits], (natural + 1, natural)).T
            for weights, ends in [(least, (0, np.inf))] * bool(least.any()) + [(most, (-np.inf, 0))]:
                lp.add_entries(row := lp.add_rows(*ends), employed, -weights)
                self._add_sum([flows[day] for day in days], unit, row)

    def _add_sum(self, flows: list[_Flow], unit: str, row: Ints) -> None:
        for _, _, shape, columns, _ in flows:
            head = shape.graph.head
            arcs = np.flatnonzero(head == shape.graph.root if unit == "shifts" else np.isin(head, shape.options))
            self.lp.add_entries(row, columns[arcs], 1 if unit == "shifts" else shape.graph.length[head[arcs]])

    def read(self, values: Floats, duals: Floats) -> Relaxation:
        """The Lagrangian bound of the duals, each flow minimized on its graph, so that no tolerance can spoil it."""
        lp, plain = self.lp, np.ones(self.lp.width, np.bool_)
        for flow in self.flows:
            duals[flow.rows], plain[flow.columns] = 0, False
        bound, reduced = lp.dualize(duals)
        bound += self.constant + float(reduced[plain] @ np.where(reduced > 0, lp.lower, lp.upper)[plain])
        shifts, slack = 0.0, dict[tuple[int, int], Floats]()
        for teams, day, shape, columns, _ in self.flows:
            graph = replace(shape.graph, cost=reduced[columns])
            through = graph.through(np.zeros((graph.n, len(graph.symbols))))
            least = through.min(initial=0.0)
            bound += least * sum(map(self.instance.heads, teams))
            shifts += values[columns][graph.head == graph.root].sum()
            slack |= dict.fromkeys(((team.place, day) for team in teams), through - least)
        return Relaxation(float(bound), self.cells.worth(duals), np.maximum(-duals[self.caps], 0), float(shifts), slack)


def _limits(rules: TourRules) -> dict[tuple[str, tuple[int, ...]], tuple[int, int]]:
    """One person's least and most shifts, or periods, on sets of days."""
    every = [("shifts", (day,), int(must > 0), int(must >= 0)) for day, must in enumerate(rules.must)] + [
        (unit, *limit) for unit in ("shifts", "periods") for limit in rules.limits(unit)
    ]
    if (run := rules.longest_run) is not None:
        every += [("shifts", tuple(range(day, day + run + 1)), 0, run) for day in range(len(rules.must) - run)]
    limits: dict[tuple[str, tuple[int, ...]], tuple[int, int]] = {}
    for unit, days, low, high in every:
        known = limits.get((unit, days), (low, high))
        limits[unit, days] = max(known[0], low), min(known[1], high)
    return limits
