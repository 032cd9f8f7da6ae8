"""The language of one working day: time off, a shift of any type, and time off."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

import numpy as np

from cpshift import limits
from cpshift.compiler.given import given
from cpshift.compiler.parts import Part, Parts, ranges
from cpshift.compiler.shifts import ShiftCompiler
from cpshift.compiler.work import Order, Span, Work
from cpshift.graph.graph import Graph
from cpshift.graph.symbols import Bools, Ints, Symbol
from cpshift.languages import cyk
from cpshift.languages.grammar import terminals
from cpshift.languages.normal import normalize
from cpshift.languages.production import Production, Run
from cpshift.problem.rules import DAY, OFF, ShiftType


@dataclass(frozen=True, eq=False)
class DayGraph:
    """A graph whose words run from a day's midnight to the latest end of a shift that starts that day.

    Each word passes through one *option*: the node for a shift of one type, start and length.
    """

    graph: Graph
    type_of: Ints  # for each label of an or-node: the place of its shift type among the team's, or -1

    @cached_property
    def options(self) -> Ints:
        graph = self.graph
        return graph.leaves + np.flatnonzero(self.type_of[graph.label[graph.leaves :]] >= 0)

    @property
    def above(self) -> Bools:
        """For each node, whether it joins an option to the time off around it."""
        graph, above = self.graph, np.zeros(self.graph.nodes, np.bool_)
        above[graph.head[np.isin(graph.left, self.options) | np.isin(graph.right, self.options)]] = True
        above[graph.root] = True
        return above

    @property
    def starts(self) -> Ints:
        return self.graph.start[self.options]

    @property
    def lengths(self) -> Ints:
        return self.graph.length[self.options]

    @property
    def types(self) -> Ints:
        return self.type_of[self.graph.label[self.options]]

    def over(self, graph: Graph) -> "DayGraph":
        """The same, over a subgraph or a graph with other costs."""
        return replace(self, graph=graph)


@dataclass(frozen=True)
class DayGrammar:
    start: Part
    productions: list[Production]
    types: dict[Part, int]
    n: int

    def unroll(self) -> DayGraph:
        limits.refuse_above(limits.WORD_LENGTH, self.n, "periods in a day and its shifts")
        form = normalize(self.start, self.productions, keep=self.types)
        graph = cyk.unroll(form, self.productions, terminals(self.productions), self.n)
        type_of = np.array([self.types.get(name, -1) if isinstance(name, Part) else -1 for name in form.names])
        return DayGraph(_contracted(graph, type_of), type_of)


def longest_shift(types: Sequence[ShiftType], period: int, horizon: int) -> int:
    return max(min(max((t.length.max for t in types), default=0) // period, horizon), 1)


def day_grammar(
    types: Sequence[ShiftType], stretches: Mapping[Symbol, Span], *, period: int, horizon: int,
    order: Order = "any", switch_cost: float = 0.0, unskilled: Collection[str] = (),
) -> DayGrammar:  # fmt: skip
    """The grammar over the activities in `stretches`, in periods. No shift ends after `horizon` periods."""
    parts, longest = Parts(), longest_shift(types, period, horizon)
    day, begun = parts("Day"), parts("Begun")
    work = Work(parts, stretches, order, switch_cost, longest)
    windows = [list(_windows(shift, period, longest)) for shift in types]
    n = min(max([DAY // period, *(end for own in windows for _, end in own)]), horizon)
    options = {}
    for index, shift in enumerate(types):
        if shift.language is None:
            wholes = list(ShiftCompiler(shift, work, period, n).whole())
        else:
            wholes = [(part, shift.length.periods(period)) for part in given(shift.language, work, unskilled)]
        for starts, end in windows[index]:
            option = parts("Shift", index, starts)
            options[option] = index
            for part, lengths in wholes:
                parts.add(option, part, length=lengths, start=starts)
            parts.add(begun, option, length=(1, end), start=0)
            parts.add(begun, Run(OFF), option, length=(1, end), start=0)
    parts.add(day, begun)
    parts.add(day, begun, Run(OFF))
    return DayGrammar(day, parts.productions(), options, n)


def _windows(shift: ShiftType, period: int, longest: int) -> list[tuple[Span, int]]:
    """Ranges of start periods, each with the latest end. `end_by` is on the clock of the start's reading."""
    starts = [(t, read[0] - t * period) for t in range(DAY // period) if (read := shift.start.readings(t * period))]
    length = min(longest, shift.length.max // period)
    return [
        (span, min(span[1] + length, (shift.end_by - ahead) // period))
        for ahead, group in groupby(starts, key=lambda pair: pair[1])
        for span in ranges(t for t, _ in group)
    ]


def _contracted(graph: Graph, type_of: Ints) -> Graph:
    """The graph without the nodes, other than options, that only stand for one other node."""
    if graph.is_empty:
        return graph
    inner = np.arange(graph.leaves, graph.root)
    arc = graph.first[inner]
    idle = (graph.first[inner + 1] == arc + 1) & (graph.right[arc] == 0) & (graph.cost[arc] == 0)
    idle &= type_of[graph.label[inner]] < 0
    stands_for = np.arange(graph.nodes, dtype=np.int32)
    stands_for[inner[idle]] = graph.left[arc[idle]]
    while not np.array_equal(further := stands_for[stands_for], stands_for):
        stands_for = further
    return replace(graph, left=stands_for[graph.left], right=stands_for[graph.right]).subgraph(
        np.ones(graph.arcs, bool)
    )
