"""How many people of a free head count can be of use."""

import math
from collections.abc import Iterator

import numpy as np

from cpshift import limits
from cpshift.compiler.tour import TourRules
from cpshift.graph.symbols import Ints
from cpshift.problem.problem import Problem, Staff


def _needs(problem: Problem) -> Iterator[tuple[int, int, int]]:
    """For each day of each cover: the day, the people asked for, and in how many head counts."""
    for cover in problem.covers:
        periods = 1 if cover.types else (cover.span[1] - cover.span[0]) // problem.period
        yield from ((need.day, max(need.limit.min, need.want or 0), periods) for need in cover.needs)


def units_wanted(problem: Problem) -> int:
    """The people that the covers ask for, summed over all their head counts."""
    return sum(heads * periods for _, heads, periods in _needs(problem))


def spare_rows(problem: Problem, staff: Staff, rules: TourRules, demand: Ints, pooled: bool) -> int:
    """A generous head count: twice the shortest shifts that fill the busiest day, and twice its peaks."""
    by_day = demand.astype(np.int64).reshape(len(demand), problem.days, problem.periods_per_day)
    shortest = max(min((shift.length.min for shift in staff.contract.shifts), default=0) / problem.period, 1)
    shifts = by_day.sum(axis=(0, 2)) / shortest + by_day.max(axis=2, initial=0).sum(axis=0)
    for day, heads, periods in _needs(problem):
        shifts[day] += heads * math.ceil(periods / shortest)
    sizes = {"shifts": 1, "periods": shortest}
    shares = [most / len(days) / sizes[unit] for unit in sizes for days, _, most in rules.limits(unit) if days]
    share = 1.0 if pooled else max(min([0.5, *shares]), 1 / problem.days)  # of the days, that one person works
    return min(math.ceil(2 * shifts.max() / share) + 2, limits.STAFF)
