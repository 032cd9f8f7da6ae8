"""A roster as an iCalendar file, an event for each shift or each part of a split one, in local time."""

import json
import uuid
import warnings
from collections import Counter
from datetime import UTC, date, datetime, time, timedelta

from icalendar import Calendar, Event, Timezone, TimezoneStandard

from cpshift.checker.shift import on_duty, runs
from cpshift.io.layout import segment_times
from cpshift.io.printable import printable
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster

_NAMESPACE = uuid.UUID("0c5e7b0e-5d0b-4a37-9f55-6f1f0d6c2a41")
# Sequence numbers count ticks, and fit iCalendar's 32 bits until 2059.
_EPOCH, _TICK = datetime(2025, 1, 1, tzinfo=UTC), timedelta(seconds=0.5)
_issued: Counter[str] = Counter()  # the last sequence number that this process gave to each calendar


def render(problem: Problem, roster: Roster) -> bytes:
    """An event's id depends on the problem's name, the employee and the date, so a new import updates the old."""
    midnight = datetime.combine(problem.start_date or _coming_monday(), time())
    now = datetime.now(UTC)
    sequence = _next_sequence(problem.name, now)
    calendar = Calendar()
    calendar.add("prodid", "-//cpshift//roster//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", printable(problem.name))
    seen: Counter[str] = Counter()  # a shift may have several parts, and anonymous employees may share a name

    def add_event(who: str, day: int, summary: str, **properties: object) -> None:
        seen[key := json.dumps([problem.name, who, str(midnight.date() + timedelta(day))])] += 1
        event = Event()
        event.add("uid", str(uuid.uuid5(_NAMESPACE, f"{key}{seen[key]}")))
        event.add("dtstamp", now.replace(microsecond=0))
        event.add("sequence", sequence)
        event.add("summary", printable(summary))
        for name, value in properties.items():
            event.add(name, value)
        calendar.add_component(event)

    for shift in roster.shifts:
        summary = f"{shift.employee}: {problem.name}" + (f" ({shift.type})" if shift.type else "")
        segments = [(shift.begins + run.offset, text) for run, text in zip(runs(shift), segment_times(shift))]
        for first, past in on_duty(problem, shift):
            begins, ends = (midnight + timedelta(minutes=minutes) for minutes in (first, past))
            lines = "\n".join(printable(text) for at, text in segments if first <= at < past)
            add_event(
                shift.employee, shift.day, summary, status="CONFIRMED", dtstart=begins, dtend=ends, description=lines
            )
    for who, day in roster.cancelled:
        if 0 <= day < problem.days:
            when, summary = midnight.date() + timedelta(day), f"{who}: {problem.name} (cancelled)"
            add_event(who, day, summary, status="CANCELLED", dtstart=when, transp="TRANSPARENT")
    if not calendar.subcomponents:
        calendar.add_component(_utc())
    return calendar.to_ical()


def _next_sequence(name: str, now: datetime) -> int:
    """By the clock, so that the latest file wins, whether its roster was replanned, edited or solved afresh."""
    _issued[name] = max(_issued[name] + 1, (now - _EPOCH) // _TICK)
    return _issued[name]


def _utc() -> Timezone:
    """A calendar must have a component, and this one shows nowhere."""
    zone, rule = Timezone(), TimezoneStandard()
    zone.add("tzid", "UTC")
    rule.add("dtstart", datetime(1970, 1, 1))
    rule.add("tzoffsetfrom", timedelta(0))
    rule.add("tzoffsetto", timedelta(0))
    zone.add_component(rule)
    return zone


def _coming_monday() -> date:
    monday = date.today() + timedelta(-date.today().weekday() % 7)
    warnings.warn(f"the calendar begins on Monday {monday}; to choose, set `start` under [horizon]", stacklevel=2)
    return monday
