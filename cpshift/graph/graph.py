"""A language unrolled over n positions."""

import random
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from cpshift.errors import EmptyLanguageError, InputError
from cpshift.graph import derivations
from cpshift.graph.and_or import AndOr, Cheapest
from cpshift.graph.symbols import Costs, Symbol, Word, cost_table

if TYPE_CHECKING:
    import networkx

    from cpshift.pricing.resources import Resource


class Graph(AndOr):
    """Get one from `unroll(n)`. Its arrays are internal; the methods in the manual are the stable interface."""

    def __repr__(self) -> str:
        return f"<Graph over {self.n} positions: {self.nodes} nodes, {self.arcs} arcs>"

    @cached_property
    def _counts(self) -> list[int]:
        return derivations.counts(self)

    def count(self) -> int:
        """The exact number of derivations, which is that of words if the language is unambiguous."""
        return 0 if self.is_empty else self._counts[-1]

    def sample(self, seed: int | random.Random | np.random.Generator | None = None) -> Word:
        """The word of a derivation drawn uniformly."""
        self._need_words()
        if isinstance(seed, np.random.Generator):
            seed = int(seed.integers(2**63))
        rng = seed if isinstance(seed, random.Random) else random.Random(seed)
        return derivations.spell(self, derivations.draw(self, self._counts, rng))

    def possible(self) -> list[set[Symbol]]:
        """The symbols that some word has at each position."""
        return [{self.symbols[s] for s in np.flatnonzero(row)} for row in self.in_use()]

    def cheapest(self, costs: Costs, resources: Iterable["Resource"] = ()) -> Cheapest:
        """The least cost of a word, its transitions or productions included, and that word.

        An infinite cost forbids a symbol at a position. The word keeps the `resources`, and pays their prices.
        """
        from cpshift.graph import kernels

        self._need_words()
        table = cost_table(costs, self.n, self.symbols)
        if not isinstance(resources, Sequence) or resources:
            from cpshift.pricing.cheapest import cheapest_word

            return cheapest_word(self, table, resources)
        value = self.values(table)
        if value[-1] == np.inf:
            raise EmptyLanguageError("costs: every word has a symbol of infinite cost")
        word, stack = np.zeros((2, self.n + 1), np.int64)
        arrays = self.first, self.left, self.right, self.cost, self.label, self.start, self.length
        kernels.trace(*arrays, value, self.root, word, stack)
        return Cheapest(float(value[-1]), tuple(self.symbols[s] for s in word[:-1].tolist()))

    def filter(self, costs: Costs, margin: float) -> "Graph":
        """The graph of the arcs that lie on a word at most `margin` dearer than the cheapest."""
        through = self.through(cost_table(costs, self.n, self.symbols))
        keep = (through < np.inf) & (through <= through.min(initial=np.inf) + margin + 1e-9)
        return self.subgraph(keep, "no word has a finite cost within the margin")

    def restrict(self, domains: Sequence[Collection[Symbol]]) -> "Graph":
        """The graph of the words that take their symbol at each position from `domains[position]`."""
        if len(domains) != self.n:
            raise InputError(f"domains has {len(domains)} entries, for {self.n} positions")
        table = np.array([[0 if s in domain else np.inf for s in self.symbols] for domain in domains], np.float64)
        through = self.through(table.reshape(self.n, len(self.symbols)))
        return self.subgraph(through < np.inf, "no word fits the symbols allowed at each position")

    def to_networkx(self) -> "networkx.MultiDiGraph":
        """The graph with its edges pointing down from the root. Each node has a `kind`: or, and, or leaf."""
        from cpshift.graph.export import to_networkx

        return to_networkx(self)

    def _need_words(self) -> None:
        if self.is_empty:
            raise EmptyLanguageError(f"the language has no word of length {self.n}: {self.why}")
