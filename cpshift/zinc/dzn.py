"""Values in MiniZinc's data syntax."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np

_ESCAPES = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t"}


@dataclass(frozen=True)
class IntRange:
    """The integers from `least` to `most`, or without end."""

    least: int
    most: int | None


def text(name: object) -> str:
    """A string literal that stays text, whatever the name holds."""
    return '"' + "".join(_ESCAPES.get(c, c if c.isprintable() else " ") for c in str(name)) + '"'


def literal(value: Any) -> str:
    """Lists have one dimension, and numpy arrays any number. Every index starts at 1. None is the absent value."""
    match value:
        case None:
            return "<>"
        case bool() | np.bool_():
            return str(value).lower()
        case float():
            return repr(float(value))
        case str():
            return text(value)
        case IntRange(least, most):
            return f"{least}..{'infinity' if most is None else most}"
        case set() | frozenset():
            return _set(value)
        case np.ndarray() if value.ndim > 1:
            ranges = ", ".join(f"1..{size}" for size in value.shape)
            rows = value.reshape(-1, value.shape[-1]) if value.size else ()
            return f"array{value.ndim}d({ranges}, [\n" + "".join(f"  {_items(row)},\n" for row in rows) + "])"
        case list() | tuple() | np.ndarray():
            return f"[{_items(value)}]"
    return str(int(value))


def assignments(values: Mapping[str, Any]) -> str:
    """The text of a data file."""
    return "".join(f"{name} = {literal(value)};\n" for name, value in values.items())


def _items(values: Any) -> str:
    if isinstance(values, np.ndarray) and values.dtype.kind in "iu":
        return ", ".join(map(str, values.tolist()))
    return ", ".join(map(literal, values))


def _set(values: Iterable[int]) -> str:
    runs = [[int(v) for _, v in run] for _, run in groupby(enumerate(sorted(values)), lambda pair: pair[1] - pair[0])]
    if len(runs) == 1:
        return f"{runs[0][0]}..{runs[0][-1]}"
    return "{" + ", ".join(str(v) for run in runs for v in run) + "}"
