"""How the settings of the DP moves change over one cycle, from loose to tight. Costs are in the problem's scale."""

from typing import NamedTuple

from cpshift.problem.compiler.instance import Instance
from cpshift.search.dp.state import Regime


class Schedule(NamedTuple):
    first: Regime
    last: Regime
    sweeps: float  # the length of the first cycle, in moves per shift

    def at(self, progress: float) -> Regime:
        """Settings that are positive at both ends change by equal factors, and the others by equal steps."""
        values = (
            a if a == b else a * (b / a) ** progress if a > 0 and b > 0 else a + (b - a) * progress
            for a, b in zip(self.first, self.last)
        )
        return Regime(*(type(like)(value) for like, value in zip(Regime(0.0, 0.0, 0.0), values)))


def schedule(instance: Instance, cycle: int) -> Schedule:
    if instance.problem.distinct_shift_cost:
        first = Regime(0.5, 1.0, 0.15, opening=0.0, spread=3.0, near=1.0, radius=3, jump=0.3)
        return Schedule(first, first._replace(opening=0.85, spread=1.0), 300)
    if instance.days == 1:
        return Schedule(Regime(0.01, 0.02, 0.25), Regime(1.0, 1.0, 0.25), 100)
    first = Regime(0.2, 0.8, 0.03, near=0.7, jump=0.2, window=1.5, whole=0.01)
    return Schedule(first, first._replace(noise=0.2), 100)
