"""Free a subset of the shifts: at random, in a time window, or around the worst cell."""

from collections.abc import Callable
from functools import partial

import numpy as np

from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan, cover, head_totals
from cpshift.graph.symbols import Bools, Floats
from cpshift.lns.loop import Neighbourhood, Turn
from cpshift.search.cp.refill import Refill, neighbourhood

Ranking = Callable[[Instance, Plan, np.random.Generator], Floats]  # for each [row, day]: the least are freed first


def cell_costs(instance: Instance, plan: Plan) -> Floats:
    """What each cell's shortage or surplus costs. While any hard limit is missed, only that counts.

    A head count is put down to the middle of its day.
    """
    at_work, counts, totals = cover(instance, plan), instance.counts, head_totals(instance, plan)
    costs, by_link = np.maximum(instance.floor - at_work, 0).astype(np.float64), counts.missed(totals)
    if not costs.any() and not by_link.any():
        surplus = np.maximum(at_work - instance.enough, 0)
        costs, by_link = instance.under * np.maximum(instance.demand - at_work, 0), counts.costs(totals)
        costs += (instance.over + instance.squared[:, None] * surplus) * surplus
    np.maximum.at(costs[0], counts.catches["day"] * instance.day + instance.day // 2, by_link[counts.catches["link"]])
    return costs


def distances(instance: Instance, plan: Plan, period: int) -> Floats:
    """The periods between each shift and one period. A day off spans its whole day."""
    begins = np.arange(instance.days) * instance.day + np.where(plan.length > 0, plan.start, 0)
    ends = begins + np.where(plan.length > 0, plan.length, instance.day) - 1
    laps = (-instance.periods, 0, instance.periods) if instance.problem.cyclic else (0,)
    return np.maximum(np.min([np.maximum(begins - period - lap, period + lap - ends) for lap in laps], axis=0), 0.0)


def skilled(instance: Instance, activity: int) -> Bools:
    """For each row."""
    return np.array([activity in team.skills for team in instance.teams], np.bool_)[instance.team_of]


def at_random(instance: Instance, plan: Plan, rng: np.random.Generator) -> Floats:
    return rng.random(plan.length.shape)


def in_a_window(instance: Instance, plan: Plan, rng: np.random.Generator) -> Floats:
    busy = np.flatnonzero(instance.demand.any(axis=0))
    period = int(rng.choice(busy)) if len(busy) else int(rng.integers(instance.periods))
    return distances(instance, plan, period) + rng.random(plan.length.shape) * instance.day / 8


def around_the_worst(instance: Instance, plan: Plan, rng: np.random.Generator) -> Floats:
    """The worst cell is judged with noise, so that one which cannot be mended does not take every turn."""
    costs = cell_costs(instance, plan)
    activity, period = np.unravel_index((costs * rng.exponential(size=costs.shape) ** 2).argmax(), costs.shape)
    apart = distances(instance, plan, int(period)) + ~skilled(instance, int(activity))[:, None] * instance.day / 4
    return apart + rng.random(plan.length.shape) * instance.day / 4


def first_of(ranks: Floats, among: Bools, count: int) -> Bools:
    chosen = np.zeros(ranks.size, np.bool_)
    cells = np.flatnonzero(among)
    chosen[cells[np.argsort(ranks.ravel()[cells], kind="stable")[:count]]] = True
    return chosen.reshape(ranks.shape)


def with_room(refill: Refill, plan: Plan, free: Bools, ranks: Floats, rng: np.random.Generator) -> Bools:
    """Also free some days off, so that shifts can be added; and a second day of some tours, so that work can move."""
    instance = refill.instance
    idle = first_of(ranks, refill.movable & (plan.length == 0), 1 + int(free.sum()) // 4)
    free = free | idle
    for row in np.flatnonzero(free.any(axis=1)).tolist():
        rules = (team := instance.teams[instance.team_of[row]]).rules
        if not team.pooled and rules.tallies and (idle[row].any() or rng.random() < 0.3):
            day = int(free[row].argmax())
            free[row, rng.integers(max(day - 6, 0), min(day + 7, instance.days))] = True
    return free


def subsets(refill: Refill, share: float) -> list[Neighbourhood[Plan]]:
    """The size is that of the model: many shifts with few arcs each, or fewer with more."""

    def move(ranking: Ranking, turn: Turn[Plan], plan: Plan) -> bool | None:
        ranks, count = ranking(refill.instance, plan, turn.rng), turn.size ** turn.rng.uniform(0.65, 1)
        free = first_of(ranks, refill.movable & (plan.length > 0), round(count))
        breadth = max(turn.size / max(free.sum(), 1), 1)
        return refill.reoptimize(turn, plan, with_room(refill, plan, free, ranks, turn.rng), breadth)

    rankings = {"random shifts": at_random, "time window": in_a_window, "worst cell": around_the_worst}
    return [
        neighbourhood(name, partial(move, ranking), size=8, sizes=(1, 1000), share=share)
        for name, ranking in rankings.items()
    ]
