"""A graph and its meters, reduced to plain sums along arcs, in the arrays that the kernels read."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cpshift.graph import kernels
from cpshift.graph.and_or import AndOr
from cpshift.graph.symbols import Floats, Ints
from cpshift.pricing.folding import Folded, Register
from cpshift.pricing.meter import Meter
from cpshift.pricing.penalty import Penalty
from cpshift.pricing.table import EMPTY, END

_SHORT = 7  # positions: a sum that spans no more is folded into the graph
_GROWTH, _SPARE_ARCS = 6, 20_000  # folding may make the graph so many times as large, and so many arcs more
_EXACT = 2**52


class Summed(NamedTuple):
    meter: int
    use: Ints  # by arc, in steps of their greatest common divisor
    penalty: Penalty
    ahead: Floats  # [node]: the least and the most that is used below it


class Sums:
    """The or-nodes count from 2, after the end and the empty word, and the leaves have become slots of their arcs.

    A slot is an arc of the given graph, or after those one of its leaves. `slots[a]` has three: the arc that a copies,
    and the leaves below it or else leaf 0. `extra` is what folded meters charge; `relaxed` lists those left out.
    """

    def __init__(self, graph: AndOr, meters: Sequence[Meter]) -> None:
        self.relaxed: list[int] = []
        self.sums: list[Summed] = []
        self.is_path = graph.is_path
        folded, keys = self._fold(graph, meters)
        self._lay_out(folded, graph.arcs)
        for m, meter in enumerate(meters):
            values = [folded.value(key) for key in keys[m]]
            use = np.r_[meter.use.by_arc(graph.arcs)[folded.origin], 0][: len(self.left)]
            if not meter.peaks and values and values[0]:
                self.extra[values[0][0]] += meter.penalty(values[0][1] + meter.use.constant)
            elif meter.peaks and not (values and all(values)):
                self.relaxed.append(m)
            else:
                for peak, (arcs, heights) in zip(meter.peaks, filter(None, values)):
                    use[arcs] += peak.weight * heights
                use[self.first[-2] :] += meter.use.constant
                self._add(m, use, meter.penalty)

    def _fold(self, graph: AndOr, meters: Sequence[Meter]) -> tuple[Folded, list[range]]:
        """The folded graph, and the keys of each meter's registers."""
        peaks: dict[int, Register] = {}
        short: dict[int, Register] = {}
        keys = []
        for meter in meters:
            begin, found = len(peaks) + len(short), []
            if self.is_path and meter.peaks:
                found = [Register.peak_of(peak.uses, graph.position) for peak in meter.peaks]
                peaks.update(enumerate(filter(None, found), begin) if all(found) else ())
            elif self.is_path and len(meter.use.arcs) and np.ptp(graph.position[meter.use.arcs]) < _SHORT:
                short[begin] = Register.sum_of(meter.use, graph.position)
            keys.append(range(begin, len(peaks) + len(short)))
        folded = Folded(graph)
        for registers in peaks, short:
            folded.add(registers, _GROWTH * graph.arcs + _SPARE_ARCS)
        return folded, keys

    def _lay_out(self, folded: Folded, arcs: int) -> None:
        graph = folded.graph
        children = np.stack([graph.left, graph.right])
        inner = children >= graph.leaves
        self.slots = np.column_stack([folded.origin, *(arcs + np.where(inner, 0, children))])
        left, right = np.sort(np.where(inner, children - graph.leaves + 2, EMPTY), axis=0)
        first = np.r_[0, 0, graph.first[graph.leaves :]]
        if self.is_path:
            right[right == EMPTY] = END
        else:  # a new root joins the old one to the end
            left, right = np.r_[left, END], np.r_[right, len(first) - 2]
            first, self.slots = np.r_[first, graph.arcs + 1], np.vstack([self.slots, [arcs] * 3])
        self.first, self.left, self.right = (column.astype(np.int32) for column in (first, left, right))
        self.extra = np.zeros(len(self.left))

    def _add(self, meter: int, use: Ints, penalty: Penalty) -> None:
        step = max(int(np.gcd.reduce(use)), 1)
        use = use // step
        ahead = np.column_stack([self.least(use), -self.least(-use)])
        if np.abs(ahead).max() >= _EXACT:
            self.relaxed.append(meter)
            return
        low, high = map(int, ahead[-1])
        penalty = penalty.counted_in(step).within(low, high)
        if penalty.low > penalty.high:
            self.extra[:] = math.inf
        elif (penalty.low, penalty.high) == (low, high) and not penalty.hinges:
            self.extra += float(penalty.slope) * use
            self.extra[self.first[-2] :] += float(penalty.constant)
        else:
            self.sums.append(Summed(meter, use, penalty, ahead))

    def least(self, amounts: Ints) -> Floats:
        """The least sum of the amounts below each node."""
        value = np.zeros(len(self.first) - 1)
        kernels.inside(self.first, self.left, self.right, amounts.astype(np.float64), 2, len(value), value)
        return value
