"""The order of an alphabet, and cost tables over it."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cpshift.errors import InputError, suggestion

Symbol = Hashable
Word = tuple[Any, ...]  # the caller's own symbols, which they use as what they are
Costs = Sequence[Sequence[float]] | Sequence[Mapping[Any, float]] | NDArray[Any]
Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]


def alphabet(symbols: Iterable[Any]) -> Word:
    """The distinct symbols, sorted, so that their order never depends on how a language was written."""
    distinct = set(symbols)
    try:
        return tuple(sorted(distinct))
    except TypeError:
        return tuple(sorted(distinct, key=repr))


def codes(symbols: Sequence[Any]) -> list[int]:
    """The integer for each symbol: itself if all are integers, else its place in the alphabet."""
    whole = [int(s) for s in symbols if isinstance(s, Integral)]
    return whole if len(whole) == len(symbols) else list(range(len(symbols)))


def cost_table(costs: Costs, n: int, symbols: Word, argument: str = "costs") -> Floats:
    """`costs[position][symbol]` as an array with a column per symbol of the alphabet.

    A row is a mapping, where a missing symbol costs 0, or a sequence indexed by `codes`.
    """
    try:
        if len(costs) != n:
            raise InputError(f"{argument} has {len(costs)} rows, for {n} positions")
        columns = codes(symbols)
        if isinstance(costs, np.ndarray) and costs.ndim == 2:
            _check_width(costs.shape[1], columns, symbols, argument)
            table = np.ascontiguousarray(costs[:, columns], dtype=np.float64)
        else:
            rows = [_row(costs[t], columns, symbols, f"{argument}[{t}]") for t in range(n)]
            table = np.array(rows, dtype=np.float64).reshape(n, len(symbols))
    except InputError:
        raise
    except (TypeError, ValueError, KeyError, OverflowError) as error:
        raise InputError(f"{argument} must hold a number for each position and symbol: {error}") from None
    if not (table > -np.inf).all():
        t, column = np.argwhere(~(table > -np.inf))[0]
        raise InputError(f"{argument}[{t}][{symbols[column]!r}] is {table[t, column]}, which is not a cost")
    return table


def _row(row: Any, columns: list[int], symbols: Word, place: str) -> list[float]:
    if not isinstance(row, Mapping):
        _check_width(len(row), columns, symbols, place)
        return [row[column] for column in columns]
    for symbol in row:
        # An integer that the language never uses is a value of the variable that the rule excludes.
        if symbol not in symbols and not (isinstance(symbol, Integral) and list(symbols) == columns):
            raise InputError(f"{place} names the unknown symbol {symbol!r}{suggestion(symbol, symbols)}")
    return [row.get(symbol, 0.0) for symbol in symbols]


def _check_width(width: int, columns: list[int], symbols: Word, place: str) -> None:
    if min(columns, default=0) < 0:
        raise InputError(f"{place}: with negative symbols, give each position a mapping of symbol to cost")
    needed = max(columns, default=-1) + 1
    if width < needed or (width > needed and list(symbols) != columns):
        raise InputError(f"{place} has {width} columns, but the symbols {symbols} need {needed}")
