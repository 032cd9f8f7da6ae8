"""Moving prices: an augmented Lagrangian on the cover of each cell and on the budget."""

import math

from cpshift.graph.symbols import Floats
from cpshift.search.dp.kernel import kernel
from cpshift.search.dp.state import FREED, SHIFTS, WAGE_PRICE, WAGES, WORK, Regime, State
from cpshift.search.dp.tables import DEMAND, ENOUGH, FLOOR, OVER, UNDER, Site

_STEEPEST = 1e5  # keeps the price of a missed floor well below that of a forbidden period


@kernel
def slope(cells: Floats, a: int, t: int, squared: float, n: float, multiplier: float, rho: float) -> float:
    """The slope at n of the cell's smoothed cost, min over z of cost(z) + multiplier (n - z) + rho (n - z)^2.

    That is multiplier + 2 rho (n - demand), clipped to the true slopes. One more than k at work pays it at k + 1/2.
    """
    price = multiplier + 2 * rho * (n - cells[a, t, DEMAND])
    if price <= 0:
        price = max(price, -cells[a, t, UNDER])
        if cells[a, t, FLOOR] > 0:
            price = min(price, multiplier + 2 * rho * (n - cells[a, t, FLOOR]))
        return max(price, -_STEEPEST)
    price, first = max(multiplier + 2 * rho * (n - cells[a, t, ENOUGH]), 0.0), cells[a, t, OVER] + squared
    if squared == 0 or price <= first:
        return min(price, first)
    k = math.floor((price - first) / (2 * (rho + squared)))
    return max(first + 2 * squared * k, price - 2 * rho * (k + 1))


@kernel
def learn(site: Site, state: State, regime: Regime) -> None:
    """Move each multiplier toward its cell's slope, by the share of a sweep made since the last call."""
    totals, multipliers = state.totals, state.multipliers
    step = min(regime.step * totals[FREED] / max(totals[SHIFTS], 1.0), 1.0)
    totals[FREED] = 0
    totals[WORK] += multipliers.size
    for a in range(multipliers.shape[0]):
        for t in range(multipliers.shape[1]):
            now = multipliers[a, t]
            multipliers[a, t] += step * (
                slope(site.cells, a, t, site.squared[a], state.cover[a, t], now, regime.rho) - now
            )
    if site.budget < math.inf:
        wage = site.top_wage
        shift = max(totals[WAGES] / max(totals[SHIFTS], 1.0), wage)
        excess = min(max((totals[WAGES] - site.budget) / shift + 0.5, -2.0), 2.0)
        price = totals[WAGE_PRICE] * wage
        totals[WAGE_PRICE] = min(max(price + step * excess * (regime.rho + 0.2 * price) / 4, 0.0), _STEEPEST) / wage
