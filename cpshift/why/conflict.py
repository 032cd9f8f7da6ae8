"""A small set of rules that is proved to leave no roster."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from cpshift.compiler.instance import Instance, Keep, Team
from cpshift.problem.clock import format_limit
from cpshift.problem.problem import Problem
from cpshift.problem.rules import Contract, Limit
from cpshift.why.rules import loosened, wordings
from cpshift.why.shrink import shrink
from cpshift.why.types import described

_NAMED = 6  # people or shift types in one line


class Conflict(NamedTuple):
    lead: str
    rules: list[str]

    def __str__(self) -> str:
        return "\n  - ".join([f"{self.lead}:", *self.rules])


class Variant(Instance):
    """A problem with other rules over days, which shares the day graphs of the original."""

    def __init__(self, problem: Problem, original: Instance, keep: Keep = lambda _: True) -> None:
        super().__init__(loosened(problem, keep), keep)
        self._graphs = original._graphs


def alone(problem: Problem, team: Team) -> Problem:
    """The problem of giving one of the team a tour, whatever the demand."""
    staff, earlier = team.staff if problem.earlier else replace(team.staff, count=1), problem.earlier
    if earlier is not None:
        names = {staff.member(k) for k in range(staff.count or 0)}
        shifts = tuple(shift for shift in earlier.shifts if shift.employee in names)
        earlier = replace(earlier, shifts=shifts, pinned=frozenset(pin for pin in earlier.pinned if pin[0] in names))
    activities = tuple(replace(activity, floor=np.zeros_like(activity.floor)) for activity in problem.activities)
    return replace(problem, staff=(staff,), activities=activities, budget=None, earlier=earlier)


def conflict_in(
    problem: Problem, original: Instance, infeasible: Callable[[Instance], bool], deadline: float = np.inf
) -> list[str]:
    """The few rules with which `infeasible` still proves that of the problem, and the facts that they meet."""
    variant = partial(Variant, problem, original)
    rules = shrink(wordings(variant), lambda keep: infeasible(variant(keep)), lambda: time.monotonic() > deadline)
    return [*rules, *_facts(variant(set(rules).__contains__))]


def _facts(instance: Instance) -> Iterator[str]:
    """Who can meet the floors, and in what shifts."""
    problem = instance.problem
    floored = [activity.name for activity in problem.activities if activity.floor.any()]
    for name in floored:
        skilled = [staff for staff in problem.staff if name in staff.skills and staff.count != 0]
        people = [s.name if s.count == 1 else f"{s.name} (count {s.count or 'any'})" for s in skilled]
        yield f"the staff with the skill {name!r}: {_some(people) or 'nobody'}"
    involved = [staff for staff in problem.staff if not floored or not set(floored).isdisjoint(staff.skills)]
    yield from dict.fromkeys(_shifts(staff.contract) for staff in involved)
    if instance.caps:
        yield from dict.fromkeys(f"contract {s.contract.name!r}: wage {s.contract.wage:g}" for s in problem.staff)


def _shifts(contract: Contract) -> str:
    place, shifts = f"contract {contract.name!r}: ", contract.shifts
    if len(shifts) > _NAMED:
        lengths = Limit(min(shift.length.min for shift in shifts), max(shift.length.max for shift in shifts))
        return f"{place}its {len(shifts)} shift types last {format_limit(lengths)}"
    return f"{place}the shift {'; '.join(map(described, shifts))}" if shifts else f"{place}no shift type"


def _some(names: list[str]) -> str:
    return ", ".join(names[:_NAMED]) + f" and {len(names) - _NAMED} more" * (len(names) > _NAMED)
