"""The search on a model with handles: each is a row, and the user's constraints link the rows."""

import math
from functools import partial

from ortools.sat.python.cp_model import CpModel

from cpshift.constraints.embedded import Embedded
from cpshift.lns.best import Search
from cpshift.lns.cells import Cells, Chooser
from cpshift.lns.cp_moves import CpMoves
from cpshift.lns.dp_moves import DpMoves
from cpshift.lns.incumbent import Best, Incumbent
from cpshift.lns.linking import Linking
from cpshift.lns.loop import Neighbourhood
from cpshift.lns.start import begin
from cpshift.lns.statement import Statement
from cpshift.lns.structure import Structure


class Decomposed:
    def __init__(self, model: CpModel, rows: list[Embedded], search: Search[Best], seconds: float) -> None:
        statement = Statement(model, rows)
        linking = Linking(statement)
        self._incumbent, linked = Incumbent(statement, linking, search, seconds), linking.linked
        self.objective, self.solver = statement.objective, self._incumbent.solver
        self.structure = Structure(
            len(rows), len({row.kind for row in linked.rows}), linking.resources, len(linked.links.unit),
            len(linked.free.cost), linking.relaxed,
        )  # fmt: skip
        search.raise_bound(math.inf if linked.is_infeasible else statement.least_cost)

    def neighbourhoods(self, cells: Cells, choosers: dict[str, Chooser]) -> list[Neighbourhood[Best]]:
        by_dp = DpMoves(self._incumbent)
        first = Neighbourhood("first solution", partial(begin, self._incumbent, by_dp), share=1e6, turns=1)
        by_cp = CpMoves(self._incumbent, cells, bool(self.structure.relaxed or self.structure.variables))
        return [first, *by_dp.neighbourhoods(), *by_cp.neighbourhoods(choosers)]
