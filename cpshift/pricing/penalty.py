"""What a whole-number total costs: the one form that resources and links share."""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

Number = int | Fraction | float


@dataclass(frozen=True)
class Penalty:
    """Infinite outside low..high, and within it constant + slope * s + the sum of rise * max(s - at, 0).

    No rise is negative, so it is convex. Integers and fractions stay exact through every method but the call.
    """

    low: int
    high: int
    constant: Number = 0
    slope: Number = 0
    hinges: tuple[tuple[Number, Number], ...] = ()  # (at, rise)

    def __call__(self, totals: Any) -> Any:
        s = np.asarray(totals, np.float64)
        value = float(self.constant) + float(self.slope) * s
        for at, rise in self.hinges:
            value = value + float(rise) * np.maximum(s - float(at), 0)
        return np.where((totals >= self.low) & (totals <= self.high), value, np.inf)

    def at(self, s: Number) -> Number:
        if not self.low <= s <= self.high:
            return math.inf
        return self.constant + self.slope * s + sum(rise * (s - at) for at, rise in self.hinges if s > at)

    def __add__(self, other: "Penalty") -> "Penalty":
        parts = self.constant + other.constant, self.slope + other.slope, self.hinges + other.hinges
        return Penalty(self.low, self.high, *parts).within(other.low, other.high)

    def within(self, low: int, high: int) -> "Penalty":
        """The same for the totals from low to high, with its hinges in order and none that does not bend it there."""
        low, high, constant, slope = max(low, self.low), min(high, self.high), self.constant, self.slope
        rises: dict[Number, Number] = {}
        for at, rise in sorted(self.hinges):
            if at <= low:
                constant, slope = constant - rise * at, slope + rise
            elif at < high and rise:
                rises[at] = rises.get(at, 0) + rise
        return Penalty(low, high, constant, slope, tuple(rises.items()))

    def counted_in(self, step: int) -> "Penalty":
        """The penalty of r, where the total is step * r. The step may be negative."""
        if step < 0:
            constant = self.constant - sum(rise * at for at, rise in self.hinges)
            slope = self.slope + sum(rise for _, rise in self.hinges)
            mirrored = tuple((-at, rise) for at, rise in reversed(self.hinges))
            return Penalty(-self.high, -self.low, constant, -slope, mirrored).counted_in(-step)
        if step == 1:
            return self
        hinges = tuple((Fraction(at) / step, rise * step) for at, rise in self.hinges)
        return Penalty(-(-self.low // step), self.high // step, self.constant, self.slope * step, hinges)

    def shifted(self, by: int) -> "Penalty":
        """The penalty of s, where the total is s + by."""
        hinges = tuple((at - by, rise) for at, rise in self.hinges)
        return Penalty(self.low - by, self.high - by, self.constant + self.slope * by, self.slope, hinges)

    def times(self, factor: int) -> "Penalty":
        """The penalty of factor * s, taken as continuous."""
        if abs(factor) == 1:
            return self.counted_in(factor)
        if factor < 0:
            return self.counted_in(-1).times(-factor)
        hinges = tuple((at * factor, Fraction(rise) / factor) for at, rise in self.hinges)
        return Penalty(self.low * factor, self.high * factor, self.constant, Fraction(self.slope) / factor, hinges)

    def eased(self, slack: "Penalty") -> "Penalty":
        """The least penalty of s + t, for a slack t that has a penalty of its own."""
        pieces = zip(self.slopes, (b - a for a, b in pairwise(self.points)))
        spent = zip((-slope for slope in slack.slopes), (b - a for a, b in pairwise(slack.points)))
        (slope, length), *rest = sorted([*pieces, *spent])
        begin, hinges = self.low - slack.high, []
        at: Number = begin + length
        last = slope
        for next_slope, span in rest:
            hinges.append((at, next_slope - last))
            at, last = at + span, next_slope
        constant = self.at(self.low) + slack.at(slack.high) - slope * begin
        return Penalty(begin, self.high - slack.low, constant, slope, tuple(hinges))

    @property
    def points(self) -> list[Number]:
        """The ends, and between them the hinges, which must be in order."""
        return [self.low, *(at for at, _ in self.hinges), self.high]

    @property
    def slopes(self) -> list[Number]:
        """The slope from each point to the next."""
        return list(accumulate((rise for _, rise in self.hinges), initial=self.slope))

    def cheapest_total(self, tilt: float = 0) -> Number:
        """Where the penalty, less tilt * s, is least. The hinges must be in order."""
        if self.slope >= tilt:
            return self.low
        return next((at for at, slope in zip(self.points, self.slopes) if slope >= tilt), self.high)
