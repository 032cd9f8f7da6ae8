"""A person's pattern over days: the contract's, after the days before day 0 and with gaps for absence."""

from collections.abc import Collection, Hashable
from functools import lru_cache

from cpshift.languages.automaton import Automaton
from cpshift.problem.problem import Staff
from cpshift.problem.rules import LONGEST_HISTORY, OFF

Names = frozenset[str]  # the symbols that a day may have


def own_pattern(staff: Staff, days: int) -> Automaton | None:
    """The automaton that must accept the person's horizon of so many days."""
    pattern = staff.contract.pattern
    if pattern is None:
        return None
    off = frozenset([OFF])
    work = frozenset(kind.name for kind in staff.contract.shifts)
    if staff.before:
        history = tuple(frozenset([kind.name]) if kind else off for kind in staff.before)
    else:
        run = min(staff.days_worked_before, LONGEST_HISTORY)
        history = (off, *[work] * run) if run else ()
    if history:
        pattern = _continued(pattern, history, off | work, days)
    return _with_gaps(pattern, staff.absent) if staff.absent else pattern


@lru_cache(maxsize=256)
def _continued(pattern: Automaton, history: tuple[Names, ...], allowed: Names, days: int) -> Automaton:
    """The pattern once it has read the history, from the earliest day that leaves the horizon some word.

    So what went wrong before that day is not refused, and a pattern for just one horizon begins again on day 0.
    """
    viable = set(pattern.accepting)
    for _ in range(days):
        viable = _sources(pattern, allowed, viable)
    first = len(history)
    for day in reversed(range(len(history))):
        viable = _sources(pattern, history[day], viable)
        if pattern.start in viable:
            first = day
    states = {pattern.start}
    for names in history[first:]:
        states = {target for source, symbol, target in pattern.transitions if source in states and symbol in names}
    # Days of unknown type can lead to several states, so a new start has the moves of them all.
    start = "day 0"
    opening = [(start, symbol, target) for source, symbol, target in pattern.transitions if source in states]
    return Automaton(start, pattern.accepting, dict.fromkeys([*opening, *pattern.transitions]))


def _sources(pattern: Automaton, names: Names, targets: Collection[Hashable]) -> set[Hashable]:
    return {source for source, symbol, target in pattern.transitions if symbol in names and target in targets}


@lru_cache(maxsize=256)
def _with_gaps(pattern: Automaton, absent: frozenset[int]) -> Automaton:
    """The pattern with a count of days, so that on an absent day every transition reads `off`."""
    past = max(absent) + 1
    transitions = [
        ((day, state), OFF if day in absent else symbol, (min(day + 1, past), target))
        for day in range(past + 1)
        for state, symbol, target in pattern.transitions
    ]
    return Automaton((0, pattern.start), [(past, state) for state in pattern.accepting], dict.fromkeys(transitions))
