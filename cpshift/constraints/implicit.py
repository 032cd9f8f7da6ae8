"""Côté, Gendron and Rousseau's implicit model: k identical employees as one integer flow."""

from collections.abc import Iterable, Sequence
from functools import cache, cached_property, partial
from numbers import Integral

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LinearExprT

from cpshift import scaling
from cpshift.constraints.embedded import Embedded
from cpshift.constraints.enrolment import enrol
from cpshift.constraints.flow import Flow, Language, unrolled, warn_empty
from cpshift.constraints.hints import set_hint
from cpshift.constraints.parses import Parse, cheapest, parse
from cpshift.constraints.variables import Solution, Term, check_model, read_term, solved
from cpshift.errors import InputError
from cpshift.graph import derivations
from cpshift.graph.graph import Graph
from cpshift.graph.symbols import Costs, Floats, Symbol, Word, cost_table
from cpshift.languages.automaton import hashables
from cpshift.languages.layers import Horizon
from cpshift.languages.operations import Transition


def add_implicit(
    model: CpModel,
    language: Language,
    n: int,
    k: LinearExprT,
    costs: Costs | None = None,
    *,
    wrap: int | None = None,
    horizon: Horizon = "closed",
    history: Iterable[Symbol] = (),
    scale: int | None = None,
) -> "ImplicitHandle":
    """Choose k words of length n, in a model whose size does not depend on k: a number, a variable or a literal.

    With `wrap`, the day is cyclic: position t counts, and is priced, as position t % wrap.
    """
    check_model(model)
    count = read_term(model, k, "k")
    if count.bounds[0] < 0:
        raise InputError(f"k counts employees, so it cannot be as low as {count.bounds[0]}")
    graph = unrolled(language, n, horizon, history, "language")
    if graph.n != n:
        raise InputError(f"n is {n}, but the graph was unrolled over {graph.n} positions")
    if wrap is not None and not (isinstance(wrap, Integral) and 1 <= wrap <= n):
        raise InputError(f"wrap must be a number of positions from 1 to n, not {wrap!r}")
    rows = wrap or n
    table = np.zeros((rows, len(graph.symbols))) if costs is None else cost_table(costs, rows, graph.symbols)
    return ImplicitHandle(model, graph, count, table, scale)


class ImplicitHandle:
    """What `add_implicit` added.

    `cost` is in the unit of the costs given, and has integer coefficients if they are whole.
    `scaled_cost` is `scale` times that, and always has.
    """

    def __init__(self, model: CpModel, graph: Graph, count: Term, table: Floats, scale: int | None) -> None:
        self.graph, self._model, self._count, self._rows = graph, model, count, len(table)
        table = table[np.arange(graph.n) % max(self._rows, 1)]
        banned = np.isinf(table)
        finite = np.where(banned, 0.0, table)
        self.scale = scaling.choose_scale(np.r_[graph.cost, finite.ravel()], scale, "costs")
        sizes = np.abs(graph.cost) + graph.on_arcs(np.abs(finite))
        scaling.refuse_overflow(sizes.sum() * max(count.bounds[1], 1), self.scale, "costs")
        scaling.refuse_overflow(float(count.bounds[1]) * (graph.arcs + graph.nodes), 1, "k")
        if graph.is_empty or (banned.any() and cheapest(graph, table) is None):
            why = graph.why or "every word has a symbol of infinite cost"
            warn_empty(graph, why, "the model is infeasible unless k is 0", 3)

        self._flow = Flow(model, graph, count)
        enrol(model, Embedded.of_flow(graph, self._flow))
        if banned.any():
            model.add(self._flow.weighted(graph.on_arcs(banned.astype(np.int64))) == 0)
        weights = scaling.whole(graph.cost, self.scale) + graph.on_arcs(scaling.whole(finite, self.scale))
        self.scaled_cost = self._flow.weighted(weights)
        self.cost = scaling.unscaled(self.scaled_cost, self.scale)

    @cached_property
    def cover(self) -> list[dict[Symbol, LinearExpr]]:
        """cover[position][symbol] is the number of words with that symbol there."""
        cells, variable = self._flow.cells(self._rows), cache(partial(IntVar, self._model.proto))
        return [{s: LinearExpr.sum(list(map(variable, terms))) for s, terms in row.items()} for row in cells]

    @property
    def flows(self) -> list[IntVar]:
        """The flow on each arc of the graph. Arcs that always carry the same share a variable."""
        return self._flow.arcs

    def through(self, node: int) -> LinearExpr:
        """The number of words whose derivation uses a node of the graph."""
        return self._flow.through(node)

    def hint(self, words: Iterable[Sequence[Symbol]]) -> None:
        """Hint k and every variable added here, in place of any earlier hint of theirs."""
        listed = [hashables(word, f"words[{index}]") for index, word in enumerate(words)]
        if not self._count.allows(len(listed)):
            raise InputError(f"words has {len(listed)} entries, which is not a value of k")
        found = {word: derivations.derive(self.graph, word) for word in set(listed)}
        chosen = []
        for index, word in enumerate(listed):
            if (arcs := found[word]) is None:
                raise InputError(f"words[{index}] is not one of the language's words of length {self.graph.n}")
            chosen.append(arcs)
        set_hint(self._model, self._flow.hint(chosen))

    def words(self, solver: Solution | None) -> list[Word]:
        """A solution split into its k words."""
        return [derivations.spell(self.graph, arcs) for arcs in self._flow.split(solved(solver))]

    def parses(self, solver: Solution | None) -> list[Parse | list[Transition]]:
        """The run or the parse tree of each of `words`."""
        return [parse(self.graph, arcs) for arcs in self._flow.split(solved(solver))]
