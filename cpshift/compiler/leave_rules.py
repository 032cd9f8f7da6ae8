"""No shift from an earlier day covers a whole day of leave; and under `clear_leave`, none overlaps one.

As for rest, the types alone decide where their times are fixed. Only flexible types need a primitive that reads times.
"""

from bisect import bisect_right
from collections import defaultdict

from cpshift.compiler.primitives import Clearing, Measure, Tally
from cpshift.compiler.terms import Rules, Terms
from cpshift.problem.clock import format_days
from cpshift.problem.rules import DAY, Limit


def shifts_into_leave(terms: Terms) -> Rules:
    problem = terms.problem
    # The time at the end of a day of leave that must stay free.
    clear = DAY if terms.contract.clear_leave else problem.period
    latest_ends = [kind.latest_end(problem.period) for kind in terms.forms.types]
    reach = (max(latest_ends, default=0) + clear - 1) // DAY - 1  # in days, to the farthest leave that can be spoilt
    reach = min(reach, problem.days + 1)  # a shift goes round a cycle once at most
    if reach < 1:
        return
    leave = sorted(terms.leave_until(problem.days + reach))
    if not leave:
        return
    rule = "clear_leave" if terms.contract.clear_leave else "no shift through a whole day of it"
    words = terms.words(rule, f"leave on {format_days({day % problem.days for day in leave})}")

    days_by_distance = defaultdict[int, list[int]](list)
    for day in range(min(leave[-1], problem.days)):
        days_by_distance[leave[bisect_right(leave, day)] - day].append(day)
    for distance, days in days_by_distance.items():
        latest = (distance + 1) * DAY - clear
        too_long = tuple(int(kind.earliest_end(problem.period) > latest) for kind in terms.forms.types)
        if any(too_long):
            yield Tally(words, Measure(tuple(days), too_long), Limit(0, 0))

    if not terms.has_fixed_times:
        for day in leave:
            begin = day * problem.periods_per_day
            yield Clearing(words, begin, begin + problem.periods_per_day, terms.periods(clear))
