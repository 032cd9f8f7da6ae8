"""The relations that can be required, half-reified and reified: a view in a domain, a disjunction and a conjunction."""

from collections.abc import Collection, Hashable
from typing import NamedTuple

from ortools.sat.python.cp_model import Domain

from cpshift.flatzinc.encoder import Encoder
from cpshift.flatzinc.syntax import members
from cpshift.flatzinc.views import FALSE, TRUE, Truth, Unknown, View, choice_table, fixed, total, view_of

_MOST_COMPARED_VALUES = 32
_ZERO = Domain(0, 0)


class InDomain(NamedTuple):
    view: View
    allowed: Domain

    def negated(self) -> "InDomain":
        return InDomain(self.view, self.allowed.complement())

    def require(self, encoder: Encoder, condition: Truth = TRUE) -> None:
        if condition.high == 0:
            return
        table = choice_table(self.view)
        if table and condition.is_fixed:
            encoder.narrow(table.choice, Domain.from_values(self._satisfying(table.results)))
        elif table or self._decided() is not None:
            encoder.clause([~condition, self.truth(encoder)])
        elif len(self.view.terms) == 1 and condition.is_fixed:
            encoder.narrow(*self._on_its_unknown())
        elif self._compares_two_choices():
            self._require_by_values(encoder, condition)
        else:
            encoder.linear(self.view, self.allowed, condition)

    def truth(self, encoder: Encoder) -> Truth:
        decided = self._decided()
        if decided is not None:
            return decided
        table = choice_table(self.view)
        if table:
            return _is_among(encoder, table.choice, table.results, self._satisfying(table.results))
        if len(self.view.terms) > 1:
            return _shared_truth(encoder, self, self._key(), self.negated()._key())
        unknown, allowed = self._on_its_unknown()
        plain = InDomain(view_of(unknown), allowed)
        return plain._decided() or _shared_truth(encoder, plain, plain._key(), plain.negated()._key())

    def _compares_two_choices(self) -> bool:
        """Whether it says that two small choices are equal, or are not, perhaps with an offset."""
        terms = self.view.terms
        if len(terms) != 2 or sorted(terms.values()) != [-1, 1]:
            return False
        if not all(own.is_choice and 2 < own.domain.size() <= _MOST_COMPARED_VALUES for own in terms):
            return False
        return self.allowed.size() == 1 or self.allowed.complement().size() == 1

    def _require_by_values(self, encoder: Encoder, condition: Truth) -> None:
        """As clauses on their literals, so that neither choice needs a variable."""
        first, second = sorted(self.view.terms, key=lambda own: -self.view.terms[own])
        are_equal = self.allowed.size() == 1
        offset = (self.allowed if are_equal else self.allowed.complement()).min() - self.view.constant
        values = {*members(first.domain), *(value + offset for value in members(second.domain))}
        for value in sorted(values):
            one = is_value(encoder, view_of(first), value)
            other = is_value(encoder, view_of(second), value - offset)
            if are_equal:
                encoder.clause([~condition, ~one, other])
                encoder.clause([~condition, one, ~other])
            else:
                encoder.clause([~condition, ~one, ~other])

    def _satisfying(self, results: dict[int, int]) -> list[int]:
        return [value for value, result in results.items() if self.allowed.contains(result)]

    def _within_bounds(self) -> Domain:
        return self.allowed.intersection_with(Domain(self.view.low, self.view.high))

    def _decided(self) -> Truth | None:
        """Its truth, if the view's bounds tell it."""
        size = self._within_bounds().size()
        if size == 0:
            return FALSE
        return TRUE if size > self.view.high - self.view.low else None

    def _key(self) -> Hashable:
        # With the bounds, since values outside them are left out of the domain.
        return self.view.key, self.view.low, self.view.high, tuple(self._within_bounds().flattened_intervals())

    def _on_its_unknown(self) -> tuple[Unknown, Domain]:
        """The values of x for which weight * x + constant is allowed."""
        ((unknown, weight),) = self.view.terms.items()
        ends = [end - self.view.constant for end in self._within_bounds().flattened_intervals()]
        if weight < 0:
            ends = [-end for end in reversed(ends)]
        step = abs(weight)
        intervals = [[-(-low // step), high // step] for low, high in zip(ends[::2], ends[1::2])]
        return unknown, Domain.from_intervals([[low, high] for low, high in intervals if low <= high])


class AnyOf(NamedTuple):
    literals: list[Truth]

    def negated(self) -> "AllOf":
        return AllOf([~literal for literal in self.literals])

    def require(self, encoder: Encoder, condition: Truth = TRUE) -> None:
        encoder.clause(self.literals if condition is TRUE else [~condition, *self.literals])

    def truth(self, encoder: Encoder) -> Truth:
        if any(literal.low == 1 for literal in self.literals):
            return TRUE
        undecided = {encoder.reference(literal): literal for literal in self.literals if literal.high == 1}
        if len(undecided) <= 1:
            return next(iter(undecided.values()), FALSE)
        return _shared_truth(encoder, AnyOf(list(undecided.values())), ("any", frozenset(undecided)))


class AllOf(NamedTuple):
    literals: list[Truth]

    def negated(self) -> AnyOf:
        return AnyOf([~literal for literal in self.literals])

    def require(self, encoder: Encoder, condition: Truth = TRUE) -> None:
        for literal in self.literals:
            encoder.clause([~condition, literal])

    def truth(self, encoder: Encoder) -> Truth:
        return ~self.negated().truth(encoder)


Relation = InDomain | AnyOf | AllOf


def reify(encoder: Encoder, relation: Relation, truth: Truth) -> None:
    relation.require(encoder, truth)
    relation.negated().require(encoder, ~truth)


def equal(left: View, right: View) -> InDomain:
    return InDomain(left.minus(right), _ZERO)


def is_value(encoder: Encoder, view: View, value: int) -> Truth:
    return InDomain(view, Domain(value, value)).truth(encoder)


def as_truth(encoder: Encoder, view: View) -> Truth:
    """The literal for a view that is 0 or 1."""
    if len(view.terms) == 1:
        ((unknown, weight),) = view.terms.items()
        is_boolean = unknown.domain.min() >= 0 and unknown.domain.max() <= 1
        if is_boolean and (weight, view.constant) in ((1, 0), (-1, 1)):
            return view
    return is_value(encoder, view, 1)


def restricted(encoder: Encoder, view: View, allowed: Domain) -> View:
    """Keep a view in a domain, and return it with the bounds that it then has."""
    bounds = allowed.intersection_with(Domain(view.low, view.high))
    if bounds.is_empty():
        encoder.fail()
        return view
    if bounds.size() <= view.high - view.low:
        InDomain(view, allowed).require(encoder)
    if bounds.size() == 1:
        return fixed(bounds.min())
    return View(view.terms, view.constant, bounds.min(), bounds.max())


def _shared_truth(encoder: Encoder, relation: Relation, key: Hashable, opposite: Hashable = None) -> Truth:
    if opposite in encoder.shared:
        return ~encoder.shared[opposite]
    if key not in encoder.shared:
        encoder.shared[key] = encoder.boolean()
        reify(encoder, relation, encoder.shared[key])
    return encoder.shared[key]


def _is_among(encoder: Encoder, choice: Unknown, possible: Collection[int], values: list[int]) -> Truth:
    """Whether a choice takes one of these, out of its possible values."""
    if len(values) in (0, len(possible)):
        return TRUE if values else FALSE
    if len(values) == 1:
        return encoder.chosen(choice, values[0])
    others = sorted({*possible} - {*values})
    if len(others) == 1:
        return ~encoder.chosen(choice, others[0])
    opposite = choice, frozenset(others)
    if opposite in encoder.shared:
        return ~encoder.shared[opposite]
    key = choice, frozenset(values)
    if key not in encoder.shared:
        encoder.shared[key] = view_of(encoder.indicator(choice, values))
        taken = total([encoder.chosen(choice, value) for value in values])
        encoder.linear(taken.minus(encoder.shared[key]), _ZERO)
    return encoder.shared[key]
