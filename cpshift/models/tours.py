"""The rules of one person's tour, on its free days, given the fixed ones."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import product

import numpy as np

from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan
from cpshift.graph.symbols import Bools, Ints
from cpshift.languages.automaton import Automaton
from cpshift.models.duty import Duty
from cpshift.models.linear import Pattern, Program, Sum, total
from cpshift.problem.rules import UNBOUNDED, Quota


class Tour:
    """`duties` has the row's free days. `add_rules` adds all but those that hold times the same."""

    def __init__(self, program: Program, instance: Instance, plan: Plan, row: int, duties: Mapping[int, Duty]) -> None:
        self.program, self.instance, self.plan, self.row, self.duties = program, instance, plan, row, duties
        self.team = instance.teams[instance.team_of[row]]
        self.rules = self.team.rules
        self.fixed = [day for day in np.flatnonzero(plan.length[row]).tolist() if day not in duties]
        price = self.rules.contract.employee_cost
        if self.rules.optional and not self.fixed:
            self.used = program.any_of("optional", [duty.count for duty in duties.values()], price)
        else:
            self.used = program.variable(1, 1, 1)
            if price and not self.fixed:
                program.any_of("employee_cost", [duty.count for duty in duties.values()], price)

    def add_rules(self) -> None:
        for day in np.flatnonzero(self.rules.must > 0).tolist():
            self.program.require("work_days", self.works(day) - self.used, 0, 0)
        for quota in self.rules.quotas:
            self._add_quota(quota)
        self._add_rest()
        if self.rules.table.any() or not self.rules.accepting.all():
            self._add_pattern()

    def works(self, day: int) -> Sum:
        return self.duties[day].count if day in self.duties else total([day in self.fixed])

    def _of_types(self, day: int, types: Bools) -> Sum:
        if duty := self.duties.get(day):
            return duty.over_options(types[duty.shape.types])
        return total([day in self.fixed and bool(types[self.plan.kind[self.row, day]])])

    def _periods(self, day: int) -> Sum:
        if duty := self.duties.get(day):
            return duty.over_options(duty.shape.lengths)
        return total([int(self.plan.length[self.row, day])])

    def _use(self, quota: Quota) -> Sum:
        if quota.measure == "minutes":
            return total(map(self._periods, quota.days)) * self.instance.problem.period
        if quota.measure == "nights":
            nights = np.array([shift.night for shift in self.team.types], np.bool_)
            return total(self._of_types(day, nights) for day in quota.days)
        if quota.measure == "days":
            return total(map(self.works, quota.days))
        weekends = defaultdict(list)
        for day in quota.days:
            weekends[day - self.instance.problem.weekday(day)].append(self.works(day))
        return total(self.program.any_of(quota.name, days) for days in weekends.values())

    def _add_quota(self, quota: Quota) -> None:
        program, use, limit, preferred = self.program, self._use(quota), quota.limit, quota.preferred
        if limit.min:
            program.require(quota.name, use - self.used * limit.min, low=0)
        if limit.max < UNBOUNDED:
            program.require(quota.name, use, high=limit.max)
        if quota.price:
            most = max(preferred.min, len(quota.days) * self.instance.longest * self.instance.problem.period)
            beyond = self.used * preferred.min - use, use - preferred.max
            excess = program.variable(0, most, max(amount.hint for amount in beyond), quota.price)
            for amount in beyond:
                program.require(f"preferred {quota.name}", excess - amount, low=0)

    def _add_rest(self) -> None:
        """At each time at which a shift may start, it excludes the earlier shifts whose rest is not over by then."""
        instance = self.instance
        duties = [duty for duty in self.duties.values() if not duty.graph.is_empty]
        reach = (instance.longest + self.rules.rest) // instance.day + 1
        for before, after in product(duties, repeat=2):
            days = (after.day - before.day) % instance.days if self.rules.wraps else after.day - before.day
            if not 0 < days <= reach:
                continue
            ready = before.shape.starts.astype(np.int64) + before.shape.lengths + self.rules.rest - days * instance.day
            starts = np.unique(after.shape.starts)
            for t in np.unique(starts[np.searchsorted(starts, ready[ready > starts[0]]) - 1]).tolist():
                both = before.over_options(ready > t) + after.over_options(after.shape.starts <= t)
                self.program.require("min_rest", both, high=1)

    def _add_pattern(self) -> None:
        """The automaton on the days from the first free one to the last. Symbols that act alike become one."""
        first, last, table = min(self.duties), max(self.duties), self.rules.table
        word = np.where(self.plan.length[self.row] > 0, self.plan.kind[self.row] + 1, 0)
        start = int(_after(table, np.zeros(1, np.int32), word[:first])[0])
        ends = _after(table, np.arange(len(table)), word[last + 1 :])
        accepting = np.flatnonzero((ends >= 0) & (self.rules.accepting[ends] > 0)).tolist()
        columns, classes = np.unique(table, axis=1, return_inverse=True)
        transitions = [(p, s, int(columns[p, s])) for p, s in np.argwhere(columns >= 0).tolist()]
        symbols = range(columns.shape[1])
        literals = [[self._in_class(day, classes.ravel() == s) for s in symbols] for day in range(first, last + 1)]
        automaton = Automaton(start, accepting, transitions, symbols=symbols)
        if automaton.unroll(len(literals)).is_empty:
            self.program.require("pattern", self.used, high=0)
        else:
            self.program.patterns.append(Pattern(automaton, literals, self.used.variable))

    def _in_class(self, day: int, members: Bools) -> int:
        off = (total([1]) - self.works(day)) * int(members[0])
        return self.program.literal("pattern", self._of_types(day, members[1:]) + off).variable


def _after(table: Ints, states: Ints, word: Ints) -> Ints:
    for symbol in word.tolist():
        states = np.where(states >= 0, table[states, symbol], -1)
    return states
