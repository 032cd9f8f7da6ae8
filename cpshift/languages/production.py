"""The productions of an enriched grammar (Quimper and Rousseau)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any

from cpshift.errors import InputError
from cpshift.graph.symbols import Symbol

Range = tuple[int, int | None]
RangeLike = int | range | tuple[int | None, int | None] | None


@dataclass(frozen=True)
class Run:
    """In a body: one terminal, once or more. It unrolls to a single leaf."""

    symbol: Symbol

    def __str__(self) -> str:
        return f"some {self.symbol}"


@dataclass(frozen=True, init=False)
class Production:
    """`head` may be replaced by the symbols of `body`, at a `cost`.

    `length` bounds the number of positions that the production spans, and `start` the first of them, from 0.
    Each is one number, or a pair (least, most) with both ends included and None for an open end.
    A body given as a string is split at its spaces.
    """

    head: Symbol
    body: tuple[Symbol, ...]
    length: Range
    start: Range
    cost: float
    line: int | None = field(default=None, compare=False, repr=False)  # in the text that it was read from

    def __init__(
        self, head: Symbol, body: Iterable[Symbol], length: RangeLike = None, start: RangeLike = None, cost: float = 0
    ) -> None:
        place = f"production for {head!r}"
        try:
            symbols = tuple(body.split() if isinstance(body, str) else body)
            hash((head, symbols))
        except TypeError as error:
            raise InputError(f"{place}: the body must be a sequence of hashable symbols ({error})") from None
        if not isinstance(cost, Real | int | float) or not math.isfinite(cost):
            raise InputError(f"{place}: cost must be a finite number, not {cost!r}")
        length, start = _range(length, f"{place}: length"), _range(start, f"{place}: start")
        self.__dict__.update(head=head, body=symbols, length=length, start=start, cost=cost)

    def __str__(self) -> str:
        text = f"{self.head} is {' then '.join(map(str, self.body)) or 'nothing'}"
        for word, (least, most) in (("lasting", self.length), ("starting", self.start)):
            if most is not None:
                text += f", {word} {least}" + (f" to {most}" if most > least else "")
            elif least:
                text += f", {word} at least {least}"
        return text + (f", costing {self.cost:g}" if self.cost else "")


def _range(value: RangeLike, place: str) -> Range:
    if value is None:
        return 0, None
    if isinstance(value, range) and value.step == 1:
        value = value.start, value.stop - 1
    ends: tuple[Any, ...] = tuple(value) if isinstance(value, tuple | list) else (value, value)
    if len(ends) != 2 or not all(end is None or (isinstance(end, Integral | int) and int(end) >= 0) for end in ends):
        raise InputError(f"{place} must be a whole number from 0, or a pair (least, most) of them, not {value!r}")
    least, most = int(ends[0] or 0), None if ends[1] is None else int(ends[1])
    if most is not None and least > most:
        raise InputError(f"{place}: the least, {least}, is above the most, {most}")
    return least, most
