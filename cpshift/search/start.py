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
_GREEDY = Regime(rho=1.0, noise=0.3, step=0.0)
_HASTY = _GREEDY._replace(near=1.0, jump=1.0, radius=1)


def first_plan(context: Context, search: Search[Plan], seed: int, fallback: Callable[[Plan, int], Plan | None]) -> Plan:
    """Begins from the earlier roster's legal shifts. `fallback` is for the rows for which the DP finds no tour."""
    ties, plan = context.ties, copied(context.ties.plan)
    plan.length[~ties.fits] = 0
    walker = Walker(context.engine, plan, seed)
    broken = np.isinf(walker.state.tour_cost)
    plan.length[broken] = 0
    walker.load(plan)
    failed = [row for row in np.flatnonzero(broken).tolist() if not search.is_over and not _give_tour(walker, row)]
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


def _give_tour(walker: Walker, row: int) -> bool:
    """First among a few starts a day, then among all; first a week at a time, then the whole horizon at once."""
    last = walker.engine.instance.days - 1
    for regime, step in ((_HASTY, WEEK), (_GREEDY, WEEK), (_HASTY, last + 1), *[(_GREEDY, last + 1)] * 3):
        ends = [*range(step - 1, last - 1, step), last]
        if all(walker.move(regime, row, max(end - step - (end == last), 0), end, end) for end in ends):
            return True
        walker.plan.length[row] = 0
        walker.engine.count(walker.state, walker.plan)
    return False
