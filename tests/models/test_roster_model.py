import pytest
from ortools.sat.python import cp_model
from rule_cases import CASES, loaded

import cpshift
from cpshift.models.roster_model import RosterModel


def solved(whole):
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    assert solver.solve(whole.model) == cp_model.OPTIMAL
    return solver


@pytest.mark.parametrize("name", CASES)
def test_the_whole_model_proves_the_known_cost_of_each_rule(name, tmp_path):
    problem = loaded(tmp_path, CASES[name].text)
    whole = RosterModel(problem)
    solver = solved(whole)
    roster = whole.roster(solver)
    assert cpshift.check(problem, roster).violations == ()
    assert solver.objective_value == pytest.approx(CASES[name].cost)
    assert roster.objective == pytest.approx(CASES[name].cost)
