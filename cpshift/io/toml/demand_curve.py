"""An activity's demand in every minute, and how much of it the horizon cannot hold."""

from collections.abc import Iterator

import numpy as np

from cpshift.graph.symbols import Floats
from cpshift.io.toml.calendar import Calendar
from cpshift.problem.rules import DAY


class Curve:
    def __init__(self, calendar: Calendar, combine: np.ufunc = np.add) -> None:
        self.calendar, self.combine = calendar, combine
        self.heads = np.zeros(calendar.days * DAY)
        self.before = self.after = 0.0  # person-minutes that are lost at each end

    def add(self, start: int, end: int, heads: float) -> None:
        for first, past in self.calendar.clip(start, end):
            self.heads[first:past] = self.combine(self.heads[first:past], heads)
        self.after += heads * self.calendar.overrun(start, end)

    def peaks(self) -> Floats:
        """The highest demand in each period."""
        return self.heads.reshape(-1, self.calendar.period).max(axis=1)

    def losses(self) -> Iterator[str]:
        if self.before:
            yield f"has rows from before the horizon that reach into it: {_left_out(self.before)}; date them on day 0"
        if self.after:
            fix = "add a day without demand of its own" + ", or set `cyclic = true`" * (not self.calendar.cyclic)
            yield f"runs past the horizon's last midnight: {_left_out(self.after)}; to staff them, {fix}"


def _left_out(minutes: float) -> str:
    return f"{round(minutes / 60, 2):g} person-hours are left out"
