"""How the settings of the DP moves change over one cycle, from loose to tight. Costs are in the problem's scale."""

from typing import Any, NamedTuple

import numpy as np

from cpshift.compiler.instance import Instance
from cpshift.search.dp.state import Regime

_TYPES: list[Any] = [type(value) for value in Regime(0.0, 0.0, 0.0)]


class Schedule(NamedTuple):
    first: Regime
    last: Regime

    def at(self, progress: float) -> Regime:
        """Each setting goes from its first value to its last by equal factors."""
        values = (a if a == b else a * (b / a) ** min(progress, 1) for a, b in zip(self.first, self.last))
        return Regime(*(kind(value) for kind, value in zip(_TYPES, values)))


def _schedule(
    rho: tuple[float, float], noise: tuple[float, float], step: float, near: float, days: float = 1.2
) -> Schedule:
    first = Regime(rho[0], noise[0], step, near=near, jump=0.2, window=days, whole=0.01)
    return Schedule(first, first._replace(rho=rho[1], noise=noise[1]))


def near_share(instance: Instance) -> float:
    """The share of the moves that price only a few starts. Many small moves beat few large ones."""
    if instance.picks_types:
        return 0.0
    return 1.0 if instance.setup_cost else 0.5 if instance.days == 1 else 0.97


def schedules(instance: Instance) -> list[Schedule]:
    """The schedules worth trying, the most promising first.

    Noise must be about as large as the differences in cost that decide between good rosters. Those are whole units
    of cover, unless the rates vary from cell to cell.
    """
    near = near_share(instance)
    if instance.setup_cost:
        first, last = _schedule((0.4, 0.7), (1.2, 0.5), 0.04, near)
        return [Schedule(first._replace(opening=0.05, spread=3.0, radius=3), last._replace(spread=1.0, radius=3))]
    steep = _schedule((3.0, 30.0), (10.0, 1.0), 0.3, near, days=10 if instance.picks_types else 2)
    if instance.picks_types:
        return [_schedule((0.5, 3.0), (2.0, 0.5), 1.0, near, days=7), steep]
    fine = _schedule((0.001, 0.1), (0.002, 0.05), 0.15, near)
    medium = _schedule((0.01, 0.3), (0.03, 0.1), 0.15, near)
    coarse = _schedule((0.15, 0.5), (1.0, 0.15), 0.1, near)
    usual = [fine, medium] if len(np.unique(instance.rate[instance.demand > 0])) > 1 else [coarse, medium]
    return usual + [steep] * bool(len(instance.counts))


def cycle_sweeps(number: int) -> float:
    """The length of a worker's cycle, in moves per shift: doubling at first, so that a good roster comes early."""
    return 16 * 2.0 ** min(number, 7) * 1.1 ** min(max(number - 7, 0), 100)
