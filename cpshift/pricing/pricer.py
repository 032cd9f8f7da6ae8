"""The cheapest word of a graph under meters, again and again for new costs.

The two sums that most need it are dimensions of a table. Any others are priced into the arcs, so that the table gives
a bound, and a beam search that the table guides keeps them exactly.
"""

import math
import threading
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from cpshift.graph import kernels
from cpshift.graph.and_or import AndOr
from cpshift.graph.symbols import Floats, Ints
from cpshift.pricing import beam, table
from cpshift.pricing.meter import Meter
from cpshift.pricing.sums import Summed, Sums
from cpshift.pricing.table import BOX, EMPTY, END, HIGH, LOW, PLACE

WIDTH = 16  # of a beam that looks for a good word, and for no proof
CELLS = 16_000_000  # the largest table, at 8 bytes a cell
_LABELS = 20_000_000  # the most words of memory for a beam
_NOTHING = np.zeros(0, np.int64)


class Priced(NamedTuple):
    """The best word found, as the slots that it takes, and what no word costs less than. Either may be infinite."""

    cost: float
    bound: float
    slots: Ints = _NOTHING
    penalty: float = 0.0  # the meters' part of the cost


class _Scratch(threading.local):
    def __init__(self) -> None:
        self._arrays: dict[str, Any] = {}

    def get(self, name: str, size: int, dtype: Any = np.float64) -> Any:
        if len(array := self._arrays.get(name, ())) < max(size, 1):
            array = self._arrays[name] = np.empty(size + size // 4 + 1, dtype)
        return array[:size]


_scratch = _Scratch()


class Pricer:
    """Costs are given by slot: one for each arc of the graph, and then one for each leaf, with 0 for leaf 0.

    `work` limits the steps for one table. `relaxed` lists the meters that are ignored, because no method here can keep
    them: peaks that would not fold, and on a grammar all peaks, and the sums that the table has no room for.
    """

    def __init__(self, graph: AndOr, meters: Sequence[Meter] = (), work: float = 3e7) -> None:
        self.graph, self._sums = graph, (sums := Sums(graph, meters))
        self._first, self._left, self._right, self._nodes = sums.first, sums.left, sums.right, len(sums.first) - 1
        self._tabled = self._choose(work)
        others = [other for other in sums.sums if not any(other is chosen for chosen in self._tabled)]
        self._others = others if sums.is_path else []
        self.relaxed = sorted(sums.relaxed + ([] if sums.is_path else [other.meter for other in others]))
        self._arrange()
        del self._sums

    def multipliers(self) -> Floats:
        """A price for each sum outside the table, and below it its last step. `cheapest` improves them in place."""
        return np.zeros((2, len(self._others)))

    def _choose(self, work: float) -> list[Summed]:
        """The widest sum that fits, which a price would guide worst, and beside it the narrowest."""
        fitting = [one for one in self._sums.sums if self._fits([one], work)]
        if not fitting:
            return []
        inner = max(fitting, key=lambda one: (one.penalty.low > one.ahead[-1, 0], one.penalty.high - one.ahead[-1, 0]))
        rest = sorted((one for one in fitting if one is not inner), key=lambda o: o.penalty.high - o.ahead[-1, 0])
        return [inner, *[outer for outer in rest[:1] if self._fits([inner, outer], work)]]

    def _fits(self, sums: list[Summed], work: float) -> bool:
        if math.prod(one.penalty.high - one.penalty.low + 1 for one in sums) > CELLS:
            return False
        use, twin = self._columns(sums), np.zeros(len(self._left), np.bool_)
        box, *_ = self._boxes(self._ends(sums), use, twin, np.zeros(len(self._left)))
        sizes = np.maximum(box[:, HIGH : HIGH + 2] - box[:, LOW : LOW + 2] + 1.0, 0).prod(axis=1)
        steps = sizes[self._left] * np.minimum(sizes[self._right], np.repeat(sizes, np.diff(self._first)))
        return bool(sizes.sum() <= CELLS and steps.sum() <= work)

    def _columns(self, tabled: list[Summed], others: Sequence[Summed] = ()) -> Ints:
        unused = [np.zeros(len(self._left), np.int64)] * (2 - len(tabled))
        return np.column_stack([*(one.use for one in tabled), *unused, *(one.use for one in others)])

    @staticmethod
    def _ends(tabled: list[Summed]) -> Ints:
        """The boxes of the end and of the empty word."""
        ends = np.zeros((2, BOX), np.int64)
        ends[END, PLACE] = 1
        for d, one in enumerate(tabled):
            ends[END, LOW + d], ends[END, HIGH + d] = -one.penalty.high, -one.penalty.low
        return ends

    def _arrange(self) -> None:
        """Put twins next to each other, and keep only what the kernels read."""
        sums, use = self._sums, self._columns(self._tabled, self._others)
        keys = np.stack([*use.T[:2], self._left, self._right, np.repeat(np.arange(self._nodes), np.diff(self._first))])
        order = np.lexsort(keys)
        self._twin = np.r_[(np.diff(keys[:, order]) == 0).all(axis=0), False]
        self._left, self._right, self._use = self._left[order], self._right[order], use[order]
        self._slots, self._extra = sums.slots[order].astype(np.uint32), sums.extra[order]
        self._end_boxes, self._is_plain = self._ends(self._tabled), not self._tabled
        rows = [one.penalty(np.arange(one.penalty.high, one.penalty.low - 1, -1)) for one in self._tabled]
        self._end_cells = np.r_[0.0, np.add.outer(*[0.0, 0.0, *rows[::-1]][-2:]).ravel()]
        if self._is_plain:
            self._plain_boxes = np.zeros((self._nodes, BOX), np.int64)
            self._plain_boxes[:, PLACE] = np.arange(self._nodes)
        self._penalties = [one.penalty for one in self._others]
        if self._others:
            self._other_use = self._use[:, 2:].T.astype(np.float64)
            self._ahead = np.stack([one.ahead for one in self._others], axis=1)
            self._shapes = np.zeros((len(self._others), beam.HINGES + 2 * max(len(p.hinges) for p in self._penalties)))
            for row, p in zip(self._shapes, self._penalties):
                values = [p.low, p.high, p.constant, p.slope, 0, *(x for hinge in p.hinges for x in hinge)]
                row[: len(values)] = values
        self._tabled, self._degree = [], int(np.diff(self._first).max())

    def _boxes(self, ends: Ints, use: Ints, twin: Any, own: Floats) -> tuple[Ints, Ints, Floats, int]:
        box = _scratch.get("box", self._nodes * BOX, np.int64).reshape(-1, BOX)
        live, paid = _scratch.get("live", len(own), np.int32), _scratch.get("paid", len(own))
        box[:2] = ends
        table.reach(self._first, self._left, self._right, use, twin, own, box, live, paid)
        return box, live, paid, table.narrow(self._left, self._right, use, self._nodes, box, live)

    def cheapest(
        self, cost: Floats, multipliers: Floats | None = None, width: int = WIDTH, below: float = math.inf
    ) -> Priced:
        """The cheapest word, if it costs less than `below`.

        With sums outside the table, its proof may need better multipliers or a wider beam.
        """
        own = _scratch.get("own", len(self._extra))
        table.arc_costs(self._slots, self._extra, cost, own)
        if multipliers is None:
            multipliers = self.multipliers()
        if self._others and multipliers[0].any():
            own += multipliers[0] @ self._other_use
        box, values, least = self._table(own)
        if least == math.inf or (least >= below and not self._others):
            return Priced(math.inf, least)
        found = _scratch.get("found", 4 * self._nodes, np.int64).reshape(-1, 4)
        arcs = found[: table.trace(self._first, self._left, self._right, self._use, own, box, values, found), 3]
        bound = least
        if self._others:
            least, bound, arcs = self._search(own, box, values, least, arcs, multipliers, width, below)
        if least >= below:
            return Priced(math.inf, bound)
        slots = self._slots[arcs].ravel()
        return Priced(least, bound, slots, least - float(cost[slots].sum()))

    def _table(self, own: Floats) -> tuple[Ints, Floats, float]:
        """The boxes, the table, and the least cost at the root."""
        if self._is_plain:
            values = _scratch.get("table", self._nodes)
            values[END] = values[EMPTY] = 0.0
            kernels.inside(self._first, self._left, self._right, own, 2, self._nodes, values)
            return self._plain_boxes, values, float(values[-1])
        box, live, paid, size = self._boxes(self._end_boxes, self._use, self._twin, own)
        values = _scratch.get("table", size)
        values.fill(math.inf)
        values[: len(self._end_cells)] = self._end_cells
        table.fill(self._left, self._right, self._use, self._nodes, box, live, paid, values)
        return box, values, float(values[box[-1, PLACE]]) if box[-1, LOW] == 0 else math.inf

    def _search(
        self, own: Floats, box: Ints, values: Floats, least: float, arcs: Ints, multipliers: Floats, width: int,
        below: float,
    ) -> tuple[float, float, Ints]:  # fmt: skip
        """Keep the sums outside the table, where the table's own word does not prove to be the best."""
        totals, tilts = self._use[arcs, 2:].sum(axis=0).tolist(), multipliers[0].tolist()
        wanted = [p.cheapest_total(tilt) for p, tilt in zip(self._penalties, tilts)]
        cost, relaxed = (
            least + float(sum(p.at(s) - tilt * s for p, tilt, s in zip(self._penalties, tilts, chosen)))
            for chosen in (totals, wanted)
        )
        if cost <= relaxed + 1e-13 * abs(relaxed):
            return cost, cost, arcs
        if below <= relaxed:
            return math.inf, relaxed, arcs
        cost, shapes = min(cost, below), self._shapes.copy()
        shapes[:, beam.SLOPE] -= multipliers[0]
        shapes[:, beam.BEST] = wanted
        width = max(min(width, _LABELS // (self._use.shape[1] + 5) // (self.graph.n + 2 * self._degree)), 1)
        candidates = width * self._degree + 1
        size, columns = width * self.graph.n + candidates + 1, beam.TOTALS + self._use.shape[1]
        labels = _scratch.get("labels", size * columns, np.int64).reshape(size, columns)
        costs = _scratch.get("costs", 2 * size).reshape(size, 2)
        seen = _scratch.get("seen", 2 << candidates.bit_length(), np.int64)
        label, dropped = beam.beam(
            self._first, self._right, self._use, own, box, values, self._ahead, shapes, cost, width, labels, costs, seen
        )
        if label >= 0:
            cost, arcs = float(costs[label, beam.BOUND]), np.empty(self.graph.n, np.int64)
            for t in range(self.graph.n):
                arcs[t], label = labels[label, beam.ARC], labels[label, beam.PARENT]
        if dropped < cost:
            gap = cost - relaxed if cost < math.inf else np.abs(own[own < math.inf]).mean() * self.graph.n + 1e-9
            self._step(multipliers, totals, gap)
        return cost, min(cost, dropped), arcs

    def _step(self, multipliers: Floats, totals: list[int], gap: float) -> None:
        """Move each multiplier along its subgradient, by a step that grows until it has to turn back.

        No step is longer than would close the gap, or passes a slope of the penalty, where the subgradient jumps.
        """
        for m, (p, total, (old, last)) in enumerate(zip(self._penalties, totals, multipliers.T.tolist())):
            slack = total - min(max(total, p.cheapest_total(old)), p.cheapest_total(math.nextafter(old, math.inf)))
            if slack:
                longest = gap / abs(slack)
                step = abs(last) * (1.5 if last * slack > 0 else 0.5) if last else longest / 8
                step = math.copysign(min(max(step, longest / 200), longest), slack)
                passed = [slope for slope in p.slopes if (slope - old) * (slope - old - step) < 0]
                multipliers[:, m] = passed[0 if slack > 0 else -1] if passed else old + step, step
