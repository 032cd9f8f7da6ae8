"""The join of a cyclic horizon, for one word."""

from collections import defaultdict

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from cpshift.constraints.flow import Flow
from cpshift.graph.graph import Graph
from cpshift.languages.operations import State, Transition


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

    def admits(self, arcs: list[int]) -> bool:
        return self._transition(arcs[0]).source == self._transition(arcs[-1]).target
