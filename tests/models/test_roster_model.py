import pytest
from ortools.sat.python import cp_model
from rule_cases import CASES, loaded, problem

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
    known = loaded(tmp_path, CASES[name].text)
    whole = RosterModel(known)
    solver = solved(whole)
    roster = whole.roster(solver)
    assert cpshift.check(known, roster).violations == ()
    assert solver.objective_value == pytest.approx(CASES[name].cost)
    assert roster.objective == pytest.approx(CASES[name].cost)


TEAM = problem(days=2, shift='length = { min = "3h", max = "4h" }', more='[[staff]]\nname = "Ben"\ncount = 2')


def test_side_constraints_hold_in_the_roster(tmp_path):
    whole = RosterModel(loaded(tmp_path, TEAM))
    whole.model.add(whole.works("Ana", 0, "day") + whole.works("Ben", 0) == 0)
    whole.model.add(whole.start("Ben #2", 1) == 10)
    whole.model.add(whole.length("Ben #2", 1) == 3)
    whole.model.add(whole.cover("till", 1, 9) == 0)
    solver = solved(whole)
    roster = whole.roster(solver)
    assert [(s.employee, s.day, s.start, s.length) for s in roster.shifts] == [("Ben #2", 1, 600, 180)]
    assert roster.objective == solver.float_value(whole.cost) == 50
    assert [solver.value(whole.does("Ben", 1, t, "till")) for t in (9, 10)] == [0, 1]


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda whole: whole.works("Anna", 0), "did you mean 'Ana'"),
        (lambda whole: whole.works("Ana", 2), "day must be from 0 to 1"),
        (lambda whole: whole.works("Ana", 0, "night"), "shift_type"),
        (lambda whole: whole.cover("tills", 0, 0), "did you mean 'till'"),
        (lambda whole: whole.cover("till", 0, 24), "period must be"),
        (lambda whole: whole.roster(cp_model.CpSolver()), "no solution"),
        (lambda whole: RosterModel("week.toml"), "cpshift.load"),
    ],
)
def test_wrong_arguments_are_named(ask, message, tmp_path):
    with pytest.raises(cpshift.InputError, match=message):
        ask(RosterModel(loaded(tmp_path, TEAM)))
