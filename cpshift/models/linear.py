"""Bounded integer variables and linear rules, apart from any solver."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cpshift.graph.symbols import Floats, Ints

_NONE = np.zeros(0, np.int64)
_SCALES = 1, 10, 60, 100, 600, 1000, 6000, 10_000, 60_000
_LARGEST = 2.0**50  # of a scaled sum


@dataclass(frozen=True, eq=False, slots=True)
class Sum:
    """A weighted sum of variables, plus a constant. `hint` is its value in the incumbent."""

    variables: Ints
    weights: Ints
    constant: int
    hint: int

    def __add__(self, other: "Sum | int") -> "Sum":
        return total([self, other])

    def __sub__(self, other: "Sum | int") -> "Sum":
        return total([self, other * -1])

    def __mul__(self, factor: int) -> "Sum":
        return Sum(self.variables, self.weights * factor, self.constant * factor, self.hint * factor)

    @property
    def is_zero(self) -> bool:
        return not (len(self.variables) or self.constant)

    @property
    def variable(self) -> int:
        """The number of the one variable that this is."""
        return int(self.variables[0])


def total(terms: Iterable[Sum | int]) -> Sum:
    sums = [term if isinstance(term, Sum) else Sum(_NONE, _NONE, int(term), int(term)) for term in terms]
    variables = np.concatenate([_NONE, *(term.variables for term in sums)])
    weights = np.concatenate([_NONE, *(term.weights for term in sums)])
    return Sum(variables, weights, sum(term.constant for term in sums), sum(term.hint for term in sums))


class Constraint(NamedTuple):
    """low <= the sum of weights * variables <= high. None is no limit, and a variable may occur twice."""

    name: str
    variables: Ints
    weights: Ints
    low: int | None
    high: int | None


class Program:
    """Variable v ranges from low[v] >= 0 to high[v]. The cost is `constant` plus the sum of cost[v] * v."""

    def __init__(self) -> None:
        self.low: list[int] = []
        self.high: list[int] = []
        self.hint: list[int] = []
        self.cost: list[float] = []
        self.constant = 0.0
        self.rules: list[Constraint] = []
        self.uses: list[tuple[Sum, float]] = []  # variables, each with what a unit of it adds to every cap

    def new(self, low: int, high: int, hint: int, cost: float = 0.0) -> int:
        """The number of a new variable."""
        self.low.append(int(low))
        self.high.append(int(high))
        self.hint.append(int(min(max(hint, low), high)))
        self.cost.append(float(cost))
        return len(self.low) - 1

    def variable(self, low: int, high: int, hint: int, cost: float = 0.0) -> Sum:
        number = self.new(low, high, hint, cost)
        return Sum(np.array([number]), np.ones(1, np.int64), 0, self.hint[number])

    def block(self, high: int, hints: Ints, costs: Floats) -> int:
        """The number of the first of many new variables."""
        first = len(self.low)
        self.low += [0] * len(hints)
        self.high += [high] * len(hints)
        self.hint += np.minimum(hints, high).tolist()
        self.cost += costs.tolist()
        return first

    def require(self, name: str, amount: Sum, low: int | None = None, high: int | None = None) -> None:
        low, high = (None if end is None else int(end - amount.constant) for end in (low, high))
        if len(amount.variables) or (low or 0) > 0 or (high or 0) < 0:
            self.rules.append(Constraint(name, amount.variables, amount.weights, low, high))

    def any_of(self, name: str, amounts: list[Sum], cost: float = 0.0) -> Sum:
        """One variable that is 1 if any of these sums of 0 or 1 is, and else 0."""
        result = self.variable(0, 1, any(amount.hint for amount in amounts), cost)
        for amount in amounts:
            self.require(name, result - amount, low=0)
        self.require(name, total(amounts) - result, low=0)
        return result

    def objective(self) -> tuple[Ints, float]:
        """Whole costs and their scale. They are rounded down, so a bound on them, over the scale, is a true bound."""
        return scaled_down(np.array(self.cost), np.array(self.high, np.float64))


def scaled_down(amounts: Floats, most: Floats | float) -> tuple[Ints, float]:
    """The amounts times a scale, rounded down, and the scale: a small one at which they are whole, if there is any.

    Each amount is taken up to `most` times, which must not overflow.
    """
    room = _LARGEST / max(float((np.abs(amounts) * np.maximum(most, 1)).sum()), 1e-9)
    sizes = np.unique(amounts)
    noise = 1e-13 * np.abs(sizes).max(initial=0)
    for scale in _SCALES:
        if scale <= room and np.allclose(sizes * scale, np.rint(sizes * scale), rtol=1e-12, atol=noise * scale):
            return np.rint(amounts * scale).astype(np.int64), scale
    fine = min(max(1e8 / np.abs(sizes).max(), 1e5), room)
    return np.floor(amounts * fine).astype(np.int64), fine
