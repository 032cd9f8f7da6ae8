"""Fractional amounts as the integers that CP-SAT needs."""

import warnings
from fractions import Fraction
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from cpshift.errors import InputError

SCALES = [10**digits for digits in range(7)]
EXACT = 2**53  # past this a float skips integers
ROOM = 2**60  # CP-SAT's sums must stay below 2**62, with the user's own terms
_NOISE = 1e-13  # a relative error this small is the arithmetic's own


def choose_scale(amounts: Any, scale: int | None, argument: str) -> int:
    """The scale given, or the least power of ten that makes every amount whole, and at most a million."""
    sizes = np.abs(amounts[amounts != 0])
    if scale is None:
        fitting = (s for s in SCALES if np.allclose(sizes, np.rint(np.minimum(sizes, EXACT) * s) / s, 1e-14, 1e-12))
        scale = next(fitting, SCALES[-1])
    elif not isinstance(scale, Integral) or not 1 <= scale < EXACT:
        raise InputError(f"scale must be a whole number from 1, not {scale!r}")
    if sizes.max(initial=0) >= EXACT / scale:
        raise InputError(f"{argument}: {sizes.max():g} at a scale of {scale:,} would overflow; use a larger unit")
    if sizes.min(initial=1) * scale <= 0.5:
        warnings.warn(f"{argument}: {sizes.min():g} rounds to 0 at a scale of {scale:,}", stacklevel=2)
    return int(scale)


def whole(amounts: Any, scale: int) -> Any:
    return np.rint(np.asarray(amounts) * scale).astype(np.int64)


def refuse_overflow(total: float, scale: int, argument: str) -> None:
    """`total` is the sum over an expression's terms of their greatest sizes, before scaling."""
    if total * scale >= ROOM:
        raise InputError(
            f"{argument}: at a scale of {scale:,} the terms add up to {total * scale:.3g}, which would overflow"
            " CP-SAT's integers; use a smaller scale or a larger unit"
        )


def unscaled(expression: Any, scale: int) -> Any:
    """The expression in the user's own unit."""
    return expression if scale == 1 else expression * (1 / scale)


class Counted(NamedTuple):
    """Amounts as whole numbers of a unit. No sum of them is off by more than `error`."""

    counts: Any
    unit: Fraction
    error: float


def in_units(amounts: Any, most: Any) -> Counted:
    """Count amounts of any size, each taken up to `most` times, in their greatest common unit or a very fine one."""
    sizes = np.unique(np.abs(amounts))
    sizes = sizes[sizes > _NOISE * sizes.max(initial=0)]
    if not len(sizes):
        return Counted(np.zeros(len(amounts), np.int64), Fraction(1), 0.0)
    finest = min(ROOM / float((np.abs(amounts) / sizes[0] * np.maximum(most, 1)).sum()), 1 / _NOISE)
    parts, ratios = 1, sizes / sizes[0]
    while parts <= finest and len(odd := ratios[np.abs(ratios - np.rint(ratios * parts) / parts) > _NOISE * ratios]):
        parts *= max(Fraction(odd[0] * parts).limit_denominator(10**6).denominator, 2)
    unit = Fraction(f"{sizes[0]:.15g}") / Fraction(min(parts, finest))
    counts = np.rint(amounts / float(unit))
    errors = np.abs(amounts - counts * float(unit))
    return Counted(counts.astype(np.int64), unit, float((errors * most)[errors > 2 * _NOISE * np.abs(amounts)].sum()))
