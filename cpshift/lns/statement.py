"""A user's model, restated over the columns of `Slots` with nothing lost: as linear rows, and the rest as it is."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python.cp_model import CpModel
from scipy import sparse

from cpshift.constraints.embedded import Embedded
from cpshift.graph.symbols import Ints
from cpshift.lns.objective import Objective
from cpshift.lns.slots import Slots, within

ENDLESS = 2**62
_BIG_M = 10**6  # an enforced constraint that needs more is left to CP-SAT
_KINDS = [
    "linear", "bool_or", "bool_and", "at_most_one", "exactly_one", "lin_max", "all_diff", "automaton", "bool_xor",
    "circuit", "cumulative", "element", "int_div", "int_mod", "int_prod", "interval", "inverse", "no_overlap",
    "no_overlap_2d", "reservoir", "routes", "table",
]  # fmt: skip


class LinearSystem(NamedTuple):
    """low <= matrix @ columns <= high"""

    matrix: Any
    low: Ints
    high: Ints


class Expression(NamedTuple):
    variables: list[int]
    weights: list[int]
    constant: int = 0


class Maximum(NamedTuple):
    number: int  # of the constraint
    target: Expression
    parts: list[Expression]


class Statement:
    """`linear` and the constraints numbered in `others` together say all that the handles' graphs do not.

    `implied` and `maxima` follow from the others, and `cost` and `constant` count the objective by column.
    """

    def __init__(self, model: CpModel, rows: list[Embedded]) -> None:
        self.model, self.slots = model, (slots := Slots(model, rows))
        self.objective = objective = Objective(model, np.maximum(-slots.low, slots.high))
        self.others: dict[int, str] = {}  # the kind of each
        self.maxima: list[Maximum] = []
        self._exact, self._implied = _Rows(slots), _Rows(slots)
        constraints = model.proto.constraints
        is_outer = np.ones(len(constraints), np.bool_)
        for inner in (inner for row in rows for inner in row.constraints):
            is_outer[inner.start : inner.stop] = False
        for index in np.flatnonzero(is_outer).tolist():
            self._read(index, constraints[index])
        for variable in slots.choices:
            self._choose(variable, slots.domain(variable), [])
        for literal in model.proto.assumptions:
            self._state(_count([literal]), [1, 1], [])
        if objective.domain:
            self._state(Expression(objective.variables.tolist(), objective.counts.tolist()), objective.domain, [])
        counts = np.zeros(len(slots.low), np.int64)
        np.add.at(counts, objective.variables, objective.counts)
        self.cost, self.constant = counts @ slots.matrix, int(counts @ slots.constant)
        ends = (objective.counts * end[objective.variables] for end in (slots.low, slots.high))
        self.least_cost = int(np.minimum(*ends).sum()) if self.cost.any() else self.constant
        self.linear, self.implied = self._exact.system(LinearSystem(*slots.own)), self._implied.system()

    def _read(self, index: int, constraint: Any) -> None:
        kind = next((kind for kind in _KINDS if getattr(constraint, f"has_{kind}")()), "other")
        conditions = list(constraint.enforcement_literal)
        body: Any = getattr(constraint, kind, None)
        is_stated = False
        if kind == "linear":
            is_stated = self._state(_signed(body.vars, body.coeffs), list(body.domain), conditions)
        elif kind == "bool_and":
            literals = list(body.literals)
            for some in [[literal] for literal in literals] if conditions else [literals]:
                self._state(_count(some), [len(some), ENDLESS], conditions)
            is_stated = True
        elif kind in ("bool_or", "at_most_one", "exactly_one"):
            ends = [-ENDLESS if kind == "at_most_one" else 1, ENDLESS if kind == "bool_or" else 1]
            is_stated = self._state(_count(list(body.literals)), ends, conditions)
        elif kind == "lin_max" and not conditions:
            target, *parts = (_signed(part.vars, part.coeffs, part.offset) for part in (body.target, *body.exprs))
            self.maxima.append(Maximum(index, target, parts))
        if not is_stated:
            self.others[index] = kind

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


def _signed(references: Sequence[int], weights: Sequence[int], constant: int = 0) -> Expression:
    """In a sum, a negative reference stands for the variable's opposite."""
    variables, weights = list(references), list(weights)
    if min(variables, default=0) < 0:
        weights = [weight if v >= 0 else -weight for v, weight in zip(variables, weights)]
        variables = [max(v, ~v) for v in variables]
    return Expression(variables, weights, constant)


def _count(literals: list[int]) -> Expression:
    """How many of the literals are true."""
    return _signed(literals, [1] * len(literals), sum(literal < 0 for literal in literals))
