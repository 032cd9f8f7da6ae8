"""A problem in periods and numbers, with its rules compiled: what the models and the search read."""

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from cpshift import limits
from cpshift.compiler.day import DayGraph, day_grammar, longest_shift
from cpshift.compiler.day_rules import Terms, contract_rules, personal_rules
from cpshift.compiler.primitives import Cap, Tally, TourRule
from cpshift.compiler.tour import TourRules, merged
from cpshift.compiler.work import Order, Span
from cpshift.graph.symbols import Bools, Floats, Ints
from cpshift.problem.problem import Problem, Staff
from cpshift.problem.rules import OFF, ShiftType

Keep = Callable[[str], bool]


@dataclass(frozen=True, eq=False)
class Team:
    """The identical employees of one Staff entry."""

    place: int  # among the teams
    staff: Staff
    rules: TourRules
    skills: tuple[int, ...]  # activities, in the order of their stretches
    rows: range  # its members' rows in a plan; with a free head count, more than can be of use
    pooled: bool  # no rule ties one day to another, so a day's shifts are a bag in which it matters not who has which
    cost: Floats  # of a period of each symbol

    @cached_property
    def likeness(self) -> Hashable:
        """Teams that agree in this have the same shifts to choose from, at the same costs."""
        staff, rules = self.staff, self.rules
        is_on_arcs = self.pooled and len(rules.must) == 1
        tour = is_on_arcs and (rules.optional, id(rules.table), rules.tallies, rules.must[0])
        own = self.no_return, staff.contract.wage, staff.unavailable, staff.requests
        return self.types, self.skills, own, rules.ready, tour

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

    def __init__(self, problem: Problem, keep: Keep = lambda _: True) -> None:
        """A hard primitive is left out if `keep` refuses its words."""
        self.problem, self._keep = problem, keep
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
        self.setup_cost = problem.distinct_shift_cost  # for each start and length that anybody works
        self.switch_cost = problem.switch_cost  # which the day graphs have on their arcs
        self._of_contracts: dict[int, list[TourRule]] = {}
        self._tours: dict[Hashable, TourRules] = {}
        self.teams: list[Team] = []
        for staff in problem.staff:
            self.teams.append(self._team(staff))
        self.team_of = np.repeat(np.arange(len(self.teams)), [len(team.rows) for team in self.teams])
        self.rows, self.caps = len(self.team_of), [cap for cap in self._caps() if keep(cap.words)]
        self._graphs: dict[object, DayGraph] = {}

    @cached_property
    def constant(self) -> float:
        """What the wishes to work cost if none is met. Each period that meets one has a negative `time_cost`."""
        wishes = ((team, request) for team in self.teams for request in team.staff.requests if request.price < 0)
        return sum(-wish.price * len(team.rows) * len(self.overlap(wish.start, wish.end)) for team, wish in wishes)

    @cached_property
    def prices(self) -> Floats:
        """Every cost is a sum of whole multiples of these."""
        cells = self.under, self.over, self.rate, self.squared
        own = [np.r_[team.cost, self.time_cost(team)] for team in {t.likeness: t for t in self.teams}.values()]
        tours = [tally.price * tally.step for rules in self._tours.values() for tally in rules.tallies]
        once = self.setup_cost, self.switch_cost, self.constant, getattr(self.problem.earlier, "change_cost", 0.0)
        prices = np.concatenate([np.unique(part) for part in (*cells, *own, tours, once)])
        return np.unique(np.abs(prices[np.isfinite(prices) & (prices != 0)]))

    def heads(self, team: Team) -> int:
        """Some best roster has nobody whose every period is surplus, so a free head count is at most the demand."""
        return int(self.demand.sum()) if team.staff.count is None else team.staff.count

    @property
    def least_pay(self) -> float:
        """The least that a period of work costs any team."""
        return min((float(cost) for team in self.teams for cost in team.cost[: self.activities]), default=0.0)

    @cached_property
    def scale(self) -> float:
        """What a typical cell costs when it is one off, on its cheaper side. The search's constants are in this."""
        surplus = self.over + self.rate + self.squared[:, None] + self.least_pay
        sides = np.array([self.under, surplus])[:, self.demand > 0]
        cheaper = np.where(sides > 0, sides, np.inf).min(axis=0)
        return float(np.median(cheaper[cheaper < np.inf])) if (cheaper < np.inf).any() else 1.0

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

    def _wages(self, staff: Staff) -> Floats:
        return self.paid * (staff.contract.wage * self.problem.period / 60)

    def _caps(self) -> Iterator[Cap]:
        if (budget := self.problem.budget) is not None:
            wages = np.array([self._wages(team.staff) for team in self.teams]).reshape(-1, len(self.names))
            yield Cap(f"the budget for wages is {budget:,.2f}", wages, budget)

    def _tour_rules(self, staff: Staff) -> TourRules:
        problem, contract, terms = self.problem, id(staff.contract), Terms(self.problem, staff.contract, self.number)
        if contract not in self._of_contracts:
            self._of_contracts[contract] = contract_rules(terms)
        personal, optional = personal_rules(terms, staff), staff.optional or staff.count is None
        if (key := (contract, optional, *personal)) not in self._tours:
            every = *self._of_contracts[contract], *personal
            kept = [rule for rule in every if (isinstance(rule, Tally) and rule.price) or self._keep(rule.words)]
            wraps = problem.cyclic and problem.wrap_rules
            self._tours[key] = merged(kept, self.days, len(terms.names), optional, wraps)
        return self._tours[key]

    def _team(self, staff: Staff) -> Team:
        rules, problem = self._tour_rules(staff), self.problem
        skills = tuple(sorted({self.number[name] for name in staff.skills}, key=lambda a: (self.stretches[a], a)))
        is_untied = self.days == 1 or (staff.count is None and not rules.ties_days)
        pooled = is_untied and not rules.wraps and (problem.earlier is None or staff.count is None)
        count = self._spare_rows(staff, rules, skills, pooled) if staff.count is None else staff.count
        first, cost = self.teams[-1].rows.stop if self.teams else 0, problem.wage_weight * self._wages(staff)
        return Team(len(self.teams), staff, rules, skills, range(first, first + count), pooled, cost)

    def _spare_rows(self, staff: Staff, rules: TourRules, skills: tuple[int, ...], pooled: bool) -> int:
        """A generous head count: twice the shortest shifts that fill the busiest day, and twice its peaks."""
        demand = self.demand[list(skills)].astype(np.int64).reshape(len(skills), self.days, self.day)
        shortest = max(min((shift.length.min for shift in staff.contract.shifts), default=0) / self.problem.period, 1)
        shifts = demand.sum(axis=(0, 2)) / shortest + demand.max(axis=2, initial=0).sum(axis=0)
        sizes = {"shifts": 1, "periods": shortest}
        shares = [most / len(days) / sizes[unit] for unit in sizes for days, _, most in rules.limits(unit) if days]
        share = 1.0 if pooled else max(min([0.5, *shares]), 1 / self.days)  # of the days, that one person works
        return min(math.ceil(2 * shifts.max() / share) + 2, limits.STAFF)


def _names(shift: ShiftType) -> list[str]:
    if shift.language is not None:
        return [str(symbol) for symbol in shift.language.symbols]
    return [pause.name for pause in (*shift.breaks, shift.free_breaks) if pause]
