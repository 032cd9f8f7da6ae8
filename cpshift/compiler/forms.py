"""Shift types split into *forms*, so that a shift's form and length give its time without some breaks.

The rules over days read a shift's type and length, never its word. Where one of them leaves out breaks whose time
can vary, the type counts as several, one for each such time. Most types have one form.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cpshift import limits
from cpshift.compiler.day import DayGraph, day_grammar
from cpshift.compiler.work import Span
from cpshift.graph.graph import Graph
from cpshift.graph.symbols import Ints, Symbol
from cpshift.problem.problem import Problem
from cpshift.problem.rules import DAY, UNBOUNDED, ShiftType

Breaks = frozenset[str]


@dataclass(frozen=True, eq=False)
class Forms:
    """A row of `table` has a form's place in `given`, and then its periods in each of the `sets` of breaks."""

    given: tuple[ShiftType, ...]
    sets: tuple[Breaks, ...]
    table: tuple[tuple[int, ...], ...]
    types: tuple[ShiftType, ...]  # of each form
    lengths: tuple[Span, ...]  # of each form: no shift has fewer or more periods

    @property
    def kin(self) -> tuple[int, ...]:
        """For each form, the first of its type."""
        first = dict[int, int]()
        return tuple(first.setdefault(row[0], form) for form, row in enumerate(self.table))

    def periods_in(self, breaks: Breaks) -> list[int]:
        """Of each form. A set that is none of `sets` must be one that no type has."""
        return [row[1 + self.sets.index(breaks)] if breaks in self.sets else 0 for row in self.table]

    def told_apart(self, shape: DayGraph) -> DayGraph:
        """A graph of the given types, with an option for each form, start and length."""
        if not self.sets or shape.graph.is_empty:
            return shape
        shape, numbers = _split_by_all(shape, self.sets), {row: form for form, row in enumerate(self.table)}
        graph, label = shape.graph, shape.graph.label.copy()
        label[shape.options] = [len(graph.names) + numbers[tuple(row)] for row in _options(shape, self.sets).tolist()]
        names = [*graph.names, *(f"Form{form}" for form in numbers.values())]
        return DayGraph(replace(graph, names=names, label=label), np.r_[[-1] * len(graph.names), : len(numbers)])


def forms_of(problem: Problem, types: tuple[ShiftType, ...], wanted: Collection[Breaks]) -> Forms:
    """They are those of somebody with every skill and no limit on stretches. A type without a shift still has one."""
    names = {name for shift in types for name in names_in(shift)}
    if not (sets := tuple(sorted((breaks for breaks in wanted if breaks & names), key=len))):
        spans = tuple(shift.length.periods(problem.period) for shift in types)
        return Forms(types, (), tuple((k,) for k in range(len(types))), types, spans)
    activities = problem.activities[: None if any(shift.language for shift in types) else 1]
    stretches: dict[Symbol, Span] = {activity.name: (0, UNBOUNDED) for activity in activities}
    every = day_grammar(types, stretches, period=problem.period, horizon=problem.reach).unroll()
    every, found = _split_by_all(every, sets), defaultdict[tuple[int, ...], list[int]](list)
    for row, length in zip(_options(every, sets).tolist(), every.lengths.tolist()):
        found[tuple(row)].append(length)
    found |= {(k, *[0] * len(sets)): [1] for k in set(range(len(types))).difference(row[0] for row in found)}
    table = tuple(sorted(found))
    spans = tuple((min(found[row]), max(found[row])) for row in table)
    return Forms(types, sets, table, tuple(types[row[0]] for row in table), spans)


def names_in(shift: ShiftType) -> list[str]:
    """Its breaks; for a type that is given as a language, the activities too."""
    if shift.language is not None:
        return [str(symbol) for symbol in shift.language.symbols]
    return [pause.name for pause in (*shift.breaks, shift.free_breaks) if pause]


def can_move(shift: ShiftType, breaks: Breaks, period: int) -> bool:
    """False if, given the start, its rules plainly fix the times of those breaks."""
    fixed = {rule.name for rule in shift.breaks}
    for rule in shift.breaks:
        length, after, at = (limit.periods(period) for limit in (rule.length, rule.after, rule.at))
        if length[0] < length[1] or (after[0] < after[1] and (at[0] < at[1] or shift.length.max > DAY)):
            fixed.discard(rule.name)
    return not breaks.isdisjoint(set(names_in(shift)) - fixed)


def _least_periods(graph: Graph, breaks: Breaks, sign: int = 1) -> Ints:
    """For each node, the least periods that its words have in some breaks; with the sign -1, the most."""
    table = np.tile([float(sign * (symbol in breaks)) for symbol in graph.symbols], (graph.n, 1))
    return sign * np.rint(replace(graph, cost=np.zeros(graph.arcs)).values(table)).astype(np.int64)


def _options(shape: DayGraph, sets: Sequence[Breaks]) -> Ints:
    if shape.graph.is_empty:
        return np.zeros((0, 1 + len(sets)), np.int64)
    return np.column_stack([shape.types, *(_least_periods(shape.graph, breaks)[shape.options] for breaks in sets)])


def _split_by_all(shape: DayGraph, sets: Sequence[Breaks]) -> DayGraph:
    for breaks in () if shape.graph.is_empty else sets:
        shape = _split(shape, breaks)
    return shape


def _split(shape: DayGraph, breaks: Breaks) -> DayGraph:
    """Up to the options, a copy of each node for each total that its words have in some breaks."""
    graph, above = shape.graph, shape.above
    low, high = (_least_periods(graph, breaks, sign) * ~above for sign in (1, -1))
    copies = high - low + 1
    if (copies == 1).all():
        return shape
    first, ways = copies.cumsum() - copies, copies[graph.left] * copies[graph.right]
    limits.refuse_above(limits.ARCS, int(ways.sum()), "graph arcs")
    arc = np.repeat(np.arange(graph.arcs), ways)
    head, left, right = graph.head[arc], graph.left[arc], graph.right[arc]
    i, j = np.divmod(np.arange(len(arc)) - (ways.cumsum() - ways)[arc], copies[right])
    k = (low[left] + i + low[right] + j - low[head]) * ~above[head]
    label, start, length = (np.repeat(column, copies) for column in (graph.label, graph.start, graph.length))
    arcs = first[head] + k, first[left] + i, first[right] + j, graph.cost[arc], graph.rule[arc]
    whole = Graph.assemble(graph.n, graph.symbols, graph.names, graph.rules, graph.leaves, (label, start, length), arcs)
    return shape.over(whole.subgraph(np.ones(whole.arcs, np.bool_)))
