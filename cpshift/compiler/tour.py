"""A person's primitives over days, merged, and what follows from them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import cast

import numpy as np

from cpshift.compiler.primitives import DayAutomaton, Echo, Measure, Spacing, Tally, TourRule
from cpshift.graph.symbols import Floats, Ints
from cpshift.languages.automaton import Automaton
from cpshift.problem.rules import ANY, Limit


@dataclass(frozen=True, eq=False)
class TourRules:
    """All that ties one day of a tour to another. Times are periods from day 0."""

    optional: bool  # if so, the empty tour is legal and free
    table: Ints  # table[state, symbol] is the next state of all the automata as one, or -1. State 0 starts
    accepting: Ints  # 1 or 0 for each state
    tallies: tuple[Tally, ...]
    must: Ints  # for each day: 1 to work, -1 to be off, 0 for either. It stands for the tallies that left no choice
    gap: int
    ready: int
    wraps: bool  # whether the gap also holds from the last shift round to the first
    echoes: tuple[Echo, ...]  # those on the start come first

    @property
    def has_automaton(self) -> bool:
        return bool(self.table.any() or not self.accepting.all())

    @property
    def ties_days(self) -> bool:
        """Whether any rule, other than that shifts do not overlap, spans days or asks for work."""
        return bool(self.has_automaton or self.tallies or self.must.any() or self.gap or self.echoes)

    @cached_property
    def like(self) -> list[int]:
        """For each shift type, the first that no automaton or resource tells from it."""
        uses, seen = [tally.measure.by_type for tally in self.tallies], dict[object, int]()
        return [
            seen.setdefault((*moves, *use), k)
            for k, (moves, *use) in enumerate(zip(map(tuple, self.table.T[1:]), *uses))
        ]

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
            if not len(states := np.setdiff1d(self.table[states, 1:], -1)):
                return run
        return None

    def limits(self, unit: str) -> Iterator[tuple[tuple[int, ...], int, int]]:
        """Sets of days, each with the least and the most "shifts", or "periods" on shift, that a resource allows."""
        for tally in self.tallies:
            if tally.measure.counts(unit) and tally.limit != ANY:
                yield tally.measure.days, *tally.limit.periods(tally.measure.rate or 1)

    def single_day(self, types: Ints, lengths: Ints) -> Floats:
        """On a horizon of one day: the cost of the tour of each shift, infinite if illegal. Type -1 is no shift."""
        works, state, cost = types >= 0, self.table[0, types + 1], np.zeros(len(types))
        legal = (state >= 0) & (self.accepting[state] > 0) & (self.must[0] != np.where(works, -1, 1))
        for tally in self.tallies:
            measure, limit, preferred = tally.measure, tally.limit, tally.preferred
            weight = sum(weight for _, weight, _ in measure.weighted)
            total = weight * (np.array([*measure.by_type, 0])[types] + measure.rate * lengths)
            legal &= (limit.min <= total) & (total <= limit.max)
            cost += tally.price * np.maximum(np.maximum(preferred.min - total, total - preferred.max), 0)
        return np.where(~works & self.optional, 0.0, np.where(legal, cost, np.inf))


def merged(rules: list[TourRule], days: int, symbols: int, optional: bool, wraps: bool) -> TourRules:
    automata = tuple(rule.automaton for rule in rules if isinstance(rule, DayAutomaton))
    spacings = [Spacing(""), *(rule for rule in rules if isinstance(rule, Spacing))]
    echoes = sorted((rule for rule in rules if isinstance(rule, Echo)), key=lambda echo: bool(echo.symbols))
    tallies, must = _tightened(_joined(rule for rule in rules if isinstance(rule, Tally)), days)
    gap, ready = max(spacing.gap for spacing in spacings), max(spacing.ready for spacing in spacings)
    return TourRules(optional, *_table(automata, symbols), tallies, must, gap, ready, wraps, tuple(echoes))


def _joined(tallies: Iterable[Tally]) -> list[Tally]:
    """One for each measure, and one more for each further price on it."""
    joined, further = dict[Measure, Tally](), []
    for tally in tallies:
        if (known := joined.setdefault(tally.measure, tally)) is tally:
            continue
        if known.price and tally.price:
            further.append(tally)
        else:
            limit = Limit(max(known.limit.min, tally.limit.min), min(known.limit.max, tally.limit.max))
            joined[tally.measure] = replace(tally if tally.price else known, limit=limit)
    return [*joined.values(), *further]


def _tightened(tallies: list[Tally], horizon: int) -> tuple[tuple[Tally, ...], Ints]:
    """A count of shifts that must be none, or one on each of its days, becomes `must`."""
    must, kept = np.zeros(horizon, np.int64), []
    for tally in tallies:
        days, limit = list(tally.measure.days), tally.limit
        works = -1 if limit == Limit(0, 0) else int(limit.min == len(days) <= limit.max)
        if works and tally.measure.counts("shifts") and not tally.price and (must[days] != -works).all():
            must[days] = works
        else:
            kept.append(tally)
    return tuple(kept), must


@lru_cache(maxsize=256)
def _table(automata: tuple[Automaton, ...], symbols: int) -> tuple[Ints, Ints]:
    whole = Automaton(0, [0], [(0, s, 0) for s in range(symbols)]).intersection(*automata).minimize()
    number = {state: k for k, state in enumerate(whole.states)}
    table = np.full((len(number), symbols), -1, np.int32)
    for source, symbol, target in whole.transitions:
        table[number[source], cast(int, symbol)] = number[target]
    return table, np.array([state in whole.accepting for state in whole.states], np.int32)
