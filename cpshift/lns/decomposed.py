"""The search on a model with rows, which the user's other constraints link."""

import math
from functools import partial
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import CpModel, CpSolver

from cpshift.finding.rows import FoundRows
from cpshift.lns.best import Search
from cpshift.lns.cells import Cells, Chooser
from cpshift.lns.cp_moves import CpMoves
from cpshift.lns.describing import describe
from cpshift.lns.dp_moves import DpMoves
from cpshift.lns.incumbent import Best, Incumbent
from cpshift.lns.limits import Limits, limits_in
from cpshift.lns.linking import Linking
from cpshift.lns.loop import Neighbourhood
from cpshift.lns.objective import Objective
from cpshift.lns.solving import holding
from cpshift.lns.start import begin
from cpshift.lns.statement import Statement


class Decomposed:
    def __init__(
        self, model: CpModel, found: FoundRows, objective: Objective, search: Search[Any], seconds: float
    ) -> None:
        """`seconds` is the time for one CP-SAT move."""
        statement = Statement(model, found)
        self._linking = linking = Linking(statement)
        self._incumbent = Incumbent(statement, linking, objective, search, seconds)
        self.values = self._incumbent.values
        self.structure = describe(statement, linking)
        self.cells = Cells([row.cells for row in found.rows if row.cells])
        self.is_exact = not (self.structure.relaxed or self.structure.variables)
        reading = found.rest
        ends = (objective.counts * end[objective.variables] for end in (reading.low, reading.high))
        least = int(np.minimum(*ends).sum()) if statement.cost.any() else statement.constant
        self.bound = math.inf if linking.linked.is_infeasible else least

    def solver(self, best: Best) -> CpSolver:
        return holding(self.values(best), self._incumbent.objective.value(best.solution.cost))

    def neighbourhoods(self, cells: Cells, choosers: dict[str, Chooser]) -> list[Neighbourhood[Any]]:
        by_dp = DpMoves(self._incumbent)
        first = Neighbourhood("first solution", partial(begin, self._incumbent, by_dp), share=1e6, turns=1)
        by_cp = CpMoves(self._incumbent, cells, not self.is_exact, self.solver)
        moves = [first, *by_dp.neighbourhoods(), *by_cp.neighbourhoods(choosers)]
        if variables := limits_in(self._linking.linked):
            moves.append(Limits(self._incumbent, self._linking, by_dp.root, variables).neighbourhood)
        return moves
