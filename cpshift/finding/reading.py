"""A model as plain data: domains, constraints and costs."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from cpshift.finding.constraint import ENDLESS, ConstraintReader, Expression, PlainConstraint, stated
from cpshift.graph.symbols import Ints

Completion = Callable[[Ints], None]  # writes some variables' values, given the others'


@dataclass
class Reading:
    """Minimize `constant` plus `costs` times the variables, which may not pass the `ceiling`.

    The `hidden` variables stand in none of the constraints and cost nothing. The `completions`, taken from the last to
    the first, give them their values.
    """

    low: Ints
    high: Ints
    holes: dict[int, list[int]]  # the domains that are no interval
    costs: Ints
    constraints: list[PlainConstraint] = field(default_factory=list)
    constant: int = 0
    ceiling: float = math.inf
    hidden: list[int] = field(default_factory=list)
    completions: list[Completion] = field(default_factory=list)

    def copy(self) -> "Reading":
        return replace(
            self,
            costs=self.costs.copy(),
            constraints=list(self.constraints),
            hidden=list(self.hidden),
            completions=list(self.completions),
        )

    def reader(self) -> ConstraintReader:
        fixed = np.flatnonzero(self.low == self.high)
        return ConstraintReader(dict(zip(fixed.tolist(), self.low[fixed].tolist())))

    def domain(self, variable: int) -> list[int]:
        """The ends of its intervals."""
        return self.holes.get(variable) or [int(self.low[variable]), int(self.high[variable])]

    def is_boolean(self, variable: int) -> bool:
        return bool(self.low[variable] == 0 and self.high[variable] == 1)

    def range_of(self, expression: Expression) -> tuple[int, int]:
        """The least and the greatest value, by the domains alone."""
        least = most = expression.constant
        lows = self.low[expression.variables].tolist()
        highs = self.high[expression.variables].tolist()
        for weight, low, high in zip(expression.weights, lows, highs):
            least += weight * (low if weight > 0 else high)
            most += weight * (high if weight > 0 else low)
        return least, most

    def always_holds(self, constraint: PlainConstraint) -> bool:
        """Whether the domains alone keep a sum."""
        if constraint.kind != "linear" or len(constraint.data) != 2:
            return False
        least, most = self.range_of(constraint.expressions[0])
        return bool(constraint.data[0] <= least and most <= constraint.data[1])

    def hide(self, variables: Iterable[int], completion: Completion) -> None:
        listed = list(variables)
        self.costs[listed] = 0
        self.hidden += listed
        self.completions.append(completion)


def uses_of(constraints: Iterable[PlainConstraint]) -> dict[int, list[int]]:
    """For each variable, the places in the list of the constraints that it stands in."""
    uses = defaultdict(list)
    for place, constraint in enumerate(constraints):
        for variable in constraint.variables:
            uses[variable].append(place)
    return uses


def spread_totals(reading: Reading, taken: Collection[int]) -> None:
    """Move the cost of each variable that only adds up others onto those, so that a row can charge for its own.

    The `taken` variables are decided elsewhere.
    """
    uses = uses_of(reading.constraints)
    gone: set[int] = set()
    waiting = [variable for variable in uses if reading.costs[variable]]
    for total in waiting:
        places = [place for place in uses[total] if place not in gone]
        if len(places) != 1 or not reading.costs[total] or total in taken:
            continue
        if (parts := _parts_of(reading, total, reading.constraints[places[0]])) is None:
            continue
        gone.add(places[0])
        for limit in _spread(reading, total, parts):
            for variable in limit.variables:
                uses[variable].append(len(reading.constraints))
            reading.constraints.append(limit)
        waiting += parts.variables
    reading.constraints = [constraint for place, constraint in enumerate(reading.constraints) if place not in gone]


def _parts_of(reading: Reading, total: int, constraint: PlainConstraint) -> Expression | None:
    """What an equation makes the total, unless its domain keeps it from being as cheap as that can be."""
    if not constraint.is_equation or total in reading.holes or reading.is_boolean(total):
        return None
    (expression,) = constraint.expressions
    sign = sum(weight for variable, weight in expression.terms() if variable == total)
    if abs(sign) != 1:
        return None
    others = [(variable, -sign * weight) for variable, weight in expression.terms() if variable != total]
    constant = sign * (constraint.data[0] - expression.constant)
    parts = Expression([variable for variable, _ in others], [weight for _, weight in others], constant)
    least, most = reading.range_of(parts)
    price = int(reading.costs[total])
    if abs(price) * (sum(map(abs, parts.weights)) + max(-least, most)) >= 2**50:
        return None
    is_open = least >= reading.low[total] if price > 0 else most <= reading.high[total]
    return parts if is_open else None


def _spread(reading: Reading, total: int, parts: Expression) -> list[PlainConstraint]:
    """Returns what the total's domain still demands of its parts."""
    price = int(reading.costs[total])
    least, most = reading.range_of(parts)
    low, high = reading.domain(total)
    limits = []
    if np.count_nonzero(reading.costs) == 1:
        reading.ceiling = min(reading.ceiling, reading.constant + max(price * low, price * high))
    elif least < low or most > high:
        ends = (-ENDLESS, high) if price > 0 else (low, ENDLESS)
        limits.append(stated(-1, "linear", "linear", [parts], ends))
    np.add.at(reading.costs, parts.variables, price * np.array(parts.weights, np.int64))
    reading.constant += price * parts.constant
    reading.hide([total], partial(_add_up, total, parts))
    return limits


def _add_up(total: int, parts: Expression, values: Ints) -> None:
    values[total] = parts.constant + int(values[parts.variables] @ np.array(parts.weights, np.int64))
