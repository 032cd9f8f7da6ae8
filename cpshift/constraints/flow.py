"""An integer flow down an and/or graph: the one decomposition behind every constraint."""

import warnings
from collections.abc import Iterable, Sequence
from functools import cached_property
from operator import attrgetter

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from cpshift.constraints.parses import least_costs
from cpshift.constraints.scaling import ROOM
from cpshift.constraints.variables import Hint, Solution, Term, solution_values
from cpshift.errors import InputError
from cpshift.graph import derivations
from cpshift.graph.graph import Graph
from cpshift.graph.symbols import Floats, Ints, Symbol
from cpshift.languages.automaton import Automaton
from cpshift.languages.grammar import Grammar
from cpshift.languages.layers import Horizon

Language = Automaton | Grammar | Graph


class EmptyLanguageWarning(UserWarning):
    """A rule allows no word, so the model is infeasible unless the rule can be switched off."""


def unrolled(language: Language, n: int, horizon: Horizon, history: Iterable[Symbol], argument: str) -> Graph:
    if isinstance(language, Automaton):
        return language.unroll(n, horizon=horizon, history=history)
    if not isinstance(language, Grammar | Graph):
        raise InputError(f"{argument} must be an Automaton, a Grammar or a Graph, not {type(language).__name__}")
    if horizon != "closed" or tuple(history):
        raise InputError(f"horizon and history apply to an Automaton, but {argument} is a {type(language).__name__}")
    return language if isinstance(language, Graph) else language.unroll(n)


def warn_empty(graph: Graph, why: str, consequence: str, stacklevel: int) -> None:
    message = f"the language is empty, with no word of length {graph.n}, so {consequence}: {why}"
    warnings.warn(message, EmptyLanguageWarning, stacklevel=stacklevel + 1)


class Flow:
    """`units` leave the root. An or-node shares what enters it among its arcs, and an arc feeds both its children."""

    def __init__(self, model: CpModel, graph: Graph, units: Term) -> None:
        self.graph, self._model, self._units, self._most = graph, model, units, units.bounds[1]
        self.units = units.as_variable(model)
        self.arcs: list[IntVar] = [self.units] * graph.arcs
        self._entering: list[list[IntVar]] = [[] for _ in range(graph.nodes)]
        self._gathered: dict[int, IntVar] = {}
        if graph.is_empty:
            model.add(self.units == 0)
            return
        self._entering[graph.root].append(self.units)
        self._share()
        # A long run counts in many cells, so it pays to give it one variable.
        for leaf, length in enumerate(graph.length[: graph.leaves].tolist()):
            if length > 1 and len(self._entering[leaf]) > 1:
                self._gathered[leaf] = self._gather(leaf)

    def _share(self) -> None:
        graph, model, entering, arcs = self.graph, self._model, self._entering, self.arcs
        first, left, right = graph.first.tolist(), graph.left.tolist(), graph.right.tolist()
        for node in range(graph.root, graph.leaves - 1, -1):
            low, high = first[node], first[node + 1]
            if high - low == 1:
                arcs[low] = self._gather(node)
            else:
                arcs[low:high] = leaving = [model.new_int_var(0, self._most, "") for _ in range(low, high)]
                model.add(LinearExpr.sum(leaving) == LinearExpr.sum(entering[node]))
            for arc in range(low, high):
                entering[left[arc]].append(arcs[arc])
                entering[right[arc]].append(arcs[arc])

    def _gather(self, node: int) -> IntVar:
        """One variable for all that enters a node."""
        if len(self._entering[node]) > 1:
            total = self._model.new_int_var(0, self._most, "")
            self._model.add(total == LinearExpr.sum(self._entering[node]))
            self._entering[node] = [total]
        return self._entering[node][0]

    def through(self, node: int) -> LinearExpr:
        return LinearExpr.sum(self._entering[node])

    def cells(self, rows: int) -> list[dict[Symbol, LinearExpr]]:
        """The flow through each position and symbol. Position t counts in row t % rows."""
        graph = self.graph
        terms: list[list[list[IntVar]]] = [[[] for _ in graph.symbols] for _ in range(rows)]
        spans = (column[1 : graph.leaves].tolist() for column in (graph.label, graph.start, graph.length))
        for entering, label, start, length in zip(self._entering[1:], *spans):
            for t in range(start, start + length):
                terms[t % rows][label] += entering
        return [dict(zip(graph.symbols, map(LinearExpr.sum, row))) for row in terms]

    def weighted(self, weights: Ints | Floats) -> LinearExpr:
        """The sum over the arcs of weight times flow."""
        (used,) = weights.nonzero()
        return LinearExpr.weighted_sum([self.arcs[arc] for arc in used.tolist()], weights[used].tolist())

    def priced(self, weights: Ints) -> LinearExpr:
        """`weighted`, restated if need be so that no arc is negative: CP-SAT then sees the least cost without an LP.

        With least[v] the cost of v's cheapest derivation, an arc weighs least[left] + least[right] - least[head] more.
        """
        if weights.min(initial=0) >= 0:
            return self.weighted(weights)
        graph = self.graph
        least, _ = least_costs(graph, np.arange(graph.arcs), weights)
        if 4 * max(map(abs, least)) * graph.arcs * self._most >= ROOM:
            return self.weighted(weights)
        value = np.array(least, np.int64)
        reduced = weights + value[graph.left] + value[graph.right] - value[graph.head]
        return self.weighted(reduced) + int(value[-1]) * self.units

    def hint(self, chosen: Sequence[Sequence[int]]) -> Hint:
        """The value of every variable when the flow is the sum of these derivations."""
        values = dict.fromkeys([*self._indices, *(total.index for total in self._gathered.values())], 0)
        units = [0] * self.graph.arcs
        for arcs in chosen:
            for arc in arcs:
                units[arc] += 1
                values[self._indices[arc]] = units[arc]
                for child in (int(self.graph.left[arc]), int(self.graph.right[arc])):
                    if child in self._gathered:
                        values[self._gathered[child].index] += 1
        return values | {self.units.index: len(chosen)} | self._units.hint(len(chosen))

    def split(self, solver: Solution) -> list[list[int]]:
        """The derivations that a solution's flow is the sum of."""
        values = solution_values(solver, max([self.units, *self.arcs], key=attrgetter("index")))
        return [] if self.graph.is_empty else derivations.split(self.graph, [values[k] for k in self._indices])

    @cached_property
    def _indices(self) -> list[int]:
        return [variable.index for variable in self.arcs]
