"""What the rules become: automata over a person's days, resources along them, and links between people.

The search, the models and the bounds know nothing else. Each has the `words` by which `explain` names it.
A day's symbol is 0 for no shift, or 1 + the place of the shift's type among the team's. Three more follow those: no
shift on a day of leave, none on a day of absence, and the seam between two horizons of a rotation. Times are periods.
"""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from cpshift.graph.symbols import Floats, Ints
from cpshift.languages.automaton import Automaton
from cpshift.problem.rules import ANY, UNBOUNDED, Limit

ON_LEAVE, ABSENT, SEAM = range(-3, 0)  # the last symbols


@dataclass(frozen=True)
class DayAutomaton:
    """A deterministic automaton over the days' symbols, which accepts the whole horizon. Its moves may have costs."""

    words: str
    automaton: Automaton

    @property
    def is_soft(self) -> bool:
        return any(self.automaton.costs)


@dataclass(frozen=True)
class Spacing:
    """An automaton whose state is the earliest next start: `ready` at first, and then `gap` after each shift's end.

    With a `type`, they hold only after a shift of that type, and not for one more of it on the next day. Its first
    form stands for all.
    """

    words: str
    gap: int = 0
    ready: int = 0
    type: int | None = None


@dataclass(frozen=True)
class Clearing:
    """An automaton whose state is the last end: from `begin` to `end`, some stretch of this `length` has no shift."""

    words: str
    begin: float
    end: float
    length: float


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
    Days past the horizon are those of a cycle's next lap, which in a rotation is the next member's.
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

    @property
    def end(self) -> int:
        """The day after its last."""
        return self.days[-1] + 1 if self.days else 0

    def uses(self, types: Ints, lengths: Ints) -> Ints:
        """What some shifts use, before their days' weights. Type -1 is no shift."""
        return np.asarray(np.array([*self.by_type, 0])[types] + self.rate * lengths)

    def reach(self, longest: int) -> int:
        """No total of shifts up to this length is further from 0."""
        return sum(map(abs, self.weights or [len(self.days)])) * (max([0, *self.by_type]) + self.rate * longest)

    def counts(self, unit: str) -> bool:
        """Whether it is just the number of "shifts"; or grows with their "periods", of which a type may omit some."""
        is_plain = max(self.by_type, default=0) <= 0 < self.rate if unit == "periods" else {*self.by_type} <= {1}
        return is_plain and not (self.weights or self.groups) and bool(self.rate) == (unit == "periods")


@dataclass(frozen=True)
class Tally:
    """A resource: the measure's total lies within `limit`.

    Each unit outside `preferred` costs `price`, and adds `use` to the total of each cap.
    """

    words: str
    measure: Measure
    limit: Limit = ANY
    preferred: Limit = ANY
    price: float = 0.0
    use: float = 0.0

    @property
    def is_soft(self) -> bool:
        return bool(self.price or self.use)

    def beyond(self, totals: Any) -> Any:
        """How far each total lies outside the preferred range."""
        return np.maximum(np.maximum(self.preferred.min - totals, totals - self.preferred.max), 0)

    @property
    def step(self) -> int:
        """Any distance from the preferred range is a multiple of this."""
        ends = (end for end in (self.preferred.min, self.preferred.max) if end < UNBOUNDED)
        return math.gcd(self.measure.rate, *self.measure.by_type, *ends)


TourRule = DayAutomaton | Spacing | Clearing | Echo | Tally


class Cap(NamedTuple):
    """A link: each period on shift adds use[team, symbol] times its tariff to one total, which is at most `limit`.

    The links for each activity and period are the cell arrays of an `Instance`.
    """

    words: str
    use: Floats
    limit: float


class Catch(NamedTuple):
    """The shifts that members of a group start on a day: of a type or of any, and with starts and ends in ranges.

    A shift that is off duty in the period `on_duty_at` is not caught.
    """

    group: Hashable
    day: int
    type: str | None = None
    starts: tuple[int, int] = (0, UNBOUNDED)  # from the day's midnight, as are the ends
    ends: tuple[int, int] = (0, UNBOUNDED)
    amount: int = 1
    on_duty_at: int | None = None  # only where the ranges hold just the shifts that span it, and the amount is 1


class Headcount(NamedTuple):
    """A link: each shift that is caught adds its amount to a total, which lies from `low` to `high`.

    Each unit below `demand` costs `under`, and each `step` above `enough`, or part of one, costs `over`.
    """

    words: tuple[str, str]  # for its two ends
    catches: tuple[Catch, ...]
    low: int = -UNBOUNDED
    high: int = UNBOUNDED
    demand: int = -UNBOUNDED
    enough: int = UNBOUNDED
    under: float = 0.0
    over: float = 0.0
    step: int = 1
    rivals: int = 1  # the like links that a shift can move to, to evade this one's price
