"""The conflicts that are reported before any search."""

import time
import warnings

import numpy as np

from cpshift.compiler.instance import Instance
from cpshift.errors import InputError
from cpshift.problem.clock import format_duration, format_moment
from cpshift.why.conflict import Conflict, alone, conflict_in
from cpshift.why.counting import impossible_team, unstaffed_floor
from cpshift.why.heads import overload, unstaffed_count
from cpshift.why.reach import Reach
from cpshift.why.types import at_times, type_conflict, unusable_types

_SHRINKING = 5  # seconds at most, to leave out the rules that play no part


class UnusableShiftWarning(UserWarning):
    """A shift type's rules allow no shift, so the search goes on without it."""


def quick_conflict(instance: Instance) -> str | None:
    """Why the problem has no roster, if counting proves that.

    Otherwise a shift type that allows no shift is a warning, or an InputError if no other type allows any.
    """
    reach = Reach(instance)
    unusable, others = unusable_types(instance, reach)
    if conflict := counted_conflict(instance, reach):
        return str(conflict)
    messages = [type_conflict(instance, team, shift) for shift, team in unusable.items()]
    if messages and not others:
        raise InputError("\n".join(messages))
    for message in messages:
        warnings.warn(message, UnusableShiftWarning, stacklevel=3)
    return None


def counted_conflict(instance: Instance, reach: Reach) -> Conflict | None:
    problem = instance.problem
    if team := impossible_team(instance, reach):
        rules = conflict_in(alone(problem, team), instance, lambda part: bool(impossible_team(part, Reach(part))))
        usable = {team.types[kind].name for kind in set(reach.options(team)[0].tolist())}
        unusable = [shift for shift in team.forms.given if shift.name not in usable]
        rules += [type_conflict(instance, team, shift) for shift in unusable] if team.skills else ["no skills"]
        return Conflict(f"no tour of {team.staff.name} can meet these rules together", rules)
    if cell := unstaffed_floor(instance, reach):
        activity, period, most = cell
        name, floor = instance.names[activity], int(instance.floor[activity, period])
        rules = conflict_in(problem, instance, lambda part: _is_unstaffed(part, activity, period))
        rules += (type_conflict(instance, team, shift) for shift, team in unusable_types(instance, reach)[0].items())
        when, able = format_moment(period * problem.period), f"only {most}" if most else "nobody"
        return Conflict(f"{name!r} needs {floor} at work on {when}, but {able} can be there", rules)
    if count := unstaffed_count(instance, reach):
        link, most = count
        rules = conflict_in(problem, instance, lambda part: _is_short(part, link))
        able = f"only {most}" if most else "nobody"
        return Conflict(f"{instance.counts.words[link][0]}, but {able} can be there", rules)
    if load := overload(instance, reach):
        covers, deadline = {instance.counts.words[link][0] for link in load.links}, time.monotonic() + _SHRINKING
        others = {words for ends in instance.counts.words for words in ends}
        rules = conflict_in(problem, instance, lambda part: bool(overload(part, Reach(part))), deadline, others, covers)
        return Conflict(f"the covers need {load.needed} shifts, but their people can work at most {load.most}", rules)
    return _misfit(instance, reach)


def _is_short(instance: Instance, link: int) -> bool:
    instance.counts.limits["low"][np.arange(len(instance.counts)) != link] = 0
    return bool(unstaffed_count(instance, Reach(instance)))


def _is_unstaffed(instance: Instance, activity: int, period: int) -> bool:
    only = np.zeros_like(instance.floor)
    only[activity, period] = instance.floor[activity, period]
    instance.floor = only
    return bool(unstaffed_floor(instance, Reach(instance)))


def _misfit(instance: Instance, reach: Reach) -> Conflict | None:
    """A shift that must keep its times, at which no type allows one."""
    earlier, period = instance.problem.earlier, instance.problem.period
    if earlier is None:
        return None
    teams = {team.staff.member(k): team for team in instance.teams for k in range(team.staff.count or 0)}
    for shift in earlier.shifts:
        if (earlier.keep_times or (shift.employee, shift.day) in earlier.pinned) and shift.employee in teams:
            team = teams[shift.employee]
            _, starts, ends = reach.options(team)
            if not ((starts * period == shift.start) & (ends * period == shift.start + shift.length)).any():
                times = f"{format_duration(shift.length)} from {format_moment(shift.begins)}"
                lead = f"{shift.employee} must keep a shift of {times}, which no shift type allows"
                return Conflict(lead, list(at_times(instance, team, shift)))
    return None
