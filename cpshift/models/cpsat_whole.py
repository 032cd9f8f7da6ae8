"""A long solve of a large subproblem, which reports its solutions and bounds as they come."""

from collections.abc import Callable

from ortools.sat.python.cp_model import CpSolverSolutionCallback

from cpshift.lns.solving import solve_until
from cpshift.models.cpsat import CpSatModel, solver_for
from cpshift.models.subproblem import Answer, Effort, Subproblem


class _Reporter(CpSolverSolutionCallback):
    def __init__(self, built: CpSatModel, report: Callable[[Answer], None]) -> None:
        super().__init__()
        self.built, self.report = built, report

    def on_solution_callback(self) -> None:
        self.report(Answer(self.built.values(self)))


def solve_whole(sub: Subproblem, effort: Effort, report: Callable[[Answer], None]) -> Answer:
    built, solver = CpSatModel(sub, effort.is_over), solver_for(effort)
    parameters = solver.parameters
    parameters.linearization_level, parameters.add_lp_constraints_lazily = 2, False
    if effort.workers > 1:  # the default portfolio of a few workers lacks the full LP, in which the flows' strength is
        parameters.subsolvers.extend(["max_lp", "reduced_costs", "pseudo_costs", "quick_restart", "core", "no_lp"])
    solver.best_bound_callback = lambda bound: report(Answer(None, False, bound))
    return built.answer(solver, solve_until(effort.is_over, solver, built.model, _Reporter(built, report)))
