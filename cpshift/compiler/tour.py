"""A person's primitives over days, merged, and what follows from them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from cpshift.compiler.primitives import (
    ABSENT,
    ON_LEAVE,
    Clearing,
    DayAutomaton,
    Echo,
    Measure,
    Spacing,
    Tally,
    TourRule,
)
from cpshift.compiler.product import product_table
from cpshift.compiler.terms import Terms
from cpshift.graph.symbols import Floats, Ints
from cpshift.problem.rules import ANY, UNBOUNDED, Limit


@dataclass(frozen=True, eq=False)
class TourRules:
    """All that ties one day of a tour to another. Times are periods from day 0."""

    optional: bool  # if so, the empty tour is legal and free
    table: Ints  # table[state, symbol] is the next state of all the automata as one, or -1. State 0 starts
    charge: Floats  # [state, symbol]: the cost of that move
    accepting: Ints  # 1 or 0 for each state
    idle: Ints  # for each day: the symbol of no shift
    tallies: tuple[Tally, ...]
    must: Ints  # for each day: 1 to work, -1 to be off, 0 for either. It stands for the tallies that left no choice
    gap: int
    ready: int
    wraps: bool  # whether the gap also holds from the last shift round to the first
    kin: tuple[int, ...]  # by type: the first that is only another form of it
    lengths: tuple[tuple[int, int], ...]  # by type: no shift is shorter or longer
    gaps: tuple[int, ...]  # by type: the gap after it, unless it or its kin recurs on the next day
    owed: tuple[int, int]  # the type of day -1, and the start that its gap allows; or -1 and 0
    clearings: tuple[Clearing, ...]
    echoes: tuple[Echo, ...]  # those on the start come first

    @property
    def moves(self) -> Ints:
        """The table for the shift types alone."""
        return self.table[:, 1:ON_LEAVE]

    @property
    def reads_times(self) -> bool:
        """Whether a rule other than `gap` and `ready` depends on the times of the shifts."""
        return bool(any(self.gaps) or self.owed[1] or self.clearings or self.echoes)

    @property
    def inner_tallies(self) -> tuple[Tally, ...]:
        """Those that end within the horizon. A relaxation may leave out the others, since no price is negative."""
        return tuple(tally for tally in self.tallies if tally.measure.end <= len(self.must))

    @property
    def uses_caps(self) -> bool:
        return any(tally.use for tally in self.tallies)

    @property
    def has_automaton(self) -> bool:
        return bool(self.table.any() or self.charge.any() or not self.accepting.all())

    @property
    def ties_days(self) -> bool:
        """Whether any rule, other than that shifts do not overlap, spans days or asks for work."""
        return bool(self.has_automaton or self.tallies or self.must.any() or self.gap or self.reads_times)

    @cached_property
    def like(self) -> list[int]:
        """For each shift type, the first that no automaton or resource tells from it."""
        uses, seen = [tally.measure.by_type for tally in self.tallies], dict[object, int]()
        columns = zip(self.moves.T, self.charge.T[1:], self.gaps, *uses)
        return [seen.setdefault((a.tobytes(), b.tobytes(), *use), k) for k, (a, b, *use) in enumerate(columns)]

    @cached_property
    def fee(self) -> float:
        """What any tour with a shift pays at least: the prices of the resources that its first shift exceeds."""
        every = Measure(tuple(range(len(self.must))), (1,) * len(self.like))
        priced = (one for one in self.tallies if one.measure._replace(groups=None) == every and not one.preferred.max)
        return sum(tally.price for tally in priced)

    @cached_property
    def longest_run(self) -> int | None:
        """The most days in a row with a shift that the automaton allows, if it has a most."""
        states = np.arange(len(self.table))
        for run in range(min(len(self.table), len(self.must)) + 1):
            if not len(states := np.setdiff1d(self.moves[states], -1)):
                return run
        return None

    def limits(self, unit: str) -> Iterator[tuple[tuple[int, ...], int, int]]:
        """Sets of days, each with the least and the most "shifts", or "periods" on shift, that a resource allows."""
        for tally in self.inner_tallies:
            if tally.measure.counts(unit) and tally.limit != ANY:
                rates, limit = self._rates(tally.measure) if unit == "periods" else [Fraction(1)], tally.limit
                most = min(limit.max // min(rates), UNBOUNDED) if min(rates) else UNBOUNDED
                yield tally.measure.days, -(-limit.min // (max(rates) or 1)), max(most, 0) if self.optional else most

    def _rates(self, measure: Measure) -> list[Fraction]:
        """The extremes of what a period on shift uses, as a mean over its shift."""
        omitted = [Fraction(less, n) for less, ends in zip(measure.by_type, self.lengths) if less for n in ends]
        return [measure.rate + less for less in omitted + [Fraction(0)] * (0 in measure.by_type or not omitted)]

    def cap_use(self, types: Ints, lengths: Ints) -> float:
        """What the resources of a tour add to each cap, given the type and the length, or 0, of each day's shift."""
        total = 0.0
        for tally in (tally for tally in self.tallies if tally.use):
            measure, days = tally.measure, [day for day in tally.measure.days if lengths[day]]
            total += tally.use * tally.beyond(sum(measure.by_type[types[d]] + measure.rate * lengths[d] for d in days))
        return float(total)

    def single_day(self, types: Ints, lengths: Ints) -> Floats:
        """On a horizon of one day: the cost of the tour of each shift, infinite if illegal. Type -1 is no shift."""
        works, symbols = types >= 0, np.where(types >= 0, types + 1, self.idle[0])
        state, cost = self.table[0, symbols], self.charge[0, symbols]
        legal = (state >= 0) & (self.accepting[state] > 0) & (self.must[0] != np.where(works, -1, 1))
        for tally in self.tallies:
            measure, limit = tally.measure, tally.limit
            weight = sum(weight for _, weight, _ in measure.weighted)
            total = weight * measure.uses(types, lengths)
            legal &= (limit.min <= total) & (total <= limit.max)
            cost += tally.price * tally.beyond(total)
        return np.where(~works & self.optional, 0.0, np.where(legal, cost, np.inf))


