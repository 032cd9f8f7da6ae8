"""A user's model, restated over the columns of `Slots` with nothing lost: as linear rows, and the rest as it is."""

from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python.cp_model import CpModel
from scipy import sparse

from cpshift.finding.constraint import ENDLESS, Expression, PlainConstraint
from cpshift.finding.rows import FoundRows
from cpshift.graph.symbols import Ints
from cpshift.lns.curves import CostCurve, curve_of
from cpshift.lns.slots import Slots, Words, within

_BIG_M = 10**6  # an enforced constraint that needs more is left to CP-SAT


class LinearSystem(NamedTuple):
    """low <= matrix @ columns <= high"""

    matrix: Any
    low: Ints
    high: Ints


class Maximum(NamedTuple):
    number: int  # of the constraint
    target: Expression
    parts: list[Expression]


class Statement:
    """`linear` and the constraints numbered in `others` together say all that the rows' graphs do not.

    `implied`, `maxima` and `curves` follow from the others, and `cost` and `constant` count the objective by column.
    """

    def __init__(self, model: CpModel, found: FoundRows) -> None:
        self.model, self.reading = model, found.rest
        self.slots = slots = Slots(found.rest, found.rows)
        self.others: dict[int, str] = {}  # the kind of each
        self.maxima: list[Maximum] = []
        self.curves: list[CostCurve] = []
        self._exact, self._implied = _Rows(slots), _Rows(slots)
        for constraint in self.reading.constraints:
            if not self._read(constraint):
                self.others[constraint.number] = constraint.kind
        for variable in slots.choices:
            self._choose(variable, slots.domain(variable), [])
        costs = np.where(slots.is_hidden, 0, self.reading.costs)
        self.cost, self.constant = costs @ slots.matrix, self.reading.constant + int(costs @ slots.constant)
        for row, first in zip(slots.rows, slots.first.tolist()):
            if row.arc_costs is not None:
                self.cost[first : first + row.graph.arcs] += row.arc_costs
            if banned := [len(slots.low) + first + slot for slot in row.banned]:
                self._exact.add(Expression(banned, [1] * len(banned)), -ENDLESS, 0)
        self.linear, self.implied = self._exact.system(LinearSystem(*slots.own)), self._implied.system()

    def values(self, words: Words, free: Ints) -> Ints:
        """The value of each of the model's variables."""
        slots = self.slots
        values = slots.matrix @ slots.vector(words, free) + slots.constant
        for row, own in zip(slots.rows, words):
            row.complete(own, values)
        for complete in reversed(self.reading.completions):
            complete(values)
        return values

    def _read(self, constraint: PlainConstraint) -> bool:
        """Returns whether the constraint is stated in full."""
        if constraint.form == "linear":
            return self._state(constraint.expressions[0], list(constraint.data), list(constraint.conditions))
        if constraint.form == "lin_max" and not constraint.conditions:
            target, *parts = constraint.expressions
            self.maxima.append(Maximum(constraint.number, target, parts))
        elif curve := curve_of(constraint, self.reading):
            self.curves.append(curve)
        return False

    def _state(self, sum_: Expression, domain: list[int], conditions: list[int]) -> bool:
        """State that a sum lies in a domain while the conditions hold. Returns whether nothing was lost."""
        variables, weights, constant = sum_
        if len(variables) == 1 and variables[0] in self.slots.choices and domain:
            self._choose(variables[0], domain, conditions, weights[0], constant)
            return True
        if not conditions and len(domain) == 2:
            self._exact.add(sum_, *domain)
            return True
        ends = [sorted((w * int(self.slots.low[v]), w * int(self.slots.high[v]))) for v, w in zip(variables, weights)]
        least, most = (constant + sum(pair[side] for pair in ends) for side in (0, 1))
        pieces = [(max(a, least), min(b, most)) for a, b in zip(domain[::2], domain[1::2]) if a <= most and b >= least]
        failing = _count([~literal for literal in conditions])
        if not pieces:
            self._exact.add(failing, 1, ENDLESS)
            return True
        rows, (low, high) = self._exact if len(pieces) == 1 else self._implied, (pieces[0][0], pieces[-1][1])
        if conditions and max(low - least, most - high) > _BIG_M:
            return False
        for big, bounds in ((low - least, (low, ENDLESS)), (high - most, (-ENDLESS, high))):
            if big:
                eased = weights + [big * weight for weight in failing.weights], constant + big * failing.constant
                rows.add(Expression(variables + failing.variables, *eased), *bounds)
        return len(pieces) == 1

    def _choose(self, variable: int, domain: list[int], conditions: list[int], factor: int = 1, plus: int = 0) -> None:
        """A domain for an integer of `xs` is a clause on its symbols."""
        columns, values = self.slots.choices[variable]
        if len(outside := columns[~within(factor * values + plus, domain)]):
            holding = _count(conditions)
            slots = (len(self.slots.low) + outside).tolist()
            clause = Expression(holding.variables + slots, holding.weights + [1] * len(slots), holding.constant)
            self._exact.add(clause, -ENDLESS, len(conditions))


class _Rows:
    """Linear rows over the model's variables, and numbered after those, the columns themselves."""

    def __init__(self, slots: Slots) -> None:
        self._slots = slots
        self._variables: list[int] = []
        self._weights: list[int] = []
        self._ends: list[tuple[int, int, int]] = []

    def add(self, sum_: Expression, low: int, high: int) -> None:
        self._variables += sum_.variables
        self._weights += sum_.weights
        low, high = (
            end - sum_.constant if abs(end) < ENDLESS else max(min(end, ENDLESS), -ENDLESS) for end in (low, high)
        )
        self._ends.append((len(self._variables), low, high))

    def system(self, *more: LinearSystem) -> LinearSystem:
        slots, n = self._slots, len(self._slots.low)
        stops, low, high = np.array(self._ends, np.int64).reshape(-1, 3).T
        entries = np.array(self._weights, np.int64), np.array(self._variables, np.int64), np.r_[0, stops]
        given = sparse.csr_array(entries, (len(stops), n + slots.columns))
        shift = given[:, :n] @ slots.constant
        low, high = (np.where(np.abs(end) < ENDLESS, end - shift, end) for end in (low, high))
        matrices, lows, highs = zip(LinearSystem(given[:, :n] @ slots.matrix + given[:, n:], low, high), *more)
        matrix = sparse.vstack(matrices, "csr")
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        return LinearSystem(matrix, np.concatenate(lows), np.concatenate(highs))


def _count(literals: list[int]) -> Expression:
    """How many of the literals are true."""
    weights = [1 if literal >= 0 else -1 for literal in literals]
    return Expression([max(literal, ~literal) for literal in literals], weights, weights.count(-1))
