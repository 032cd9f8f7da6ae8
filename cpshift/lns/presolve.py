"""Linear rows over columns, simplified until the user's auxiliary variables have become prices.

A shortage, a surplus or an excess that stands in one row is the price of missing that row, and a variable that an
equation defines is replaced by its definition. Every step keeps all solutions, at no more than their cost.
"""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from cpshift.finding.constraint import ENDLESS
from cpshift.graph.symbols import Bools, Ints
from cpshift.lns.statement import LinearSystem
from cpshift.pricing.penalty import Number, Penalty

Key = tuple[bytes, bytes]
_FILL = 200_000  # the most terms that replacing one variable may add


class Form(NamedTuple):
    """A weighted sum of distinct columns, in order, and a constant."""

    columns: Ints
    weights: Ints
    constant: int = 0

    @property
    def key(self) -> Key:
        return self.columns.tobytes(), self.weights.tobytes()

    def plus(self, other: "Form", times: int) -> "Form":
        columns, at = np.unique(np.concatenate([self.columns, other.columns]), return_inverse=True)
        weights = np.zeros(len(columns), np.int64)
        np.add.at(weights, at, np.concatenate([self.weights, times * other.weights]))
        return Form(columns[weights != 0], weights[weights != 0], self.constant + times * other.constant)

    def split(self, column: int) -> tuple["Form", int]:
        """The form without a column, and that column's weight."""
        rest = self.columns != column
        return Form(self.columns[rest], self.weights[rest], self.constant), int(self.weights[~rest].sum())


