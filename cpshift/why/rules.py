"""The hard rules in the user's words, and the problem without some of them.

Each function here asks `keep` about each rule by its wording, and loosens those that are refused. Taking a rule away
never loses a roster, so whatever still conflicts does so in the problem as it was written.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import groupby
from typing import Any, TypeVar

import numpy as np

from cpshift.problem.clock import format_clock, format_duration, format_limit, format_moment
from cpshift.problem.problem import Activity, Earlier, Problem, Staff
from cpshift.problem.rules import ANY, UNBOUNDED, Break, Contract, FreeBreaks, Limit, Quota, ShiftType

Keep = Callable[[str], bool]
T = TypeVar("T")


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


def _limit(limit: Limit, keep: Keep, subject: str, unit: str = "duration") -> Limit:
    show = {"duration": format_duration, "clock": format_clock}.get(unit, "{}".format)
    least = limit.min if limit.min and keep(f"{subject} at least {show(limit.min)}") else 0
    return Limit(
        least, limit.max if limit.max < UNBOUNDED and keep(f"{subject} at most {show(limit.max)}") else UNBOUNDED
    )


def _days(days: frozenset[int]) -> str:
    return f"day{'s' * (len(days) > 1)} {', '.join(map(str, sorted(days)))}" if days else "no day"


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
    """Shift types, stretches, skills and head counts always hold."""
    contracts = {id(staff.contract): staff.contract for staff in problem.staff}
    contracts = {key: _contract(contract, keep) for key, contract in contracts.items()}
    problem = replace(
        problem,
        staff=tuple(_staff(replace(staff, contract=contracts[id(staff.contract)]), keep) for staff in problem.staff),
        earlier=problem.earlier and _earlier(problem.earlier, keep),
        closed=problem.closed & (problem.closed.any() and keep("nobody works outside the opening hours")),
        activities=tuple(_floors(problem, activity, keep) for activity in problem.activities),
    )
    return _fields(problem, keep, "", budget=(None, lambda budget: f"the budget for wages is {budget:,.2f}"))


def _contract(contract: Contract, keep: Keep) -> Contract:
    place = f"contract {contract.name!r}: "
    return _fields(
        replace(contract, quotas=tuple(_quota(quota, keep, place) for quota in contract.quotas)), keep, place,
        max_consecutive_days=(None, "max_consecutive_days {}".format),
        min_rest=(0, lambda time: f"min_rest {format_duration(time)}"),
        repeat_activities=(True, lambda _: "no return to an activity (repeat_activities)"),
        pattern=(None, lambda _: "the pattern over days"),
        min_adjacent_days_off=(1, "min_adjacent_days_off {}".format),
        banned_successions=((), lambda pairs: "banned_successions " + ", ".join(f"{a} then {b}" for a, b in pairs)),
        days_off_after_nights=(0, "days_off_after_nights {}".format),
        same_start=(frozenset(), lambda days: f"same_start on {_days(days)}"),
        same_breaks=(frozenset(), lambda days: f"same_breaks on {_days(days)}"),
    )  # fmt: skip


def _quota(quota: Quota, keep: Keep, place: str) -> Quota:
    unit = "duration" if quota.measure == "minutes" else "count"
    return replace(quota, limit=_limit(quota.limit, keep, place + quota.name, unit), price=0.0)


def _staff(staff: Staff, keep: Keep) -> Staff:
    place = f"{staff.name}: "
    spans = (
        (span, f"unavailable from {format_moment(span[0])} to {format_moment(span[1])}") for span in staff.unavailable
    )
    return _fields(
        replace(staff, unavailable=tuple(span for span, rule in spans if keep(place + rule))), keep, place,
        work_days=(None, lambda days: f"work_days are exactly {_days(days)}"),
        days_worked_before=(0, "days_worked_before {}".format),
        last_shift_end=(None, lambda time: f"the last shift ended on {format_moment(time)}"),
    )  # fmt: skip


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
