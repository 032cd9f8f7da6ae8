"""A FlatZinc model as plain data, with each name replaced by what it stands for.

A value is a bool, an int, a `Domain` for a fixed set, a `FlatVariable`, or a list of those. Annotations may also hold
floats, strings and other annotations.
"""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ortools.sat.python.cp_model import Domain

from cpshift.flatzinc.tokens import FlatText


@dataclass(eq=False, slots=True)
class FlatVariable:
    name: str
    kind: str  # bool, int or set
    domain: Domain | None  # of a set, the members that it may have
    place: int  # the number of its first token, for messages


class FlatAnnotation(NamedTuple):
    name: str
    arguments: list[Any]


class FlatConstraint(NamedTuple):
    predicate: str
    arguments: list[Any]
    place: int
    defines: FlatVariable | None = None


class FlatOutput(NamedTuple):
    name: str
    value: Any
    index_sets: list[Domain] | None  # of an array


class FlatGoal(NamedTuple):
    sense: str  # satisfy, minimize or maximize
    objective: Any
    annotations: list[FlatAnnotation]
    place: int


@dataclass
class FlatModel:
    text: FlatText
    goal: FlatGoal
    variables: list[FlatVariable] = field(default_factory=list)
    constraints: list[FlatConstraint] = field(default_factory=list)
    outputs: list[FlatOutput] = field(default_factory=list)


def kind_of(value: Any) -> str:
    """The type of a value, whether it is fixed or not."""
    if isinstance(value, FlatVariable):
        return value.kind
    return {Domain: "set", list: "array"}.get(type(value), type(value).__name__)


def members(domain: Domain) -> list[int]:
    ends = domain.flattened_intervals()
    if len(ends) == 2:
        return list(range(ends[0], ends[1] + 1))
    return [value for low, high in zip(ends[::2], ends[1::2]) for value in range(low, high + 1)]
