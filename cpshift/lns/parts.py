"""A part of a user's model as a small CP-SAT model: some words are free, and the rest are constants.

Every constraint but the rows' own takes part, so any solution of a part satisfies the whole model. A part with no free
word is how words found by DP are checked, and completed with the user's own variables.
"""

import math
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python.cp_model import FEASIBLE, INFEASIBLE, OPTIMAL, CpModel
from scipy import sparse

from cpshift.constraints.bulk import add_linear
from cpshift.constraints.flow import Flow
from cpshift.constraints.hints import set_hint
from cpshift.constraints.lap import Lap
from cpshift.constraints.variables import Term
from cpshift.finding.constraint import ENDLESS, REFERENCE, variables_in
from cpshift.graph import derivations
from cpshift.graph.symbols import Bools, Ints
from cpshift.lns.loop import Turn
from cpshift.lns.objective import array, set_objective
from cpshift.lns.slots import Words, slots_of
from cpshift.lns.solving import attempt, whole_bound
from cpshift.lns.statement import Statement

_INTERVAL = re.compile(r"^(\s*\w*intervals: )(\d+)$", re.MULTILINE)


class Solution(NamedTuple):
    """A solution of the whole model. `cost` is in the objective's counts."""

    words: Words
    free: Ints
    cost: int


class Freed(NamedTuple):
    """Which of a row's words to choose anew, and from which slots."""

    words: list[int]
    allowed: Bools | None = None


class PartResult(NamedTuple):
    solution: Solution | None
    bound: float  # on the part; infinite if it has no solution


class _Flow(NamedTuple):
    r: int
    flow: Flow
    arcs: Ints  # of the row's graph


