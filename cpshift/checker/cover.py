"""Cover per activity and period: its hard limits and its cost."""

from collections.abc import Iterable, Iterator

import numpy as np

from cpshift.checker.report import Violation
from cpshift.checker.shift import runs
from cpshift.graph.symbols import Bools, Ints
from cpshift.problem.clock import format_clock
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Shift
from cpshift.problem.rules import DAY


def period_ranges(problem: Problem, start: int, end: int) -> list[tuple[int, int]]:
    """The periods of the horizon that overlap a span of minutes, as (first, past the last); it wraps if cyclic."""
    first, past, n = max(start, 0) // problem.period, -(-end // problem.period), problem.periods
    if not problem.cyclic:
        return [(first, min(past, n))] if first < min(past, n) else []
    return [(max(first - lap, 0), min(past - lap, n)) for lap in range(first // n * n, past, n)]


def cover(problem: Problem, shifts: Iterable[Shift]) -> Ints:
    """The number at work, indexed [activity, period]."""
    rows = {activity.name: a for a, activity in enumerate(problem.activities)}
    steps = np.zeros((len(rows), problem.periods + 1), dtype=np.int64)
    for shift in shifts:
        for name, offset, minutes in runs(shift):
            if name in rows:
                for first, past in period_ranges(problem, shift.begins + offset, shift.begins + offset + minutes):
                    steps[rows[name], first] += 1
                    steps[rows[name], past] -= 1
    return steps.cumsum(axis=1)[:, :-1]


def cover_costs(problem: Problem, at_work: Ints) -> dict[str, float]:
    costs = dict.fromkeys(["under-cover", "over-cover", "squared over-cover", "time worked"], 0.0)
    for activity, n in zip(problem.activities, at_work):
        surplus = np.maximum(n - activity.enough, 0)
        costs["under-cover"] += float((activity.under * np.maximum(activity.demand - n, 0)).sum())
        costs["over-cover"] += float((activity.over * surplus).sum())
        costs["squared over-cover"] += activity.over_squared * float((surplus**2).sum())
        costs["time worked"] += float((activity.rate * n).sum())
    return costs


def cover_violations(problem: Problem, at_work: Ints) -> Iterator[Violation]:
    for activity, n in zip(problem.activities, at_work):
        for day, first, past, when in _spells(problem, n < activity.floor):
            t = first + int((activity.floor[first:past] - n[first:past]).argmax())
            message = f"{activity.name!r} is below its least cover {when}: {n[t]} at work, {activity.floor[t]} needed"
            yield Violation("at_least", None, day, message)
        for day, _, _, when in _spells(problem, activity.barred & (n > 0)):
            yield Violation("no demand", None, day, f"work on {activity.name!r} {when}, where it has no demand")


def _spells(problem: Problem, marked: Bools) -> Iterator[tuple[int, int, int, str]]:
    """Each run of marked periods within a day: the day, the first period, the one past the last, and the times."""
    days, edges = np.nonzero(np.diff(marked.reshape(problem.days, -1), prepend=False, append=False))
    for day, first, past in zip(days[::2].tolist(), edges[::2].tolist(), edges[1::2].tolist()):
        when = f"from {format_clock(first * problem.period)} to {format_clock(past * problem.period)}"
        offset = day * DAY // problem.period
        yield day, offset + first, offset + past, when
