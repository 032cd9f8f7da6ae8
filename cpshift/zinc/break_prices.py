"""The prices of breaks, as the data of breaks.mzn.

Duties are placed alone, each as if all others kept their present breaks, or together, at their true cost.
"""

from typing import Any, NamedTuple

import numpy as np

from cpshift.graph.symbols import Floats, Ints
from cpshift.models.break_subproblem import BreakDuty, BreakSubproblem
from cpshift.zinc.program import ranges

_LEVELS = 60  # of a period's price. The search tries a duty's costs one by one
_ALONE: dict[str, Any] = {
    "sharers": [],
    "sharer_duty": [],
    "sharer_offset": [],
    "own_excess": [],
    "excess_by_count": [],
}


class _Present(NamedTuple):
    """The duties with the breaks that they have now."""

    spans: list[Any]  # the periods of each
    working: list[Any]  # whether it is at work in each of those
    at_work: Ints  # in each period of the horizon
    on_duty: Ints

    @classmethod
    def of(cls, sub: BreakSubproblem) -> "_Present":
        size = len(sub.demand)
        spans = [(duty.day * sub.instance.day + duty.start + np.arange(duty.length)) % size for duty in sub.duties]
        working = [_at_work(duty) for duty in sub.duties]
        periods = np.concatenate(spans)
        at_work = np.bincount(periods[np.concatenate(working)], minlength=size)
        return cls(spans, working, at_work, np.bincount(periods, minlength=size))


def overlap(sub: BreakSubproblem) -> bool:
    return bool(_Present.of(sub).on_duty.max() > 1)


def price_tables(sub: BreakSubproblem, within_hint: bool) -> tuple[dict[str, Any], bool]:
    """The data for duties alone, and whether its optimum is the subproblem's.

    `within_hint` drops breaks dearer than a duty's hint.
    """
    present = _Present.of(sub)
    tables, by_period, is_exact = [], [], present.on_duty.max() <= 1
    for duty, span, own in zip(sub.duties, present.spans, present.working):
        prices = np.where(present.at_work[span] - own < sub.demand[span], sub.under[span], -sub.over[span])
        whole, is_whole = _levels(np.append(prices - prices.min(), _base(sub, duty, prices)))
        levels, base = whole[:-1], int(whole[-1])
        hinted = (levels + base) @ ~own - min(base * duty.length, 0)
        tables.append(_rows(duty, sub.instance.problem.period, levels, hinted if within_hint and duty.hint else np.inf))
        by_period.append(base)
        is_exact &= is_whole
    return _columns(tables, by_period) | _ALONE, bool(is_exact)


def joint_tables(sub: BreakSubproblem, within_hint: bool) -> tuple[dict[str, Any], bool]:
    """The data for duties together, and whether its optimum is the subproblem's.

    A period's cost is convex in the number on break. So it is a tangent, which goes into each duty's table, plus an
    excess that is never negative. `within_hint` caps the total at that of the hints.
    """
    present = _Present.of(sub)
    whole, is_exact = _levels(np.concatenate([sub.under, sub.over]) * np.tile(present.on_duty > 0, 2))
    under, over = np.split(whole, 2)

    def cost(period: Any, on_break: Any) -> Any:
        surplus = present.on_duty[period] - on_break - sub.demand[period]
        return np.maximum(-under[period] * surplus, over[period] * surplus)

    everywhere = np.arange(len(sub.demand))
    resting = present.on_duty - present.at_work
    touching = np.maximum(resting, 1)  # the tangent is exact for this many on break, and for one fewer
    slope = cost(everywhere, touching) - cost(everywhere, touching - 1)
    shared = np.flatnonzero(present.on_duty > 1)
    excess = []
    for period in shared:
        counts = np.arange(present.on_duty[period] + 1)
        rest = cost(period, counts) - slope[period] * counts
        excess.append(rest - rest.min())
    hinted = sum(int(own[resting[period]]) for period, own in zip(shared, excess))
    tables = []
    by_period = []
    for duty, span, own in zip(sub.duties, present.spans, present.working):
        levels = slope[span] - slope[span].min()
        by_period.append(int(_base(sub, duty, slope[span])))
        tables.append(_rows(duty, sub.instance.problem.period, levels, np.inf))
        hinted += int((levels + by_period[-1]) @ ~own)
    cap = {"cap": hinted} if within_hint and all(duty.hint for duty in sub.duties) else {}
    return _columns(tables, by_period) | _shared_periods(present, shared, excess) | cap, is_exact


def _shared_periods(present: _Present, shared: Ints, excess: list[Ints]) -> dict[str, Any]:
    sharers = [
        [(duty, offset) for duty, span in enumerate(present.spans, 1) for offset in np.flatnonzero(span == period)]
        for period in shared
    ]
    return {
        "sharers": ranges(sharers),
        "sharer_duty": [duty for own in sharers for duty, _ in own],
        "sharer_offset": [int(offset) for own in sharers for _, offset in own],
        "own_excess": ranges(excess),
        "excess_by_count": [int(amount) for own in excess for amount in own],
    }


def _columns(tables: list[Ints], by_period: list[int]) -> dict[str, Any]:
    columns = dict(zip(("break_start", "break_end", "break_price"), np.concatenate(tables).T))
    return columns | {"own_breaks": ranges(tables), "by_period": by_period}


def _base(sub: BreakSubproblem, duty: BreakDuty, prices: Any) -> float:
    """What each period of a break costs beyond its table's price. Under a fixed total that makes no difference."""
    free = duty.rules.free_breaks
    is_fixed = free is not None and free.total_for(duty.length * sub.instance.problem.period) is not None
    return 0 if is_fixed else prices.min()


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
