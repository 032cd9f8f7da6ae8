"""The rules on rest, as primitives.

An automaton over the types holds what the types alone decide, which is everything where their times are fixed. Only
flexible types need the primitives that read times.
"""

from dataclasses import replace

from cpshift.compiler import machines
from cpshift.compiler.primitives import Clearing, Spacing
from cpshift.compiler.terms import Rules, Terms
from cpshift.problem.clock import format_duration, format_moment
from cpshift.problem.rules import DAY


def least_rest(terms: Terms) -> Rules:
    minutes, rule = terms.contract.min_rest, f"min_rest {format_duration(terms.contract.min_rest)}"
    if minutes:
        yield Spacing(terms.words(rule), gap=terms.periods(minutes))
    if terms.has_fixed_times and (minutes or terms.staff.count is not None or terms.problem.rotation):
        rest = machines.Rest((0, False), minutes)
        yield from terms.automata(rule if minutes else "no two shifts overlap", rest, rest)


def rest_before(terms: Terms) -> Rules:
    if (end := terms.staff.last_shift_end) is not None:
        ended = f"the last shift ended on {format_moment(end)}"
        yield Spacing(f"{terms.staff.name}: {ended}", ready=terms.periods(end))
        if rest := terms.contract.min_rest:
            yield Spacing(terms.words(f"min_rest {format_duration(rest)}", ended), ready=terms.periods(end + rest))


def rest_after(terms: Terms) -> Rules:
    staff, names = terms.staff, [kind.name for kind in terms.forms.types]
    last = next((kind.name for kind in reversed(staff.before) if kind), None)
    for name, minutes in terms.contract.rest_after:
        rule, rest = f"rest_after {name!r} {format_duration(minutes)}", machines.Rest((0, False), minutes, name)
        ready = max((staff.last_shift_end or 0) + minutes, 0) if name == last else 0
        goes_on = bool(ready and staff.before[-1] and name in names)
        yield from terms.automata(rule, rest, replace(rest, start=(ready, goes_on)))
        if name in names and not terms.has_fixed_times:
            yield Spacing(terms.words(rule), gap=terms.periods(minutes), type=names.index(name))
        if ready and not terms.has_fixed_times:
            words = terms.words(rule, "the days before")
            yield Spacing(words, ready=terms.periods(ready), type=names.index(name) if goes_on else None)


def weekly_rest(terms: Terms) -> Rules:
    if not (minutes := terms.contract.weekly_rest):
        return
    problem, rule = terms.problem, f"weekly_rest {format_duration(minutes)}"
    weekday, spill = problem.weekday(0), max(terms.staff.last_shift_end or 0, 0)
    rest = machines.WeeklyRest((weekday, 0, weekday > 0), minutes)
    yield from terms.automata(rule, rest, replace(rest, start=(weekday, spill, weekday > 0)))
    for monday in range(-weekday % 7, problem.days - 6 * (not problem.rotation), 7):
        if not terms.has_fixed_times:
            times = max(monday * DAY, spill), (monday + 7) * DAY, minutes
            yield Clearing(terms.words(rule), *(time / problem.period for time in times))
