"""Integer functions. Division rounds toward zero, and a remainder has the sign of the dividend."""

from collections.abc import Callable
from functools import reduce

from ortools.sat.python.cp_model import Domain

from cpshift.errors import InputError
from cpshift.flatzinc.encoder import Encoder
from cpshift.flatzinc.predicates.lookups import looked_up
from cpshift.flatzinc.relations import AllOf, AnyOf, InDomain, as_truth, restricted
from cpshift.flatzinc.views import View, choice_table, fixed, total, weighted

_LARGEST_PRODUCT = 2**53  # which leaves room to add products up
_LARGEST_EXPONENT = 53
_MOST_POWERS = 10**6  # in the table for a variable exponent
_NOT_ZERO = Domain(0, 0).complement()


def _tabulated(encoder: Encoder, function: Callable[..., int], views: list[View]) -> View | None:
    """A function of constants, or of views of one choice that has its literals, needs no constraint."""
    tables = {k: choice_table(view) for k, view in enumerate(views) if not view.is_fixed}
    if not tables:
        return fixed(function(*(view.constant for view in views)))
    known = {k: table for k, table in tables.items() if table and table.choice.literals}
    if len(known) < len(tables) or len({table.choice for table in known.values()}) > 1:
        return None
    choice, own = next(iter(known.values()))
    results = {
        value: function(*(known[k].results[value] if k in known else view.constant for k, view in enumerate(views)))
        for value in own
    }
    return looked_up(encoder, choice, results)


def plus(_: Encoder, left: View, right: View) -> View:
    return total([left, right])


def maximum(encoder: Encoder, views: list[View]) -> View:
    if not views:
        raise InputError("its array is empty")
    surest = max(views, key=lambda view: view.low)
    rivals = [surest, *(view for view in views if view is not surest and view.high > surest.low)]
    if len(rivals) == 1:
        return surest
    known = _tabulated(encoder, max, rivals)
    if known:
        return known
    if all(view.is_boolean for view in rivals):
        return AnyOf([as_truth(encoder, view) for view in rivals]).truth(encoder)
    result = encoder.integer(Domain(surest.low, max(view.high for view in rivals)))
    encoder.model.add_max_equality(encoder.expression(result), [encoder.expression(view) for view in rivals])
    return result


def minimum(encoder: Encoder, views: list[View]) -> View:
    """By the maximum of 1 - x, so that Booleans stay Booleans."""
    return ~maximum(encoder, [~view for view in views])


def larger(encoder: Encoder, left: View, right: View) -> View:
    return maximum(encoder, [left, right])


def smaller(encoder: Encoder, left: View, right: View) -> View:
    return minimum(encoder, [left, right])


def absolute(encoder: Encoder, view: View) -> View:
    return restricted(encoder, maximum(encoder, [view, view.times(-1)]), Domain.greater_or_equal(0))


def product(encoder: Encoder, left: View, right: View) -> View:
    if left.is_fixed:
        return right.times(left.constant)
    if right.is_fixed:
        return left.times(right.constant)
    known = _tabulated(encoder, lambda a, b: a * b, [left, right])
    if known:
        return known
    if left.is_boolean and right.is_boolean:
        return AllOf([as_truth(encoder, left), as_truth(encoder, right)]).truth(encoder)
    corners = [a * b for a in (left.low, left.high) for b in (right.low, right.high)]
    if min(corners) > _LARGEST_PRODUCT or max(corners) < -_LARGEST_PRODUCT:
        raise InputError("its result passes 2^53")
    result = encoder.integer(Domain(max(min(corners), -_LARGEST_PRODUCT), min(max(corners), _LARGEST_PRODUCT)))
    encoder.model.add_multiplication_equality(encoder.expression(result), [encoder.affine(left), encoder.affine(right)])
    return result


def _size_of(encoder: Encoder, divisor: View) -> View:
    """The absolute value of a divisor, in a form whose own domain shows CP-SAT that it is positive."""
    divisor = restricted(encoder, divisor, _NOT_ZERO)
    if divisor.is_fixed:
        return fixed(abs(divisor.constant) or 1)  # with 0 the model has failed already
    size = encoder.integer(Domain(1, max(-divisor.low, divisor.high)))
    encoder.model.add_abs_equality(encoder.expression(size), encoder.expression(divisor))
    return size


def _truncated(dividend: int, divisor: int) -> int:
    """For a positive divisor."""
    return dividend // divisor if dividend >= 0 else -(-dividend // divisor)


def quotient(encoder: Encoder, dividend: View, divisor: View) -> View:
    size = _size_of(encoder, divisor)
    result = dividend if size.high == 1 else _tabulated(encoder, _truncated, [dividend, size])
    if result is None:
        corners = [_truncated(a, b) for a in (dividend.low, dividend.high) for b in (size.low, size.high)]
        result = encoder.integer(Domain(min(corners), max(corners)))
        encoder.model.add_division_equality(*(encoder.affine(view) for view in (result, dividend, size)))
    is_negative = InDomain(divisor, Domain.lower_or_equal(-1)).truth(encoder)
    return product(encoder, result, weighted([-2], [is_negative], 1))


def remainder(encoder: Encoder, dividend: View, divisor: View) -> View:
    size = _size_of(encoder, divisor)
    result = _tabulated(encoder, lambda a, b: a - b * _truncated(a, b), [dividend, size])
    if result is None:
        most = size.high - 1
        result = encoder.integer(Domain(-most if dividend.low < 0 else 0, most if dividend.high > 0 else 0))
        encoder.model.add_modulo_equality(*(encoder.affine(view) for view in (result, dividend, size)))
    return result


def power(encoder: Encoder, base: View, exponent: View) -> View:
    if exponent.is_fixed and 0 <= exponent.constant <= _LARGEST_EXPONENT:
        return reduce(lambda left, right: product(encoder, left, right), [base] * exponent.constant, fixed(1))
    if (base.high - base.low + 1) * (exponent.high - exponent.low + 1) > _MOST_POWERS:
        raise InputError(f"its base and exponent have more than {_MOST_POWERS:,} pairs of values")
    pairs = ((a, b) for a in range(base.low, base.high + 1) for b in range(exponent.low, exponent.high + 1))
    rows = [(a, b, value) for a, b in pairs if (value := _power(a, b)) is not None]
    result = encoder.integer(Domain.from_values([value for _, _, value in rows]))
    encoder.model.add_allowed_assignments([encoder.affine(view) for view in (base, exponent, result)], rows)
    return result


def _power(base: int, exponent: int) -> int | None:
    """MiniZinc's `pow`, which is 1 div base^-exponent below 0. None if that is undefined or too large."""
    if exponent < 0 and abs(base) != 1:
        return 0 if base else None
    if abs(base) > 1 and exponent > _LARGEST_EXPONENT:
        return None
    value = base ** abs(exponent)
    return value if abs(value) <= _LARGEST_PRODUCT else None
