"""The variables of one shift's breaks. Each knows its value in a placement, so that a hint is always complete."""

from collections.abc import Callable
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from ortools.sat.python.cp_model import CpModel, Domain, IntVar, LinearExpr

from cpshift.constraints.breaks.rules import Grid
from cpshift.constraints.variables import Hint, Term


class PlacedBreak(NamedTuple):
    """A break's start, from midnight of day 0, and its length, both in periods."""

    name: str
    start: int
    length: int


class Placement(NamedTuple):
    """A shift with its breaks. `named[k]` is the place of the k-th named break among them."""

    active: bool
    start: int
    end: int
    breaks: list[PlacedBreak]
    named: list[int]

    def slot(self, k: int) -> PlacedBreak:
        return self.breaks[k] if k < len(self.breaks) else PlacedBreak("", self.end, 0)

    def works(self, t: int) -> bool:
        resting = any(one.start <= t < one.start + one.length for one in self.breaks)
        return self.active and self.start <= t < self.end and not resting


class Slot(NamedTuple):
    """A place for a break. Those in use come first; the others are empty, and lie at the end of the shift."""

    used: IntVar
    start: IntVar
    length: IntVar
    end: IntVar


class Variables:
    def __init__(self, model: CpModel, grid: Grid, start: Term, length: Term, active: Term) -> None:
        self.model, self.grid = model, grid
        self._meaning: dict[int, Callable[[Placement], int]] = {}
        self.active = self.define(active.as_variable(model), lambda p: p.active)
        self.start = self.define(start.as_variable(model), lambda p: p.start)
        self.length = self.define(length.as_variable(model), lambda p: p.end - p.start)
        self.end = self.new(Domain(grid.ends[0], grid.ends[-1]), lambda p: p.end)
        model.add(self.end == self.start + self.length)
        self.slots = [self._slot(k, *window) for k, window in enumerate(grid.windows())]
        for slot, following in pairwise([self.active, *(slot.used for slot in self.slots)]):
            model.add_implication(following, slot)

    def define(self, variable: IntVar, meaning: Callable[[Placement], int]) -> IntVar:
        self._meaning[variable.index] = meaning
        return variable

    def new(self, domain: Domain, meaning: Callable[[Placement], int]) -> IntVar:
        return self.define(self.model.new_int_var_from_domain(domain, ""), meaning)

    def flag(self, meaning: Callable[[Placement], int]) -> IntVar:
        return self.define(self.model.new_bool_var(""), meaning)

    def test(self, variable: IntVar, values: Domain) -> IntVar:
        """A literal that is true when one of these variables takes one of the values."""
        meaning = self._meaning[variable.index]
        literal = self.flag(lambda p: values.contains(meaning(p)))
        self.model.add_linear_expression_in_domain(variable, values).only_enforce_if(literal)
        self.model.add_linear_expression_in_domain(variable, values.complement()).only_enforce_if(~literal)
        return literal

    def values(self, placement: Placement) -> Hint:
        return {index: int(meaning(placement)) for index, meaning in self._meaning.items()}

    def _slot(self, k: int, earliest: int, latest: int) -> Slot:
        model, grid, (shortest, longest) = self.model, self.grid, self.grid.break_lengths
        starts = Domain(grid.starts[0] + earliest, grid.starts[-1] + latest)
        ends = starts.addition_with(Domain(shortest, longest)).intersection_with(Domain(0, grid.ends[-1]))
        slot = Slot(
            self.flag(lambda p: k < len(p.breaks)),
            self.new(starts.union_with(self.end.domain), lambda p: p.slot(k).start),
            self.new(Domain(shortest, longest).union_with(Domain(0, 0)), lambda p: p.slot(k).length),
            self.new(ends.union_with(self.end.domain), lambda p: p.slot(k).start + p.slot(k).length),
        )
        model.add(slot.end == slot.start + slot.length)
        model.add(slot.length > 0).only_enforce_if(slot.used)
        model.add(slot.length == 0).only_enforce_if(~slot.used)
        model.add(slot.start == self.end).only_enforce_if(~slot.used)
        return slot

    def at_work(self) -> dict[int, IntVar]:
        """A literal for each period that the shift can reach.

        Work begins as the shift starts or a break ends, and stops as a break starts or the shift ends.
        So at work = the beginnings that have passed - the stops that have.
        """
        begun = [self._passed(time) for time in (self.start, *(slot.end for slot in self.slots))]
        stopped = [self._passed(time) for time in (*(slot.start for slot in self.slots), self.end)]
        literals = {}
        for t in range(self.grid.starts[0], self.grid.ends[-1]):
            literals[t] = literal = self.flag(lambda p, t=t: p.works(t))  # type: ignore[misc]
            balance = LinearExpr.sum([by(t) for by in begun]) - LinearExpr.sum([by(t) for by in stopped])
            self.model.add(literal == balance).only_enforce_if(self.active)
            self.model.add_implication(literal, self.active)
        resting = LinearExpr.sum([slot.length for slot in self.slots])  # implied, but it speeds the search
        self.model.add(LinearExpr.sum(list(literals.values())) == self.length - resting).only_enforce_if(self.active)
        return literals

    def _passed(self, time: IntVar) -> Callable[[int], Any]:
        """For a period t, the literal of time <= t."""
        domain = time.domain
        first, last = domain.min(), domain.max()

        @cache
        def by(t: int) -> Any:
            if not first <= t < last:
                return int(t >= last)
            return self.test(time, Domain(first, t)) if domain.contains(t) else by(self._before(domain, t))

        return by

    @staticmethod
    def _before(domain: Domain, t: int) -> int:
        return domain.intersection_with(Domain(domain.min(), t)).max()
