"""The rules of a tour, on its free days, given the fixed ones."""

from collections import defaultdict
from itertools import groupby

import numpy as np

from cpshift.compiler.primitives import Echo, Measure, Tally
from cpshift.graph.symbols import Bools, Ints
from cpshift.models.line import Line
from cpshift.models.linear import Program, Sum, total
from cpshift.models.opening import word_of
from cpshift.models.sequence import add_sequence
from cpshift.models.spacing import add_clearing, add_spacing
from cpshift.problem.rules import UNBOUNDED

Mark = tuple[int, int]  # a symbol, or -1 for the start, and a time of day


def add_tours(program: Program, line: Line) -> None:
    tours = [Tour(program, line, member) for member in range(len(line.rows))]
    for tour in tours:
        tour.add_rules()
    add_spacing(program, line)
    if line.rules.has_automaton:
        add_sequence(program, line, tours[0].used)


class Tour:
    """The days of one member of a line."""

    def __init__(self, program: Program, line: Line, member: int) -> None:
        self.program, self.line, self.instance, self.plan = program, line, line.instance, line.plan
        self.row, self.first, days = line.rows[member], member * line.instance.days, range(line.instance.days)
        self.rules = self.instance.teams[self.instance.team_of[self.row]].rules
        self.duties = {day: duty for day in days if (duty := line.duty(self.first + day))}
        self.fixed = [day for day in np.flatnonzero(self.plan.length[self.row]).tolist() if day not in self.duties]
        self._any: dict[tuple[int, ...], Sum] = {}
        is_open = self.rules.optional and not self.fixed and not line.is_round
        self.used = self._any_shift(tuple(days)) if is_open else program.variable(1, 1, 1)

    def add_rules(self) -> None:
        for clearing in self.rules.clearings:
            add_clearing(self.program, self.line, clearing, self.first, self.used)
        if not self.duties:
            # In a rotation, a resource may still reach the free days of the members who follow.
            for tally in self.rules.tallies:
                if any(self.line.duty(self.first + day) for day in tally.measure.days):
                    self._add_tally(tally)
            return
        for day in np.flatnonzero(self.rules.must > 0).tolist():
            self.program.require("must work", self.works(day) - self.used, 0, 0)
        for tally in self.rules.tallies:
            self._add_tally(tally)
        for echo in self.rules.echoes:
            self._add_echo(echo)

    def works(self, day: int) -> Sum:
        return self.line.works(self.first + day)

    def _any_shift(self, days: tuple[int, ...]) -> Sum:
        if days not in self._any:
            self._any[days] = self.program.any_of("any shift", [self.works(day) for day in days])
        return self._any[days]

    def _use(self, day: int, by_type: Ints | Bools, rate: int = 0) -> Sum:
        if not rate and (by_type == 1).all():
            return self.works(day)
        return self.line.count(self.first + day, lambda types, begins, ends: by_type[types] + rate * (ends - begins))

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
            program.require(tally.words, use - self._if_used(limit.max), high=0)
        if tally.is_soft:
            beyond = self.used * preferred.min - use, use - self._if_used(preferred.max)
            most = max(preferred.min, -preferred.max) + tally.measure.reach(self.instance.longest)
            excess = program.variable(0, most, max(amount.hint for amount in beyond), tally.price)
            for amount in beyond:
                program.require(tally.words, excess - amount, low=0)
            program.uses += [(excess, tally.use)] * bool(tally.use)

    def _if_used(self, most: int) -> Sum | int:
        """A maximum that the empty tour would break does not hold for somebody who is not employed."""
        return self.used * most if most < 0 else most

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
