"""Shift types that no shift can have. What is found here is certain, but subtler conflicts are left to the search."""

import warnings
from collections.abc import Collection

from cpshift.io.toml.places import KeyedError
from cpshift.languages.automaton import Automaton
from cpshift.problem.clock import format_duration, format_limit
from cpshift.problem.rules import DAY, UNBOUNDED, Limit, ShiftType


def report_unusable(kinds: Collection[ShiftType], period: int) -> None:
    """Warn of each such type, or refuse the problem if it has no other."""
    found = [(kind.name, cause) for kind in kinds if (cause := _cause(kind, period))]
    if len(found) == len(kinds):
        raise KeyedError(("shifts", found[0][0]), f"no shift fits these rules: {found[0][1]}")
    for name, cause in found:
        warnings.warn(f"shifts.{name} is never used, since no shift fits its rules: {cause}", stacklevel=2)


def _cause(kind: ShiftType, period: int) -> str | None:
    if kind.end_by < kind.start.min + kind.length.min:
        hint = "; a time on the next day is written past 24:00, as 30:00" * (kind.end_by <= kind.start.min)
        return f"none of this start and length ends by `end_by`{hint}"
    if kind.language is None:
        return _break_conflict(kind, period)
    least, most = kind.length.periods(period)
    if isinstance(kind.language, Automaton) and not _has_word(kind.language, max(least, 1), most):
        return f"`pattern` has no word of a symbol a period that lasts {format_limit(kind.length)}"
    return None


def _break_conflict(kind: ShiftType, period: int) -> str | None:
    """Follow the earliest and the latest time into the shift, from break to break."""
    work = Limit(max(kind.work.min, period), UNBOUNDED if kind.free_breaks else kind.work.max)
    early, late = work.min, work.max
    for rule in kind.breaks:
        early, late = max(early, rule.after.min), min(late, rule.after.max)
        if early > late:
            return f"the work and breaks before {rule.name!r} cannot end when its `after` says"
        first, last = kind.start.min + early, min(kind.start.max, 2 * DAY) + min(late, kind.length.max)
        lap = -((rule.at.max - first) // DAY) * DAY  # the first day on which `at` has not passed
        if rule.at.max < UNBOUNDED and rule.at.min + lap > last:
            return f"from this `start`, {rule.name!r} cannot begin when its `at` says"
        early, late = early + rule.length.min + work.min, late + rule.length.max + work.max
    if early > kind.length.max:
        return f"its work and breaks take at least {format_duration(early)}, which is more than `length`"
    if late < kind.length.min:
        return f"its work and breaks take at most {format_duration(late)}, which is less than `length`"
    return None


def _has_word(automaton: Automaton, least: int, most: int) -> bool:
    states = {automaton.start}
    for length in range(1, min(most, DAY) + 1):
        states = {target for state in states for moves in automaton.moves[state].values() for target, _ in moves}
        if length >= least and states & automaton.accepting:
            return True
    return bool(states) and most > DAY
