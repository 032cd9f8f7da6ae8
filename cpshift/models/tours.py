"""The rules of one person's tour, on its free days, given the fixed ones."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import groupby, product

import numpy as np

from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan
from cpshift.compiler.primitives import Echo, Measure, Tally
from cpshift.graph.symbols import Bools, Ints
from cpshift.languages.automaton import Automaton
from cpshift.models.duty import Duty
from cpshift.models.linear import Pattern, Program, Sum, total
from cpshift.models.opening import word_of
from cpshift.problem.rules import UNBOUNDED

Mark = tuple[int, int]  # a symbol, or -1 for the start, and a time of day


class Tour:
    """`duties` has the row's free days."""

    def __init__(self, program: Program, instance: Instance, plan: Plan, row: int, duties: Mapping[int, Duty]) -> None:
        self.program, self.instance, self.plan, self.row, self.duties = program, instance, plan, row, duties
        self.team = instance.teams[instance.team_of[row]]
        self.rules = self.team.rules
        self.fixed = [day for day in np.flatnonzero(plan.length[row]).tolist() if day not in duties]
        self._any: dict[tuple[int, ...], Sum] = {}
        is_open = self.rules.optional and not self.fixed
        self.used = self._any_shift(tuple(range(instance.days))) if is_open else program.variable(1, 1, 1)

    def add_rules(self) -> None:
        for day in np.flatnonzero(self.rules.must > 0).tolist():
            self.program.require("must work", self.works(day) - self.used, 0, 0)
        for tally in self.rules.tallies:
            self._add_tally(tally)
        self._add_spacing()
        if self.rules.has_automaton:
            self._add_automaton()
        for echo in self.rules.echoes:
            self._add_echo(echo)

    def works(self, day: int) -> Sum:
        return self.duties[day].count if day in self.duties else total([day in self.fixed])

    def _any_shift(self, days: tuple[int, ...]) -> Sum:
        if days not in self._any:
            self._any[days] = self.program.any_of("any shift", [self.works(day) for day in days])
        return self._any[days]

    def _use(self, day: int, by_type: Ints | Bools, rate: int = 0) -> Sum:
        if not rate and (by_type == 1).all():
            return self.works(day)
        if duty := self.duties.get(day):
            return duty.over_options(by_type[duty.shape.types] + rate * duty.shape.lengths.astype(np.int64))
        length = self.plan.length[self.row, day]
        return total([length and by_type[self.plan.kind[self.row, day]] + rate * length])

    def _total(self, measure: Measure) -> Sum:
        by_type, terms = np.array(measure.by_type, np.int64), []
        for _, group in groupby(measure.weighted, key=lambda entry: entry[2]):
            days, weights, _ = zip(*group)
            if len(days) == 1:
                terms.append(self._use(days[0], by_type, measure.rate) * weights[0])
            else:
                assert measure._replace(groups=None).counts("shifts")
                terms.append(self._any_shift(days))
        return total(terms)

    def _add_tally(self, tally: Tally) -> None:
        program, use, limit, preferred = self.program, self._total(tally.measure), tally.limit, tally.preferred
        if limit.min or tally.measure.weights:
            program.require(tally.words, use - self.used * limit.min, low=0)
        if limit.max < UNBOUNDED:
            program.require(tally.words, use, high=limit.max)
        if tally.price:
            beyond = self.used * preferred.min - use, use - preferred.max
            most = preferred.min + tally.measure.reach(self.instance.longest)
            excess = program.variable(0, most, max(amount.hint for amount in beyond), tally.price)
            for amount in beyond:
                program.require(tally.words, excess - amount, low=0)

    def _add_spacing(self) -> None:
        """At each time at which a shift may start, it excludes the earlier shifts whose gap is not over by then."""
        instance = self.instance
        duties = [duty for duty in self.duties.values() if not duty.graph.is_empty]
        reach = (instance.longest + self.rules.gap) // instance.day + 1
        for before, after in product(duties, repeat=2):
            days = (after.day - before.day) % instance.days if self.rules.wraps else after.day - before.day
            if not 0 < days <= reach:
                continue
            ready = before.shape.starts.astype(np.int64) + before.shape.lengths + self.rules.gap - days * instance.day
            starts = np.unique(after.shape.starts)
            for t in np.unique(starts[np.searchsorted(starts, ready[ready > starts[0]]) - 1]).tolist():
                both = before.over_options(ready > t) + after.over_options(after.shape.starts <= t)
                self.program.require("spacing", both, high=1)

    def _add_automaton(self) -> None:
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
            self.program.require("automaton", self.used, high=0)
        else:
            self.program.patterns.append(Pattern(automaton, literals, self.used.variable))

    def _in_class(self, day: int, members: Bools) -> int:
        off = (total([1]) - self.works(day)) * int(members[0])
        return self.program.literal("automaton", self._use(day, members[1:]) + off).variable

    def _add_echo(self, echo: Echo) -> None:
        """Wherever one of the shifts has a mark, each of the others has it too."""
        days, holders = (
            sorted(echo.days.intersection([*self.fixed, *self.duties])),
            defaultdict[Mark, dict[int, Sum]](dict),
        )
        for day in days:
            for mark, held in self._marks(day, echo.symbols):
                holders[mark][day] = held
        for held_on in holders.values():
            usual = self.program.any_of(echo.words, list(held_on.values()))
            for day in days:
                self.program.require(echo.words, usual + self.works(day) - held_on.get(day, 0), high=1)

    def _marks(self, day: int, symbols: tuple[int, ...]) -> list[tuple[Mark, Sum]]:
        if (duty := self.duties.get(day)) is None:
            start, word = int(self.plan.start[self.row, day]), word_of(self.plan, self.row, day).tolist()
            marks = [(s, t) for t, s in enumerate(word, start) if s in symbols] if symbols else [(-1, start)]
            return [(mark, total([1])) for mark in marks]
        if symbols:
            return [((s, t), duty.holding(s, t)) for s in symbols for t in duty.positions(s)]
        return [((-1, t), duty.over_options(duty.shape.starts == t)) for t in np.unique(duty.shape.starts).tolist()]


def _after(table: Ints, states: Ints, word: Ints) -> Ints:
    for symbol in word.tolist():
        states = np.where(states >= 0, table[states, symbol], -1)
    return states
