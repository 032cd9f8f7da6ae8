"""The days of one row, or of all the rows of a rotation in turn, with their shifts fixed or free."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan
from cpshift.graph.symbols import Bools, Ints
from cpshift.models.duty import Duty
from cpshift.models.linear import Sum, total

Cell = tuple[int, int]  # a row and a day
Weigh = Callable[[Ints, Ints, Ints], Ints | Bools]  # from the types, beginnings and ends of shifts to their weights


class Line:
    """A position counts the days from the first row's day 0, and times are periods from then.

    If the line `is_round`, any position has a cell. `free` lists those of one lap that have a duty.
    """

    def __init__(self, instance: Instance, plan: Plan, rows: Sequence[int], duties: Mapping[Cell, Duty]) -> None:
        self.instance, self.plan, self.rows, self.duties = instance, plan, rows, duties
        self.rules, self.is_round = instance.teams[instance.team_of[rows[0]]].rules, instance.is_round
        self.size = len(rows) * instance.days
        self.free = [position for position in range(self.size) if self.cell(position) in duties]

    def cell(self, position: int) -> Cell:
        member, day = divmod(position % self.size, self.instance.days)
        return self.rows[member], day

    def duty(self, position: int) -> Duty | None:
        return self.duties.get(self.cell(position))

    def idle(self, position: int) -> int:
        """The symbol for no shift."""
        row, day = self.cell(position)
        return int(self.instance.teams[self.instance.team_of[row]].rules.idle[day])

    def symbol(self, position: int) -> int:
        """The plan's."""
        cell = self.cell(position)
        return int(self.plan.kind[cell]) + 1 if self.plan.length[cell] else self.idle(position)

    def shifts(self, position: int) -> tuple[Ints, Ints, Ints]:
        """The types, beginnings and ends of a free day's options, or of a fixed day's shift."""
        if duty := self.duty(position):
            types, starts, lengths = duty.shape.types, duty.shape.starts, duty.shape.lengths
        else:
            row, day = self.cell(position)
            own = slice(day, day + bool(self.plan.length[row, day]))
            types, starts, lengths = (array[row, own] for array in (self.plan.kind, self.plan.start, self.plan.length))
        begins = position * self.instance.day + starts.astype(np.int64)
        return types, begins, begins + lengths

    def count(self, position: int, weigh: Weigh) -> Sum:
        """The weight of the day's shift, or 0 without one."""
        weights, duty = weigh(*self.shifts(position)), self.duty(position)
        return duty.over_options(weights) if duty else total([int(weights.sum())])

    def works(self, position: int) -> Sum:
        duty = self.duty(position)
        return duty.count if duty else total([bool(self.plan.length[self.cell(position)])])
