"""Rosters."""

from dataclasses import dataclass, field
from typing import NamedTuple

from cpshift.lns.progress import Earnings, Progress, Status
from cpshift.problem.rules import DAY


class Segment(NamedTuple):
    """An unbroken run of one activity or break."""

    name: str
    minutes: int


@dataclass(frozen=True)
class Shift:
    employee: str
    day: int
    start: int  # minutes after that day's midnight
    segments: tuple[Segment, ...]
    type: str | None = None  # None: any shift type that it fits

    @property
    def length(self) -> int:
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

    status: Status
    objective: float | None
    bound: float | None
    shifts: tuple[Shift, ...]
    message: str = ""
    progress: tuple[Progress, ...] = ()
    neighbourhoods: tuple[Earnings, ...] = ()
    changes: int | None = None  # after replanning: the employee-days that differ; their cost is not in `objective`
    absent: tuple[tuple[str, int], ...] = ()  # after replanning: the (employee, day) pairs excused
    cancelled: tuple[tuple[str, int], ...] = ()  # and those that had a shift in some earlier roster, and lost it
    days: int | None = field(default=None, compare=False)  # of its horizon, where a file states that

    @property
    def gap(self) -> float | None:
        """The distance from the cost down to the bound, as a share of the cost."""
        if self.objective is None or self.bound is None:
            return None
        return max(self.objective - self.bound, 0.0) / abs(self.objective) if self.objective else 0.0
