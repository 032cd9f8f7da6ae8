"""Di Gaspero et al.'s moves on a plan of pooled duties, and a quick estimate of what each is worth.

A *shift* here is a team, a type, a start and a length; its duties are the plan's cells that have them.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from cpshift.graph.symbols import Floats
from cpshift.models.shapes import shape_of
from cpshift.problem.compiler.instance import Instance
from cpshift.problem.compiler.plan import Plan, cover

Cell = tuple[int, int]  # row and day
_SMOOTHING = 45  # minutes over which breaks can even out the cover


class Times(NamedTuple):
    team: int
    kind: int
    start: int
    length: int


Move = dict[Cell, Times | None]  # the new shift of each duty touched, or None to drop it


class Design:
    """One plan's shifts, and random legal moves on them. `legal[team, day]` is shared between plans."""

    def __init__(self, instance: Instance, plan: Plan, legal: dict[Cell, dict[Times, None]]) -> None:
        self.instance, self.plan, self._legal = instance, plan, legal
        self.duties: dict[Times, list[Cell]] = defaultdict(list)
        for row, day in np.argwhere(plan.length).tolist():
            self.duties[self.times(row, day)].append((row, day))
        self.shifts = list(self.duties)
        at_work = cover(instance, plan).sum(axis=0)
        self._working = at_work.sum() / plan.length.sum() if self.shifts else 1.0  # the share of a shift
        self._gap = (instance.demand.sum(axis=0) - at_work).astype(np.float64)
        self._window = max(_SMOOTHING // instance.problem.period, 1) if self._working < 1 else 1
        self._prices = instance.under.mean(axis=0), instance.over.mean(axis=0)
        self._cost = self._deviation(self._gap)

    def times(self, row: int, day: int) -> Times:
        plan = self.plan
        return Times(int(self.instance.team_of[row]), *(int(a[row, day]) for a in (plan.kind, plan.start, plan.length)))

    def legal(self, team: int, day: int) -> dict[Times, None]:
        if (team, day) not in self._legal:
            shape = shape_of(self.instance, self.instance.teams[team], day)
            columns = (column.tolist() for column in (shape.types, shape.starts, shape.lengths))
            self._legal[team, day] = dict.fromkeys(Times(team, *times) for times in zip(*columns))
        return self._legal[team, day]

    def change_staff(self, rng: np.random.Generator) -> Move:
        """One duty fewer, one more, or one moved to another shift. Now and then the shift is a new one."""
        day, choice = int(rng.integers(self.instance.days)), rng.random()
        if self.shifts and choice < 0.6:
            cells = self.duties[self._shift(rng)]
            cell = cells[rng.integers(len(cells))]
            return {cell: None} if choice < 0.25 else self._moved([cell], self._shift(rng))
        if self.shifts and choice < 0.93:
            times = self._shift(rng)
        elif inactive := list(self.legal(int(rng.integers(len(self.instance.teams))), day)):
            times = inactive[rng.integers(len(inactive))]
        else:
            return {}
        idle = [row for row in self.instance.teams[times.team].rows if not self.plan.length[row, day]]
        return self._moved([(idle[rng.integers(len(idle))], day)], times) if idle else {}

    def resize(self, rng: np.random.Generator) -> Move:
        """A shift's start, its end or both move by some periods."""
        if not self.shifts:
            return {}
        times = self._shift(rng)
        step = int(rng.choice([-1, 1]) * rng.geometric(min(self.instance.problem.period / 25, 0.8)))
        left, right = ((1, 0), (0, 1), (1, 1))[rng.integers(3)]
        start, length = times.start + left * step, times.length + (right - left) * step
        return self._moved(self.duties[times], times._replace(start=start, length=length))

    def merge(self, rng: np.random.Generator) -> Move:
        """Two shifts become one, with the times of their average duty."""
        if len(self.shifts) < 2:
            return {}
        one = self._shift(rng)
        others = [times for times in self.shifts if times != one and times.team == one.team] or [one]
        other = min(others, key=lambda t: (abs(t.start - one.start) + abs(t.length - one.length)) * rng.uniform(1, 2))
        cells = list(dict.fromkeys(self.duties[one] + self.duties[other]))
        start, length = (round(np.mean([a[cell] for cell in cells])) for a in (self.plan.start, self.plan.length))
        return self._moved(cells, one._replace(start=start, length=length))

    def estimate(self, move: Move) -> float:
        """The change in cost, if each duty touched had its breaks spread evenly over its length."""
        gap, heads = self._gap.copy(), defaultdict[tuple[int, int], int](int)
        for times, cells in self.duties.items():
            heads[times[2:]] += len(cells)
        before = len(heads)
        for (row, day), new in move.items():
            for times, sign in ((self.times(row, day), -1), (new, 1)):
                if times and times.length:
                    heads[times[2:]] += sign
                    periods = (day * self.instance.day + times.start + np.arange(times.length)) % len(gap)
                    gap[periods] -= sign * self._working
        opened = sum(count > 0 for count in heads.values()) - before
        return self._deviation(gap) - self._cost + opened * self.instance.problem.distinct_shift_cost

    def _deviation(self, gap: Floats) -> float:
        smooth = np.convolve(gap, np.full(self._window, 1 / self._window), "same")[: len(gap)]
        return float(self._prices[0] @ np.maximum(smooth, 0) + self._prices[1] @ np.maximum(-smooth, 0))

    def _shift(self, rng: np.random.Generator) -> Times:
        return self.shifts[rng.integers(len(self.shifts))]

    def _moved(self, cells: list[Cell], times: Times) -> Move:
        if any(self.instance.team_of[row] != times.team or times not in self.legal(times.team, d) for row, d in cells):
            return {}
        return {cell: times for cell in cells if self.times(*cell) != times}
