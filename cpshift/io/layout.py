"""What the terminal, the workbook and the page share, so that a roster looks the same in each."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from itertools import chain, count, pairwise
from typing import NamedTuple

from cpshift.checker.shift import runs
from cpshift.problem.clock import WEEKDAYS, format_clock
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster, Shift
from cpshift.problem.rules import DAY

# Paul Tol's "light" scheme, made for colour-blind readers and for black labels. Its grey is kept for breaks.
COLOURS = ("77AADD", "EE8866", "EEDD88", "44BB99", "FFAABB", "99DDFF", "BBCC33", "AAAA00")
_BREAK_COLOUR, _OFF_DUTY_COLOUR = "DDDDDD", "F8F8F8"


class Look(NamedTuple):
    """How an activity or a break is shown. Colours repeat, so the short code, which is unique, always goes along."""

    code: str
    colour: str
    is_break: bool


def legend(problem: Problem, roster: Roster) -> dict[str, Look]:
    """The look of each activity, then of each break in the roster."""
    activities = [activity.name for activity in problem.activities]
    breaks = sorted({name for shift in roster.shifts for name, _ in shift.segments}.difference(activities))
    taken: set[str] = set()
    looks = {
        name: Look(_code(name.upper(), taken), COLOURS[k % len(COLOURS)], False) for k, name in enumerate(activities)
    }
    greys = {name: _OFF_DUTY_COLOUR if name in problem.off_duty else _BREAK_COLOUR for name in breaks}
    return looks | {name: Look(_code(name.lower(), taken), grey, True) for name, grey in greys.items()}


def _code(name: str, taken: set[str]) -> str:
    """The number that a name ends in, or else its first letter that is still free."""
    choices = chain(re.findall(r"\d{1,3}$", name), filter(str.isalpha, name), map(str, count(1)))
    taken.add(code := next(choice for choice in choices if choice not in taken))
    return code


def tours(problem: Problem, roster: Roster) -> dict[str, list[Shift]]:
    """Each employee's shifts in order: the problem's staff first, then the others by name and number."""
    worked = defaultdict(list)
    for shift in sorted(roster.shifts, key=lambda shift: shift.begins):
        worked[shift.employee].append(shift)
    named = [staff.member(k) for staff in problem.staff for k in range(staff.count or 0)]
    others = sorted(worked, key=lambda name: (name.rstrip("0123456789"), len(name), name))
    return {name: worked[name] for name in chain(named, others)}


def by_day(shifts: Iterable[Shift]) -> dict[int, list[Shift]]:
    """The days with a shift, each with its shifts by start."""
    days = defaultdict(list)
    for shift in sorted(shifts, key=lambda shift: (shift.begins, shift.length)):
        days[shift.day].append(shift)
    return dict(days)


def whole_hours(shifts: Sequence[Shift]) -> range:
    """The hours, as minutes from the midnight before, that hold these shifts. Two days at most."""
    first = min((shift.start for shift in shifts), default=0) // 60 * 60
    past = max((shift.start + shift.length for shift in shifts), default=DAY)
    return range(first, min(max(-(-past // 60) * 60, first + 60), first + 2 * DAY), 60)


def date_of(problem: Problem, day: int) -> date | None:
    return problem.start_date and problem.start_date + timedelta(day)


def day_label(problem: Problem, day: int) -> str:
    """As "Tue 2026-03-03", or without a start date "Tue, day 1". A lone day has no weekday."""
    weekday = WEEKDAYS[problem.weekday(day)][:3]
    if when := date_of(problem, day):
        return f"{weekday} {when}"
    return f"{weekday}, day {day}" if problem.days > 1 else f"Day {day}"


def times(start: int, minutes: int) -> str:
    """As "22:00-06:00"."""
    return f"{format_clock(start % DAY)}-{format_clock((start + minutes) % DAY)}"


def segment_times(shift: Shift) -> list[str]:
    """Each segment, as "till 08:00-10:00"."""
    return [f"{name} {times(shift.start + offset, minutes)}" for name, offset, minutes in runs(shift)]


def weeks(problem: Problem) -> list[range]:
    """The horizon's days, seven at a time. One day left over joins the last week."""
    return [range(*ends) for ends in pairwise([*range(0, max(problem.days - 1, 1), 7), problem.days])]


def number(value: float | None) -> str:
    """A cost to two decimals, without trailing zeros."""
    return "-" if value is None else f"{round(value, 2) + 0.0:,.2f}".rstrip("0").rstrip(".")


def percent(share: float | None) -> str:
    return "-" if share is None else f"{share:.2%}"


def gap(objective: float, bound: float) -> str:
    """As a share of the cost; or where a bound of 0 or near it makes that say little, in the cost's own unit."""
    distance = max(objective - bound, 0.0)
    if distance > abs(objective) / 2:
        return f"at most {number(distance) if distance >= 0.01 else f'{distance:.2g}'}"
    return percent(distance and distance / abs(objective))


def plural(n: int, noun: str) -> str:
    return f"{n} {noun}{'s' * (n != 1)}"
