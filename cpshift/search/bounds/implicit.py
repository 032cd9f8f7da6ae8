"""The LP of Côté, Gendron and Rousseau's implicit model: a flow on each day's graph, for all like employees at once.

Quotas and consecutive days hold only in sum over those employees; rest, patterns, the no-return rule, preferred
ranges and the cost of distinct shifts are left out. So it is a relaxation.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cpshift.compiler.day import DayGraph
from cpshift.compiler.duty import arc_wages, duty_graph, idle_cost
from cpshift.compiler.instance import Instance, Team
from cpshift.graph.symbols import Floats, Ints
from cpshift.search.bounds.program import LinearProgram, solve_apart
from cpshift.search.dp.tables import scale_of
from cpshift.search.relaxation import Relaxation

_PIECES = 8  # of a squared cost; beyond them it goes on straight
_FLOOR = 1e3  # the price of a missed floor, in units of the problem's scale


class _Flow(NamedTuple):
    teams: list[int]
    day: int
    shape: DayGraph
    columns: Ints
    rows: Ints  # that conserve it
    most: float


def like_teams(instance: Instance) -> list[list[int]]:
    """The teams' places, in groups that have the same duty graphs."""
    groups = defaultdict(list)
    for t, team in enumerate(instance.teams):
        rules, contract = team.rules, team.staff.contract
        tour = (team.pooled, contract, rules.optional, rules.must[0], id(rules.table)) if instance.days == 1 else None
        key = team.types, team.skills, team.no_return, team.wage, rules.ready, instance.time_cost(team).tobytes(), tour
        groups[key].append(t)
    return list(groups.values())


def relax(instance: Instance, seconds: float, gives_up: Callable[[], bool] = lambda: False) -> Relaxation | None:
    """The LP's bound and prices, or None if it has no solution within the time."""
    model = _Model(instance)
    solution = solve_apart(lambda: model.build(gives_up), seconds, gives_up)
    return None if solution is None else model.read(*solution)


