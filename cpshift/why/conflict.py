"""A small set of rules that is proved to leave no roster."""

import re
import time
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from cpshift.compiler.instance import Instance, Keep
from cpshift.compiler.parts import ranges
from cpshift.compiler.team import Team
from cpshift.problem.clock import format_limit
from cpshift.problem.problem import Problem, Staff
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


def variant(problem: Problem, original: Instance, keep: Keep = lambda _: True) -> Instance:
    """A problem with only some of its hard rules, which shares the day graphs of the original."""
    return Instance(loosened(problem, keep), keep, like=original)


def alone(problem: Problem, team: Team) -> Problem:
    """The problem of giving one of the team a tour, whatever the demand."""
    staff, earlier = team.staff if problem.earlier else replace(team.staff, count=1), problem.earlier
    if earlier is not None:
        names = {staff.member(k) for k in range(staff.count or 0)}
        shifts = tuple(shift for shift in earlier.shifts if shift.employee in names)
        earlier = replace(earlier, shifts=shifts, pinned=frozenset(pin for pin in earlier.pinned if pin[0] in names))
    activities = tuple(replace(activity, floor=np.zeros_like(activity.floor)) for activity in problem.activities)
    return replace(problem, staff=(staff,), activities=activities, budget=None, earlier=earlier, covers=(), pairs=())


def conflict_in(
    problem: Problem,
    original: Instance,
    infeasible: Callable[[Instance], bool],
    deadline: float = np.inf,
    without: Collection[str] = (),
    given: Collection[str] = (),
) -> list[str]:
    """The few rules with which `infeasible` still proves that of the problem, and the facts that they meet.

    Those that are `given` stay, and any others that it is to do `without` go, untried.
    """
    with_only = partial(variant, problem, original)
    every = wordings(with_only)
    needed = shrink(
        [rule for rule in every if rule not in without and rule not in given],
        lambda keep: infeasible(with_only(lambda rule: rule in given or keep(rule))),
        lambda: time.monotonic() > deadline,
    )
    rules = [*needed, *(rule for rule in every if rule in given)]
    return [*_by_days(rules), *_facts(with_only(set(rules).__contains__), rules)]


def _by_days(rules: list[str]) -> list[str]:
    """A cover's rules that differ only in their day, as one."""
    days = defaultdict[tuple[str, str], list[int]](list)
    for rule in rules:
        found = re.fullmatch(r"(the cover of .*) on day (\d+)(: [^:]*)", rule)
        days[(found[1], found[3]) if found else (rule, "")] += [int(found[2])] if found else []
    return [f"{what} on {_spans(own)}{limit}" if own else what for (what, limit), own in days.items()]


def _spans(days: list[int]) -> str:
    """As "days 0-4, 7"."""
    spans = (str(first) if first == last else f"{first}-{last}" for first, last in ranges(sorted(days)))
    return f"day{'s' * (len(days) > 1)} {', '.join(spans)}"


def _facts(instance: Instance, rules: list[str]) -> Iterator[str]:
    """Who can meet the floors and the covers, and in what shifts."""
    problem = instance.problem
    floored = [activity.name for activity in problem.activities if activity.floor.any()]
    for name in floored:
        yield f"the staff with the skill {name!r}: {_people(staff for staff in problem.staff if name in staff.skills)}"
    named = (cover for cover in problem.covers if any(f"cover of {cover.name} on" in rule for rule in rules))
    for tag in dict.fromkeys(cover.tag for cover in named):
        which = "" if tag is None else f" with the tag {tag!r}"
        yield f"the staff{which}: {_people(staff for staff in problem.staff if tag in (None, *staff.tags))}"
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


def _people(entries: Iterable[Staff]) -> str:
    names = [s.name if s.count == 1 else f"{s.name} (count {s.count or 'any'})" for s in entries if s.count != 0]
    return (", ".join(names[:_NAMED]) or "nobody") + f" and {len(names) - _NAMED} more" * (len(names) > _NAMED)
