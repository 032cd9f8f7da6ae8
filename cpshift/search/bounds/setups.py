"""A bound on what distinct shifts cost: each time of day lies in one, or goes without anybody on every day."""

import numpy as np

from cpshift.compiler.instance import Instance
from cpshift.graph.symbols import Floats, Ints


def least_setups(instance: Instance, unmet: Floats, idle: float) -> float:
    """A period in which nobody works costs `unmet` more, and a roster without any shift `idle` beyond those."""
    if given := _given_shifts(instance):
        return given * instance.setup_cost
    by_time = np.bincount(np.arange(len(unmet)) % instance.day, unmet, instance.day).astype(np.float64)
    covered = _cheapest_cover(_reaches(instance), by_time, instance.setup_cost)
    return max(covered, min(instance.setup_cost, float(by_time.sum()) + idle))


def _given_shifts(instance: Instance) -> int:
    """The number of distinct starts and lengths that an earlier roster imposes."""
    if (earlier := instance.problem.earlier) is None:
        return 0
    given = (s for s in earlier.shifts if earlier.keep_times or (s.employee, s.day) in earlier.pinned)
    return len({(shift.start, shift.length) for shift in given})


def _reaches(instance: Instance) -> Ints:
    """For each period of the day: no shift that holds it has lasted more periods by its end."""
    period, day, reaches = instance.problem.period, instance.day, np.zeros(instance.day, np.int64)
    for starts, length in {(shift.start, shift.length.max) for shift in instance.problem.shift_types}:
        lasted = np.arange(1, min(length // period, day) + 1)
        for start in (start for start in range(day) if starts.readings(start * period)):
            np.maximum.at(reaches, (start + lasted - 1) % day, lasted)
    return reaches


def _cheapest_cover(reaches: Ints, unmet: Floats, price: float) -> float:
    """least[cut, t + 1] = min(least[cut, t] + unmet[t], price + least[cut, t + 1 - reaches[t]]), with t from the cut.

    The day is a circle, and some best cover has a shift that begins at one of the cuts.
    """
    day, cuts = len(unmet), np.arange(len(unmet))
    least = np.zeros((day, day + 1))
    for t in range(day):
        reach = reaches[times := (cuts + t) % day]
        covered = np.where(reach > 0, price + least[cuts, np.maximum(t + 1 - reach, 0)], np.inf)
        least[:, t + 1] = np.minimum(least[:, t] + unmet[times], covered)
    return float(least[:, day].min())
