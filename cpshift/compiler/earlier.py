"""An earlier roster as a plan, and how each employee-day is tied to it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cpshift.compiler.duty import duty_graph
from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan, empty_plan, put
from cpshift.compiler.team import Team
from cpshift.errors import InputError
from cpshift.graph.symbols import Bools, Ints
from cpshift.problem.roster import Shift

FREE, PINNED, SAME_TIMES = range(3)


class Ties(NamedTuple):
    """A free employee-day that differs from `plan` in its times or its word costs `change_cost`."""

    plan: Plan
    tie: Ints  # [row, day]: FREE, PINNED or SAME_TIMES
    fits: Bools  # [row, day]: whether the earlier shift, or day off, is still legal by itself
    change_cost: float
    tells_types: bool  # whether another type at the same times differs too


def ties(instance: Instance) -> Ties:
    plan, earlier = empty_plan(instance), instance.problem.earlier
    tie, fits = np.full(plan.start.shape, FREE, np.int32), np.ones(plan.start.shape, np.bool_)
    if earlier is None:
        return Ties(plan, tie, fits, 0.0, instance.tells_types)
    people = {t.staff.member(k): (t, row) for t in instance.teams if t.staff.count for k, row in enumerate(t.rows)}
    period = instance.problem.period
    for shift in earlier.shifts:
        place = f"the shift of {shift.employee} on day {shift.day}"
        if shift.employee not in people or not 0 <= shift.day < instance.days:
            raise InputError(f"{place}: the problem has no such employee and day")
        team, row = people[shift.employee]
        # A shift that cannot be held as it is keeps its place under a word that no graph has.
        word = [instance.number.get(s.name, instance.off) for s in shift.segments for _ in range(s.minutes // period)]
        if shift.start % period or len(word) * period != shift.length or len(word) > instance.longest:
            if earlier.keep_times:
                raise InputError(f"{place} is off the grid of {period} minutes, or longer than any shift type")
            word = [instance.off]
        kind = -1 if earlier.keep_times else kind_of(instance, team, shift, word)
        put(plan, row, shift.day, shift.start // period, max(kind, 0), word)
        fits[row, shift.day] = kind >= 0
    tie[:] = SAME_TIMES if earlier.keep_times else FREE
    for name, day in earlier.pinned:
        if name in people and 0 <= day < instance.days:
            tie[people[name][1], day] = PINNED
    return Ties(plan, tie, fits, float(earlier.change_cost), instance.tells_types)


def kind_of(instance: Instance, team: Team, shift: Shift, word: list[int]) -> int:
    """The type that a shift is legal as, its own if that will do, or -1."""
    worked = [s for s in word if s < instance.activities]
    order = [a for k, a in enumerate(worked) if k == 0 or a != worked[k - 1]]
    if instance.off in word or (team.no_return and len(set(order)) < len(order)):
        return -1
    shape, start = duty_graph(instance, team, shift.day), shift.start // instance.problem.period
    graph = shape.graph
    if graph.is_empty or start + len(word) > graph.n:
        return -1
    table = np.full((graph.n, len(graph.symbols)), np.inf)
    table[start : start + len(word)][np.array(word)[:, None] == np.array(graph.symbols)] = 0
    value = replace(graph, cost=np.zeros(graph.arcs)).values(table)[shape.options]
    kinds = shape.types[(value == 0) & (shape.starts == start) & (shape.lengths == len(word))].tolist()
    return next((k for k in kinds if team.types[k].name == shift.type), kinds[0] if kinds else -1)