class Presolve:
    """`links` holds each distinct form once, with its penalty. Columns from `first_free` on are free variables."""

    def __init__(self, first_free: int, low: Ints, high: Ints, cost: Ints, constant: int) -> None:
        self.first_free, self.low, self.high = first_free, low, high
        self.cost = {column: int(cost[column]) for column in range(first_free, len(low))}  # of those still free
        self.constant: Number = constant
        self.links: dict[Key, tuple[Form, Penalty]] = {}
        self.is_infeasible = False
        self.banned: Bools = high == 0
        self.banned[first_free:] = False
        self._uses: dict[int, dict[Key, None]] = defaultdict(dict)
        self._definitions: dict[int, Form] = {}

    def add_system(self, system: LinearSystem) -> None:
        """Rows that hold some slots at 0 are many, so they are taken all at once."""
        matrix, low, high = system
        row = np.repeat(np.arange(len(low)), np.diff(matrix.indptr))

        def none(entries: Bools) -> Bools:
            return np.bincount(row[entries], minlength=len(low)) == 0

        no_gain, no_loss = none(matrix.data > 0), none(matrix.data < 0)
        bans = none(matrix.indices >= self.first_free) & (low <= 0) & (high >= 0)
        bans &= (no_loss & (high == 0)) | (no_gain & (low == 0)) | (no_gain & no_loss)
        self.banned[matrix.indices[bans[row]]] = True
        for k in np.flatnonzero(~bans).tolist():
            entries = slice(matrix.indptr[k], matrix.indptr[k + 1])
            self.add(Form(matrix.indices[entries].astype(np.int64), matrix.data[entries]), int(low[k]), int(high[k]))

    def add(self, form: Form, low: int = -ENDLESS, high: int = ENDLESS, slope: Number = 0) -> None:
        self.add_penalty(form, Penalty(low, high, 0, slope))

    def resolved(self, form: Form) -> Form:
        """The form without banned slots, and with definitions in place of their variables."""
        if (banned := self.banned[form.columns]).any():
            form = Form(form.columns[~banned], form.weights[~banned], form.constant)
        for column in self._free(form):
            if column in self._definitions:
                rest, weight = form.split(column)
                form = rest.plus(self._definitions[column], weight)
        return form

    def _free(self, form: Form) -> list[int]:
        return form.columns[form.columns.searchsorted(self.first_free) :].tolist()

    def _range(self, form: Form) -> tuple[int, int]:
        ends = self.low[form.columns] * form.weights.astype(float), self.high[form.columns] * form.weights.astype(float)
        low, high = np.minimum(*ends).sum(), np.maximum(*ends).sum()
        return (int(low), int(high)) if np.abs(ends).sum() < 2**52 else (-ENDLESS, ENDLESS)

    def add_penalty(self, form: Form, penalty: Penalty) -> None:
        if len(form.columns):
            step = int(np.gcd.reduce(form.weights)) * (1 if form.weights[0] > 0 else -1)
            form, penalty = Form(form.columns, form.weights // step), penalty.shifted(form.constant).counted_in(step)
        else:
            form, penalty = form._replace(constant=0), penalty.shifted(form.constant)
        if form.key in self.links:
            penalty += self._remove(form.key)[1]
        penalty = penalty.within(*(natural := self._range(form)))
        free, binds = self._free(form), (penalty.low, penalty.high) != natural
        if penalty.low > penalty.high:
            self.is_infeasible = True
        elif len(form.columns) and (
            penalty.hinges or penalty.slope or (binds and (len(free), len(form.columns)) != (1, 1))
        ):
            self._keep(form, penalty, free)
        else:
            self.constant += penalty.constant
            if binds:
                self.low[free[0]], self.high[free[0]] = penalty.low, penalty.high

    def _keep(self, form: Form, penalty: Penalty, free: list[int]) -> None:
        self.links[key := form.key] = form, penalty
        for column in free:
            self._uses[column][key] = None

    def _remove(self, key: Key) -> tuple[Form, Penalty]:
        for column in self._free(self.links[key][0]):
            del self._uses[column][key]
        return self.links.pop(key)

    def substitute(self) -> None:
        """Replace each variable that is fixed, or that an equation gives in terms of slots alone."""
        waiting = list(self.cost)
        for column in waiting:
            if column in self._definitions or (found := self._definition(column)) is None:
                continue
            own, self._definitions[column] = found
            for key in [key for key in self._uses[column] if key != own]:
                form, penalty = self._remove(key)
                self.add_penalty(form := self.resolved(form), penalty)
                waiting += free if len(free := self._free(form)) == 1 else ()

    def _definition(self, column: int) -> tuple[Key | None, Form] | None:
        if self.low[column] == self.high[column]:
            return None, Form(np.zeros(0, np.int64), np.zeros(0, np.int64), int(self.low[column]))
        for key in self._uses[column]:
            form, penalty = self.links[key]
            if penalty.low == penalty.high and self._free(form) == [column] and abs(sign := int(form.weights[-1])) == 1:
                definition = Form(form.columns[:-1], -sign * form.weights[:-1], sign * penalty.low)
                return (key, definition) if len(form.columns) * len(self._uses[column]) <= _FILL else None
        return None

    def eliminate(self, kept: Collection[int]) -> None:
        """Turn slack variables, other than those kept, into penalties."""
        waiting = [column for column in self.cost if column not in kept]
        for column in waiting:
            if column not in self.cost or column in kept:
                continue
            alone = Form(np.array([column]), np.ones(1, np.int64)).key
            shared = [key for key in self._uses[column] if key != alone]
            own = Penalty(int(self.low[column]), int(self.high[column]), 0, self.cost[column])
            if alone in self.links:
                own += self.links[alone][1]
            if own.low > own.high or (len(shared) > 1 and not self._splits(column, shared, own)):
                continue
            del self.cost[column]
            if alone in self.links:
                self._remove(alone)
            self.constant += (1 - len(shared)) * own.at(own.cheapest_total())
            for form, penalty in [self._remove(key) for key in shared]:
                rest, weight = form.split(column)
                self.add_penalty(rest, penalty.eased(own.times(weight)))
                waiting += free if len(free := self._free(rest)) <= 2 else ()

    def is_used(self, column: int) -> bool:
        return bool(self._uses[column])

    def _splits(self, column: int, keys: list[Key], own: Penalty) -> bool:
        """Whether a variable is the distance of one sum from a range, so that each side may have a copy of its own."""
        if len(keys) != 2 or own.slope < 0 or not (own.slope or own.hinges):
            return False
        found = []
        for key in keys:
            form, penalty = self.links[key]
            found.append((*form.split(column), penalty, self._range(form)))
        (same, down, under, lowest), (rest, up, over, highest) = sorted(found, key=lambda side: side[1])
        least = own.low
        return (
            rest.key == same.key
            and down < 0 < up
            and not (under.hinges or under.slope or over.hinges or over.slope)
            and under.low <= lowest[0]
            and over.high >= highest[1]
            and over.low - up * least <= under.high - down * least
        )
