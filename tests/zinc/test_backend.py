"""Rosters through MiniZinc: the backend and the export."""

import re
import shlex

import pytest
from minizinc_runs import current, native, require_minizinc
from rule_cases import CASES, loaded, problem

import cpshift
from cpshift.compiler.earlier import ties
from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import shifts
from cpshift.models.linear import Constraint
from cpshift.models.subproblem import Effort
from cpshift.models.whole import whole
from cpshift.zinc import export as exporting
from cpshift.zinc.backend import solve_subproblem
from cpshift.zinc.export import export

WEEK = problem("mon-wed 09:00-14:00", days=3, contract="days = { max = 2 }")  # a day and two hours stay short


@pytest.fixture(autouse=True)
def minizinc():
    require_minizinc()


def whole_of(given):
    instance = Instance(given)
    return whole(instance, ties(instance))


@pytest.mark.parametrize("name", CASES)
def test_gecode_proves_the_known_cost_of_each_rule(name, tmp_path):
    given = loaded(tmp_path, CASES[name].text)
    sub = whole_of(given)
    answer = solve_subproblem(sub, Effort(60), "gecode")
    report = cpshift.check(given, shifts(sub.instance, sub.plan_of(answer)))
    assert answer.proved
    assert report.violations == ()
    assert (report.objective, answer.bound) == pytest.approx((CASES[name].cost,) * 2, abs=1e-3)


def test_infeasibility_is_proved(tmp_path):
    sub = whole_of(loaded(tmp_path, problem("09:00-15:00", till="at_least = 1")))
    assert solve_subproblem(sub, Effort(60), "gecode") == (None, True, float("inf"))


def test_numbers_past_32_bits_keep_the_rule_and_forgo_the_proof(tmp_path):
    sub = whole_of(loaded(tmp_path, WEEK.replace("under = 10", "under = 1e9")))
    counts = sum((duty.count for duty in sub.duties[1:]), sub.duties[0].count)
    sub.program.rules.append(Constraint("one day", counts.variables, counts.weights * 10**12, None, 15 * 10**11))
    answer = solve_subproblem(sub, Effort(60), "gecode")
    assert (answer.values[counts.variables].sum(), answer.proved) == (1, False)


@pytest.mark.parametrize("method", ["mix", "exact"])
def test_solve_gives_a_checked_roster_that_repeats(method, tmp_path):
    given = loaded(tmp_path, WEEK)
    first, again = (cpshift.solve(given, backend="minizinc", method=method, workers=1, iterations=5) for _ in range(2))
    assert cpshift.check(given, first).violations == ()
    assert first.objective == 70
    assert first.shifts == again.shifts


def test_an_export_prints_the_best_roster_on_every_solver(tmp_path):
    name = 'A"na \\(assert(false, "x"))'
    given = loaded(tmp_path, WEEK.replace('"Ana"', f"'{name}'"))
    command = shlex.split(export(given, folder := tmp_path / "my export"))
    solvers = [
        ["--solver", solver, "-t", "30000", "model.mzn", "data.dzn"] for solver in ("gecode", "chuffed", "highs")
    ]
    for run in [native(*command[3:]), *current(solvers, folder=folder)]:
        assert run.status == "OPTIMAL_SOLUTION"
        assert [line for line in run.complaints if "annotation" not in line] == []  # the search is made for Gecode
        assert re.fullmatch(
            rf"(day \d, {re.escape(name)}: (09:00-13:00|10:00-14:00) till\n){{2}}cost = 70.0+\n", run.texts[-1]
        )


def test_a_large_export_begins_at_the_roster_given(tmp_path, monkeypatch):
    monkeypatch.setattr(exporting, "_SMALL", 0)
    given = loaded(tmp_path, WEEK)
    command = shlex.split(export(given, tmp_path, lambda: cpshift.solve(given, method="exact")))
    run = native(*command[3:], cwd=tmp_path)
    assert (run.texts[0].splitlines()[-1], run.complaints) == ("cost = 70.0000", [])


def test_an_export_replaces_only_an_earlier_one(tmp_path):
    given = loaded(tmp_path, WEEK)
    assert export(given, tmp_path) == export(given, tmp_path)
    (tmp_path / "model.mzn").write_text("% mine")
    with pytest.raises(cpshift.InputError, match=r"model\.mzn exists and is not an earlier export"):
        export(given, tmp_path)
    assert (tmp_path / "model.mzn").read_text() == "% mine"
    with pytest.raises(cpshift.InputError, match="cannot be written"):
        export(given, tmp_path / "model.mzn" / "below")
