"""Each constraint matched with its predicate, and split into the inputs and the result."""

import inspect
from collections.abc import Callable
from functools import cache
from typing import Any, Literal, NamedTuple

from cpshift.errors import InputError, suggestion
from cpshift.flatzinc.predicates.table import FUNCTIONS, GLOBALS, REIFIED_WITHOUT_SUFFIX, RELATIONS, RESULT_FIRST
from cpshift.flatzinc.syntax import FlatConstraint

Role = Literal["global", "function", "relation", "reified", "implied"]


class FlatCall(NamedTuple):
    constraint: FlatConstraint
    role: Role
    function: Callable[..., Any]
    inputs: list[Any]
    result: Any = None  # of a function; or the Boolean of a relation that is reified or implied


@cache
def parameter_types(function: Callable[..., Any]) -> list[Any]:
    """The annotations of a predicate's parameters, after the encoder."""
    return [parameter.annotation for parameter in inspect.signature(function).parameters.values()][1:]


def call_of(constraint: FlatConstraint) -> FlatCall:
    arguments = constraint.arguments
    role, function = _meaning(constraint.predicate, len(arguments))
    if role in ("global", "relation"):
        return FlatCall(constraint, role, function, arguments)
    if constraint.predicate in RESULT_FIRST:
        return FlatCall(constraint, role, function, arguments[1:], arguments[0])
    return FlatCall(constraint, role, function, arguments[:-1], arguments[-1])


@cache
def _meaning(name: str, arguments: int) -> tuple[Role, Callable[..., Any]]:
    stem, _, suffix = name.rpartition("_")
    readings: list[tuple[Role, Callable[..., Any] | None]] = [
        ("function", FUNCTIONS.get(name)),
        ("global", GLOBALS.get(name)),
        ("relation", RELATIONS.get(name)),
        ("reified", RELATIONS[name] if name in REIFIED_WITHOUT_SUFFIX else None),
        ("reified", RELATIONS.get(stem) if suffix == "reif" else None),
        ("implied", RELATIONS.get(stem) if suffix == "imp" else None),
    ]
    wanted = None
    for role, function in readings:
        if function is not None:
            wanted = len(parameter_types(function)) + (role not in ("global", "relation"))
            if wanted == arguments:
                return role, function
    if wanted is not None:
        raise InputError(f"it takes {wanted} arguments, not {arguments}")
    if "float" in name:
        raise InputError("cpshift solves integer, Boolean and set models, and has no constraints on floats")
    hint = suggestion(name, [*FUNCTIONS, *GLOBALS, *RELATIONS])
    raise InputError(f"cpshift has no such predicate, so flatten the model with `--solver cpshift`{hint}")
