"""What the rules become: automata over a person's days, resources along them, and links between people.

The search, the models and the bounds know nothing else. Each has the `words` by which `explain` names it.
A day's symbol is 0 for no shift, or 1 + the place of the shift's type in the contract. Times are periods.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from cpshift.graph.symbols import Floats
from cpshift.languages.automaton import Automaton
from cpshift.problem.rules import ANY, UNBOUNDED, Limit


@dataclass(frozen=True)
class DayAutomaton:
    """A deterministic automaton over the days' symbols, which accepts the whole horizon."""

    words: str
    automaton: Automaton


@dataclass(frozen=True)
class Spacing:
    """An automaton whose state is the earliest next start: `ready` at first, and then `gap` after each shift's end."""

    words: str
    gap: int = 0
    ready: int = 0


@dataclass(frozen=True)
class Echo:
    """An automaton whose state is the marks of the first shift on some days, which the other shifts there repeat.

    A shift's marks are the times of day at which it has each of the `symbols`; or without any, its start.
    """

    words: str
    days: frozenset[int]
    symbols: tuple[int, ...] = ()


class Measure(NamedTuple):
    """A shift on days[i] uses weights[i] * (by_type[its type] + rate * its length). The days are in order.

    With `groups` it counts shifts alone, and neighbours with the same entry there count once between them.
    """

    days: tuple[int, ...]
    by_type: tuple[int, ...]
    rate: int = 0
    weights: tuple[int, ...] | None = None  # by default 1
    groups: tuple[int, ...] | None = None

    @property
    def weighted(self) -> list[tuple[int, int, int]]:
        """Each day, with its weight and its group."""
        return list(zip(self.days, self.weights or [1] * len(self.days), self.groups or self.days))

    def reach(self, longest: int) -> int:
        """No total of shifts up to this length is further from 0."""
        return sum(map(abs, self.weights or [len(self.days)])) * (max(self.by_type, default=0) + self.rate * longest)

    def counts(self, unit: str) -> bool:
        """Whether it is just the number of "shifts", or a multiple of the number of "periods"."""
        is_timed = unit == "periods"
        return not (self.weights or self.groups) and bool(self.rate) == is_timed and {*self.by_type} <= {1 - is_timed}


@dataclass(frozen=True)
class Tally:
    """A resource: the measure's total lies within `limit`, and each unit outside `preferred` costs `price`."""

    words: str
    measure: Measure
    limit: Limit = ANY
    preferred: Limit = ANY
    price: float = 0.0

    @property
    def step(self) -> int:
        """Any distance from the preferred range is a multiple of this."""
        ends = (end for end in (self.preferred.min, self.preferred.max) if end < UNBOUNDED)
        return math.gcd(self.measure.rate, *self.measure.by_type, *ends)


TourRule = DayAutomaton | Spacing | Echo | Tally


class Cap(NamedTuple):
    """A link: each period on shift adds use[team, symbol] to one total, which is at most `limit`.

    The other links, one for each activity and period, are the cell arrays of an `Instance`.
    """

    words: str
    use: Floats
    limit: float
