"""Covers and pairs, as head counts."""

from collections.abc import Callable, Hashable, Iterator

import numpy as np

from cpshift.compiler.primitives import Catch, Headcount
from cpshift.graph.symbols import Ints
from cpshift.problem.joint import Cover, Pair
from cpshift.problem.problem import Problem, Staff
from cpshift.problem.rules import UNBOUNDED

Times = Callable[[str], tuple[Ints, Ints]]  # the starts and the ends of an employee's shifts, in periods


def groups_of(staff: Staff) -> set[Hashable]:
    return {("tag", None), *(("tag", tag) for tag in staff.tags), *[("person", staff.name)] * (staff.count == 1)}


def joint_rules(problem: Problem, longest: int, times: Times) -> Iterator[Headcount]:
    span = -(-longest // problem.periods_per_day)  # of days, past its first, that a shift can reach
    for cover in problem.covers:
        yield from _cover(problem, cover, span)
    for pair in problem.pairs:
        yield from _pair(problem, pair, span, times)


def _cover(problem: Problem, cover: Cover, span: int) -> Iterator[Headcount]:
    group, day = ("tag", cover.tag), problem.periods_per_day
    for need in cover.needs:
        least, most = need.limit.min, need.limit.max
        place = f"the cover of {cover.name} on day {need.day}"
        link = Headcount((f"{place}: at least {least}", f"{place}: at most {most}"), (), least or -UNBOUNDED, most)
        if need.want is not None:
            link = link._replace(demand=need.want, enough=need.want, under=need.under, over=need.over)
        if cover.types:
            yield link._replace(catches=tuple(Catch(group, need.day, name) for name in cover.types))
            continue
        for t in range(*(time // problem.period for time in cover.span)):
            near = _near(problem, need.day, range(t // day - span, t // day + 1))
            times = ((d, t - ahead) for d, ahead in near)
            catches = (Catch(group, d, None, (0, at), (at + 1, UNBOUNDED), on_duty_at=at) for d, at in times)
            yield link._replace(catches=tuple(catches))


def _pair(problem: Problem, pair: Pair, span: int, times: Times) -> Iterator[Headcount]:
    """A link for each start and end of the first person's, on each day.

    Together: that shift, less those of the second that hold it, is at most 0. Apart: if k of the second's can overlap
    it, then k times that shift, and those, are at most k.
    """
    first, second, (starts, ends) = ("person", pair.first), ("person", pair.second), times(pair.second)
    own_times = sorted(set(zip(*(column.tolist() for column in times(pair.first)))))
    for start, end in own_times:
        latest, earliest = (start, end) if pair.together else (end - 1, start + 1)
        aheads = {days: days * problem.periods_per_day for days in range(-span, span + 1)}
        offsets = [d for d, ahead in aheads.items() if np.any((starts + ahead <= latest) & (ends + ahead >= earliest))]
        for day in range(problem.days):
            others = [
                Catch(second, d, None, (0, latest - ahead), (earliest - ahead, UNBOUNDED), -1 if pair.together else 1)
                for d, ahead in _near(problem, day, offsets)
            ]
            if step := 1 if pair.together else len(others):
                own, most = Catch(first, day, None, (start, start), (end, end), step), 0 if pair.together else step
                link = Headcount((pair.name, pair.name), (own, *others), step=step, rivals=len(own_times))
                yield link._replace(high=most) if pair.price is None else link._replace(enough=most, over=pair.price)


def _near(problem: Problem, day: int, offsets: range | list[int]) -> list[tuple[int, int]]:
    """The days of the horizon that lie so many days away, each with the periods to its midnight."""
    inside = (offset for offset in offsets if problem.cyclic or 0 <= day + offset < problem.days)
    return [((day + offset) % problem.days, offset * problem.periods_per_day) for offset in inside]
