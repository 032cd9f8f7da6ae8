"""A row as it lies in a CP-SAT model: its graph, and the variables and constraints that stand for it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar

from cpshift.constraints.variables import Term
from cpshift.graph import derivations
from cpshift.graph.symbols import Ints, Symbol

if TYPE_CHECKING:  # a plain model needs none of them, and they take a tenth of a second to load
    from cpshift.constraints.flow import Flow
    from cpshift.constraints.lap import Lap
    from cpshift.constraints.sequence import Sequenced
    from cpshift.graph.graph import Graph


class Spelt(NamedTuple):
    """Variables that a word decides: each is the sum over the words of `values[k]`, at the symbol in `position[k]`."""

    variables: Ints
    position: Ints
    values: Ints  # [k, the graph's symbol]
    is_choice: bool  # whether they are the integers of `xs`


@dataclass(eq=False)
class Embedded:
    """Some words of a graph, as many as the variable `count` says, or else one.

    Any derivations, with the variables listed here set to match, meet the `constraints` and the `channels`,
    provided that they meet the `laps`; and nothing else does. Whatever more a handle has `added`, such as its
    resources, is read as a user's constraint.
    """

    graph: Graph
    count: int | None = None
    arcs: Ints = field(default_factory=lambda: np.zeros(0, np.int64))  # the variable of each arc, if there is a flow
    leaves: dict[int, int] = field(default_factory=dict)  # and of some leaves
    pools: dict[int, Ints] = field(default_factory=dict)  # by variable, the arcs that it is the sum of
    constraints: list[range] = field(default_factory=list)
    channels: list[range] = field(default_factory=list)  # between the user's integers and the literals
    added: range = range(0)
    literals: Ints | None = None  # by position and symbol, the variable that is true where the word has it
    spelt: list[Spelt] = field(default_factory=list)
    laps: list[Lap] = field(default_factory=list)
    cells: list[list[int]] | None = None  # the user's variables at each position, unless the words are implicit
    arc_costs: Ints | None = None  # what each arc adds to the objective through hidden variables
    hidden: Sequence[int] = ()  # variables that only `complete` knows
    banned: Sequence[int] = ()  # slots

    @classmethod
    def of_flow(cls, graph: Graph, flow: Flow | None) -> Embedded:
        if flow is None:
            return cls(graph)
        return cls(graph, flow.units.index, flow.index, flow.gathered, flow.pools, list(flow.constraints))

    def define_cells(self, held: list[dict[Symbol, IntVar]]) -> None:
        """The graph's symbols come first in each row. Any others are never held."""
        width = len(held[0]) if held else 0
        variables = np.array([literal.index for row in held for literal in row.values()], np.int64)
        self.literals = variables.reshape(len(held), width)
        values = np.tile(np.eye(width, len(self.graph.symbols), dtype=np.int8), (len(held), 1))
        self.spelt.append(Spelt(variables, np.repeat(np.arange(len(held)), width), values, False))

    def define_sequence(self, row: Sequenced) -> None:
        """A symbol that a variable cannot stand for has a false literal, so its value here does not matter."""
        codes = np.array([row.coding.code[symbol] for symbol in self.graph.symbols], np.int64)
        found = [
            (x.variable.index, t, x.offset, x.factor)
            for t, x in enumerate(row.positions)
            if isinstance(x, Term) and x.variable is not None
        ]
        variables, position, offset, factor = np.array(found, np.int64).reshape(-1, 4).T
        self.spelt.append(Spelt(variables, position, (codes - offset[:, None]) // factor[:, None], True))

    def flow_variables(self) -> Ints:
        listed = np.array([*self.leaves.values(), *self.pools], np.int64)
        return np.r_[self.arcs[self.arcs != self.count], listed]

    def definitions(self) -> Iterator[tuple[Ints, Any]]:
        """Further variables that a derivation decides, and a sparse matrix that gives their values by its slots."""
        return iter(())

    def derivations_in(self, values: Ints) -> list[Any]:
        """The arcs of each derivation in a solution of the model."""
        if len(self.arcs):
            return derivations.split(self.graph, values[self.arcs].tolist())
        held = values[self.literals].argmax(axis=1).tolist() if self.graph.n else []
        return [derivations.derive(self.graph, [self.graph.symbols[s] for s in held])]

    def complete(self, words: Sequence[Ints], values: Ints) -> None:
        """Write the hidden variables' values, given the slots of each derivation."""


def outer_constraints(model: CpModel, rows: list[Embedded]) -> list[int]:
    """The indices of the model's constraints that the rows' graphs do not keep."""
    is_outer = np.ones(len(model.proto.constraints), np.bool_)
    for row in rows:
        for inner in (*row.constraints, *row.channels):
            is_outer[inner.start : inner.stop] = False
    return np.flatnonzero(is_outer).tolist()
