"""What each break of a duty would cost while all other duties keep theirs, as the data of breaks.mzn."""

from typing import Any

import numpy as np

from cpshift.graph.symbols import Floats, Ints
from cpshift.models.break_subproblem import BreakDuty, BreakSubproblem
from cpshift.zinc.program import ranges

_LEVELS = 60  # of a period's price. The search tries a duty's costs one by one


def price_tables(sub: BreakSubproblem, within_hint: bool) -> tuple[dict[str, Any], bool]:
    """The data, and whether its optimum is the subproblem's. `within_hint` drops breaks dearer than a duty's hint."""
    period, size = sub.instance.problem.period, len(sub.demand)
    spans = [(duty.day * sub.instance.day + duty.start + np.arange(duty.length)) % size for duty in sub.duties]
    working = [_at_work(duty) for duty in sub.duties]
    at_work = np.bincount(np.concatenate(spans), np.concatenate(working), size)
    tables, by_period, is_exact = [], [], np.bincount(np.concatenate(spans)).max() <= 1
    for duty, span, own in zip(sub.duties, spans, working):
        prices = np.where(at_work[span] - own < sub.demand[span], sub.under[span], -sub.over[span])
        free = duty.rules.free_breaks
        is_fixed = free is not None and free.total_for(duty.length * period) is not None
        whole, is_whole = _levels(np.append(prices - prices.min(), 0 if is_fixed else prices.min()))
        levels, base = whole[:-1], int(whole[-1])
        hinted = (levels + base) @ ~own - min(base * duty.length, 0)
        tables.append(_rows(duty, period, levels, hinted if within_hint and duty.hint else np.inf))
        by_period.append(base)
        is_exact &= is_whole
    columns = dict(zip(("break_start", "break_end", "break_price"), np.concatenate(tables).T))
    return columns | {"own_breaks": ranges(tables), "by_period": by_period}, bool(is_exact)


def _at_work(duty: BreakDuty) -> Any:
    working = np.ones(duty.length, np.bool_)
    for _, offset, length in duty.hint:
        working[offset : offset + length] = False
    return working


def _levels(prices: Floats) -> tuple[Ints, bool]:
    """Small whole numbers with the same signs, and whether they are in the same proportions."""
    if not (top := np.abs(prices).max()):
        return np.zeros(len(prices), np.int64), True
    scaled = np.arange(1, _LEVELS + 1)[:, None] * (prices / top)
    fits = np.isclose(scaled, np.rint(scaled), rtol=1e-9, atol=0).all(axis=1)
    chosen = np.rint(scaled[fits.argmax() if fits.any() else -1])
    return np.where(chosen == 0, np.sign(prices), chosen).astype(np.int64), bool(fits.any())


def _rows(duty: BreakDuty, period: int, prices: Ints, most: float) -> Ints:
    """The start, end and price of the breaks of each length that a rule allows; and last, of a slot without one."""
    rules, n, before = duty.rules, duty.length, np.cumsum(np.r_[0, prices])
    limits = [rule.length for rule in (*rules.breaks, rules.free_breaks) if rule]
    lengths = np.array([k for k in range(1, n) if any(k * period in limit for limit in limits)], np.int64)
    work = max(rules.work.periods(period)[0], 1)
    start, which = np.nonzero((np.arange(n) >= work)[:, None] & (np.arange(n)[:, None] + lengths + work <= n))
    end = start + lengths[which]
    rows = np.c_[start, end, before[end] - before[start]]
    return np.vstack([rows[rows[:, 2] <= most], [n, n, 0]])
