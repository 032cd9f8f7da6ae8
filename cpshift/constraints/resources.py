"""Bounded sums along a word: hours, nights, weekends."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from copy import copy
from dataclasses import KW_ONLY, dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import FEASIBLE, OPTIMAL, CpModel, CpSolver, IntVar, LinearExpr

from cpshift.constraints import scaling
from cpshift.constraints.flow import Flow
from cpshift.constraints.lap import Lap
from cpshift.constraints.parses import cheapest, is_layered, on_arcs
from cpshift.constraints.sequence import Coding
from cpshift.constraints.variables import Hint, Term
from cpshift.errors import InputError
from cpshift.graph.graph import Graph
from cpshift.graph.symbols import Costs, Floats, Symbol
from cpshift.languages.operations import Transition

REPAIR_EFFORT = 10.0  # in CP-SAT's deterministic seconds


@dataclass(frozen=True)
class Resource:
    """The total use along a word lies from `min` to `max`.

    `use` is a mapping of symbol to amount, a table use[position][symbol], or a function of a position and a
    transition. With `groups` of positions, such as weekends, only those count, each once, by its greatest use.
    """

    use: Mapping[Any, float] | Costs | Callable[[int, Transition], float]
    min: float | None = None
    max: float | None = None
    _: KW_ONLY
    groups: Sequence[Collection[int]] | None = None


class Meter:
    """A resource checked against an automaton's graph, with its use on each arc. `post` adds it to the model."""

    def __init__(self, resource: Resource, graph: Graph, coding: Coding, place: str) -> None:
        if not isinstance(resource, Resource):
            raise InputError(f"{place} must be a Resource, not {resource!r}")
        if not is_layered(graph):
            raise InputError(f"{place}: resources apply to an automaton, not to a grammar")
        self.position = graph.start[graph.head]
        use, self.table = _read_use(resource.use, graph, coding, f"{place}.use")
        self.scale = scaling.choose_scale(use, None, place)
        scaling.refuse_overflow(np.abs(use).sum(), self.scale, place)
        self.use = scaling.whole(use, self.scale)
        self.low, self.high = _bounds(resource, self.scale, int(np.abs(self.use).sum()), place)
        self.groups = None if resource.groups is None else _groups(resource.groups, graph.n, f"{place}.groups")
        self.peaks: list[IntVar] = []

    def post(self, model: CpModel, flow: Flow) -> LinearExpr:
        """Bound the total on the arcs while a unit flows, and return it."""
        uses = [flow.weighted(self.use * (self.position == t)) for t in range(flow.graph.n)]
        return self._bound(model, uses, flow.units)

    def post_on_cells(self, model: CpModel, held: list[dict[Symbol, IntVar]], active: IntVar) -> LinearExpr:
        """The same on the literals of the positions, which are fewer and propagate better. It needs a `table`."""
        rows = zip(held, scaling.whole(self.table, self.scale).tolist())
        uses = [LinearExpr.sum([use * x for x, use in zip(cells.values(), row) if use]) for cells, row in rows]
        return self._bound(model, uses, active)

    def _bound(self, model: CpModel, uses: list[LinearExpr], active: IntVar) -> LinearExpr:
        least, most = int(self.use.min(initial=0)), int(self.use.max(initial=0))
        self.peaks = [model.new_int_var(least, most, "") for _ in self.groups or ()]
        for peak, group in zip(self.peaks, self.groups or ()):
            model.add_max_equality(peak, [uses[t] for t in group])
        total = LinearExpr.sum(uses) if self.groups is None else LinearExpr.sum(self.peaks)
        if self.low is not None:
            model.add(total >= self.low * active)
        if self.high is not None:
            model.add(total <= self.high * active)
        return scaling.unscaled(total, self.scale)

    def _parts(self, arcs: list[int]) -> list[int]:
        use = self.use[arcs].tolist()
        return use if self.groups is None else [max(use[t] for t in group) for group in self.groups]

    def admits(self, arcs: list[int]) -> bool:
        total = sum(self._parts(arcs))
        return (self.low is None or self.low <= total) and (self.high is None or total <= self.high)

    def hint(self, arcs: list[int] | None) -> Hint:
        parts = [0] * len(self.peaks) if arcs is None else self._parts(arcs)
        return {peak.index: part for peak, part in zip(self.peaks, parts)}


def cheapest_within(graph: Graph, table: Floats, sides: Sequence[Meter | Lap]) -> list[int] | None:
    """The cheapest derivation under a table that meets the side constraints. Most often the cheapest of all does."""
    arcs = cheapest(graph, table)
    if arcs is None or all(side.admits(arcs) for side in sides):
        return arcs
    model = CpModel()
    flow = Flow(model, graph, Term(None, 0, 1))
    for side in sides:
        copy(side).post(model, flow)
    banned = np.isinf(table)
    model.add(flow.weighted(on_arcs(graph, banned.astype(np.int64))) == 0)
    model.minimize(flow.weighted(graph.cost + on_arcs(graph, np.where(banned, 0.0, table))))
    solver = CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_deterministic_time = REPAIR_EFFORT
    return flow.split(solver)[0] if solver.solve(model) in (OPTIMAL, FEASIBLE) else None


def _read_use(use: Any, graph: Graph, coding: Coding, place: str) -> tuple[Floats, Floats | None]:
    """The use on each arc, and if it depends on no state, at each position and symbol that some arc has."""
    arcs = np.flatnonzero(graph.left)
    position, symbol = graph.start[graph.left[arcs]], graph.label[graph.left[arcs]]
    amounts, table = np.zeros(graph.arcs), None
    if callable(use):
        given = [use(t, graph.rules[rule]) for t, rule in zip(position.tolist(), graph.rule[arcs].tolist())]
        if not all(isinstance(amount, Real | np.bool_) for amount in given):
            raise InputError(f"{place} must return a number for each position and transition")
        amounts[arcs] = given
    else:
        rows: Any = [use] * graph.n if isinstance(use, Mapping) else use
        amounts[arcs] = coding.table(rows, graph.n, place)[position, symbol]
        table = np.zeros((graph.n, len(graph.symbols)))
        table[position, symbol] = amounts[arcs]
    if not np.isfinite(amounts).all():
        raise InputError(f"{place} must be finite")
    return amounts, table


def _bounds(resource: Resource, scale: int, reach: int, place: str) -> list[int | None]:
    """The scaled bounds, rounded inward, and cut to just past what any total can reach."""
    ends: list[Any] = [resource.min, resource.max]
    if not all(end is None or (isinstance(end, Real) and not math.isnan(end)) for end in ends):
        raise InputError(f"{place}: min and max must be numbers or None, not {ends}")
    if None not in ends and ends[0] > ends[1]:
        raise InputError(f"{place}: min, {ends[0]}, is above max, {ends[1]}")
    reach = (reach + 1) * (1 if resource.groups is None else max(len(resource.groups), 1))
    return [
        None if end is None else inward(round(max(-reach, min(end * scale, reach)), 6))
        for end, inward in zip(ends, (math.ceil, math.floor))
    ]


def _groups(groups: Sequence[Collection[int]], n: int, place: str) -> list[list[int]]:
    for k, group in enumerate(groups):
        if not (isinstance(group, Collection) and len(group) and all(isinstance(t, Integral) for t in group)):
            raise InputError(f"{place}[{k}] must list some positions, not be {group!r}")
        if min(group) < 0 or max(group) >= n:
            raise InputError(f"{place}[{k}] has a position outside 0 to {n - 1}: {group!r}")
    return [list(group) for group in groups]
