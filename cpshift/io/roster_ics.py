"""A roster as an iCalendar file, an event a shift, in local time."""

import json
import uuid
import warnings
from collections import Counter
from datetime import UTC, date, datetime, time, timedelta

from icalendar import Calendar, Event

from cpshift.io.layout import segment_times
from cpshift.io.printable import printable
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster

_NAMESPACE = uuid.UUID("0c5e7b0e-5d0b-4a37-9f55-6f1f0d6c2a41")


def render(problem: Problem, roster: Roster) -> bytes:
    """An event's id depends on the problem's name, the employee and the date, so a new import updates the old."""
    midnight = datetime.combine(problem.start_date or _coming_monday(), time())
    now = datetime.now(UTC).replace(microsecond=0)
    calendar = Calendar()
    calendar.add("prodid", "-//cpshift//roster//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", printable(problem.name))
    seen: Counter[str] = Counter()  # anonymous employees may share a name
    for shift in roster.shifts:
        begins = midnight + timedelta(minutes=shift.begins)
        seen[key := json.dumps([problem.name, shift.employee, str(begins.date())])] += 1
        event = Event()
        event.add("uid", str(uuid.uuid5(_NAMESPACE, f"{key}{seen[key]}")))
        event.add("dtstamp", now)
        event.add("dtstart", begins)
        event.add("dtend", begins + timedelta(minutes=shift.length))
        event.add("summary", printable(f"{shift.employee}: {problem.name}"))
        event.add("description", "\n".join(map(printable, segment_times(shift))))
        calendar.add_component(event)
    return calendar.to_ical()


def _coming_monday() -> date:
    monday = date.today() + timedelta(-date.today().weekday() % 7)
    warnings.warn(f"the calendar begins on Monday {monday}; to choose, set `start` under [horizon]", stacklevel=2)
    return monday
