"""DP moves at the true marginal costs, which take only what pays."""

import math
from collections.abc import Iterator

from cpshift.compiler.plan import Plan
from cpshift.lns.best import Score, Search
from cpshift.search.dp.engine import Walker
from cpshift.search.dp.state import Regime
from cpshift.search.schedule import near_share

_DESCENT = Regime(rho=1e4, noise=0.001, step=0.0, jump=0.3, window=1.5, whole=0.01)
_WIDE = 4.0  # days, where a day has few choices
_PATIENCE = 3  # sweeps without gain


def descend(
    walker: Walker, search: Search[Plan], work: float, sweeps: float = math.inf, noise: float = _DESCENT.noise
) -> Iterator[None]:
    """Move in slices of some work, and yield after each that improved `walker.best`."""
    instance = walker.engine.instance
    window = _WIDE if instance.picks_types else _DESCENT.window
    regime = _DESCENT._replace(near=near_share(instance), window=window, noise=noise)
    best, idle, moves = Score(math.inf, math.inf), 0, 0
    while idle < _PATIENCE * walker.shifts + 10 and moves < sweeps * (walker.shifts + 3) and not search.is_over:
        made = walker.sweep(regime, work)
        idle, moves = idle + made, moves + made
        if walker.best < best:
            best, idle = walker.best, 0
            yield
