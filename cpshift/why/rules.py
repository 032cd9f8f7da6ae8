"""The hard rules on shifts, times and cover in the user's words, and the problem without some of them.

Each function here asks `keep` about each rule by its wording, and loosens those that are refused. Taking a rule away
never loses a roster, so whatever still conflicts does so in the problem as it was written.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from cpshift.compiler.instance import Keep
from cpshift.problem.clock import format_clock, format_duration, format_limit, format_moment
from cpshift.problem.problem import Activity, Earlier, Problem, Staff
from cpshift.problem.rules import ANY, UNBOUNDED, Break, Contract, FreeBreaks, Limit, ShiftType


def wordings(loosen: Callable[[Keep], object]) -> list[str]:
    """All the rules that a function asks about."""
    asked: dict[str, bool] = {}
    loosen(lambda rule: asked.setdefault(rule, True))
    return list(asked)


def _fields(thing: Any, keep: Keep, place: str, **rules: tuple[Any, Callable[[Any], str]]) -> Any:
    """`rules` has, for some fields, the value that binds nothing, and a function that words any other."""
    values = ((field, getattr(thing, field), loose, word) for field, (loose, word) in rules.items())
    return replace(
        thing, **{f: loose for f, now, loose, word in values if now != loose and not keep(place + word(now))}
    )


def _limit(limit: Limit, keep: Keep, subject: str) -> Limit:
    show = format_duration
    least = limit.min if limit.min and keep(f"{subject} at least {show(limit.min)}") else 0
    return Limit(
        least, limit.max if limit.max < UNBOUNDED and keep(f"{subject} at most {show(limit.max)}") else UNBOUNDED
    )


def loosened_type(shift: ShiftType, keep: Keep) -> ShiftType:
    """Its starts and lengths, and which breaks it has, always hold."""
    breaks = tuple(_break(rule, keep) for rule in shift.breaks)
    free = shift.free_breaks and _free_breaks(shift.free_breaks, keep)
    shift = replace(shift, work=_limit(shift.work, keep, "work between breaks lasts"), breaks=breaks, free_breaks=free)
    return _fields(
        shift, keep, "", end_by=(UNBOUNDED, lambda time: f"end_by {format_clock(time)}"),
        switch=(True, lambda _: "no change of activity without a break"),
    )  # fmt: skip


def _break(rule: Break, keep: Keep) -> Break:
    place = f"break {rule.name!r}"
    length, after = _limit(rule.length, keep, f"{place} lasts"), _limit(rule.after, keep, f"{place} starts after")
    rule = replace(rule, length=length, after=after)
    return _fields(rule, keep, place, at=(ANY, lambda at: f" starts at {format_limit(at, 'clock')}"))


def _free_breaks(rule: FreeBreaks, keep: Keep) -> FreeBreaks:
    show, place = format_duration, "free_breaks: "
    return _fields(
        replace(rule, length=_limit(rule.length, keep, f"{place}each {rule.name!r} lasts")), keep, place,
        total=((), lambda steps: "total of " + ", ".join(f"{show(time)} from {show(at)}" for at, time in steps)),
        after_long_work=(None, lambda pair: f"after_long_work of {show(pair[0])}, a break of {show(pair[1])}"),
        first_after=(0, lambda time: f"first_after {show(time)}"),
        last_before_end=(0, lambda time: f"last_before_end {show(time)}"),
    )  # fmt: skip


def loosened_stretch(activity: Activity, keep: Keep) -> Limit:
    return _limit(activity.stretch, keep, f"a stretch of {activity.name!r} lasts")


def loosened(problem: Problem, keep: Keep) -> Problem:
    """Shift types, stretches, skills and head counts always hold. An `Instance` asks about its primitives itself."""
    contracts = {id(staff.contract): staff.contract for staff in problem.staff}
    contracts = {key: _contract(contract, keep) for key, contract in contracts.items()}
    return replace(
        problem,
        staff=tuple(_staff(replace(staff, contract=contracts[id(staff.contract)]), keep) for staff in problem.staff),
        earlier=problem.earlier and _earlier(problem.earlier, keep),
        closed=problem.closed & (problem.closed.any() and keep("nobody works outside the opening hours")),
        activities=tuple(_floors(problem, activity, keep) for activity in problem.activities),
    )


def _contract(contract: Contract, keep: Keep) -> Contract:
    words = "no return to an activity (repeat_activities)"
    return _fields(contract, keep, f"contract {contract.name!r}: ", repeat_activities=(True, lambda _: words))


def _staff(staff: Staff, keep: Keep) -> Staff:
    def words(span: tuple[int, int]) -> str:
        return f"{staff.name}: unavailable from {format_moment(span[0])} to {format_moment(span[1])}"

    return replace(staff, unavailable=tuple(span for span in staff.unavailable if keep(words(span))))


def _earlier(earlier: Earlier, keep: Keep) -> Earlier:
    pinned = frozenset((who, day) for who, day in sorted(earlier.pinned) if keep(f"{who}: day {day} is pinned"))
    earlier = replace(earlier, pinned=pinned)
    return _fields(earlier, keep, "", keep_times=(False, lambda _: "the given shifts keep their times"))


def _floors(problem: Problem, activity: Activity, keep: Keep) -> Activity:
    """A rule for each spell of one floor within a day."""
    floor, t = np.zeros_like(activity.floor), 0
    keys = zip((np.arange(problem.periods) // problem.periods_per_day).tolist(), activity.floor.tolist())
    for (day, least), spell in groupby(keys) if activity.floor.any() else ():
        first, t = t, t + len(list(spell))
        times = (format_clock((edge - day * problem.periods_per_day) * problem.period) for edge in (first, t))
        if least and keep(f"{activity.name!r}: at_least {least} at work on day {day} from {' to '.join(times)}"):
            floor[first:t] = least
    return replace(activity, floor=floor)
