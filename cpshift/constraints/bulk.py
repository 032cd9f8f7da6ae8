"""Variables and linear constraints by their indices, for models too large to build from expressions."""

from collections.abc import Sequence

from ortools.sat.python.cp_model import CpModel


def add_variables(model: CpModel, count: int, most: int) -> None:
    """Add so many variables from 0 to `most`."""
    if count:
        one = CpModel()
        model.proto.variables.extend([one.new_int_var(0, most, "").proto] * count)


def add_linear(model: CpModel, variables: Sequence[int], weights: Sequence[int], low: int, high: int) -> None:
    linear = model.proto.constraints.add().linear
    linear.vars.extend(variables)
    linear.coeffs.extend(weights)
    linear.domain.extend((low, high))


def add_balance(model: CpModel, some: list[int], others: list[int]) -> None:
    """The two lists of variables have the same sum."""
    add_linear(model, some + others, [1] * len(some) + [-1] * len(others), 0, 0)
