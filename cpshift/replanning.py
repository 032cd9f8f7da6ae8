"""Searches that begin from a roster that exists."""

import threading
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import Any, TypedDict, Unpack

from cpshift.checker.shift import on_duty
from cpshift.lns.progress import Progress
from cpshift.problem.lead_in import with_lead_in
from cpshift.problem.problem import Problem
from cpshift.problem.replan import Choice, EmployeeDay, tie, usual_change_cost
from cpshift.problem.roster import Roster
from cpshift.search.solve import solve


class SolveOptions(TypedDict, total=False):
    """The keywords of `solve`."""

    time_limit: float
    seed: int
    workers: int | None
    method: str
    backend: str
    solver: str
    iterations: int | None
    tolerance: float
    neighbourhoods: Sequence[Any]
    on_progress: Callable[[Progress], None] | None
    stop: threading.Event | None


def replan(
    problem: Problem,
    earlier: Roster,
    *,
    pin: Collection[Choice] = (),
    absent: Collection[Choice] = (),
    change_cost: float | None = None,
    **options: Unpack[SolveOptions],
) -> Roster:
    """Solve again from an earlier roster, paying `change_cost` for each employee and day that differs from it.

    `pin` (as before) and `absent` (no shift) list names, days and (name, day) pairs. By default a change costs as
    much as one person missing for an hour. The other options are those of `solve`.
    """
    price = usual_change_cost(problem) if change_cost is None else change_cost
    tied, excused = tie(with_lead_in(problem, earlier), earlier, pin=pin, absent=absent, change_cost=price)
    return _succeeding(problem, earlier, solve(tied, **options), excused)


def place_breaks(problem: Problem, shifts: Roster, **options: Unpack[SolveOptions]) -> Roster:
    """Choose the breaks and activities within a roster's shifts, and keep who works when. Options as for `solve`."""
    tied, excused = tie(with_lead_in(problem, shifts), shifts, keep_times=True)
    return replace(_succeeding(problem, shifts, solve(tied, **options), excused), changes=None)


def _succeeding(problem: Problem, earlier: Roster, roster: Roster, excused: tuple[EmployeeDay, ...]) -> Roster:
    """The roster with its absences, and with the shifts, or parts of split ones, that it and those before it drop."""
    had, has = (
        Counter((shift.employee, shift.day) for shift in one.shifts for _ in on_duty(problem, shift))
        for one in (earlier, roster)
    )
    lost = had + Counter(earlier.cancelled) - has
    cancelled = () if roster.objective is None else tuple(sorted(lost.elements()))
    return replace(roster, absent=excused, cancelled=cancelled, lead_in=earlier.lead_in)
