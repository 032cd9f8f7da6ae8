"""Moving prices: an augmented Lagrangian on the cover of each cell, on each head count and on each cap."""

import math
from typing import Any

from cpshift.search.dp.kernel import kernel, part
from cpshift.search.dp.site import Site
from cpshift.search.dp.state import Regime, State

_STEEPEST = 1e5  # keeps the price of a missed floor well below that of a forbidden period


@kernel
def slope(cell: Any, squared: float, n: float, multiplier: float, rho: float) -> float:
    """The slope at n of the cell's smoothed cost, min over z of cost(z) + multiplier (n - z) + rho (n - z)^2.

    That is multiplier + 2 rho (n - demand), clipped to the true slopes. One more than k at work pays it at k + 1/2.
    """
    price = multiplier + 2 * rho * (n - cell.demand)
    if price <= 0:
        price = max(price, -cell.under)
        if cell.floor > 0:
            price = min(price, multiplier + 2 * rho * (n - cell.floor))
        return max(price, -_STEEPEST)
    price, first = max(multiplier + 2 * rho * (n - cell.enough), 0.0), cell.over + squared
    if squared == 0 or price <= first:
        return min(price, first)
    k = math.floor((price - first) / (2 * (rho + squared)))
    return max(first + 2 * squared * k, price - 2 * rho * (k + 1))


@kernel
def count_slope(link: Any, n: float, multiplier: float, rho: float) -> float:
    """The same for a head count, whose hard limits let the price pass the true slopes.

    The more rivals it has, the less its own multiplier can teach, and the stiffer it is.
    """
    rho *= link.rivals
    price = min(multiplier + 2 * rho * (n - link.demand), 0.0)
    price = max(price, -link.under) + min(max(multiplier + 2 * rho * (n - link.enough), 0.0), link.over / link.step)
    price = max(min(price, multiplier + 2 * rho * (n - link.low)), multiplier + 2 * rho * (n - link.high))
    return float(min(max(price, -_STEEPEST), _STEEPEST))


@part
def learn(site: Site, state: State, regime: Regime) -> None:
    """Move each multiplier toward its cell's slope, by the share of a sweep made since the last call."""
    totals, multipliers = state.totals[0], state.multipliers
    step = min(regime.step * totals.freed / max(totals.shifts, 1.0), 1.0)
    totals.freed = 0
    totals.work += multipliers.size + len(site.counts)
    for a in range(multipliers.shape[0]):
        for t in range(multipliers.shape[1]):
            now = multipliers[a, t]
            multipliers[a, t] += step * (
                slope(site.cells[a, t], site.squared[a], state.cover[a, t], now, regime.rho) - now
            )
    for c in range(len(site.counts)):
        own = state.counts[c]
        own.price += step * (count_slope(site.counts[c], own.total, own.price, regime.rho) - own.price)
    for c in range(len(site.caps)):
        cap, unit = state.caps[c], site.caps[c].unit
        shift = max(cap.total / max(totals.shifts, 1.0), unit)
        excess, price = min(max((cap.total - site.caps[c].limit) / shift + 0.5, -2.0), 2.0), cap.price * unit
        cap.price = min(max(price + step * excess * (regime.rho + 0.2 * price) / 4, 0.0), _STEEPEST) / unit


@kernel
def symbol_price(site: Site, state: State, team: int, s: int) -> float:
    """What a period of a symbol costs a team, with the caps at their prices."""
    price = site.symbol_cost[team, s]
    for c in range(len(site.caps)):
        price += state.caps[c].price * site.cap_use[c, team, s]
    return float(price)
