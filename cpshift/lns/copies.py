"""The search that needs no rows: each move solves a copy of the whole model, with most variables held."""

import math
from functools import partial
from typing import Any

from ortools.sat.python.cp_model import FEASIBLE, INFEASIBLE, OPTIMAL, CpModel, CpSolver

from cpshift.graph.symbols import Ints
from cpshift.lns.best import Score, Search
from cpshift.lns.cells import Cells, Chooser, by_cells
from cpshift.lns.loop import Neighbourhood, Turn
from cpshift.lns.objective import Objective, array, counting
from cpshift.lns.solving import attempt, holding, set_values, whole_bound
from cpshift.lns.whole import Watcher


class Copies:
    """A solution is the value of every variable."""

    def __init__(
        self, model: CpModel, objective: Objective, search: Search[Ints], workers: int, seconds: float
    ) -> None:
        self.objective, self._search, self._workers, self._seconds = objective, search, workers, seconds
        self._model = counting(model, self.objective)

    def neighbourhoods(self, cells: Cells, choosers: dict[str, Chooser]) -> list[Neighbourhood[Ints]]:
        """Without cells there is nothing to hold, so CP-SAT has the whole model."""
        first = Neighbourhood("first solution", partial(self._whole, True), turns=1)
        if not (cells.variables and choosers):
            return [first, Neighbourhood("whole model", partial(self._whole, False), turns=1, ready=self._has_begun)]
        return [first, *by_cells(choosers, partial(self._free, cells), self._has_begun)]

    def solver(self, values: Ints) -> CpSolver:
        return holding(values, self.objective.value(self.objective.count(values)))

    @property
    def _best(self) -> Ints:
        assert self._search.best is not None
        return self._search.best

    def _has_begun(self) -> bool:
        return self._search.best is not None

    def _whole(self, is_first: bool, turn: Turn[Ints]) -> None:
        """On all the workers. The first solution starts from the user's hint, if there is one."""
        settings = {"num_workers": self._workers, "linearization_level": 1, "stop_after_first_solution": is_first}
        model = self._model if is_first else self._held(set(), self._best)
        watcher = Watcher(lambda response: self._offer(turn, array(response.solution)))
        self._solve(turn, model, math.inf, True, callback=watcher, **settings)
        if not (is_first and self._has_begun()):
            turn.search.stop.set()

    def _free(self, cells: Cells, name: str, choose: Chooser, turn: Turn[Ints]) -> bool:
        best = self._best
        held = cells.held(choose(self.solver(best), turn.rng, turn.size), name)
        return self._solve(turn, self._held(held, best), self._seconds, not held)

    def _held(self, held: set[int], best: Ints) -> CpModel:
        values, part = best.tolist(), self._model.clone()
        variables = part.proto.variables
        for index in held:
            domain = variables[index].domain
            domain.clear()
            domain.extend([values[index]] * 2)
        set_values(part, best)
        return part

    def _offer(self, turn: Turn[Ints], values: Ints) -> int:
        turn.offer(values, Score(0, cost := self.objective.count(values)))
        return cost

    def _solve(self, turn: Turn[Ints], model: CpModel, seconds: float, is_whole: bool, **settings: Any) -> bool:
        """Offer what the solver finds, and return whether it is proved best. Only the whole model gives a bound."""
        solver, status = attempt(turn, model, seconds, **settings)
        if status in (OPTIMAL, FEASIBLE):
            cost = self._offer(turn, array(solver.response_proto.solution))
            if is_whole:
                turn.search.raise_bound(cost if status == OPTIMAL else whole_bound(solver.best_objective_bound))
        elif status == INFEASIBLE and turn.search.best is None:
            turn.search.raise_bound(math.inf)
        return status == OPTIMAL
