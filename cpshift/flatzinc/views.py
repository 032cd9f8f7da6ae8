"""What a FlatZinc variable stands for: a linear expression over the unknowns of the CP-SAT model.

Most variables that MiniZinc introduces need no unknown of their own. A Boolean is a view that is 0 or 1, and so
`bool2int`, negation, sums and lookups in a table all give views of the unknowns that there are already.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Annotated, NamedTuple

from ortools.sat.python.cp_model import Domain

from cpshift.errors import InputError
from cpshift.flatzinc.syntax import members
from cpshift.flatzinc.tokens import LARGEST


@dataclass(eq=False, slots=True)
class Unknown:
    """An integer of the CP-SAT model.

    A *choice* is one whose values are names, such as a day's shift. It has a literal for each value once one is asked
    for, and a variable only if some constraint needs it as a number.
    """

    domain: Domain
    index: int | None = None  # of its variable
    is_choice: bool = False
    literals: dict[int, "Unknown"] = field(default_factory=dict)
    choice: "Unknown | None" = None  # of a literal that is true where that choice is one of `values`
    values: frozenset[int] = frozenset()

    def value(self, solution: Sequence[int]) -> int:
        if self.index is not None:
            return solution[self.index]
        return next(value for value, literal in self.literals.items() if literal.value(solution))


class View(NamedTuple):
    """constant + the sum of weight * unknown. In every solution it lies between `low` and `high`."""

    terms: dict[Unknown, int]
    constant: int
    low: int
    high: int

    def __invert__(self) -> "View":
        """The negation of a Boolean."""
        terms = {unknown: -weight for unknown, weight in self.terms.items()}
        return View(terms, 1 - self.constant, 1 - self.high, 1 - self.low)

    def plus(self, amount: int) -> "View":
        return weighted([1], [self], amount)

    def minus(self, other: "View") -> "View":
        if other.is_fixed and max(-self.low, self.high) + abs(other.constant) <= LARGEST:  # the commonest by far
            return View(self.terms, self.constant - other.constant, self.low - other.low, self.high - other.low)
        return weighted([1, -1], [self, other])

    def times(self, factor: int) -> "View":
        return weighted([factor], [self])

    @property
    def is_fixed(self) -> bool:
        return not self.terms

    @property
    def is_boolean(self) -> bool:
        return self.low >= 0 and self.high <= 1

    @property
    def key(self) -> tuple[frozenset[tuple[Unknown, int]], int]:
        """What equal views have in common."""
        return frozenset(self.terms.items()), self.constant

    def value(self, solution: Sequence[int]) -> int:
        return self.constant + sum(weight * unknown.value(solution) for unknown, weight in self.terms.items())


Truth = Annotated[View, "a literal: a Boolean unknown, its negation or a constant"]
SetView = dict[int, Truth]  # whether the set holds each of the members that it may have


def fixed(value: int) -> View:
    return View({}, value, value, value)


TRUE = fixed(1)
FALSE = fixed(0)


def view_of(unknown: Unknown) -> View:
    return View({unknown: 1}, 0, unknown.domain.min(), unknown.domain.max())


def weighted(weights: Iterable[int], views: Iterable[View], constant: int = 0) -> View:
    terms: dict[Unknown, int] = {}
    low = high = constant
    for factor, view in zip(weights, views):
        constant += factor * view.constant
        low += factor * (view.low if factor > 0 else view.high)
        high += factor * (view.high if factor > 0 else view.low)
        for unknown, weight in view.terms.items():
            terms[unknown] = terms.get(unknown, 0) + factor * weight
    if 0 in terms.values():
        terms = {unknown: weight for unknown, weight in terms.items() if weight}
    if max(-low, high, abs(constant), *map(abs, terms.values())) > LARGEST:
        raise InputError("a sum may pass 2^62, so give its variables smaller domains")
    return View(terms, constant, low, high) if terms else fixed(constant)


def total(views: Sequence[View]) -> View:
    return weighted([1] * len(views), views)


class ChoiceTable(NamedTuple):
    """A view that depends on one choice alone, as its result for each value of that."""

    choice: Unknown
    results: dict[int, int]


def choice_table(view: View) -> ChoiceTable | None:
    choice = None
    for unknown in view.terms:
        own = unknown.choice or unknown
        if not own.is_choice or choice not in (None, own):
            return None
        choice = own
    if choice is None:
        return None
    slope = view.terms.get(choice, 0)
    results = {value: view.constant + slope * value for value in members(choice.domain)}
    for unknown, weight in view.terms.items():
        for value in unknown.values:
            if value in results:
                results[value] += weight
    return ChoiceTable(choice, results)
