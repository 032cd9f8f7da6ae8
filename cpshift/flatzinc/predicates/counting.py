"""Counts and sums over arrays, on the literals that every other constraint shares."""

from collections.abc import Callable

from ortools.sat.python.cp_model import Domain

from cpshift.errors import InputError
from cpshift.flatzinc.encoder import Encoder
from cpshift.flatzinc.predicates.comparisons import same_length
from cpshift.flatzinc.relations import InDomain, equal, is_value
from cpshift.flatzinc.views import View, fixed, total


def count(encoder: Encoder, views: list[View], value: View) -> View:
    if value.is_fixed:
        return total([is_value(encoder, view, value.constant) for view in views])
    return total([equal(view, value).truth(encoder) for view in views])


def count_compared(comparison: Callable[[Encoder, View, View], InDomain]) -> Callable[..., InDomain]:
    """As in MiniZinc's `count_leq` and its kin, the limit is on the left of the comparison."""

    def compared(encoder: Encoder, views: list[View], value: View, limit: View) -> InDomain:
        return comparison(encoder, limit, count(encoder, views, value))

    return compared


def cardinalities(encoder: Encoder, views: list[View], cover: list[int]) -> list[View]:
    return [count(encoder, views, fixed(value)) for value in cover]


def limited_cardinalities(
    encoder: Encoder, views: list[View], cover: list[int], lows: list[int], highs: list[int]
) -> None:
    same_length(cover, lows, highs)
    for number, low, high in zip(cardinalities(encoder, views, cover), lows, highs):
        InDomain(number, Domain(low, high)).require(encoder)


def sliding_sum(encoder: Encoder, low: int, high: int, width: int, views: list[View]) -> None:
    if width < 0:
        raise InputError(f"its windows have the length {width}")
    for start in range(len(views) - width + 1):
        InDomain(total(views[start : start + width]), Domain(low, high)).require(encoder)
