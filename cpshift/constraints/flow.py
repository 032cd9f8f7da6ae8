"""An integer flow down an and/or graph: the one decomposition behind every constraint."""

import warnings
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from cpshift.constraints.bulk import add_balance, add_variables
from cpshift.constraints.parses import least_costs
from cpshift.constraints.variables import Hint, Solution, Term, solution_values
from cpshift.errors import InputError
from cpshift.graph import derivations
from cpshift.graph.graph import Graph
from cpshift.graph.symbols import Floats, Ints, Symbol
from cpshift.languages.automaton import Automaton
from cpshift.languages.grammar import Grammar
from cpshift.languages.layers import Horizon
from cpshift.scaling import ROOM

Language = Automaton | Grammar | Graph
_POOL = 32  # arcs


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
    """`units` leave the root. An or-node shares what enters it among its arcs, and an arc feeds both its children.

    `index` has the variable of each arc, and `gathered` that of some leaves: the long runs, which count in many cells,
    or with `gather` all. A flow may have millions of variables, so they are added in bulk, and known by their indices.
    """

    def __init__(self, model: CpModel, graph: Graph, units: Term, gather: bool = False, apart: bool = False) -> None:
        """Arcs that always carry the same share a variable, unless they are kept `apart`."""
        self.graph, self._model, self._units, self._most = graph, model, units, units.bounds[1]
        self.units = units.as_variable(model)
        self.index: Ints = np.full(graph.arcs, self.units.index)
        self.gathered: dict[int, int] = {}
        self.pools: dict[int, Ints] = {}  # the arcs that each of some more variables is the sum of
        self.constraints: list[range] = []
        children = np.r_[graph.left, graph.right]
        order = np.argsort(children, kind="stable")
        self._parents = (order % max(graph.arcs, 1)).astype(np.int32)
        self._begin = np.searchsorted(children[order], np.arange(graph.nodes + 1)).astype(np.int32)
        if graph.is_empty:
            model.add(self.units == 0)
            return
        before = len(model.proto.constraints)
        self._share(gather, apart)
        self.constraints.append(range(before, len(model.proto.constraints)))

    def _share(self, gather: bool, apart: bool) -> None:
        graph, model = self.graph, self._model
        first, begin, parents = graph.first.tolist(), self._begin.tolist(), self._parents.tolist()
        index, fresh = self.index.tolist(), len(model.proto.variables)
        runs = (np.flatnonzero(graph.length[1 : graph.leaves] > (0 if gather else 1)) + 1).tolist()
        balances = []
        for node in chain(range(graph.root, graph.leaves - 1, -1), runs):
            entering = [index[arc] for arc in parents[begin[node] : begin[node + 1]]] or [self.units.index]
            low, high = first[node], first[node + 1]
            leaving = entering
            if high - low > (0 if apart else 1) or len(entering) > 1:
                leaving = list(range(fresh, fresh := fresh + max(high - low, 1)))
                balances.append((leaving, entering))
            if low < high:
                index[low:high] = leaving
            elif leaving is not entering or gather:
                self.gathered[node] = leaving[0]
        add_variables(model, fresh - len(model.proto.variables), self._most)
        for leaving, entering in balances:
            add_balance(model, leaving, entering)
        self.index = np.array(index, np.int64)

    def _entering(self, node: int) -> list[int]:
        if node in self.gathered:
            return [self.gathered[node]]
        if node == self.graph.root:
            return [self.units.index]
        return self.index[self._parents[self._begin[node] : self._begin[node + 1]]].tolist()

    def variables(self, indices: Iterable[int]) -> list[IntVar]:
        proto = self._model.proto
        return [IntVar(proto, index) for index in indices]

    @cached_property
    def arcs(self) -> list[IntVar]:
        return self.variables(self.index.tolist())

    def through(self, node: int) -> LinearExpr:
        return LinearExpr.sum(self.variables(self._entering(range(self.graph.nodes)[node])))

    def cells(self, rows: int) -> list[dict[Symbol, list[int]]]:
        """The variables that add up to the flow through each position and symbol. Position t counts in row t % rows."""
        graph = self.graph
        terms: list[list[list[int]]] = [[[] for _ in graph.symbols] for _ in range(rows)]
        spans = (column[1 : graph.leaves].tolist() for column in (graph.label, graph.start, graph.length))
        for leaf, (label, start, length) in enumerate(zip(*spans), 1):
            entering = self._entering(leaf)
            for t in range(start, start + length):
                terms[t % rows][label] += entering
        return [dict(zip(graph.symbols, row)) for row in terms]

    def weighted(self, weights: Ints | Floats) -> LinearExpr:
        """The sum over the arcs of weight times flow."""
        (used,) = weights.nonzero()
        return LinearExpr.weighted_sum(self.variables(self.index[used].tolist()), weights[used].tolist())

    def priced(self, weights: Ints) -> LinearExpr:
        """`weighted`, restated if need be so that no arc is negative: CP-SAT then sees the least cost without an LP.

        With least[v] the cost of v's cheapest derivation, an arc weighs least[left] + least[right] - least[head] more.
        """
        graph, base = self.graph, 0
        if weights.min(initial=0) < 0:
            least, _ = least_costs(graph, np.arange(graph.arcs), weights)
            if 4 * max(map(abs, least)) * graph.arcs * self._most < ROOM:
                value = np.array(least, np.int64)
                weights, base = weights + value[graph.left] + value[graph.right] - value[graph.head], int(value[-1])
        cost = self._pooled(weights) if graph.is_path else self.weighted(weights)
        return cost + base * self.units if base else cost

    def _pooled(self, weights: Ints) -> LinearExpr:
        """Many arcs of one position and weight share a term, since a long objective is slow to build."""
        model, (used,) = self._model, weights.nonzero()
        used = used[np.lexsort([weights[used], self.graph.position[used]])]
        cuts = np.flatnonzero(np.diff(weights[used]) | np.diff(self.graph.position[used])) + 1
        before, single, pooled = len(model.proto.constraints), weights.copy(), []
        for arcs in (arcs for arcs in np.split(used, cuts) if len(arcs) >= _POOL):
            total = model.new_int_var(0, self._most, "")
            add_balance(model, [total.index], self.index[arcs].tolist())
            pooled.append(int(weights[arcs[0]]) * total)
            self.pools[total.index], single[arcs] = arcs, 0
        self.constraints.append(range(before, len(model.proto.constraints)))
        return LinearExpr.sum([self.weighted(single), *pooled])

    def hint(self, chosen: Sequence[Sequence[int]]) -> Hint:
        """The value of every variable when the flow is the sum of these derivations."""
        graph, taken = self.graph, np.array([arc for arcs in chosen for arc in arcs], np.int64)
        flows = np.bincount(taken, minlength=graph.arcs)
        values = dict(zip(self.index.tolist(), flows.tolist()))
        values |= {index: int(flows[arcs].sum()) for index, arcs in self.pools.items()}
        entering = np.bincount(np.r_[graph.left[taken], graph.right[taken]], minlength=graph.nodes)
        values |= {index: int(entering[leaf]) for leaf, index in self.gathered.items()}
        return values | {self.units.index: len(chosen)} | self._units.hint(len(chosen))

    def split(self, solver: Solution) -> list[list[int]]:
        """The derivations that a solution's flow is the sum of."""
        values = solution_values(solver, int(self.index.max(initial=self.units.index)))
        return [] if self.graph.is_empty else derivations.split(self.graph, [values[k] for k in self.index.tolist()])
