"""A problem in periods and numbers, with its rules compiled: what the models and the search read."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from cpshift import limits
from cpshift.compiler.day import DayGraph, day_grammar, longest_shift
from cpshift.compiler.day_rules import contract_rules, personal_rules
from cpshift.compiler.forms import Forms, can_move, forms_of, names_in
from cpshift.compiler.headcounts import Headcounts
from cpshift.compiler.joint_rules import groups_of, joint_rules
from cpshift.compiler.pay_rules import left_out, tariff
from cpshift.compiler.primitives import Cap, DayAutomaton, TourRule
from cpshift.compiler.spares import spare_rows, units_wanted
from cpshift.compiler.team import Team
from cpshift.compiler.terms import Terms, circumstances
from cpshift.compiler.tour import TourRules, merged
from cpshift.compiler.work import Order, Span
from cpshift.graph.symbols import Bools, Floats, Ints
from cpshift.problem.problem import Problem, Staff
from cpshift.problem.rules import OFF, Contract

Keep = Callable[[str], bool]


class Instance:
    """Symbols are numbers: the activities, the breaks, from `on_duty` those that are off duty, and last `off`.

    Cell arrays are indexed [activity, period]. Where shifts may end after the horizon, `periods` goes on past it, with
    cells in which work is free.
    """

    def __init__(self, problem: Problem, keep: Keep = lambda _: True, like: "Instance | None" = None) -> None:
        """A hard primitive is left out if `keep` refuses its words. It shares the day graphs of `like`."""
        self.problem, self._keep, self.days, self.day = problem, keep, problem.days, problem.periods_per_day
        self.periods = problem.periods if problem.cyclic else problem.reach
        self.is_round = problem.rotation  # whether the rows follow each other in one cycle
        self._graphs: dict[object, DayGraph] = like._graphs if like else {}
        self._forms: dict[object, Forms] = like._forms if like else {}
        activities = [activity.name for activity in problem.activities]
        types = {id(shift): shift for staff in problem.staff for shift in staff.contract.shifts}.values()
        breaks = {name for shift in types for name in names_in(shift)} - {*activities, OFF}
        self.names = [*activities, *sorted(breaks - problem.off_duty), *sorted(breaks & problem.off_duty), OFF]
        self.number = {name: s for s, name in enumerate(self.names)}
        self.activities, self.off = len(activities), len(self.names) - 1
        self.on_duty, self.tariff = self.off - len(breaks & problem.off_duty), tariff(problem, self.periods)
        self.paid = np.array([name != OFF and name not in problem.unpaid for name in self.names])
        self.reach = problem.reach
        self.longest = longest_shift(list(types), problem.period, self.reach)
        self.demand, self.enough, self.floor = (self._cells(name, np.int32) for name in ("demand", "enough", "floor"))
        self.enough[:, problem.periods :] = limits.HEADS
        self.under, self.over, self.rate = (self._cells(name, np.float64) for name in ("under", "over", "rate"))
        self.closed: Bools = np.pad(problem.closed, (0, self.periods - problem.periods))
        self.barred: Bools = self._cells("barred", np.bool_) | self.closed
        self.squared = np.array([activity.over_squared for activity in problem.activities], np.float64)
        self.stretches = [activity.stretch.periods(problem.period) for activity in problem.activities]
        self.setup_cost = problem.distinct_shift_cost  # for each start and length that anybody works
        self.switch_cost = problem.switch_cost  # which the day graphs have on their arcs
        self.type_names = list(dict.fromkeys(shift.name for shift in types))
        self.tells_types = problem.tells_types
        self._groups = {("tag", cover.tag) for cover in problem.covers}
        self._groups |= {("person", name) for pair in problem.pairs for name in (pair.first, pair.second)}
        self._of_contracts: dict[Hashable, list[TourRule]] = {}
        self._shift_price = 0.0
        self._type_costs: dict[int, Floats] = {}
        self.of_automata: set[str] = set()  # the words of the automata over days
        self._tours: dict[Hashable, TourRules] = {}
        self.teams: list[Team] = []
        for staff in problem.staff:
            self.teams.append(self._team(staff))
        self.team_of = np.repeat(np.arange(len(self.teams)), [len(team.rows) for team in self.teams])
        self.rows, self.caps = len(self.team_of), [cap for cap in self._caps() if keep(cap.words)]
        links, groups = joint_rules(problem, self.longest, self._times), [team.groups for team in self.teams]
        self.counts = Headcounts(links, groups, self.type_names, self.days, keep, range(self.on_duty, self.off))

    @cached_property
    def weighs_cells(self) -> bool:
        """Whether anything depends on who works on what in a period, beyond being on shift."""
        cells = self.demand, self.over, self.rate, self.squared, self.barred & ~self.closed
        return self.activities > 1 or any(array.any() for array in cells)

    @cached_property
    def picks_types(self) -> bool:
        """Whether a day's only choice that matters is the type of its shift."""
        fixed = (shift.times(self.problem.period) for shift in self.problem.shift_types)
        if self.weighs_cells or not all(fixed):
            return False
        timed = self.problem.unpaid if np.ptp(self.tariff) else self.problem.off_duty
        return not any(can_move(shift, timed, self.problem.period) for shift in self.problem.shift_types)

    @cached_property
    def constant(self) -> float:
        """What the wishes to work cost if none is met. Meeting one has a negative `time_cost` or `type_cost`."""
        wishes = ((team, request) for team in self.teams for request in team.staff.requests if request.price < 0)
        timed = sum(-wish.price * len(team.rows) * len(self.overlap(wish.start, wish.end)) for team, wish in wishes)
        return timed + sum(w.price * len(team.rows) for team in self.teams for w in team.staff.shift_requests if w.work)

    @cached_property
    def prices(self) -> Floats:
        """Every cost is a sum of whole multiples of these."""
        cells = self.under, self.over, self.rate, self.squared, self.counts.limits["under"], self.counts.limits["over"]
        unlike = {team.likeness: team for team in self.teams}.values()
        wages = {team.cost.tobytes(): team.cost for team in unlike}.values()
        own = [np.outer(np.unique(cost), np.unique(self.tariff)) for cost in wages]
        own += [np.r_[self.time_cost(team), self.type_cost(team).ravel()] for team in unlike]
        own += {id(rules.charge): rules.charge for rules in self._tours.values()}.values()
        tours = [tally.price * tally.step for rules in self._tours.values() for tally in rules.tallies]
        once = self.setup_cost, self.switch_cost, self.constant, getattr(self.problem.earlier, "change_cost", 0.0)
        prices = np.concatenate([np.unique(part) for part in (*cells, *own, tours, once)])
        return np.unique(np.abs(prices[np.isfinite(prices) & (prices != 0)]))

    def heads(self, team: Team) -> int:
        """Some best roster has nobody whose every period is surplus, so a free head count is at most the demand."""
        return int(self.demand.sum()) + units_wanted(self.problem) if team.staff.count is None else team.staff.count

    @property
    def least_pay(self) -> float:
        """The least that a period of work costs any team."""
        return min((float(cost) for team in self.teams for cost in team.cost[: self.activities]), default=0.0)

    @cached_property
    def scale(self) -> float:
        """What a typical cell costs when it is one off, on its cheaper side. The search's constants are in this."""
        surplus = self.over + self.rate + self.squared[:, None] + self.least_pay
        counts = self.counts.limits[self.counts.limits["demand"] > 0]
        sides = np.c_[np.array([self.under, surplus])[:, self.demand > 0], np.array([counts["under"], counts["over"]])]
        cheaper = np.where(sides > 0, sides, np.inf).min(axis=0)
        return float(np.median(cheaper[cheaper < np.inf])) if (cheaper < np.inf).any() else self._usual_price

    @property
    def _usual_price(self) -> float:
        return float(np.median(self.prices)) if len(self.counts) and len(self.prices) else 1.0

    def time_cost(self, team: Team) -> Floats:
        """For each period: the cost of a member's being on duty, infinite where nobody may be."""
        cost = np.where(self.closed, np.inf, 0.0)
        for request in team.staff.requests:
            cost[self.overlap(request.start, request.end)] += request.price
        for start, end in team.staff.unavailable:
            cost[self.overlap(start, end)] = np.inf
        return cost

    def type_cost(self, team: Team) -> Floats:
        """[day, type]: the cost of a member's starting such a shift, infinite on the days that the type lacks."""
        if (key := team.place if team.staff.shift_requests else id(team.types)) not in self._type_costs:
            self._type_costs[key] = self._type_cost(team)
        return self._type_costs[key]

    def _type_cost(self, team: Team) -> Floats:
        cost = np.full((self.days, len(team.types)), self._shift_price)
        for k, shift in enumerate(team.types):
            if shift.days is not None:
                cost[np.setdiff1d(np.arange(self.days), list(shift.days)), k] = np.inf
        names = np.array([shift.name for shift in team.types])
        for wish in team.staff.shift_requests:
            cost[wish.day, np.isin(names, list(wish.types))] += wish.price * (-1) ** wish.work
        return cost

    def with_shift_price(self, price: float) -> "Instance":
        """The same problem with a tiny price on each shift, to break ties. Its `scale` and `prices` stay as they are.

        A shortage costs twice that more, so that no shift is dropped which meets a need and merely breaks even.
        """
        priced = copy(self)
        priced.scale = self.scale
        priced.prices = self.prices
        priced._shift_price = price
        priced._type_costs = {}
        priced.under = self.under + 2 * price * (self.under > 0)
        priced.counts = copy(self.counts)
        priced.counts.limits = self.counts.limits.copy()
        priced.counts.limits["under"] += 2 * price * (self.counts.limits["under"] > 0)
        return priced

    def graph(self, team: Team, order: Order, stretches: Sequence[Span] | None = None) -> DayGraph:
        """The day graph over *slots*: symbol j is the j-th of some activities, so teams with like rules share it.

        By default the slots are the team's skills. A break's symbol is its name, as is an activity's if the team
        has a shift type that is given as a language.
        """
        spans = tuple(self.stretches[a] for a in team.skills) if stretches is None else tuple(stretches)
        slots = tuple(self.names[a] for a in team.skills) if team.has_languages else tuple(range(len(spans)))
        key = team.forms, slots, spans, order
        if key not in self._graphs:
            grammar = day_grammar(
                team.forms.given, dict(zip(slots, spans)), period=self.problem.period, horizon=self.reach, order=order,
                switch_cost=self.problem.switch_cost, unskilled=set(self.names[: self.activities]) - set(slots),
            )  # fmt: skip
            self._graphs[key] = team.forms.told_apart(grammar.unroll())
            limits.refuse_above(limits.ARCS, sum(day.graph.arcs for day in self._graphs.values()), "graph arcs")
        return self._graphs[key]

    def numbered(self, day: DayGraph, slots: Sequence[int]) -> DayGraph:
        """A graph over slots, with the numbers of the activities in `slots`, and of the breaks, as its symbols."""
        symbols = tuple(slots[s] if isinstance(s, int) else self.number[str(s)] for s in day.graph.symbols)
        return day.over(replace(day.graph, symbols=symbols))

    def _cells(self, name: str, dtype: type) -> Any:
        rows = [getattr(activity, name) for activity in self.problem.activities]
        cells: Any = np.array(rows, dtype).reshape(len(rows), self.problem.periods)
        return np.pad(cells, [(0, 0), (0, self.periods - self.problem.periods)])

    def _times(self, name: str) -> tuple[Ints, Ints]:
        shape = self.graph(next(team for team in self.teams if team.staff.name == name), "any")
        return shape.starts, shape.starts + shape.lengths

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

    def _forms_of(self, contract: Contract) -> Forms:
        if (key := (contract.shifts, left_out(self.problem, contract))) not in self._forms:
            self._forms[key] = forms_of(self.problem, *key)
        return self._forms[key]

    def _tour_rules(self, terms: Terms) -> TourRules:
        staff = terms.staff
        if (contract := (id(staff.contract), circumstances(self.problem, staff))) not in self._of_contracts:
            self._of_contracts[contract] = contract_rules(terms)
        personal = personal_rules(terms)
        if (key := (contract, staff.optional, *personal)) not in self._tours:
            every = *self._of_contracts[contract], *personal
            kept = [rule for rule in every if getattr(rule, "is_soft", False) or self._keep(rule.words)]
            self.of_automata.update(rule.words for rule in kept if isinstance(rule, DayAutomaton))
            self._tours[key] = merged(kept, terms)
        return self._tours[key]

    def _team(self, staff: Staff) -> Team:
        problem, forms = self.problem, self._forms_of(staff.contract)
        rules = self._tour_rules(Terms(problem, staff, self.number, forms))
        skills = tuple(sorted({self.number[name] for name in staff.skills}, key=lambda a: (self.stretches[a], a)))
        is_single = self.days == 1 and not (rules.owed[1] or rules.uses_caps)
        is_untied = is_single or (staff.count is None and not rules.ties_days)
        pooled = is_untied and not (rules.wraps or self.is_round) and (problem.earlier is None or staff.count is None)
        demand = self.demand[list(skills), : problem.periods]
        count = spare_rows(problem, staff, rules, demand, pooled) if staff.count is None else staff.count
        first, cost = self.teams[-1].rows.stop if self.teams else 0, problem.wage_weight * self._wages(staff)
        numbers = np.array([self.type_names.index(shift.name) for shift in forms.types], np.int64)
        rows, groups = range(first, first + count), frozenset(groups_of(staff) & self._groups)
        return Team(len(self.teams), staff, forms, rules, skills, rows, pooled, cost, numbers, groups)
