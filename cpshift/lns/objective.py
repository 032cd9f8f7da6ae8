"""A model's objective as a sum of whole numbers to minimize, whatever its sense and the size of its costs."""

import math
from copy import copy
from fractions import Fraction
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import CpModel

from cpshift import scaling
from cpshift.graph.symbols import Ints
from cpshift.lns.progress import Progress

_CP_SAT_PRECISION = 1e-6


def array(field: Any, dtype: Any = np.int64) -> Any:
    """A repeated field of a model or a response."""
    return np.fromiter(field, dtype, len(field))


class Objective:
    """The user's objective is `offset` + `unit` * the sum of `counts` times `variables`, within `error`.

    The search compares these counts, so that no tolerance, its own or CP-SAT's, can take a small cost for none.
    """

    def __init__(self, model: CpModel) -> None:
        proto = model.proto
        self.variables, self.counts = np.zeros((2, 0), np.int64)
        self.unit, self.offset, self.error, self.domain = Fraction(1), 0.0, 0.0, []
        self.step = 1  # what one count adds to an objective in integers, before its scaling
        self._is_floating = proto.has_floating_point_objective()
        if self._is_floating:
            floating = proto.floating_point_objective
            sign, self.offset = -1 if floating.maximize else 1, floating.offset
            self.variables, amounts = array(floating.vars), array(floating.coeffs, np.float64)
            most = _sizes(model, self.variables)
            self.counts, unit, self.error = scaling.in_units(sign * amounts, most)
            self.unit = sign * unit
        elif proto.has_objective():
            whole, self.domain = proto.objective, list(proto.objective.domain)
            references, counts = array(whole.vars), array(whole.coeffs)
            self.variables, self.counts = np.maximum(references, ~references), np.where(references < 0, -counts, counts)
            self.step = step = 1 if self.domain else max(int(np.gcd.reduce(self.counts)), 1)
            factor = whole.scaling_factor or 1.0
            self.counts, self.unit, self.offset = self.counts // step, Fraction(factor) * step, factor * whole.offset

    def count(self, values: Ints) -> int:
        return int(self.counts @ values[self.variables])

    def value(self, count: float) -> float:
        return float(self.unit * Fraction(count) + Fraction(self.offset))

    def in_counts(self) -> "Objective":
        """That of the model that `counting` makes."""
        counted = copy(self)
        counted.unit, counted.offset, counted.error, counted._is_floating = Fraction(1), 0.0, 0.0, False
        return counted

    def count_below(self, bound: float) -> float | None:
        """What no solution counts less than, given CP-SAT's bound in the user's unit."""
        if not math.isfinite(bound):
            return None
        noise = 4e-16 * (abs(bound) + abs(self.offset)) + self.error
        if self._is_floating:  # CP-SAT has rounded it in a way of its own
            noise += _CP_SAT_PRECISION * (1 + abs(bound))
        return float((Fraction(bound) - Fraction(self.offset)) / self.unit) - noise / abs(self.unit)

    def shown(self, progress: Progress) -> Progress:
        """Progress in the user's unit. Unless the error is negligible, the bound allows for it."""
        seconds, cost, bound = progress
        if bound is not None and not self.is_exact_at(bound):
            bound -= self.error / abs(self.unit)
        return Progress(seconds, *(None if count is None else self.value(count) for count in (cost, bound)))

    def is_exact_at(self, count: float) -> bool:
        return not self.error or (math.isfinite(count) and self.error <= 1e-10 * abs(self.value(count)))


def set_objective(model: CpModel, variables: Ints, counts: Ints) -> None:
    if counts.any():
        model.proto.objective.vars.extend(variables[counts != 0].tolist())
        model.proto.objective.coeffs.extend(counts[counts != 0].tolist())


def counting(model: CpModel, objective: Objective) -> CpModel:
    """A copy of the model that minimizes the objective's counts."""
    counted = model.clone()
    counted.clear_objective()
    set_objective(counted, objective.variables, objective.counts)
    if objective.domain:
        counted.proto.objective.domain.extend(objective.domain)
    return counted


def _sizes(model: CpModel, variables: Ints) -> Ints:
    return np.array([max(map(abs, model.proto.variables[v].domain)) for v in variables.tolist()], np.int64)
