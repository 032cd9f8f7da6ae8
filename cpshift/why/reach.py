"""When each team can be on shift, by the shift types, the opening hours and its own availability alone."""

from typing import NamedTuple

import numpy as np

from cpshift.compiler.day import DayGraph
from cpshift.compiler.forms import names_in
from cpshift.compiler.instance import Instance
from cpshift.compiler.team import Team
from cpshift.graph.symbols import Bools, Ints


class DayReach(NamedTuple):
    """A summary of the shifts open on one day, in periods from its midnight. With no types, there are none."""

    types: tuple[int, ...] = ()
    shortest: int = 0
    longest: int = 0
    earliest_end: int = 0
    latest_start: int = 0
    spans: tuple[tuple[int, int], ...] = ()  # that some shift covers


class Reach:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._graphs: dict[object, DayGraph] = {}
        self._options: dict[DayGraph, tuple[Ints, Ints, Ints]] = {}
        self._windows: dict[DayGraph, list[DayReach]] = {}
        self._known: dict[object, DayReach] = {}

    def options(self, team: Team) -> tuple[Ints, Ints, Ints]:
        """The types, starts and ends of the shifts that the team's rules allow within a day."""
        if (shape := self._graph(team)) not in self._options:
            self._options[shape] = shape.types, shape.starts, shape.starts + shape.lengths
        return self._options[shape]

    def usual_windows(self, team: Team) -> list[DayReach]:
        """One for each day, for a person who is always available."""
        instance, key = self.instance, self._graph(team)
        if key not in self._windows:
            self._windows[key] = [self._window(team, day, instance.closed) for day in range(instance.days)]
        return self._windows[key]

    def windows(self, team: Team) -> list[DayReach]:
        instance, windows = self.instance, self.usual_windows(team)
        if not team.staff.unavailable and not team.rules.ready:
            return windows
        away, windows = instance.time_cost(team) == np.inf, list(windows)
        own = np.flatnonzero(away & ~instance.closed)
        days = {*np.unique(np.append(own, own - instance.longest + 1) // instance.day % instance.days).tolist()}
        for day in days.union(range(min(-(-team.rules.ready // instance.day), instance.days))):
            windows[day] = self._window(team, day, away, team.rules.ready)
        return windows

    def periods(self, day: int, window: DayReach) -> Ints:
        """The periods of the horizon that a day's shifts can cover."""
        spans = [np.zeros(0, np.int64), *(np.arange(*span) for span in window.spans)]
        return (np.concatenate(spans) + day * self.instance.day) % self.instance.periods

    def _graph(self, team: Team) -> DayGraph:
        """With like stretches, one order of the activities allows all the times that any order does."""
        if (key := (team.forms, team.skills, team.no_return)) not in self._graphs:
            alike = len({self.instance.stretches[a] for a in team.skills}) == 1 and not team.has_languages
            self._graphs[key] = self.instance.graph(team, "ordered" if team.no_return and alike else "any")
        return self._graphs[key]

    def _window(self, team: Team, day: int, away: Bools, ready: int = 0) -> DayReach:
        instance, ends = self.instance, self.options(team)[2]
        periods = day * instance.day + np.arange(ends.max(initial=0))
        shut = away[periods % instance.periods] | ((periods >= instance.periods) & (not instance.problem.cyclic))
        offered, soonest = np.isfinite(instance.type_cost(team)[day]), max(ready - day * instance.day, 0)
        if (key := (self._graph(team), shut.tobytes(), offered.tobytes(), soonest)) not in self._known:
            self._known[key] = self._summary(team, shut, offered, soonest)
        return self._known[key]

    def _summary(self, team: Team, shut: Bools, offered: Bools, soonest: int) -> DayReach:
        """A shift with an off-duty break is only known to be on duty at its ends."""
        (types, starts, ends), before = self.options(team), np.append(0, shut.cumsum())
        is_split = np.array(
            [not self.instance.problem.off_duty.isdisjoint(names_in(kind)) for kind in team.types], bool
        )
        is_open = np.where(is_split[types], ~shut[starts] & ~shut[ends - 1], before[starts] == before[ends])
        fits = offered[types] & is_open & (starts >= soonest)
        if not fits.any():
            return DayReach()
        starts, ends = starts[fits], ends[fits]
        covered = (np.bincount(starts, minlength=len(before)) - np.bincount(ends, minlength=len(before))).cumsum() > 0
        edges = np.flatnonzero(np.diff(covered, prepend=False)).tolist()
        extremes = (ends - starts).min(), (ends - starts).max(), ends.min(), starts.max()
        shortest, longest, earliest_end, latest_start = map(int, extremes)
        kinds = tuple(np.flatnonzero(np.bincount(types[fits])).tolist())
        return DayReach(kinds, shortest, longest, earliest_end, latest_start, tuple(zip(edges[::2], edges[1::2])))