def merged(rules: list[TourRule], terms: Terms) -> TourRules:
    problem, staff, forms, days = terms.problem, terms.staff, terms.forms, terms.problem.days
    automata = tuple(dict.fromkeys(rule.automaton for rule in rules if isinstance(rule, DayAutomaton)))
    spacings = [Spacing(""), *(rule for rule in rules if isinstance(rule, Spacing))]
    echoes = sorted((rule for rule in rules if isinstance(rule, Echo)), key=lambda echo: bool(echo.symbols))
    tallies, must = _tightened(_joined(rule for rule in rules if isinstance(rule, Tally)), days)
    symbols, idle = 1 + len(forms.types) - ON_LEAVE, np.zeros(days, np.int64)
    idle[list(dict(staff.leave))], idle[list(staff.absent)] = symbols + ON_LEAVE, symbols + ABSENT
    plain = [spacing for spacing in spacings if spacing.type is None]
    return TourRules(
        staff.optional or staff.count is None, *product_table(automata, symbols), idle, tallies, must,
        max(spacing.gap for spacing in plain), max(spacing.ready for spacing in plain),
        problem.cyclic and problem.wrap_rules, forms.kin, forms.lengths,
        tuple(max(spacing.gap * (spacing.type == k) for spacing in spacings) for k in forms.kin),
        next(((one.type, one.ready) for one in spacings if one.type is not None and one.ready), (-1, 0)),
        tuple(rule for rule in rules if isinstance(rule, Clearing)), tuple(echoes),
    )  # fmt: skip


def _joined(tallies: Iterable[Tally]) -> list[Tally]:
    """One for each measure, and one more for each further price on it."""
    joined, further = dict[Measure, Tally](), []
    for tally in tallies:
        if (known := joined.setdefault(tally.measure, tally)) is tally:
            continue
        if known.is_soft and tally.is_soft:
            further.append(tally)
        else:
            limit = Limit(max(known.limit.min, tally.limit.min), min(known.limit.max, tally.limit.max))
            joined[tally.measure] = replace(tally if tally.is_soft else known, limit=limit)
    return [*joined.values(), *further]


def _tightened(tallies: list[Tally], horizon: int) -> tuple[tuple[Tally, ...], Ints]:
    """A count of shifts that must be none, or one on each of its days, becomes `must`."""
    must, kept = np.zeros(horizon, np.int64), []
    for tally in tallies:
        days, limit = list(tally.measure.days), tally.limit
        works = -1 if limit == Limit(0, 0) else int(limit.min == len(days) <= limit.max)
        is_plain = tally.measure.counts("shifts") and tally.measure.end <= horizon and not tally.price
        if works and is_plain and (must[days] != -works).all():
            must[days] = works
        else:
            kept.append(tally)
    return tuple(kept), must
