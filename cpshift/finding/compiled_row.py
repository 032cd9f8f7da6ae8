"""From the layers of a product to a row's graph, with an arc for each position's steps, and back to all the steps."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cpshift.finding.diagram import DEAD, DiagramLayer, TooLargeError
from cpshift.finding.positions import KnownPositions, NoWordError, PositionArcs
from cpshift.graph import derivations
from cpshift.graph.graph import Graph


class CompiledRow:
    """`graph` spells the values of the steps that begin a position. Each step after one is read on the same arc.

    A step that is not shown takes its cheapest value, and `cost` has what that adds to each arc. `shown[t]` has the
    steps that position t shows, and `values[t]` their values on its arcs, which begin at `first_arc[t]`.
    """

    def __init__(
        self,
        layers: list[DiagramLayer],
        begins: Sequence[int],
        is_shown: Sequence[bool],
        most: int,
        known: KnownPositions,
    ) -> None:
        """`most` limits the arcs."""
        self._layers = layers
        spans = [range(begin, end) for begin, end in zip(begins, [*begins[1:], len(layers)])]
        self.shown = [[step for step in span if is_shown[step]] for span in spans]
        if not all((layer.next != DEAD).any() for layer in layers):
            raise NoWordError
        joined = [known.joined([layers[step] for step in span], [is_shown[step] for step in span]) for span in spans]
        positions = known.minimal(joined)
        sizes = [len(arcs.tail) for arcs in positions]
        if sum(sizes) > most:
            raise TooLargeError
        self.first_arc = [sum(sizes[t + 1 :]) for t in range(len(sizes))]
        self.values = [arcs.shown for arcs in positions]
        self.cost = np.concatenate([arcs.cost for arcs in reversed(positions)])
        self.graph = _graph(positions, max(layers[begin].next.shape[1] for begin in begins))

    def steps_of(self, arcs: Sequence[int]) -> list[int]:
        """The value of every step along a derivation."""
        given: dict[int, int] = {}
        for t, arc in enumerate(sorted(arcs, reverse=True)):
            given.update(zip(self.shown[t], self.values[t][arc - self.first_arc[t]].tolist()))
        paths: dict[int, tuple[int, tuple]] = {0: (0, ())}  # by state: the least cost, and its values as a chain
        for step, layer in enumerate(self._layers):
            longer: dict[int, tuple[int, tuple]] = {}
            for state, (paid, chain) in paths.items():
                heads, costs = layer.next[state].tolist(), layer.cost[state].tolist()
                for value in [given[step]] if step in given else range(len(heads)):
                    head, cost = heads[value], paid + costs[value]
                    if head != DEAD and (head not in longer or cost < longer[head][0]):
                        longer[head] = cost, (value, chain)
            paths = longer
        values, chain = [], paths[0][1]
        while chain:
            value, chain = chain
            values.append(value)
        return values[::-1]

    def derivation(self, steps: Sequence[int]) -> list[int]:
        """The cheapest derivation that shows the same as these values of all the steps, which keep the constraints.

        Where a step leans, it takes the one value that it is left with.
        """
        state, taken = 0, []
        for layer, value in zip(self._layers, steps):
            if layer.next[state, value] == DEAD:
                value = int((layer.next[state] != DEAD).argmax())
            taken.append(value)
            state = layer.next[state, value]
        matches = [
            (values == [taken[step] for step in shown]).all(axis=1) for shown, values in zip(self.shown, self.values)
        ]
        graph = replace(self.graph, cost=np.where(np.concatenate(matches[::-1]), self.graph.cost, np.inf))
        arcs = derivations.derive(graph, [taken[shown[0]] for shown in self.shown])
        assert arcs is not None
        return arcs


def _graph(positions: list[PositionArcs], symbols: int) -> Graph:
    """Nodes and arcs are numbered from the last position back to the first, whose one state is the root."""
    n, backward = len(positions), positions[::-1]
    position = np.repeat(np.arange(n)[::-1], [len(arcs.tail) for arcs in backward])
    read = np.concatenate([arcs.shown[:, 0] for arcs in backward])
    cells, leaf = np.unique(position * symbols + read, return_inverse=True)
    widths = [int(arcs.tail.max()) + 1 for arcs in backward]
    first_node = 1 + len(cells) + np.cumsum([0, *widths])
    tail = np.concatenate([first + arcs.tail for first, arcs in zip(first_node, backward)])
    head = np.concatenate([first + arcs.head for first, arcs in zip([0, *first_node], backward)])
    begin = np.repeat(np.arange(n)[::-1], widths)
    nodes = (
        np.r_[0, cells % symbols, np.zeros_like(begin)],
        np.r_[0, cells // symbols, begin],
        np.r_[0, np.ones_like(cells), n - begin],
    )
    cost = np.concatenate([arcs.cost for arcs in backward])
    arcs = tail, leaf + 1, head, cost, np.full(len(tail), -1)
    return Graph.assemble(n, tuple(range(symbols)), ["state"], (), len(cells) + 1, nodes, arcs)
