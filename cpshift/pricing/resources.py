"""Bounded and priced sums along a word, as users state them."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from cpshift import scaling
from cpshift.errors import InputError
from cpshift.graph.and_or import AndOr
from cpshift.graph.symbols import Costs, Floats, Ints
from cpshift.languages.operations import Transition
from cpshift.pricing.meter import Meter, Peak, Use
from cpshift.pricing.penalty import Penalty

ReadTable = Callable[[Costs, int, str], Floats]  # (rows, their number, their name) to a column for each symbol


@dataclass(frozen=True)
class Resource:
    """The total along a word, which is `start` and the use, lies from `min` to `max`.

    `use` is a mapping of symbol to amount, a table use[position][symbol], or a function of a position and a
    transition. With `groups` of positions, only those count, each once, by its greatest use.
    Each unit by which the total misses the `preferred` range costs `price`: one number, or one for each side.
    """

    use: Mapping[Any, float] | Costs | Callable[[int, Transition], float]
    min: float | None = None
    max: float | None = None
    _: KW_ONLY
    groups: Sequence[Collection[int]] | None = None
    start: float = 0
    preferred: tuple[float | None, float | None] | None = None
    price: float | tuple[float, float] = 1


class Side(NamedTuple):
    """A total lies outside the preferred range by max(sign * (total - end), 0), and never by more than `most`."""

    sign: int
    end: int
    price: float  # for a whole unit of the resource
    most: int


class Gauge:
    """A resource checked against a graph, in whole units of 1 / `scale`.

    `table` has the use by position and symbol, unless that depends on the transition.
    """

    def __init__(self, resource: Resource, graph: AndOr, read_table: ReadTable, place: str) -> None:
        if not isinstance(resource, Resource):
            raise InputError(f"{place} must be a Resource, not {resource!r}")
        if not _is_number(resource.start) or math.isinf(resource.start):
            raise InputError(f"{place}.start must be a finite number, not {resource.start!r}")
        self.graph, is_table = graph, not callable(resource.use)
        use = _read_use(resource.use, graph, read_table, f"{place}.use")
        hard, soft = _range((resource.min, resource.max), f"{place}: min and max"), _preferred(resource, place)
        ends = [end for end in soft if math.isfinite(end)]
        self.scale = scaling.choose_scale(np.r_[use.ravel(), resource.start, ends], None, place)
        self.groups = None if resource.groups is None else _groups(resource.groups, graph.n, f"{place}.groups")
        size = np.abs(use).sum() * (1 if self.groups is None else max(len(self.groups), 1)) + abs(resource.start)
        scaling.refuse_overflow(size, self.scale, place)
        self._amounts, self.start = scaling.whole(use, self.scale), round(resource.start * self.scale)
        self.table = self._amounts if is_table else None
        self.least, self.most = int(self._amounts.min(initial=0)), int(self._amounts.max(initial=0))
        self.reach = max(self.most, -self.least) * (graph.n if self.groups is None else len(self.groups))
        self.reach += abs(self.start) + 1  # just past any total
        self.low, self.high = (
            inward(round(max(-self.reach, min(end * self.scale, self.reach)), 6))
            for end, inward in zip(hard, (math.ceil, math.floor))
        )
        self.sides = [
            Side(sign, round(end * self.scale), price, self.reach + abs(round(end * self.scale)))
            for sign, end, price in zip((-1, 1), soft, _prices(resource.price, place))
            if math.isfinite(end) and price
        ]

    @cached_property
    def uses(self) -> list[Use]:
        """The use at each position."""
        graph, positions = self.graph, np.arange(self.graph.n)
        if self.table is not None and not graph.is_path:
            return [Use.of(graph.on_arcs(self.table * (positions == t)[:, None])) for t in positions]
        amounts = self._by_arc()
        return [Use.of(amounts * (graph.position == t)) for t in positions]

    def _by_arc(self) -> Ints:
        return self._amounts if self.table is None else self.graph.on_arcs(self.table)

    def meter(self) -> Meter:
        penalty = Penalty(self.low, self.high)
        for sign, end, price, _ in self.sides:
            rise = price / self.scale
            fall = 0 if sign > 0 else rise
            penalty += Penalty(self.low, self.high, fall * end, -fall, ((end, rise),))
        if self.groups is None:
            return Meter(Use.of(self._by_arc(), self.start), penalty)
        peaks = tuple(Peak(tuple(self.uses[t] for t in group)) for group in self.groups)
        return Meter(Use.of(np.zeros(0, np.int64), self.start), penalty, peaks)


def gauges(resources: Iterable[Resource], graph: AndOr, read_table: ReadTable) -> list[Gauge]:
    if not isinstance(resources, Iterable):
        raise InputError("resources must be a list of Resource")
    return [Gauge(resource, graph, read_table, f"resources[{k}]") for k, resource in enumerate(resources)]


def _read_use(use: Any, graph: AndOr, read_table: ReadTable, place: str) -> Floats:
    """A function's use on each arc; any other's at each position and symbol that some word has."""
    if callable(use):
        if graph.rules and not isinstance(graph.rules[0], Transition):
            raise InputError(f"{place}: a grammar has no transitions, so give a mapping or a table")
        arcs = np.flatnonzero(graph.left)
        given = [use(t, graph.rules[rule]) for t, rule in zip(graph.position[arcs].tolist(), graph.rule[arcs].tolist())]
        if not all(isinstance(amount, Real | np.bool_) for amount in given):
            raise InputError(f"{place} must return a number for each position and transition")
        amounts = np.zeros(graph.arcs)
        amounts[arcs] = given
    else:
        rows: Any = [use] * graph.n if isinstance(use, Mapping) else use
        amounts = np.where(graph.in_use(), read_table(rows, graph.n, place)[:, : len(graph.symbols)], 0.0)
    if not np.isfinite(amounts).all():
        raise InputError(f"{place} must be finite")
    return amounts


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not math.isnan(value)


def _range(ends: Any, place: str) -> tuple[float, float]:
    if not (isinstance(ends, Sequence) and len(ends) == 2 and all(end is None or _is_number(end) for end in ends)):
        raise InputError(f"{place} must be two numbers or None, not {ends!r}")
    low, high = -math.inf if ends[0] is None else ends[0], math.inf if ends[1] is None else ends[1]
    if low > high:
        raise InputError(f"{place} must have the least first, but {low} is above {high}")
    return low, high


def _preferred(resource: Resource, place: str) -> tuple[float, float]:
    hard = _range((resource.min, resource.max), place)
    low, high = _range((None, None) if resource.preferred is None else resource.preferred, f"{place}.preferred")
    if low > hard[1] or high < hard[0] or (resource.preferred and (low == math.inf or high == -math.inf)):
        raise InputError(f"{place}.preferred: the range {resource.preferred} lies outside the hard one, {hard}")
    return low, high


def _prices(price: Any, place: str) -> Sequence[float]:
    prices = price if isinstance(price, Sequence) else (price, price)
    if len(prices) != 2 or not all(_is_number(one) and 0 <= one < math.inf for one in prices):
        raise InputError(f"{place}.price must be a finite number from 0, or one for each side, not {price!r}")
    return prices


def _groups(groups: Sequence[Collection[int]], n: int, place: str) -> list[list[int]]:
    for k, group in enumerate(groups):
        if not (isinstance(group, Collection) and len(group) and all(isinstance(t, Integral) for t in group)):
            raise InputError(f"{place}[{k}] must list some positions, not be {group!r}")
        if min(group) < 0 or max(group) >= n:
            raise InputError(f"{place}[{k}] has a position outside 0 to {n - 1}: {group!r}")
    return [sorted(set(group)) for group in groups]
