"""The join of a cyclic horizon, for one word."""

from collections import defaultdict

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from cpshift.constraints.flow import Flow
from cpshift.graph.graph import Graph
from cpshift.languages.operations import State, Transition
from cpshift.pricing.meter import Meter, Use
from cpshift.pricing.penalty import Penalty


class Lap:
    """On the graph of an automaton's runs between any two states, a unit of flow ends in the state that it left."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph

    def _transition(self, arc: int) -> Transition:
        return self.graph.rules[self.graph.rule[arc]]

    def post(self, model: CpModel, flow: Flow) -> None:
        ends: dict[State, tuple[list[IntVar], list[IntVar]]] = defaultdict(lambda: ([], []))
        for arc in range(self.graph.first[self.graph.root], self.graph.arcs):
            ends[self._transition(arc).source][0].append(flow.arcs[arc])
        for arc in np.flatnonzero(self.graph.right == 0).tolist():
            ends[self._transition(arc).target][1].append(flow.arcs[arc])
        for leaving, arriving in ends.values():
            model.add(LinearExpr.sum(leaving) == LinearExpr.sum(arriving))

    def meter(self) -> Meter:
        """The same as a sum that must be 0: the number of the first state, less that of the last."""
        graph, use = self.graph, np.zeros(self.graph.arcs, np.int64)
        number = {state: k for k, state in enumerate(graph.names)}
        for arc in range(graph.first[graph.root], graph.arcs):
            use[arc] += number[self._transition(arc).source]
        for arc in np.flatnonzero(graph.right == 0).tolist():
            use[arc] -= number[self._transition(arc).target]
        return Meter(Use.of(use), Penalty(0, 0))
