"""Whether a roster that is given as the one before the horizon really ends on the day before, and is of its staff."""

import re
import warnings
from dataclasses import replace
from datetime import timedelta

from cpshift import limits
from cpshift.errors import InputError
from cpshift.io.roster_names import Names, warn_of_strangers
from cpshift.io.roster_rows import read_rows
from cpshift.io.tables.cells import fold
from cpshift.io.tables.table import Table
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster

_IDLE_DAYS = 7  # so many days without any shift are no closure, but a sign of the wrong file


def check_earlier(problem: Problem, roster: Roster, place: str) -> None:
    if problem.start_date and roster.start_date and roster.days:
        last = roster.start_date + timedelta(roster.days - 1)
        needed = problem.start_date - timedelta(1)
        if last != needed:
            raise InputError(f"{place}: it ends on {last}, but must end on {needed}, the day before the horizon")
    people = Names(problem).employee
    if any(people.knows(shift.employee) for shift in roster.shifts):  # with none at all, it is refused later
        warn_of_strangers(place, people, roster.shifts, "in the earlier roster")


def earlier_rows(problem: Problem, rows: Table) -> Roster:
    """Rows with dates, on the days from their first shift to day -1."""
    assert problem.start_date
    past = replace(problem, days=limits.DAYS, start_date=problem.start_date - timedelta(limits.DAYS))
    roster = read_rows(past, rows.without(["day"]))
    days = [shift.day - limits.DAYS for shift in roster.shifts] or [-1]
    first = min(days)
    idle = -1 - max(days)
    fault = f"its last shift is on {problem.start_date + timedelta(max(days))}"
    needed = problem.start_date - timedelta(1)
    if idle >= _IDLE_DAYS:
        raise InputError(f"{rows.place}: {fault}, but it must end on {needed}, the day before the horizon")
    if idle and not _is_as_long(problem, rows, max(days)):
        warnings.warn(f"{rows.place}: {fault}; everybody is taken to be off from then to {needed}", stacklevel=2)
    shifts = tuple(replace(shift, day=shift.day - limits.DAYS - first) for shift in roster.shifts)
    return replace(roster, shifts=shifts, absent=(), days=-first)


def _is_as_long(problem: Problem, rows: Table, last: int) -> bool:
    """Rows do not say where their horizon ends. It ends on day -1 if their day numbers make it as long as this one."""
    if (column := rows.column("day")) is None:
        return False
    numbers = [int(day) for day in map(fold, rows.rows.column(column)) if re.fullmatch("[0-9]{1,4}", day)]
    return bool(numbers) and max(numbers) - last == problem.days
