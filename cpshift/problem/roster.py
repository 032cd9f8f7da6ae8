"""Rosters."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any, NamedTuple

from cpshift.lns.progress import Earnings, Progress, Status
from cpshift.problem.clock import format_clock
from cpshift.problem.html_table import people_by_days
from cpshift.problem.rules import DAY


class Segment(NamedTuple):
    """An unbroken run of one activity or break."""

    name: str
    minutes: int


@dataclass(frozen=True)
class Shift:
    """One person's work and breaks on one day."""

    employee: str
    day: int  #: The day on which it starts, from 0.
    start: int  #: In minutes after that day's midnight.
    segments: tuple[Segment, ...]
    type: str | None = None  #: Its shift type. None stands for any that it fits.

    @property
    def length(self) -> int:
        """In minutes, breaks included."""
        return sum(segment.minutes for segment in self.segments)

    @property
    def begins(self) -> int:
        """The start, in minutes from day 0."""
        return self.day * DAY + self.start

    @property
    def ends(self) -> int:
        """The end, in minutes from day 0."""
        return self.begins + self.length


@dataclass(frozen=True)
class Roster:
    """The result of a search. Without a legal roster, `shifts` is empty, `objective` None and `message` says why."""

    status: Status  #: `optimal` (proved, to 0.01%), `feasible`, `infeasible` (proved) or `unknown`.
    objective: float | None  #: The cost.
    bound: float | None  #: No legal roster costs less.
    shifts: tuple[Shift, ...]
    message: str = ""
    progress: tuple[Progress, ...] = ()  #: Each improvement.
    neighbourhoods: tuple[Earnings, ...] = ()  #: What each earned.
    changes: int | None = None  #: After replanning, the employee-days that differ. Their cost is not in `objective`.
    absent: tuple[tuple[str, int], ...] = ()  #: After replanning, the (employee, day) pairs excused.
    cancelled: tuple[tuple[str, int], ...] = ()  #: The pairs that had a shift in some earlier roster, and lost it.
    days: int | None = field(default=None, compare=False)  #: Of its horizon, where a file states that.
    start_date: date | None = field(default=None, compare=False, kw_only=True)  #: Of day 0, likewise.
    #: The days before day 0 that its grid had. They are history for `check`, `explain` and `replan`.
    lead_in: "Roster | None" = field(default=None, compare=False, kw_only=True, repr=False)

    @property
    def gap(self) -> float | None:
        """The distance from the cost down to the bound, as a share of the cost."""
        if self.objective is None or self.bound is None:
            return None
        return max(self.objective - self.bound, 0.0) / abs(self.objective) if self.objective else 0.0

    def records(self, start: date | None = None) -> list[dict[str, Any]]:
        """A dict for each activity and break of each shift, as a data frame or `csv.DictWriter` takes them.

        The keys are `employee`, `day`, `start` and `end` (as `"08:30"`), `minutes`, `activity` and `shift_type`.
        With `start`, the date of day 0, there is a `date` too. Past midnight a record keeps its shift's day.
        """
        records = []
        for shift in self.shifts:
            whose = {"employee": shift.employee, "day": shift.day}
            whose |= {"date": start + timedelta(shift.day)} if start else {}
            time = shift.start
            for name, minutes in shift.segments:
                when = {"start": _clock(time), "end": _clock(time := time + minutes), "minutes": minutes}
                records.append(whose | when | {"activity": name, "shift_type": shift.type})
        return records

    def _repr_html_(self) -> str:
        cells: dict[str, dict[int, str]] = {}
        for shift in self.shifts:
            own, times = cells.setdefault(shift.employee, {}), f"{_clock(shift.start)}-{_clock(shift.ends)}"
            own[shift.day] = " ".join(filter(None, [own.get(shift.day), shift.type, times]))
        for who, day in self.absent:
            cells.setdefault(who, {}).setdefault(day, "absent")
        figures = {"cost": self.objective, "bound": self.bound}
        caption = [self.status, *(f"{name} {value:,.10g}" for name, value in figures.items() if value is not None)]
        days = self.days or 1 + max((day for own in cells.values() for day in own), default=0)
        return people_by_days(", ".join(caption) + f": {self.message}" * bool(self.message), cells, days)


def _clock(minutes: int) -> str:
    return format_clock(minutes % DAY)
