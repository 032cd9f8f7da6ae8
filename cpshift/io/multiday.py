"""The multi-day problems of Qu and Curtois."""

from functools import cache
from pathlib import Path

import numpy as np

from cpshift import limits
from cpshift.errors import InputError
from cpshift.io.sections import Sections, whole
from cpshift.problem.clock import format_moment, parse_minutes
from cpshift.problem.problem import Activity, Problem, Staff
from cpshift.problem.rules import DAY, UNBOUNDED, Contract, Limit, Quota, ShiftType

PERIOD, OPENS = 15, 6 * 60
_STARTS = {
    "midnight": Limit(0, 0),
    "morning": Limit(360, 600),
    "afternoon": Limit(840, 1080),
    "night": Limit(1200, 1425),
}
_SHIFTS = tuple(ShiftType(name, Limit(6 * 60, 10 * 60), start) for name, start in _STARTS.items())
_FIELDS = {
    "HORIZON": ["days"],
    "TASKS": ["tasks"],
    "STAFF": ["id", "least minutes", "most minutes"],
    "COVER": ["day", "time", "task", "min", "max"],
}


def read_multiday(text: str, path: Path) -> Problem:
    """The file's days run from 06:00 to 06:00, so the Problem has one calendar day more, closed at both ends."""
    sections = Sections(_FIELDS)
    try:
        sections.split(text)
        days = sections.number("HORIZON", limits.DAYS - 1)
        tasks = tuple(str(a + 1) for a in range(sections.number("TASKS", limits.ACTIVITIES)))
        minutes = np.arange(0, (days + 1) * DAY, PERIOD)
        limits.refuse_above(limits.CELLS, len(minutes) * len(tasks), "periods times tasks")
        closed = (minutes < OPENS) | (minutes >= days * DAY + OPENS)
        staff = _staff(sections, days + 1, tasks)
        low, high = _cover(sections, len(tasks), closed)
    except InputError as error:
        raise InputError(f"{path}, line {sections.line}: {error}") from None
    free, never = np.zeros(len(closed)), np.zeros_like(closed)
    activities = tuple(
        Activity(name, low[a], high[a], low[a], never, free, free, free, over_squared=1.0, stretch=Limit(60))
        for a, name in enumerate(tasks)
    )
    return Problem(path.stem, days + 1, PERIOD, activities, staff, closed)


def _staff(sections: Sections, days: int, tasks: tuple[str, ...]) -> tuple[Staff, ...]:
    @cache
    def contract(least: int, most: int) -> Contract:
        hours = Quota("hours", "minutes", tuple(range(days)), Limit(least, most))
        return Contract(f"{least} to {most} minutes", _SHIFTS, (hours,), max_consecutive_days=5, min_rest=14 * 60)

    staff: dict[str, Staff] = {}
    for name, low, high in sections.rows("STAFF"):
        if not name or name in staff:
            raise InputError(f"the employee {name!r} is given twice" if name else "an employee has no id")
        least = whole(low, "the least minutes", 0, UNBOUNDED)
        staff[name] = Staff(name, contract(least, whole(high, "the most minutes", least, UNBOUNDED)), tasks)
        limits.refuse_above(limits.STAFF, len(staff), "staff")
    return tuple(staff.values())


def _cover(sections: Sections, tasks: int, closed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The least and the most cover, indexed [task, period]."""
    low, high = np.zeros((2, tasks, len(closed)), dtype=np.int64)
    given = np.tile(closed, (tasks, 1))
    start_of = cache(_start)
    for day, span, task, least, most in sections.rows("COVER"):
        t = ((whole(day, "the day", 1, len(closed) * PERIOD // DAY) - 1) * DAY + start_of(span)) // PERIOD
        a = whole(task, "the task", 1, tasks) - 1
        if given[a, t]:
            raise InputError(f"day {day}, {span} is " + ("outside the horizon" if closed[t] else "given twice"))
        given[a, t] = True
        low[a, t] = needed = whole(least, "the least cover", 0, limits.HEADS)
        high[a, t] = whole(most, "the most cover", needed, UNBOUNDED)
    if not given.all():
        t, a = np.argwhere(~given.T)[0]
        moment = format_moment(int(t) * PERIOD + DAY)
        raise InputError(f"SECTION_COVER has no row for task {a + 1} at {moment}; is the file cut short?")
    return low, high


def _start(span: str) -> int:
    first, _, last = span.partition("-")
    start = parse_minutes(first)
    if start % PERIOD or start >= DAY or not last or (parse_minutes(last) - start) % DAY != PERIOD:
        raise InputError(f"{span!r} is not a quarter of an hour such as 06:00-06:15")
    return start