class PartSolver:
    def __init__(self, statement: Statement) -> None:
        """The model's variables that every part has come first: the free ones, and any that the others name."""
        self.statement, slots = statement, statement.slots
        texts = {index: str(statement.model.proto.constraints[index]) for index in statement.others}
        self.named = {index: variables_in(text) for index, text in texts.items()}
        first = [0] if texts and len(slots.low) else []  # in a constraint's text, a reference to 0 may be left out
        holes = [variable for variable in slots.holes if variable not in slots.choices]
        listed = [*first, *holes, *(variable for named in self.named.values() for variable in named)]
        self._variables = np.union1d(slots.free, np.array(listed, np.int64))
        self._free = self._variables.searchsorted(slots.free)
        self._base = CpModel()
        self._base.proto.variables.extend([statement.model.proto.variables[v] for v in self._variables.tolist()])
        self._base.proto.merge_text_format(self._renumbered(texts))
        self._decided = np.flatnonzero(slots.is_decided[self._variables])
        self._by_column = slots.matrix[self._variables]
        matrix, low, high = statement.linear
        self._matrix = sparse.vstack([matrix, self._by_column[self._decided]], "csc")
        self._low, self._high = (np.r_[end, np.zeros_like(self._decided)] for end in (low, high))

    def _renumbered(self, texts: dict[int, str]) -> str:
        number = {variable: k for k, variable in enumerate(self._variables.tolist())}
        number |= {~variable: ~k for variable, k in number.items()}
        place = {index: k for k, index in enumerate(texts)}
        text = "".join(f"constraints {{\n{text}}}\n" for text in texts.values())
        text = REFERENCE.sub(lambda found: f"{found[1]}{number[int(found[2])]}", text)
        return _INTERVAL.sub(lambda found: f"{found[1]}{place[int(found[2])]}", text)

    def solve(
        self, turn: Turn[Any], seconds: float, words: Words, freed: dict[int, Freed], free: Ints | None = None,
        held: Iterable[int] = (), **settings: Any,
    ) -> PartResult:  # fmt: skip
        """The best solution that keeps the words not freed, and the values of the `held` variables.

        The freed words, and the values of the `free` variables, are its hint.
        """
        statement, slots, model = self.statement, self.statement.slots, self._base.clone()
        kept = [
            [w for k, w in enumerate(row) if r not in freed or k not in freed[r].words] for r, row in enumerate(words)
        ]
        if any(len(row) < slots.least[r] for r, row in enumerate(kept) if r not in freed):
            return PartResult(None, math.inf)
        flows, columns = [], [slots.first[-1] + np.arange(len(slots.free))]
        variables: list[Ints] = [self._free]
        for r, (numbers, allowed) in freed.items():
            if turn.search.is_over:
                return PartResult(None, -math.inf)
            flows.append(self._add_flow(model, r, len(kept[r]), [words[r][k] for k in numbers], allowed))
            own, indices = self._columns(flows[-1])
            columns.append(slots.first[r] + own)
            variables.append(indices)
        column, variable = np.concatenate(columns), np.concatenate(variables)
        merge = sparse.csr_array(
            (np.ones_like(column), (np.arange(len(column)), variable)), (len(column), len(model.proto.variables))
        )
        fixed = slots.vector(kept)
        rows = np.arange(len(self._low) - len(self._decided), len(self._low))
        matrix = self._matrix[:, column] @ merge
        matrix -= sparse.csc_array((np.ones_like(rows), (rows, self._decided)), matrix.shape)
        is_possible = _add_rows(model, matrix, self._low, self._high, self._matrix @ fixed)
        if free is not None:
            now = slots.vector(words, free)
            values = self._by_column @ now + slots.constant[self._variables]
            set_hint(model, dict(enumerate(values.tolist())))
            if len(listed := np.fromiter(held, np.int64)):
                pinned = slots.matrix[listed]
                is_possible &= _add_rows(model, pinned[:, column] @ merge, pinned @ now, pinned @ now, pinned @ fixed)
        if not is_possible:
            return PartResult(None, math.inf)
        set_objective(model, np.arange(merge.shape[1]), statement.cost[column] @ merge)
        solver, status = attempt(turn, model, seconds, **settings)
        if status not in (OPTIMAL, FEASIBLE):
            return PartResult(None, math.inf if status == INFEASIBLE else -math.inf)
        values = array(solver.response_proto.solution)
        for r, flow, arcs in flows:
            found = [] if flow.graph.is_empty else derivations.split(flow.graph, values[flow.index].tolist())
            kept[r] += [slots_of(slots.rows[r].graph, arcs[taken]) for taken in found]
        constant = statement.constant + self._cost(fixed)
        cost = constant + int(statement.cost[column] @ values[variable])
        bound = cost if status == OPTIMAL else constant + whole_bound(solver.best_objective_bound)
        return PartResult(Solution(kept, values[self._free], cost), bound)

    def _cost(self, columns: Ints) -> int:
        (used,) = columns.nonzero()
        return int(self.statement.cost[used] @ columns[used])

    def _add_flow(self, model: CpModel, r: int, kept: int, hints: list[Ints], allowed: Bools | None) -> _Flow:
        slots = self.statement.slots
        row, (least, most) = slots.rows[r], (max(int(end[r]) - kept, 0) for end in (slots.least, slots.most))
        graph, arcs = row.graph, np.arange(row.graph.arcs)
        if allowed is not None:
            below = np.r_[True, allowed[graph.arcs + 1 :], np.ones(graph.nodes - graph.leaves, np.bool_)]
            keep = allowed[: graph.arcs] & below[graph.left] & below[graph.right]
            graph = replace(graph, cost=arcs.astype(np.float64)).subgraph(keep)  # each arc remembers its number
            arcs = graph.cost.astype(np.int64)
        flow = Flow(model, graph, Term(model.new_int_var(least, most, ""), 1, 0), gather=True)
        if row.laps and not graph.is_empty:
            Lap(graph).post(model, flow)
        taken = [word[word < row.graph.arcs] for word in hints]
        if all(np.isin(word, arcs).all() for word in taken):
            set_hint(model, flow.hint([arcs.searchsorted(word).tolist() for word in taken]))
        return _Flow(r, flow, arcs)

    def _columns(self, added: _Flow) -> tuple[Ints, Ints]:
        """The slots that a flow may take, and its variable for each."""
        graph, (_, flow, arcs) = self.statement.slots.rows[added.r].graph, added
        node = np.zeros(flow.graph.nodes, np.int64)
        node[flow.graph.left], node[flow.graph.right] = graph.left[arcs], graph.right[arcs]
        leaves, gathered = np.array(list(flow.gathered.items()), np.int64).reshape(-1, 2).T
        return np.r_[arcs, graph.arcs + node[leaves]], np.r_[flow.index, gathered]


def _add_rows(model: CpModel, matrix: Any, low: Ints, high: Ints, constant: Ints) -> bool:
    """Add the rows that have a variable, and return whether the rest hold."""
    matrix = sparse.csr_array(matrix)
    matrix.eliminate_zeros()
    low, high = (np.where(np.abs(end) < ENDLESS, end - constant, end) for end in (low, high))
    is_open = np.diff(matrix.indptr) > 0
    if ((low > high) | (~is_open & ((low > 0) | (high < 0)))).any():
        return False
    first, variables, weights = matrix.indptr.tolist(), matrix.indices.tolist(), matrix.data.tolist()
    for k, least, most in zip(*(column[is_open].tolist() for column in (np.arange(len(low)), low, high))):
        add_linear(model, variables[first[k] : first[k + 1]], weights[first[k] : first[k + 1]], least, most)
    return True
