"""A person's quotas, given the days before day 0."""

from collections.abc import Iterator
from dataclasses import replace

from cpshift.problem.problem import Problem, Staff
from cpshift.problem.rules import LONGEST_HISTORY, SATURDAY, Limit, Quota, ShiftType


def own_quotas(problem: Problem, staff: Staff) -> Iterator[Quota]:
    """The contract's quotas, each with what the days before have `spent` of it.

    If those days alone, or they and leave, pass a maximum, that is not refused, but no shift may be added.
    """
    for quota in staff.contract.quotas:
        if not quota.looks_back:
            yield quota
            continue
        worked = _days_worked(staff, quota.looks_back)
        spent = _use(problem, staff, quota, worked)
        if quota.needs_history and not spent:
            continue
        days = quota.days
        if quota.measure == "weekends" and -1 in worked and problem.weekday(-1) == SATURDAY:
            days = days[1:]  # the weekend of day 0 has counted already
        leave = quota.use_of_leave([minutes for day, minutes in staff.leave if day in days])
        limit = Limit(quota.limit.min, max(quota.limit.max, spent + leave))
        preferred = Limit(quota.preferred.min, max(quota.preferred.max, spent))
        yield replace(quota, days=days, limit=limit, preferred=preferred, spent=spent)


def _days_worked(staff: Staff, looks_back: int) -> list[int]:
    """Those with a shift, among so many days before day 0."""
    if staff.before:
        return [day for day in range(-min(looks_back, len(staff.before)), 0) if staff.before[day]]
    return list(range(-min(looks_back, staff.days_worked_before, LONGEST_HISTORY), 0))


def _use(problem: Problem, staff: Staff, quota: Quota, worked: list[int]) -> int:
    if quota.measure == "weekends":
        saturdays = {day - problem.weekday(day) + SATURDAY for day in worked if problem.weekday(day) >= SATURDAY}
        return sum(saturday >= -quota.looks_back for saturday in saturdays)
    if quota.measure == "days" and quota.type is None:
        return len(worked)
    # `days_worked_before` tells no types, and so no hours.
    kinds = {day: kind for day in worked if staff.before and (kind := staff.before[day])}
    if quota.measure == "minutes":
        return sum(_minutes(problem, staff, day, kind) for day, kind in kinds.items())
    if quota.measure == "nights":
        return sum(kind.night for kind in kinds.values())
    return sum(kind.name == quota.type for kind in kinds.values())


def _minutes(problem: Problem, staff: Staff, day: int, kind: ShiftType) -> int:
    """What a shift added to the hours. If only its type is known, it and its breaks were as short as that allows."""
    uncounted = problem.uncounted(staff.contract)
    if staff.segments_before:
        return sum(minutes for name, minutes in staff.segments_before[day] if name not in uncounted)
    length = max(kind.length.periods(problem.period)[0], 1) * problem.period
    pauses = [(rule.name, rule.length.min) for rule in kind.breaks]
    if kind.free_breaks:
        named = sum(minutes for _, minutes in pauses)
        pauses.append((kind.free_breaks.name, max((kind.free_breaks.total_for(length) or 0) - named, 0)))
    return max(length - sum(minutes for name, minutes in pauses if name in uncounted), 0)
