"""A rotating roster: one cyclic word of k laps, as a connected circulation of k units on one lap."""

from collections import Counter
from collections.abc import Iterable
from numbers import Integral

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LinearExprT

from cpshift import limits, scaling
from cpshift.constraints.flow import warn_empty
from cpshift.constraints.hints import set_hint
from cpshift.constraints.rotation_ring import Ring
from cpshift.constraints.rotation_tree import SpanningTree
from cpshift.constraints.variables import Solution, Term, check_model, read_term, solution_values, solved
from cpshift.errors import InputError
from cpshift.graph.graph import Graph
from cpshift.graph.symbols import Costs, Symbol, Word, cost_table
from cpshift.languages.automaton import Automaton, hashables


def add_rotation(
    model: CpModel,
    automaton: Automaton,
    n: int,
    k: LinearExprT,
    costs: Costs | None = None,
    *,
    scale: int | None = None,
) -> "RotationHandle":
    """Choose one cyclic word of k laps of n positions, in a model whose size does not depend on k.

    `k` is a number, a variable or a literal. `costs[position][symbol]` is charged in every lap. Infinity forbids.
    """
    check_model(model)
    if not isinstance(automaton, Automaton):
        raise InputError(f"automaton must be an Automaton, not {type(automaton).__name__}")
    if not isinstance(n, Integral) or n < 1:
        raise InputError(f"n must be a number of positions from 1, not {n!r}")
    limits.refuse_above(limits.WORD_LENGTH, n, "positions")
    laps = read_term(model, k, "k")
    fewest, most = laps.bounds
    if fewest < 0:
        raise InputError(f"k counts laps, so it cannot be as low as {fewest}")
    table = cost_table([{}] * n if costs is None else costs, n, automaton.symbols)
    ring = Ring(automaton, np.isinf(table))
    amounts = np.array([(arc.cost, table[arc.position, arc.column]) for arc in ring.arcs], np.float64).reshape(-1, 2)
    scale = scaling.choose_scale(amounts, scale, "costs")
    scaling.refuse_overflow(np.abs(amounts).sum() * max(most, 1), scale, "costs")
    scaling.refuse_overflow(float(most) * (len(ring.arcs) + 1), 1, "k")
    if not ring.arcs:
        why = "no run through live states, at a finite cost, returns to its beginning after any number of laps"
        consequence = "the model is infeasible" + (" unless k is 0" if ring.has_empty_word else "")
        warn_empty(Graph.nothing(n * max(fewest, 1), ring.symbols, why), why, consequence, 2)
    return RotationHandle(model, ring, laps, scaling.whole(amounts, scale).sum(axis=1).tolist(), scale)


class RotationHandle:
    """What `add_rotation` added.

    `cover[position][symbol]` is the number of laps with that symbol there. `cost` is that of the whole word, in the
    unit of the costs given; `scaled_cost` is `scale` times that, and always has integer coefficients.
    """

    def __init__(self, model: CpModel, ring: Ring, laps: Term, weights: list[int], scale: int) -> None:
        self._model, self._ring, self._laps, self.scale = model, ring, laps, scale
        self._flows = [model.new_int_var(0, laps.bounds[1], "") for _ in ring.arcs]
        self._units = laps.as_variable(model)
        for node, leaving in ring.leaving.items():
            model.add(self._sum(ring.entering[node]) == self._sum(leaving))
        model.add(self._sum(index for node in ring.starts for index in ring.leaving[node]) == self._units)
        if not ring.has_empty_word:
            model.add(self._units >= 1)
        self._tree = SpanningTree(model, ring, self._flows, laps.bounds[1])

        cells: list[list[list[IntVar]]] = [[[] for _ in ring.symbols] for _ in range(ring.n)]
        for arc, flow in zip(ring.arcs, self._flows):
            cells[arc.position][arc.column].append(flow)
        self.cover: list[dict[Symbol, LinearExpr]] = [dict(zip(ring.symbols, map(LinearExpr.sum, r))) for r in cells]
        priced = [flow for flow, weight in zip(self._flows, weights) if weight]
        self.scaled_cost = LinearExpr.weighted_sum(priced, [weight for weight in weights if weight])
        self.cost = scaling.unscaled(self.scaled_cost, scale)

    def _sum(self, arcs: Iterable[int]) -> LinearExpr:
        return LinearExpr.sum([self._flows[index] for index in arcs])

    def hint(self, word: Iterable[Symbol]) -> None:
        """Hint k and every variable added here, in place of any earlier hint of theirs."""
        word = hashables(word, "word")
        laps, rest = divmod(len(word), self._ring.n)
        if rest or not self._laps.allows(laps):
            raise InputError(f"word has {len(word)} positions, which is not {self._ring.n} times a value of k")
        walk = self._ring.walk(word)
        if walk is None:
            raise InputError(f"word breaks the rule: {word}")
        used = Counter(walk)
        flows = {flow.index: used[index] for index, flow in enumerate(self._flows)}
        set_hint(self._model, flows | self._tree.hint(walk) | {self._units.index: laps} | self._laps.hint(laps))

    def word(self, solver: Solution | None) -> Word:
        """A solution's word, lap after lap: one of those that take the solution's transitions at each position."""
        last = max([self._units, *self._flows[-1:]], key=lambda variable: variable.index)
        values = solution_values(solved(solver), last)
        return self._ring.spell([values[flow.index] for flow in self._flows])
