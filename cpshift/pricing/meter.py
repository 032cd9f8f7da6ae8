"""A resource in whole numbers, on the arcs of one graph."""

from typing import NamedTuple

import numpy as np

from cpshift.graph.symbols import Ints
from cpshift.pricing.penalty import Penalty


class Use(NamedTuple):
    """A constant, and an amount for each of some arcs that a derivation takes."""

    arcs: Ints
    amounts: Ints
    constant: int = 0

    @classmethod
    def of(cls, by_arc: Ints, constant: int = 0) -> "Use":
        arcs = np.flatnonzero(by_arc)
        return cls(arcs, by_arc[arcs], constant)

    def by_arc(self, arcs: int) -> Ints:
        amounts = np.zeros(arcs, np.int64)
        amounts[self.arcs] = self.amounts
        return amounts

    def total(self, derivation: Ints | list[int]) -> int:
        return self.constant + int(self.amounts[np.isin(self.arcs, derivation)].sum())

    @property
    def reach(self) -> int:
        """No total is further from 0."""
        return abs(self.constant) + int(np.abs(self.amounts).sum())


class Peak(NamedTuple):
    """The greatest of some uses, times a weight."""

    uses: tuple[Use, ...]
    weight: int = 1

    def height(self, derivation: Ints | list[int]) -> int:
        return max(use.total(derivation) for use in self.uses)


class Meter(NamedTuple):
    """A word pays the penalty of its total: the use, and the peaks."""

    use: Use
    penalty: Penalty
    peaks: tuple[Peak, ...] = ()

    def total(self, derivation: Ints | list[int]) -> int:
        return self.use.total(derivation) + sum(peak.weight * peak.height(derivation) for peak in self.peaks)
