"""Fractional amounts as the integers that CP-SAT needs."""

import warnings
from numbers import Integral
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import LinearExpr

from cpshift.errors import InputError

SCALES = [10**digits for digits in range(7)]
EXACT = 2**53  # past this a float skips integers
ROOM = 2**60  # CP-SAT's sums must stay below 2**62, with the user's own terms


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


def unscaled(expression: LinearExpr, scale: int) -> LinearExpr:
    """The expression in the user's own unit."""
    return expression if scale == 1 else expression * (1 / scale)
