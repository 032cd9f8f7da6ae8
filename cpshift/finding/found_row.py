"""A row that was found in a model: its graph, and how its variables follow from a derivation."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from cpshift.constraints.embedded import Embedded
from cpshift.finding.choices import Grouping
from cpshift.finding.compiled_row import CompiledRow
from cpshift.finding.diagram import Diagram
from cpshift.graph.symbols import Bools, Ints


class Settled(NamedTuple):
    """Private choices, which take the cheapest values that one diagram allows after some steps."""

    choices: list[int]
    diagram: Diagram
    steps: tuple[int, ...]


class FoundRow(Embedded):
    """`absorbed` has the places of the constraints that the graph keeps."""

    def __init__(
        self, grouping: Grouping, compiled: CompiledRow, choices: list[int], settled: list[Settled],
        allowed: Sequence[Bools], absorbed: list[int],
    ) -> None:  # fmt: skip
        """`choices` has the choice of each step, and `allowed` the values that each position may take."""
        super().__init__(compiled.graph)
        self._grouping, self._compiled, self._choices, self._settled = grouping, compiled, choices, settled
        self.absorbed = absorbed
        self.cells = [grouping.members[choices[shown[0]]] for shown in compiled.shown]
        self.arc_costs = compiled.cost
        graph = self.graph
        places = zip(graph.start[1 : graph.leaves].tolist(), graph.label[1 : graph.leaves].tolist())
        self.banned = [graph.arcs + leaf for leaf, (t, symbol) in enumerate(places, 1) if not allowed[t][symbol]]
        shown = {step for steps in compiled.shown for step in steps}
        unseen = [choice for step, choice in enumerate(choices) if step not in shown]
        unseen += [choice for private in settled for choice in private.choices]
        self.hidden = [variable for choice in unseen for variable in grouping.members[choice]]
        self._completed: tuple[bytes, list[int]] = b"", []

    def definitions(self) -> Iterator[tuple[Ints, Any]]:
        """A position's variables follow from its leaves, and those of the other steps that it shows from its arcs."""
        graph, compiled, grouping = self.graph, self._compiled, self._grouping
        variables: list[int] = []
        columns, amounts = [], []
        first_leaf = graph.start[1 : graph.leaves].searchsorted(np.arange(graph.n + 1)) + 1
        for t, steps in enumerate(compiled.shown):
            leaves = np.arange(first_leaf[t], first_leaf[t + 1])
            arcs = compiled.first_arc[t] + np.arange(len(compiled.values[t]))
            sources = [
                (graph.arcs + leaves, graph.label[leaves]),
                *((arcs, taken) for taken in compiled.values[t].T[1:]),
            ]
            for step, (slots, taken) in zip(steps, sources):
                members = grouping.members[self._choices[step]]
                table = np.array([grouping.values[variable] for variable in members], np.int64)[:, taken]
                member, at = table.nonzero()
                columns.append(np.stack([len(variables) + member, slots[at]]))
                amounts.append(table[member, at])
                variables += members
        shape = len(variables), graph.arcs + graph.leaves
        yield np.array(variables), sparse.csr_array((np.concatenate(amounts), tuple(np.hstack(columns))), shape)

    def derivations_in(self, values: Ints) -> list[list[int]]:
        grouping, steps = self._grouping, []
        for choice in self._choices:
            members = grouping.members[choice]
            options = list(zip(*(grouping.values[variable] for variable in members)))
            steps.append(options.index(tuple(values[members].tolist())))
        return [self._compiled.derivation(steps)]

    def complete(self, words: Sequence[Ints], values: Ints) -> None:
        (slots,) = words
        key, found = self._completed
        if key != slots.tobytes():
            found = self._hidden_values(slots[slots < self.graph.arcs].tolist())
            self._completed = slots.tobytes(), found
        values[self.hidden] = found

    def _hidden_values(self, arcs: list[int]) -> list[int]:
        steps = self._compiled.steps_of(arcs)
        taken = dict(zip(self._choices, steps))
        for choices, diagram, read in self._settled:
            taken.update(zip(choices, diagram.private_values([steps[step] for step in read])))
        grouping = self._grouping
        return [grouping.values[variable][taken[grouping.choice_of[variable]]] for variable in self.hidden]
