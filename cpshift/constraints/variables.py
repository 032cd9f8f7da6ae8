"""The user's variables, checked before anything is added to their model."""

from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python.cp_model import CpModel, CpSolver, CpSolverSolutionCallback, IntVar, LinearExpr
from ortools.sat.python.cp_model_helper import FlatIntExpr

from cpshift.errors import InputError

Solution = CpSolver | CpSolverSolutionCallback
Hint = dict[int, int]  # the value of each variable, by its index in the model


class Term(NamedTuple):
    """factor * variable + offset: a variable, a literal or its negation, or without a variable a constant."""

    variable: IntVar | None
    factor: int
    offset: int

    @property
    def expression(self) -> Any:
        return self.offset if self.variable is None else self.factor * self.variable + self.offset

    @property
    def bounds(self) -> tuple[int, int]:
        domain = [0] if self.variable is None else list(self.variable.proto.domain)
        ends = self.factor * domain[0] + self.offset, self.factor * domain[-1] + self.offset
        return min(ends), max(ends)

    def allows(self, value: int) -> bool:
        if self.variable is None:
            return value == self.offset
        own, rest = divmod(value - self.offset, self.factor)
        return not rest and abs(own) < 2**63 and self.variable.domain.contains(own)

    def hint(self, value: int) -> Hint:
        return {} if self.variable is None else {self.variable.index: (value - self.offset) // self.factor}

    def as_variable(self, model: CpModel) -> IntVar:
        """The variable itself if this is nothing more, or else one that equals it."""
        if self.variable is None:
            return model.new_constant(self.offset)
        if (self.factor, self.offset) == (1, 0):
            return self.variable
        equal = model.new_int_var(*self.bounds, "")
        model.add(equal == self.expression)
        return equal


def check_model(model: CpModel) -> None:
    if not isinstance(model, CpModel):
        raise InputError(f"model must be a cp_model.CpModel, not {type(model).__name__}")


def solved(solver: Solution | None) -> Solution:
    """None is what `improve` leaves without a solution."""
    if solver is None:
        raise InputError("solver is None: the search found no solution")
    return solver


def solution_values(solver: Solution, last: IntVar | int) -> Any:
    """The value of each variable by its index. Without this check, CP-SAT would make values up."""
    response = solver.response_proto
    values = response.solution
    if isinstance(solver, CpSolverSolutionCallback):  # its response is a copy, which the field does not keep alive
        values = list(values)
    if len(values) <= (last if isinstance(last, int) else last.index):
        raise InputError("solver holds no solution of this model")
    return values


def read_term(model: CpModel, value: Any, argument: str) -> Term:
    if isinstance(value, Integral | np.bool_) and abs(int(value)) < 2**62:
        return Term(None, 0, int(value))
    flat = FlatIntExpr(value) if isinstance(value, LinearExpr) and value.is_integer() else None
    if flat is None or len(flat.vars) > 1:
        raise InputError(f"{argument} must be an integer, or one integer variable of the model, not {value!r}")
    if not flat.vars:
        return Term(None, 0, flat.offset)
    if flat.vars[0].model_proto is not model.proto:
        raise InputError(f"{argument} is a variable of another model")
    return Term(flat.vars[0], flat.coeffs[0], flat.offset)


def read_literal(model: CpModel, value: Any, argument: str) -> Term:
    term = read_term(model, value, argument)
    if not {*term.bounds} <= {0, 1}:
        raise InputError(f"{argument} must be a literal, but ranges over {term.bounds}")
    return term