class _Model:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.lp, self.constant = instance, LinearProgram(), instance.constant
        self.flows: list[_Flow] = []
        # Some best roster has nobody whose every period is surplus, so a free head count is at most the demand.
        self.heads = [float(instance.demand.sum() if t.staff.count is None else t.staff.count) for t in instance.teams]

    def build(self, gives_up: Callable[[], bool]) -> LinearProgram | None:
        self._add_cells()
        budget = self.instance.problem.budget
        self.budget = self.lp.add_rows(-np.inf, np.inf if budget is None else budget)
        for teams in like_teams(self.instance):
            if gives_up():
                return None
            flows = [self._add_flow(teams, day) for day in range(self.instance.days)]
            self._add_tours(teams, flows)
            self.flows += flows
        self.lp.close()
        return self.lp

    def _add_cells(self) -> None:
        """A cell's row holds the change in cover from the period before, so a run touches two rows however long."""
        instance, lp = self.instance, self.lp
        change = np.diff(instance.demand, prepend=0, axis=1)
        self.cells = lp.add_rows(change, change).reshape(change.shape)
        crowd = sum(self.heads) * (instance.reach // instance.day + 1)
        pieces = [
            (1, instance.under, instance.demand - instance.floor),
            (1, instance.under + _FLOOR * scale_of(instance), instance.floor),
            (-1, 0.0, instance.enough - instance.demand),
        ]
        squared = instance.squared[:, None]
        for k in range(_PIECES):
            room = crowd if k == _PIECES - 1 else squared > 0
            pieces.append((-1, instance.over + squared * (2 * k + 1), room * ~instance.barred))
        for sign, cost, room in pieces:
            a, t = np.nonzero(np.broadcast_to(room, change.shape))
            cost, room = (np.broadcast_to(array, change.shape)[a, t] for array in (cost, room))
            self._add_runs(lp.add_columns(cost, 0, room), a, t, t + 1, sign)

    def _add_runs(self, columns: Ints, activity: Ints, begin: Ints, end: Ints, sign: int = 1) -> None:
        periods = self.instance.periods
        while len(columns):
            begin, end = begin % periods, end - begin // periods * periods
            self.lp.add_entries(self.cells[activity, begin], columns, sign)
            self.lp.add_entries(self.cells[activity[end < periods], end[end < periods]], columns[end < periods], -sign)
            columns, activity, end = (array[end > periods] for array in (columns, activity, end))
            begin = np.full(len(columns), periods)

    def _add_flow(self, teams: list[int], day: int) -> _Flow:
        instance, lp, team = self.instance, self.lp, self.instance.teams[teams[0]]
        shape = duty_graph(instance, team, day)
        graph = shape.graph
        columns = lp.add_columns(graph.cost, 0, np.inf)
        rows = lp.add_rows(np.zeros(max(graph.root - graph.leaves, 0)), 0)
        below_root = graph.head != graph.root
        lp.add_entries(rows[graph.head[below_root] - graph.leaves], columns[below_root], 1)
        symbols = np.array(graph.symbols, np.int64)
        for child in (graph.left, graph.right):
            inner = child >= graph.leaves
            lp.add_entries(rows[child[inner] - graph.leaves], columns[inner], -1)
            arcs = np.flatnonzero(~inner & (child > 0))
            arcs = arcs[symbols[graph.label[child[arcs]]] < instance.activities]
            begin = day * instance.day + graph.start[child[arcs]].astype(np.int64)
            self._add_runs(columns[arcs], symbols[graph.label[child[arcs]]], begin, begin + graph.length[child[arcs]])
        if instance.problem.budget is not None:
            lp.add_entries(self.budget, columns, arc_wages(instance, team, graph))
        return _Flow(teams, day, shape, columns, rows, sum(self.heads[t] for t in teams))

    def _add_tours(self, places: list[int], flows: list[_Flow]) -> None:
        """A column for the number employed of each team, and the sums of their limits."""
        instance, lp, teams = self.instance, self.lp, [self.instance.teams[t] for t in places]
        most = np.array([self.heads[t] for t in places])
        if instance.days == 1 and teams[0].pooled:  # the arcs carry the rules of the tour
            idle = idle_cost(instance, teams[0])
            self.constant += idle * most.sum() if 0 < idle < np.inf else 0.0
            self._add_sum(flows, "days", lp.add_rows(most.sum() if idle == np.inf else -np.inf, most.sum()))
            return
        optional = np.array([team.rules.optional for team in teams])
        employed = lp.add_columns([_employee_cost(team) for team in teams], most * ~optional, most)
        limits = [_limits(instance, team) for team in teams]
        for measure, days in dict.fromkeys(key for own in limits for key in own):
            natural = len(days) * (instance.longest * instance.problem.period if measure == "minutes" else 1)
            least, greatest = np.minimum([own.get((measure, days), (0, natural)) for own in limits], natural + 1).T
            for weights, row in ((least, (0, np.inf)), (np.minimum(greatest, natural), (-np.inf, 0))):
                if weights.any() or row[1] == 0:
                    lp.add_entries(added := lp.add_rows(*row), employed, -weights)
                    self._add_sum([flows[day] for day in days], measure, added)

    def _add_sum(self, flows: list[_Flow], measure: str, row: Ints) -> None:
        for flow in flows:
            graph = flow.shape.graph
            if measure == "days":
                self.lp.add_entries(row, flow.columns[graph.head == graph.root], 1)
            else:
                arcs = np.flatnonzero(np.isin(graph.head, flow.shape.options))
                self.lp.add_entries(
                    row, flow.columns[arcs], graph.length[graph.head[arcs]] * self.instance.problem.period
                )

    def read(self, values: Floats, duals: Floats) -> Relaxation:
        """The Lagrangian bound of the duals, each flow minimized on its graph, so that no tolerance can spoil it."""
        lp = self.lp
        plain = np.ones(lp.width, np.bool_)
        for flow in self.flows:
            duals[flow.rows], plain[flow.columns] = 0, False
        bound, reduced = lp.dualize(duals)
        bound += self.constant + float(reduced[plain] @ np.where(reduced > 0, lp.lower, lp.upper)[plain])
        shifts, slack = 0.0, dict[tuple[int, int], Floats]()
        for flow in self.flows:
            graph = replace(flow.shape.graph, cost=reduced[flow.columns])
            through = graph.through(np.zeros((graph.n, len(graph.symbols))))
            least = through.min(initial=0.0)
            bound += least * flow.most
            shifts += values[flow.columns][graph.head == graph.root].sum()
            slack |= dict.fromkeys(((t, flow.day) for t in flow.teams), through - least)
        return Relaxation(float(bound), -np.diff(duals[self.cells], append=0, axis=1), float(shifts), slack)


def _employee_cost(team: Team) -> float:
    works = team.rules.optional or (team.rules.must > 0).any() or any(quota.limit.min for quota in team.rules.quotas)
    return team.staff.contract.employee_cost * works


def _limits(instance: Instance, team: Team) -> dict[tuple[str, tuple[int, ...]], tuple[int, int]]:
    """One employee's least and most days, or minutes, on sets of days."""
    every: list[tuple[str, tuple[int, ...], int, int]]
    every = [("days", (day,), int(must > 0), int(must >= 0)) for day, must in enumerate(team.rules.must)]
    every += [
        (q.measure, q.days, q.limit.min, q.limit.max) for q in team.rules.quotas if q.measure in ("days", "minutes")
    ]
    if most := team.staff.contract.max_consecutive_days:
        every += [("days", tuple(range(day, day + most + 1)), 0, most) for day in range(instance.days - most)]
    limits: dict[tuple[str, tuple[int, ...]], tuple[int, int]] = {}
    for measure, days, low, high in every:
        known = limits.get((measure, days), (low, high))
        limits[measure, days] = max(known[0], low), min(known[1], high)
    return limits
