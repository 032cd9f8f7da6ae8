"""The search on found rows against CP-SAT on the untouched model."""

import pytest
from ortools.sat.python.cp_model import INFEASIBLE, OPTIMAL, CpSolver
from random_plain import PlainModel

from cpshift import improve
from cpshift.lns import cp_moves
from cpshift.lns.reservoirs import safe

pytestmark = pytest.mark.filterwarnings("error")  # a solution that fails the check against the model draws a warning


def check(seed):
    """Returns whether the rows alone proved what CP-SAT proves."""
    made = PlainModel(seed)
    exact = CpSolver()
    exact.parameters.num_workers = 1
    exact.parameters.linearization_level = 2
    exact.parameters.max_deterministic_time = 0.2
    status = exact.solve(safe(made.model))
    result = improve(made.model, neighbourhoods=["dp"], workers=1, iterations=8, time_limit=100, move_time_limit=0.1)
    if status == INFEASIBLE:
        assert result.objective is None
    elif exact.response_proto.solution:
        assert result.status != "infeasible"
        bounds = [step.bound for step in result.progress if step.bound is not None]
        assert all(made.sign * (bound - exact.objective_value) < 1e-6 for bound in bounds)
        assert made.sign * (result.objective - exact.best_objective_bound) > -1e-3
    if status == OPTIMAL == result.status:
        assert result.objective == pytest.approx(exact.objective_value)
    return result.structure is not None and result.status == status


@pytest.mark.parametrize("first", range(0, 40, 8))
def test_no_bound_passes_the_optimum_and_every_solution_is_legal(first, monkeypatch):
    monkeypatch.setattr(cp_moves, "_WHOLE_ARCS", 0)
    assert sum(check(seed) for seed in range(first, first + 8)) >= 2
