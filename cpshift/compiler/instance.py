"""A problem in periods and numbers, with its rules compiled: what the models and the search read."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from cpshift import limits
from cpshift.compiler.day import DayGraph, day_grammar, longest_shift
from cpshift.compiler.tour import TourRules, tour_rules
from cpshift.compiler.work import Order, Span
from cpshift.graph.symbols import Bools, Floats, Ints
from cpshift.problem.problem import Problem, Staff
from cpshift.problem.rules import OFF, ShiftType


@dataclass(frozen=True, eq=False)
class Team:
    """The identical employees of one Staff entry."""

    staff: Staff
    rules: TourRules
    skills: tuple[int, ...]  # activities, in the order of their stretches
    rows: range  # its members' rows in a plan; with a free head count, more than can be of use
    pooled: bool  # no rule ties one day to another, so a day's shifts are a bag in which it matters not who has which
    wage: float  # per paid period

    @property
    def types(self) -> tuple[ShiftType, ...]:
        return self.staff.contract.shifts

    @property
    def no_return(self) -> bool:
        return not self.staff.contract.repeat_activities and len(self.skills) > 1

    @property
    def has_languages(self) -> bool:
        return any(shift.language is not None for shift in self.types)


class Instance:
    """Symbols are numbers: the activities, then the breaks, then `off`. Cell arrays are indexed [activity, period]."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.days, self.day, self.periods = problem.days, problem.periods_per_day, problem.periods
        activities = [activity.name for activity in problem.activities]
        types = {id(shift): shift for staff in problem.staff for shift in staff.contract.shifts}.values()
        breaks = sorted({name for shift in types for name in _names(shift)} - {*activities, OFF})
        self.names = [*activities, *breaks, OFF]
        self.number = {name: s for s, name in enumerate(self.names)}
        self.activities, self.off = len(activities), len(self.names) - 1
        self.paid = np.array([name != OFF and name not in problem.unpaid for name in self.names])
        self.reach = problem.reach
        self.longest = longest_shift(list(types), problem.period, self.reach)
        self.demand, self.enough, self.floor = (self._cells(name, np.int32) for name in ("demand", "enough", "floor"))
        self.under, self.over, self.rate = (self._cells(name, np.float64) for name in ("under", "over", "rate"))
        self.barred: Bools = self._cells("barred", np.bool_) | problem.closed
        self.squared = np.array([activity.over_squared for activity in problem.activities], np.float64)
        self.stretches = [activity.stretch.periods(problem.period) for activity in problem.activities]
        self.teams: list[Team] = []
        for staff in problem.staff:
            self.teams.append(self._team(staff))
        self.team_of = np.repeat(np.arange(len(self.teams)), [len(team.rows) for team in self.teams])
        self.rows = len(self.team_of)
        self._graphs: dict[object, DayGraph] = {}

    @cached_property
    def constant(self) -> float:
        """What the wishes to work cost if none is met. Each period that meets one has a negative `time_cost`."""
        wishes = ((team, request) for team in self.teams for request in team.staff.requests if request.price < 0)
        return sum(-wish.price * len(team.rows) * len(self.overlap(wish.start, wish.end)) for team, wish in wishes)

    def time_cost(self, team: Team) -> Floats:
        """For each period: the cost of a member's being on shift, infinite where nobody may be."""
        cost = np.where(self.problem.closed, np.inf, 0.0)
        for request in team.staff.requests:
            cost[self.overlap(request.start, request.end)] += request.price
        for start, end in team.staff.unavailable:
            cost[self.overlap(start, end)] = np.inf
        return cost

    def graph(self, team: Team, order: Order, stretches: Sequence[Span] | None = None) -> DayGraph:
        """The day graph over *slots*: symbol j is the j-th of some activities, so teams with like rules share it.

        By default the slots are the team's skills. A break's symbol is its name, as is an activity's if the team
        has a shift type that is given as a language.
        """
        spans = tuple(self.stretches[a] for a in team.skills) if stretches is None else tuple(stretches)
        slots = tuple(self.names[a] for a in team.skills) if team.has_languages else tuple(range(len(spans)))
        key = team.types, slots, spans, order
        if key not in self._graphs:
            grammar = day_grammar(
                team.types, dict(zip(slots, spans)), period=self.problem.period, horizon=self.reach, order=order,
                switch_cost=self.problem.switch_cost, unskilled=set(self.names[: self.activities]) - set(slots),
            )  # fmt: skip
            self._graphs[key] = grammar.unroll()
            limits.refuse_above(limits.ARCS, sum(day.graph.arcs for day in self._graphs.values()), "graph arcs")
        return self._graphs[key]

    def numbered(self, day: DayGraph, slots: Sequence[int]) -> DayGraph:
        """A graph over slots, with the numbers of the activities in `slots`, and of the breaks, as its symbols."""
        symbols = tuple(slots[s] if isinstance(s, int) else self.number[str(s)] for s in day.graph.symbols)
        return day.over(replace(day.graph, symbols=symbols))

    def _cells(self, name: str, dtype: type) -> Any:
        rows = [getattr(activity, name) for activity in self.problem.activities]
        return np.array(rows, dtype).reshape(len(rows), self.periods)

    def overlap(self, start: int, end: int) -> Ints:
        """The periods that overlap a span in minutes."""
        periods = np.arange(start // self.problem.period, -(-end // self.problem.period))
        return (
            np.unique(periods % self.periods)
            if self.problem.cyclic
            else periods[(periods >= 0) & (periods < self.periods)]
        )

    def _team(self, staff: Staff) -> Team:
        rules, problem = tour_rules(self.problem, staff), self.problem
        skills = tuple(sorted({self.number[name] for name in staff.skills}, key=lambda a: (self.stretches[a], a)))
        alone = self.days == 1 and not rules.wraps
        pooled = (alone or (staff.count is None and not rules.ties_days and not rules.wraps)) and (
            problem.earlier is None or staff.count is None
        )
        count = self._spare_rows(staff, skills, pooled) if staff.count is None else staff.count
        first = self.teams[-1].rows.stop if self.teams else 0
        return Team(
            staff, rules, skills, range(first, first + count), pooled, staff.contract.wage * problem.period / 60
        )

    def _spare_rows(self, staff: Staff, skills: tuple[int, ...], pooled: bool) -> int:
        """A generous head count: twice the shortest shifts that fill the busiest day, and twice its peaks."""
        demand = self.demand[list(skills)].astype(np.int64).reshape(len(skills), self.days, self.day)
        minutes = max(min((shift.length.min for shift in staff.contract.shifts), default=0), self.problem.period)
        shifts = demand.sum(axis=(0, 2)) * self.problem.period / minutes + demand.max(axis=2, initial=0).sum(axis=0)
        shares = [
            quota.limit.max / len(quota.days) / (minutes if quota.measure == "minutes" else 1)
            for quota in staff.contract.quotas
            if quota.days and quota.measure in ("days", "minutes")
        ]
        share = 1.0 if pooled else max(min([0.5, *shares]), 1 / self.days)  # of the days, that one person works
        return min(math.ceil(2 * shifts.max() / share) + 2, limits.STAFF)


def _names(shift: ShiftType) -> list[str]:
    if shift.language is not None:
        return [str(symbol) for symbol in shift.language.symbols]
    return [pause.name for pause in (*shift.breaks, shift.free_breaks) if pause]
