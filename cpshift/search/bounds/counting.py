"""A bound by counting: the work that must and can be done, spread over the cells as cheaply as possible."""

import math

import numpy as np

from cpshift.compiler.instance import Instance
from cpshift.compiler.team import Team
from cpshift.graph.symbols import Floats
from cpshift.search.bounds.setups import least_setups


def counting_bound(instance: Instance) -> float:
    """max over p of (sum over cells of min over n of cost(n) + p n) - p * work, with the work at its best end."""
    skilled, fixed, least_work, most_work = np.zeros((instance.activities, 1)), instance.constant, 0.0, 0.0
    for team in instance.teams:
        heads = instance.heads(team)
        least, most = _periods(instance, team)
        has_breaks = any(shift.breaks or shift.free_breaks or shift.language for shift in team.types)
        skilled[list(team.skills)] += heads * (
            1 if not instance.problem.cyclic else 1 + math.ceil(instance.longest / instance.periods)
        )
        least_work, most_work = least_work + (0 if has_breaks else heads * least), most_work + heads * most
        wishes = instance.time_cost(team)
        fixed += heads * least * min(team.cost[: instance.off if has_breaks else instance.activities], default=0)
        fixed += heads * (wishes[wishes < 0].sum() + instance.type_cost(team).min(axis=1, initial=0).sum())
    counts = instance.counts
    extent = counts.extent(list(map(instance.heads, instance.teams)))
    fixed += (least_counts := counts.costs(counts.limits["demand"].clip(*extent)).sum())
    top = np.maximum(np.where(instance.barred, 0, skilled), instance.floor)
    columns = instance.demand, instance.enough, instance.floor, top, instance.under, instance.over, instance.rate
    cells = every = np.stack(np.broadcast_arrays(*columns, instance.squared[:, None]), axis=-1).reshape(-1, 8)
    if len(cells) > 2000:
        rows, copies = np.unique(np.ascontiguousarray(cells).view("V64"), return_counts=True)
        cells = rows.view(np.float64).reshape(-1, 8)
    else:
        copies = np.ones(len(cells), np.int64)

    def bound(price: float) -> tuple[float, float]:
        """The bound at a price, and its slope there."""
        cost, n = _cheapest(cells, price)
        work = most_work if price > 0 else least_work
        return float(cost @ copies - price * work), float(n @ copies - work)

    high = float(
        (instance.under + instance.over + instance.rate + instance.squared[:, None] * (2 * top + 1)).max(initial=0)
    )
    low, best = -high, (bound(0.0)[0], 0.0)
    for _ in range(50):
        value, slope = bound(middle := (low + high) / 2)
        low, high, best = *((middle, high) if slope > 0 else (low, middle)), max(best, (value, middle))
    if not instance.setup_cost:
        return fixed + best[0]
    unmet = np.where(instance.floor > 0, np.inf, instance.under * instance.demand)
    unmet -= _cheapest(every, best[1])[0].reshape(unmet.shape)
    nobody = np.zeros(len(counts), np.int64)
    idle = math.inf if counts.missed(nobody).any() else float(counts.costs(nobody).sum() - least_counts)
    return fixed + best[0] + least_setups(instance, np.maximum(unmet, 0).sum(axis=0), max(idle, 0))


def _cheapest(cells: Floats, price: float) -> tuple[Floats, Floats]:
    """For each cell, the least of cost(n) + price * n, and that n."""
    demand, enough, floor, top, under, over, rate, squared = cells.T
    slope = rate + price
    surplus = np.where(
        squared > 0, np.round(-(slope + over) / np.maximum(2 * squared, 1e-12)), np.where(slope + over < 0, top, 0)
    )
    n = np.clip(np.where(slope > under, 0, np.where(slope >= 0, demand, enough + np.maximum(surplus, 0))), floor, top)
    surplus = np.maximum(n - enough, 0)
    return slope * n + under * np.maximum(demand - n, 0) + over * surplus + squared * surplus**2, n


def _periods(instance: Instance, team: Team) -> tuple[int, int]:
    """The least and the most periods that a member can be on shift."""
    period, must = instance.problem.period, team.rules.must
    shortest = min((shift.length.periods(period)[0] for shift in team.types), default=0)
    longest = min(max((shift.length.max // period for shift in team.types), default=0), instance.longest)
    least, most = int((must > 0).sum()) * shortest, int((must >= 0).sum()) * longest
    for unit, (small, large) in {"shifts": (shortest, longest), "periods": (1, 1)}.items():
        for days, low, high in team.rules.limits(unit):
            least, most = max(least, low * small), min(most, high * large + (instance.days - len(days)) * longest)
    return 0 if team.rules.optional else least, most


def grain(instance: Instance) -> float:
    """The greatest whole number that divides the cost of every roster, or 0 if some price is a fraction."""
    whole = np.rint(instance.prices)
    return float(np.gcd.reduce(whole.astype(np.int64))) if np.allclose(instance.prices, whole, 1e-15, 0) else 0.0
