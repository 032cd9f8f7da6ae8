"""What every kernel of the DP neighbourhood uses."""

from collections.abc import Callable, Collection
from typing import Any, TypeVar, cast

import numpy as np

from cpshift.compiled.kernel import cached, if_known, inner

F = TypeVar("F", bound=Callable[..., Any])
BIG = 1e9  # a forbidden period, in units of the problem's scale; finite, so that prefix sums can hold it
FORBIDDEN = BIG / 10  # anything dearer holds one
OPTIONS: dict[str, Any] = {"error_model": "numpy", **if_known(_nrt=False)}
Records = Any  # an array whose entries have the fields of a class


def records(kind: type, *shape: int) -> Records:
    """Zeros with a field for each that the class annotates. A kernel reads and sets `array[k].field`."""
    return np.zeros(shape, np.dtype(list(kind.__annotations__.items()), align=True))


def padded(rows: Collection[Any], width: int, dtype: type = np.int64) -> Any:
    """Ragged rows as one array."""
    result: Any = np.zeros((len(rows), width), dtype)
    for target, row in zip(result, rows):
        target[: len(row)] = row
    return result


def filled(kind: type, **columns: Any) -> Records:
    """Records with the given values, which are broadcast to one shape."""
    result = records(kind, *np.broadcast_shapes(*map(np.shape, columns.values())))
    for name, column in columns.items():
        result[name] = column
    return result


def kernel(function: F) -> F:
    """Compile a function that allocates nothing, so that its many arrays need no reference counts."""
    return inner(function, **OPTIONS)


def part(function: F) -> F:
    """A kernel that is cached by itself, with those that it calls, so that another process can compile it."""
    return cast(F, cached(kernel(function)))


@kernel
def uniform(seed: Any) -> float:
    """The next number in [0, 1) of a linear congruential generator, whose state is seed[0]."""
    seed[0] = seed[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(seed[0] >> np.uint64(11))) * 2.0**-53


@kernel
def below(seed: Any, n: int) -> int:
    return int(uniform(seed) * n)
