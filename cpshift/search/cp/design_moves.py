"""Di Gaspero et al.'s moves on a plan of pooled duties, and a quick estimate of what each is worth.

A *shift* here is a team, a type, a start and a length; its duties are the plan's cells that have them.
"""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan, cover
from cpshift.graph.symbols import Floats
from cpshift.models.shapes import shape_of

Cell = tuple[int, int]  # row and day
_SMOOTHING = 45  # minutes over which breaks can even out the cover


class Times(NamedTuple):
    team: int
    kind: int
    start: int
    length: int


Move = dict[Cell, Times | None]  # the new shift of each duty touched, or None to drop it


class Design:
    """A plan's shifts without their breaks, and random legal moves on them. `legal` is a cache for all designs."""

    def __init__(self, instance: Instance, plan: Plan, legal: dict[Cell, dict[Times, None]]) -> None:
        self.instance, self._legal = instance, legal
        self.times: dict[Cell, Times] = {}
        self.duties: dict[Times, list[Cell]] = {}
        worked = float(cover(instance, plan).sum())
        self._working = worked / plan.length.sum() if worked else 1.0  # the share of a shift
        width = max(_SMOOTHING // instance.problem.period, 1) if self._working < 1 else 1
        self._window, self._prices = (
            np.full(width, 1 / width),
            (instance.under.mean(axis=0), instance.over.mean(axis=0)),
        )
        self._gap = instance.demand.sum(axis=0).astype(np.float64)
        cells = [(row, day) for row, day in np.argwhere(plan.length).tolist()]
        columns = plan.kind, plan.start, plan.length
        self.apply({c: Times(int(instance.team_of[c[0]]), *(int(column[c]) for column in columns)) for c in cells})

    def apply(self, move: Move) -> None:
        self._gap = self._gap_after(move)
        self._cost = self._deviation(self._gap)
        self.times = {cell: times for cell, times in (self.times | move).items() if times}
        self.duties = defaultdict(list)
        for cell, times in self.times.items():
            self.duties[times].append(cell)
        self.shifts = list(self.duties)
        self._heads = Counter(times[2:] for times in self.times.values())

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
        idle = [row for row in self.instance.teams[times.team].rows if (row, day) not in self.times]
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
        start, length = (round(mean) for mean in np.mean([self.times[cell][2:] for cell in cells], axis=0))
        return self._moved(cells, one._replace(start=start, length=length))

    def estimate(self, move: Move) -> float:
        """The change in cost, if every duty had its breaks spread evenly over its length."""
        heads = self._heads + Counter(times[2:] for times in move.values() if times)
        heads -= Counter(self.times[cell][2:] for cell in move if cell in self.times)
        opened = (len(heads) - len(self._heads)) * self.instance.setup_cost
        return self._deviation(self._gap_after(move)) - self._cost + opened

    def _gap_after(self, move: Move) -> Floats:
        gap = self._gap.copy()
        for cell, new in move.items():
            for times, sign in ((self.times.get(cell), 1), (new, -1)):
                if times:
                    begin = cell[1] * self.instance.day + times.start
                    gap[begin : begin + times.length] += sign * self._working
                    gap[: max(begin + times.length - len(gap), 0)] += sign * self._working
        return gap

    def _deviation(self, gap: Floats) -> float:
        smooth = np.convolve(gap, self._window, "same")[: len(gap)]
        return float(self._prices[0] @ np.maximum(smooth, 0) + self._prices[1] @ np.maximum(-smooth, 0))

    def _shift(self, rng: np.random.Generator) -> Times:
        return self.shifts[rng.integers(len(self.shifts))]

    def _moved(self, cells: list[Cell], times: Times) -> Move:
        if any(self.instance.team_of[row] != times.team or times not in self.legal(times.team, d) for row, d in cells):
            return {}
        return {cell: times for cell in cells if self.times.get(cell) != times}
