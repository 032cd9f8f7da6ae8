"""The cost of cover as pieces of straight lines, and the cells as rows of an LP."""

import numpy as np

from cpshift.compiler.instance import Instance
from cpshift.graph.symbols import Floats, Ints
from cpshift.search.bounds.program import LinearProgram

_CHORDS = 8  # of a squared cost; beyond them it goes on straight
_FLOOR = 1e3  # the price of a missed floor, in units of the problem's scale


def pieces(instance: Instance) -> tuple[Floats, Floats]:
    """[piece, activity, period]: the slope and the length of each, upward from 0. The first is under the floor."""
    crowd = sum(map(instance.heads, instance.teams)) * (instance.reach // instance.day + 1) * ~instance.barred
    chords, squared = _CHORDS if instance.squared.any() else 1, instance.squared[:, None]
    slopes = [-instance.under - _FLOOR * instance.scale, -instance.under, 0 * instance.under]
    slopes += [instance.over + squared * (2 * k + 1) for k in range(chords)]
    lengths = [instance.floor, instance.demand - instance.floor, instance.enough - instance.demand]
    lengths += [*[(squared > 0) & ~instance.barred] * (chords - 1), crowd]
    return np.array(slopes), np.array(lengths, np.float64)


class CellRows:
    """A cell's row holds the change in cover from the period before, so a run touches two rows however long."""

    def __init__(self, instance: Instance, lp: LinearProgram) -> None:
        change = np.diff(instance.demand, prepend=0, axis=1)
        self._lp, self._periods, self._rows = lp, instance.periods, lp.add_rows(change, change).reshape(change.shape)
        for k, (slope, length) in enumerate(zip(*pieces(instance))):
            a, t = np.nonzero(length)
            self.add_runs(lp.add_columns(np.abs(slope[a, t]), 0, length[a, t]), a, t, t + 1, 1 if k < 2 else -1)

    def add_runs(self, columns: Ints, activity: Ints, begin: Ints, end: Ints, sign: int = 1) -> None:
        """Each column covers an activity from one period until another, which may lie round the cycle."""
        periods, rows = self._periods, self._rows
        while len(columns):
            begin, end = begin % periods, end - begin // periods * periods
            self._lp.add_entries(rows[activity, begin], columns, sign)
            self._lp.add_entries(rows[activity[end < periods], end[end < periods]], columns[end < periods], -sign)
            columns, activity, end = (array[end > periods] for array in (columns, activity, end))
            begin = np.full(len(columns), periods)

    def worth(self, duals: Floats) -> Floats:
        """Of one more at work in each cell."""
        return -np.diff(duals[self._rows], append=0, axis=1)
