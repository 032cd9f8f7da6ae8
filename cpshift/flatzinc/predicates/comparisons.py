"""Comparisons of integers and of Booleans, and clauses."""

from ortools.sat.python.cp_model import Domain

from cpshift.errors import InputError
from cpshift.flatzinc.encoder import Encoder
from cpshift.flatzinc.relations import AllOf, AnyOf, InDomain, equal
from cpshift.flatzinc.views import Truth, View, weighted


def same_length(first: list, *others: list) -> None:
    if any(len(other) != len(first) for other in others):
        raise InputError(f"its arrays must be of one length, but have {[len(array) for array in (first, *others)]}")


def linear_sum(_: Encoder, weights: list[int], views: list[View]) -> View:
    same_length(weights, views)
    return weighted(weights, views)


def identity(_: Encoder, view: View) -> View:
    return view


def eq(_: Encoder, left: View, right: View) -> InDomain:
    return equal(left, right)


def ne(_: Encoder, left: View, right: View) -> InDomain:
    return equal(left, right).negated()


def le(_: Encoder, left: View, right: View) -> InDomain:
    return InDomain(left.minus(right), Domain.lower_or_equal(0))


def lt(_: Encoder, left: View, right: View) -> InDomain:
    return InDomain(left.minus(right), Domain.lower_or_equal(-1))


def ge(encoder: Encoder, left: View, right: View) -> InDomain:
    return le(encoder, right, left)


def gt(encoder: Encoder, left: View, right: View) -> InDomain:
    return lt(encoder, right, left)


def linear_eq(encoder: Encoder, weights: list[int], views: list[View], right: View) -> InDomain:
    return eq(encoder, linear_sum(encoder, weights, views), right)


def linear_ne(encoder: Encoder, weights: list[int], views: list[View], right: View) -> InDomain:
    return ne(encoder, linear_sum(encoder, weights, views), right)


def linear_le(encoder: Encoder, weights: list[int], views: list[View], right: View) -> InDomain:
    return le(encoder, linear_sum(encoder, weights, views), right)


def negation(_: Encoder, literal: Truth) -> View:
    return ~literal


def clause(_: Encoder, positive: list[Truth], negative: list[Truth]) -> AnyOf:
    return AnyOf([*positive, *(~literal for literal in negative)])


def any_of(_: Encoder, literals: list[Truth]) -> AnyOf:
    return AnyOf(literals)


def all_of(_: Encoder, literals: list[Truth]) -> AllOf:
    return AllOf(literals)


def either(_: Encoder, left: Truth, right: Truth) -> AnyOf:
    return AnyOf([left, right])


def both(_: Encoder, left: Truth, right: Truth) -> AllOf:
    return AllOf([left, right])


def implies(_: Encoder, left: Truth, right: Truth) -> AnyOf:
    return AnyOf([~left, right])


def only_second(_: Encoder, left: Truth, right: Truth) -> AllOf:
    return AllOf([~left, right])


def odd(encoder: Encoder, literals: list[Truth]) -> None:
    encoder.model.add_bool_xor([encoder.literal(literal) for literal in literals])
