"""What keeps a circulation in one piece: a tree of arcs in use that spans the nodes in use."""

from collections.abc import Sequence

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from cpshift.constraints.rotation_ring import Ring
from cpshift.constraints.variables import Hint


class SpanningTree:
    """Each node is idle, or is the one root, at the start of a lap, or hangs from a parent by an arc in use.

    A node's depth is the number of laps completed on the tree's path to it. Any cycle completes a lap, so parents
    cannot form one. The tree fixes every depth, which keeps the solutions of a small model few enough to list.
    Fixing the tree too, as that of shortest paths, makes CP-SAT several times slower.
    """

    def __init__(self, model: CpModel, ring: Ring, flows: Sequence[IntVar], most_laps: int) -> None:
        self._ring = ring
        deepest = max(min(most_laps, len(ring.starts)) - 1, 0)
        self._depth = {node: model.new_int_var(0, deepest, "") for node in ring.leaving}
        self._idle = {node: model.new_bool_var("") for node in ring.leaving}
        self._root = {node: model.new_bool_var("") for node in ring.starts}
        self._branch = [model.new_bool_var("") for _ in ring.arcs]
        model.add_at_most_one(self._root.values())
        for arc, flow, branch in zip(ring.arcs, flows, self._branch):
            model.add(flow >= branch)
            model.add(self._depth[arc.head] == self._depth[arc.tail] + (arc.head in self._root)).only_enforce_if(branch)
        for node, idle in self._idle.items():
            through = LinearExpr.sum([flows[index] for index in ring.leaving[node]])
            model.add(through == 0).only_enforce_if(idle)
            parentless = [idle]
            if node in self._root:
                model.add(through >= self._root[node])
                parentless.append(self._root[node])
            for literal in parentless:
                model.add(self._depth[node] == 0).only_enforce_if(literal)
            model.add_exactly_one(*parentless, *(self._branch[index] for index in ring.entering[node]))

    def hint(self, walk: Sequence[int]) -> Hint:
        """The value of every variable for the tree of the arcs by which a closed walk first enters each node."""
        root = self._ring.arcs[walk[0]].tail if walk else None
        depth, branches = {root: 0}, set()
        for index in walk:
            arc = self._ring.arcs[index]
            if arc.head not in depth:
                depth[arc.head] = depth[arc.tail] + (arc.head in self._root)
                branches.add(index)
        return (
            {x.index: depth.get(node, 0) for node, x in self._depth.items()}
            | {x.index: int(node not in depth) for node, x in self._idle.items()}
            | {x.index: int(node == root) for node, x in self._root.items()}
            | {x.index: int(index in branches) for index, x in enumerate(self._branch)}
        )
