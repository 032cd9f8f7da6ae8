"""What each handle has put in a model, for `improve` to find."""

from dataclasses import dataclass, field
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar

from cpshift.constraints.flow import Flow
from cpshift.constraints.lap import Lap
from cpshift.constraints.sequence import Sequenced
from cpshift.constraints.variables import Term
from cpshift.graph.graph import Graph
from cpshift.graph.symbols import Ints, Symbol


class Spelt(NamedTuple):
    """Variables that a word decides: each is the sum over the words of `values[k]`, at the symbol in `position[k]`."""

    variables: Ints
    position: Ints
    values: Ints  # [k, the graph's symbol]
    is_choice: bool  # whether they are the integers of `xs`


@dataclass
class Embedded:
    """Some words of a graph, as many as the variable `count` says, or else one.

    Any derivations, with the variables listed here set to match, meet the `constraints`, provided that they meet the
    `laps`; and nothing else does. Whatever more a handle adds, such as its resources, is read as a user's constraint.
    """

    graph: Graph
    count: int | None = None
    arcs: Ints = field(default_factory=lambda: np.zeros(0, np.int64))  # the variable of each arc, if there is a flow
    leaves: dict[int, int] = field(default_factory=dict)  # and of some leaves
    pools: dict[int, Ints] = field(default_factory=dict)  # by variable, the arcs that it is the sum of
    constraints: list[range] = field(default_factory=list)
    spelt: list[Spelt] = field(default_factory=list)
    laps: list[Lap] = field(default_factory=list)
    cells: list[list[int]] | None = None  # the user's variables at each position, unless the words are implicit

    @classmethod
    def of_flow(cls, graph: Graph, flow: Flow | None) -> "Embedded":
        if flow is None:
            return cls(graph)
        return cls(graph, flow.units.index, flow.index, flow.gathered, flow.pools, list(flow.constraints))

    def define_cells(self, held: list[dict[Symbol, IntVar]]) -> None:
        """The graph's symbols come first in each row. Any others are never held."""
        width = len(held[0]) if held else 0
        variables = np.array([literal.index for row in held for literal in row.values()], np.int64)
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


_enrolled: WeakKeyDictionary[CpModel, list[Embedded]] = WeakKeyDictionary()


def enrol(model: CpModel, embedded: Embedded) -> None:
    if not embedded.graph.is_empty:
        _enrolled.setdefault(model, []).append(embedded)


def enrolled(model: CpModel) -> list[Embedded]:
    return list(_enrolled.get(model, ()))
