"""The rules on the time between shifts."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise

from cpshift.checker.timeline import Timed, Timeline
from cpshift.checker.tour import Fault
from cpshift.problem.clock import format_duration
from cpshift.problem.problem import Problem
from cpshift.problem.rules import DAY, Contract

_WEEK = 7 * DAY


def rest_faults(problem: Problem, contract: Contract, line: Timeline) -> Iterator[Fault]:
    own, longer = [shift for shift in line.shifts if shift.day in line.judged], dict(contract.rest_after)
    for last, shift in pairwise(line.shifts):
        if shift.day not in line.judged:
            continue
        if last.day == shift.day:
            yield "one shift a day", shift.day, "starts more than one shift"
        yield from _too_soon(contract, last.ends, shift, " before day 0" * (last.day < 0))
        goes_on = last.type == shift.type and line.absent.issuperset(range(last.day + 1, shift.day))
        if 0 <= (rest := int(shift.begins) - last.ends) < longer.get(last.type, 0) and not goes_on:
            found = f"rests {format_duration(rest)} after {last.type!r}"
            yield "rest_after", shift.day, f"{found}, but must rest {format_duration(longer[last.type])}"
    if own and problem.wrap_rules:
        yield from _too_soon(contract, own[-1].ends - problem.days * DAY, own[0], " of the cycle before")
    if contract.weekly_rest:
        yield from _weekly_faults(problem, contract.weekly_rest, line)


def _too_soon(contract: Contract, end: int, shift: Timed, which: str) -> Iterator[Fault]:
    if (rest := int(shift.begins) - end) < 0:
        yield "min_rest", shift.day, f"starts before the end of the last shift{which}"
    elif rest < contract.min_rest:
        found = f"rests {format_duration(rest)} after the last shift{which}"
        yield "min_rest", shift.day, f"{found}, but must rest {format_duration(contract.min_rest)}"


def _weekly_faults(problem: Problem, least: int, line: Timeline) -> Iterator[Fault]:
    begins = [shift.begins for shift in line.shifts]
    for day in (day for day in line.judged if problem.weekday(day) == 0 and day + 6 in line.known):
        free_from, end, longest = day * DAY, day * DAY + _WEEK, 0.0
        for shift in line.shifts[max(bisect_left(begins, free_from) - 1, 0) : bisect_left(begins, end)]:
            longest, free_from = max(longest, shift.begins - free_from), max(free_from, shift.ends)
        if (longest := max(longest, end - free_from)) < least:
            found = f"the longest rest in the week from this day is {format_duration(int(longest))}"
            yield "weekly_rest", day, f"{found}, but one must last {format_duration(least)}"
