"""What every kernel of the DP neighbourhood uses."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit

from cpshift.compiled import if_known

F = TypeVar("F", bound=Callable[..., Any])
BIG = 1e9  # a forbidden period, in units of the problem's scale; finite, so that prefix sums can hold it
FORBIDDEN = BIG / 10  # anything dearer holds one
OPTIONS: dict[str, Any] = {"error_model": "numpy", **if_known(_nrt=False, no_cfunc_wrapper=True)}
_CALLED_BY_KERNELS_ONLY = if_known(no_cpython_wrapper=True)


def kernel(function: F) -> F:
    """Compile a function that allocates nothing, so that its many arrays need no reference counts."""
    return cast(F, njit(**OPTIONS, **_CALLED_BY_KERNELS_ONLY)(function))


def spliced(function: F) -> F:
    """A kernel that is copied into its one caller: numba optimizes all that lies below a call anew at each level."""
    return cast(F, njit(inline="always")(function))


@kernel
def uniform(seed: Any) -> float:
    """The next number in [0, 1) of a linear congruential generator, whose state is seed[0]."""
    seed[0] = seed[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(seed[0] >> np.uint64(11))) * 2.0**-53


@kernel
def below(seed: Any, n: int) -> int:
    return int(uniform(seed) * n)
