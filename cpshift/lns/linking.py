"""From a model's statement to rows and links: what DP keeps, what prices keep, and what is left to CP-SAT."""

import hashlib
from collections import defaultdict
from collections.abc import Mapping
from itertools import compress
from typing import Any

import numpy as np
from scipy import sparse

from cpshift.finding.constraint import Expression
from cpshift.graph.graph import Graph
from cpshift.graph.symbols import Ints
from cpshift.lns.curves import CostCurve, penalty_below
from cpshift.lns.presolve import Form, Presolve
from cpshift.lns.statement import Statement
from cpshift.pricing.linked import Free, Linked, Links, Row
from cpshift.pricing.meter import Meter, Peak, Use
from cpshift.pricing.penalty import Penalty
from cpshift.pricing.pricer import Pricer

_RESOURCES = 48  # of one row; the rest of its own constraints become links
Link = tuple[Form, Penalty]


class Linking:
    """`linked` is a relaxation of the model. `resources` counts the constraints that went into the rows, and
    `relaxed` has the kind of each, by its index, that is not stated in full."""

    def __init__(self, statement: Statement, fixed: Mapping[int, int] | None = None) -> None:
        """`fixed` has a value for some free variables' columns, which makes `linked` a restriction as well."""
        self._statement, self._slots = statement, (slots := statement.slots)
        low = np.r_[np.zeros(slots.first[-1], np.int64), slots.low[slots.free]]
        high = np.r_[np.repeat(slots.most, np.diff(slots.first)), slots.high[slots.free]]
        for column, value in (fixed or {}).items():
            low[column] = high[column] = value
        self._presolve = presolve = Presolve(int(slots.first[-1]), low, high, statement.cost, statement.constant)
        self._peaks: dict[int, tuple[int, list[Form]]] = {}  # by the target's column: its row, and its parts
        self._pricers: dict[bytes, Pricer] = {}
        self._kinds: dict[bytes, int] = {}
        self.resources = 0
        presolve.add_system(statement.linear)
        presolve.add_system(statement.implied)
        presolve.substitute()
        maxima = self._forms([[maximum.target, *maximum.parts] for maximum in statement.maxima])
        targets = [self._add_maximum(*forms) for forms in maxima]
        curves = self._forms([[curve.target, curve.argument] for curve in statement.curves])
        exact = [curve.number for curve, forms in zip(statement.curves, curves) if self._add_curve(curve, *forms)]
        presolve.eliminate(self._peaks)
        priced = [self._price(r, own) for r, own in enumerate(self._private())]
        self._release_peaks()
        gone = [column is not None and column not in presolve.cost for column in targets]
        stated = {maximum.number for maximum in compress(statement.maxima, gone)} | set(exact)
        self.relaxed = {index: kind for index, kind in statement.others.items() if index not in stated}
        self.linked = self._assemble(priced)

    def _forms(self, groups: list[list[Expression]]) -> list[list[Form]]:
        """The expressions of each group, over the columns."""
        sums = [expression for group in groups for expression in group]
        weights = np.array([weight for one in sums for weight in one.weights], np.int64)
        variables = np.array([variable for one in sums for variable in one.variables], np.int64)
        stops = np.cumsum([0, *(len(one.variables) for one in sums)])
        given = sparse.csr_array((weights, variables, stops), (len(sums), len(self._slots.low)))
        matrix, constants = (given @ self._slots.matrix).sorted_indices(), (given @ self._slots.constant).tolist()
        forms = (
            self._presolve.resolved(Form(matrix.indices[a:b].astype(np.int64), matrix.data[a:b], one.constant + more))
            for one, more, a, b in zip(sums, constants, matrix.indptr, matrix.indptr[1:])
        )
        return [[next(forms) for _ in group] for group in groups]

    def _add_curve(self, curve: CostCurve, target: Form, argument: Form) -> bool:
        """Move the target's cost to the argument. Returns whether that says all that the constraint does."""
        presolve = self._presolve
        column = int(target.columns[0]) if target.weights.tolist() == [1] and not target.constant else None
        if column is None or column not in presolve.cost or presolve.is_used(column):
            return False
        points = [(x, presolve.cost[column] * y) for x, y in curve.points]
        penalty = penalty_below(points)
        presolve.cost[column] = 0
        presolve.add_penalty(argument, penalty)
        return len(points) == penalty.high - penalty.low + 1 and all(penalty.at(x) == y for x, y in points)

    def _add_maximum(self, target: Form, *parts: Form) -> int | None:
        """Make it a peak of one row, or else keep that it is at least each part. Returns the target's column."""
        presolve, is_plain = self._presolve, target.weights.tolist() == [1] and not target.constant
        column = int(target.columns[0]) if is_plain and target.columns[0] >= presolve.first_free else None
        if column is not None and column not in self._peaks and (r := self._peak_row(column, parts)) is not None:
            self._peaks[column] = r, list(parts)
            presolve.add(target, slope=presolve.cost[column])
            presolve.cost[column] = 0
        else:
            for part in parts:
                presolve.add(target.plus(part, -1), low=0)
        return column

    def _peak_row(self, column: int, parts: tuple[Form, ...]) -> int | None:
        """The row at whose positions the parts lie, one at each, if the target's domain has room for any word."""
        slots, presolve = self._slots, self._presolve
        rows = {r for part in parts for r in slots.row_of(part.columns).tolist()}
        if len(rows) != 1 or (r := rows.pop()) == len(slots.rows) or slots.most[r] != 1:
            return None
        graph = slots.rows[r].graph
        if not graph.is_path or (not slots.least[r] and max(part.constant for part in parts)):
            return None
        for part in parts:
            local = part.columns - slots.first[r]
            arcs, leaves = local[local < graph.arcs], local[local >= graph.arcs] - graph.arcs
            if len({*graph.position[arcs].tolist(), *graph.start[leaves].tolist()}) > 1 or len(arcs) * len(leaves):
                return None
        least = max(part.constant + part.weights.min(initial=0) for part in parts)
        most = max(part.constant + part.weights.max(initial=0) for part in parts)
        return r if presolve.low[column] <= least and most <= presolve.high[column] else None

    def _private(self) -> list[list[Link]]:
        """For each row of at most one word, the links that bind no other."""
        slots, own = self._slots, defaultdict(list)
        for form, penalty in self._presolve.links.values():
            free = form.columns[(split := form.columns.searchsorted(slots.first[-1])) :].tolist()
            rows = {*slots.row_of(form.columns[[0, split - 1]] if split else []).tolist()}
            rows |= {self._peaks[column][0] if column in self._peaks else -1 for column in free}
            if len(rows) == 1 and (r := rows.pop()) >= 0 and slots.most[r] == 1:
                own[r].append((form, penalty))
        # Priced sums and long ones gain most from the DP; the others are often redundant, and do well as links.
        for links in own.values():
            if len(links) > _RESOURCES:
                links.sort(key=lambda link: (not link[1].hinges, -len(link[0].columns)))
        return [own[r][:_RESOURCES] for r in range(len(slots.rows))]

    def _price(self, r: int, own: list[Link]) -> tuple[Pricer, float]:
        """A row's pricer, with those of its own links that it can keep; and what they cost if it has no word."""
        row, first = self._slots.rows[r], self._slots.first[r]
        parts = [[self._peaks[c][1] for c in form.columns.tolist() if c in self._peaks] for form, _ in own]
        shapes = [
            [penalty, *(x for f in [form, *(part for peak in peaks for part in peak)] for x in self._local(f, first))]
            for (form, penalty), peaks in zip(own, parts)
        ]
        key = _digest(*_arrays(row.graph), len(row.laps), *(x for shape in shapes for x in (len(shape), *shape)))
        if key not in self._pricers:
            meters = [self._meter(r, *link) for link in own]
            self._pricers[key] = Pricer(row.graph, meters + [lap.meter() for lap in row.laps])
        pricer = self._pricers[key]
        kept = [link for m, link in enumerate(own) if m not in pricer.relaxed]
        for form, _ in kept:
            del self._presolve.links[form.key]
        self.resources += len(kept)
        return pricer, float(sum(penalty.at(0) for _, penalty in kept))

    def _local(self, form: Form, first: int) -> tuple[Ints, Ints, int]:
        return form.columns[form.columns < self._presolve.first_free] - first, form.weights, form.constant

    def _meter(self, r: int, form: Form, penalty: Penalty) -> Meter:
        graph = self._slots.rows[r].graph

        def use(of: Form) -> Use:
            slots, weights, constant = self._local(of, self._slots.first[r])
            amounts = np.zeros(graph.arcs + graph.nodes, np.int64)
            amounts[slots] = weights[: len(slots)]
            below = amounts[graph.arcs :]
            return Use.of(amounts[: graph.arcs] + below[graph.left] + below[graph.right], constant)

        terms = zip(form.columns.tolist(), form.weights.tolist())
        peaks = (Peak(tuple(map(use, self._peaks[c][1])), weight) for c, weight in terms if c in self._peaks)
        return Meter(use(form), penalty, tuple(peaks))

    def _release_peaks(self) -> None:
        """A peak that still stands in a link is a free variable there, and at least each of its parts."""
        presolve = self._presolve
        linked = {c for form, _ in presolve.links.values() for c in form.columns[form.columns >= presolve.first_free]}
        for column, (_, parts) in self._peaks.items():
            if column not in linked:
                del presolve.cost[column]
            for part in parts if column in linked else ():
                presolve.add(Form(np.array([column]), np.ones(1, np.int64)).plus(part, -1), low=0)

    def _assemble(self, priced: list[tuple[Pricer, float]]) -> Linked:
        slots, presolve = self._slots, self._presolve
        forms, penalties = [link[0] for link in presolve.links.values()], [link[1] for link in presolve.links.values()]
        weights, columns = (np.concatenate([np.zeros(0, np.int64), *(form[k] for form in forms)]) for k in (1, 0))
        stops = np.cumsum([0, *(len(form.columns) for form in forms)])
        by_column = sparse.csr_array((weights.astype(float), columns, stops), (len(forms), slots.columns)).T.tocsr()
        rows = []
        for r, (pricer, idle) in enumerate(priced):
            own = slice(slots.first[r], slots.first[r + 1])
            cost, entries = np.where(presolve.banned[own], np.inf, self._statement.cost[own]), by_column[own]
            cost[pricer.graph.arcs] = 0
            counts = max(int(slots.least[r]), idle == np.inf), int(slots.most[r])
            idle = idle if counts[0] < counts[1] else 0.0
            key = _digest(id(pricer), cost, entries.indptr, entries.indices, entries.data, counts, idle)
            rows.append(Row(pricer, cost, entries, *counts, idle, self._kinds.setdefault(key, len(self._kinds))))
        self.free_columns = free = np.array(list(presolve.cost), np.int64)
        self.free_variables: list[int] = slots.free[free - slots.first[-1]].tolist()
        costs = np.array(list(presolve.cost.values()), np.float64)
        variables = Free(presolve.low[free].astype(float), presolve.high[free].astype(float), costs, by_column[free])
        units = np.array([np.median(np.abs(form.weights)) for form in forms])
        return Linked(rows, Links.of(penalties, units), variables, float(presolve.constant), presolve.is_infeasible)


def _arrays(graph: Graph) -> tuple[Any, ...]:
    return graph.n, graph.leaves, graph.label, graph.start, graph.length, graph.first, graph.left, graph.right


def _digest(*parts: Any) -> bytes:
    digest = hashlib.sha256()
    for part in parts:
        data = part.tobytes() if isinstance(part, np.ndarray) else repr(part).encode()
        digest.update(b"%d:" % len(data) + data)
    return digest.digest()
