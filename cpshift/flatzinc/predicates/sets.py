"""Sets, as a literal for each member that they may have."""

from collections.abc import Callable

from ortools.sat.python.cp_model import Domain

from cpshift.flatzinc.encoder import Encoder
from cpshift.flatzinc.predicates.lookups import element, in_range
from cpshift.flatzinc.relations import AllOf, AnyOf, InDomain, Relation, as_truth, equal, is_value
from cpshift.flatzinc.views import FALSE, TRUE, SetView, Truth, View, total


def _side_by_side(left: SetView, right: SetView) -> dict[int, tuple[Truth, Truth]]:
    return {value: (left.get(value, FALSE), right.get(value, FALSE)) for value in sorted(left.keys() | right.keys())}


def _memberwise(encoder: Encoder, left: SetView, right: SetView, rule: Callable[[Truth, Truth], Relation]) -> SetView:
    return {value: rule(*pair).truth(encoder) for value, pair in _side_by_side(left, right).items()}


def union(encoder: Encoder, left: SetView, right: SetView) -> SetView:
    return _memberwise(encoder, left, right, lambda a, b: AnyOf([a, b]))


def intersection(encoder: Encoder, left: SetView, right: SetView) -> SetView:
    return _memberwise(encoder, left, right, lambda a, b: AllOf([a, b]))


def difference(encoder: Encoder, left: SetView, right: SetView) -> SetView:
    return _memberwise(encoder, left, right, lambda a, b: AllOf([a, ~b]))


def symmetric_difference(encoder: Encoder, left: SetView, right: SetView) -> SetView:
    return _memberwise(encoder, left, right, lambda a, b: equal(a, b).negated())


def cardinality(_: Encoder, members: SetView) -> View:
    return total(list(members.values()))


def set_element(encoder: Encoder, index: View, array: list[SetView]) -> SetView:
    inside = in_range(encoder, index, len(array))
    if inside is None:
        return {}
    return {
        value: as_truth(encoder, element(encoder, inside, [members.get(value, FALSE) for members in array]))
        for value in sorted(set().union(*array))
    }


def member(encoder: Encoder, view: View, members: Domain | SetView) -> Relation:
    if isinstance(members, Domain):
        return InDomain(view, members)
    if view.is_fixed:
        return AnyOf([members.get(view.constant, FALSE)])
    # No value that the view takes is missing from the set.
    possible = InDomain(view, Domain.from_values(list(members))).truth(encoder)
    held = [AnyOf([~is_value(encoder, view, value), holds]).truth(encoder) for value, holds in members.items()]
    return AllOf([possible, *held])


def _is_empty(members: SetView) -> AllOf:
    return AllOf([~holds for holds in members.values()])


def subset(encoder: Encoder, left: SetView, right: SetView) -> Relation:
    return _is_empty(difference(encoder, left, right))


def superset(encoder: Encoder, left: SetView, right: SetView) -> Relation:
    return subset(encoder, right, left)


def same(encoder: Encoder, left: SetView, right: SetView) -> Relation:
    return _is_empty(symmetric_difference(encoder, left, right))


def different(encoder: Encoder, left: SetView, right: SetView) -> Relation:
    return same(encoder, left, right).negated()


def not_after(encoder: Encoder, left: SetView, right: SetView) -> Relation:
    """Sets are ordered as the sorted lists of their members are. This works back from the largest member."""
    in_order = TRUE  # the members from here on
    left_goes_on = FALSE
    right_goes_on = FALSE
    for in_left, in_right in reversed(_side_by_side(left, right).values()):
        cases = [
            AllOf([equal(in_left, in_right).truth(encoder), in_order]),
            AllOf([in_left, ~in_right, right_goes_on]),
            AllOf([~in_left, in_right, ~left_goes_on]),
        ]
        in_order = AnyOf([case.truth(encoder) for case in cases]).truth(encoder)
        left_goes_on = AnyOf([in_left, left_goes_on]).truth(encoder)
        right_goes_on = AnyOf([in_right, right_goes_on]).truth(encoder)
    return AnyOf([in_order])


def before(encoder: Encoder, left: SetView, right: SetView) -> Relation:
    return not_after(encoder, right, left).negated()
