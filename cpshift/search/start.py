"""A first plan, in which every tour is legal: one employee after another takes the cheapest tour."""

from collections.abc import Callable

import numpy as np

from cpshift.compiler.plan import Plan, copied, put
from cpshift.lns.best import Search
from cpshift.search.context import Context
from cpshift.search.descent import descend
from cpshift.search.dp.engine import Walker
from cpshift.search.dp.state import Regime
from cpshift.search.dp.sweeps import WEEK

_SLICE, _SWEEPS = 1e6, 3
_AT_ONCE = 70  # days, past which one move on the whole horizon has too many states
_MENDS = 0.5  # moves for each day
_GREEDY = Regime(rho=1.0, noise=0.3, step=0.0)
_HASTY = _GREEDY._replace(near=1.0, jump=1.0, radius=1)


def first_plan(context: Context, search: Search[Plan], seed: int, fallback: Callable[[Plan, int], Plan | None]) -> Plan:
    """Begins from the earlier roster's legal shifts. `fallback` is for the rows for which the DP finds no tour."""
    ties, plan = context.ties, copied(context.ties.plan)
    plan.length[~ties.fits] = 0
    walker, rng = Walker(context.engine, plan, seed), np.random.default_rng(seed)
    broken = np.isinf(walker.state.tour_cost)
    plan.length[broken] = 0
    walker.load(plan)
    failed = [row for row in np.flatnonzero(broken).tolist() if not search.is_over and not _give_tour(walker, row, rng)]
    plan = walker.plan
    for row in failed:
        for day in range(context.instance.days):
            put(plan, row, day)
        if search.is_over or (mended := fallback(plan, row)) is None:
            return plan
        plan = copied(mended)
    walker.load(plan)
    if np.isfinite(walker.state.tour_cost).all():
        for _ in descend(walker, search, _SLICE, sweeps=_SWEEPS):
            pass
    return copied(walker.best_plan)


def _give_tour(walker: Walker, row: int, rng: np.random.Generator) -> bool:
    """First among a few starts a day, then among all; first a week at a time, then the whole horizon at once."""
    days = walker.engine.instance.days
    tries = [(_HASTY, WEEK), (_GREEDY, WEEK), *([(_HASTY, days), *[(_GREEDY, days)] * 3] if days <= _AT_ONCE else [])]
    for regime, step in [(_GREEDY, WEEK)] if walker.engine.instance.picks_types else tries:
        ends = [*range(step - 1, days - 2, step), days - 1]
        windows = [(max(end - step - (end == days - 1), 0), end, end) for end in ends]
        is_built = all(walker.move(regime, row, *window, mends=days > step + 2) for window in windows)
        if is_built and _mend(walker, row, rng):
            return True
        walker.plan.length[row] = 0
        walker.engine.count(walker.state, walker.plan)
    return False


def _mend(walker: Walker, row: int, rng: np.random.Generator) -> bool:
    """Move random windows until the resources are within their limits."""
    days = walker.engine.instance.days
    for _ in range(round(_MENDS * days) + WEEK):
        if walker.state.tour_cost[row] < np.inf:
            break
        size = min(int(rng.integers(3, WEEK + 4)), days)
        low = min(max(int(rng.integers(days)) - size // 2, 0), days - size)
        walker.move(_GREEDY, row, low, low + size - 1, days - 1, mends=True)
    return bool(walker.state.tour_cost[row] < np.inf)
