"""The ward model, on the data that an export writes, against the whole CP-SAT model and the checker."""

import math
import os
import shlex

import pytest
from minizinc_runs import MZN, native
from random_wards import random_ward, toml, with_windows
from rule_cases import loaded
from ward_cases import ward

import cpshift
from cpshift.compiler.earlier import ties
from cpshift.compiler.instance import Instance
from cpshift.models.cpsat import solve_subproblem
from cpshift.models.subproblem import Effort
from cpshift.models.whole import whole
from cpshift.zinc import ward as ward_data
from cpshift.zinc.export import export

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SIZES = [{"days": 7, "people": 1}, {"days": 4, "people": 2}, {"days": 3, "people": 3, "types": 3}]
NURSES = """SECTION_HORIZON\n14\nSECTION_SHIFTS\nE,480,\nL,600,E\nSECTION_STAFF
A,E=14|L=3,4800,2400,4,2,2,1\nB,E=14|L=14,4800,2400,4,2,2,1\nC,E=14|L=0,4800,2400,4,2,2,1
SECTION_DAYS_OFF\nA,3\nSECTION_SHIFT_ON_REQUESTS\nB,2,L,2\nSECTION_SHIFT_OFF_REQUESTS\nC,8,E,3\nSECTION_COVER
""" + "".join(f"{day},{kind},1,100,1\n" for day in range(14) for kind in "EL")


def cost_of(text):
    return float(text.split()[-1])


@pytest.mark.parametrize("seed", range(15 * int(os.environ.get("WARD_SEEDS", "1"))))
def test_an_export_has_the_optimum_of_the_whole_model(seed, tmp_path):
    problem = loaded(tmp_path, toml(random_ward(seed, **SIZES[seed % 3], pay=seed % 5 == 4, chance=0.25)))
    instance = Instance(problem)
    best = solve_subproblem(whole(instance, ties(instance)), Effort(60)).bound
    run = native(*shlex.split(export(problem, tmp_path / "out"))[-2:])
    assert seed % 5 == 4 or "own_transitions" in (tmp_path / "out" / "data.dzn").read_text()
    assert run.status == ("UNSATISFIABLE" if best == math.inf else "OPTIMAL_SOLUTION"), run.complaints
    assert best == math.inf or cost_of(run.texts[-1]) == pytest.approx(best, abs=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_an_export_keeps_windows_after_history_and_round_a_rotation(seed, tmp_path):
    data = random_ward(seed, days=3, people=2, rotation=seed % 2, chance=0)
    problem = loaded(tmp_path, toml(with_windows(data, seed)))
    best = cpshift.solve(problem, workers=1).objective
    run = native(*shlex.split(export(problem, tmp_path / "out"))[-2:])
    assert run.status == ("UNSATISFIABLE" if best is None else "OPTIMAL_SOLUTION"), run.complaints
    assert best is None or cost_of(run.texts[-1]) == pytest.approx(best, abs=1e-3)


def test_the_shipped_model_prints_a_legal_grid_for_a_nurse_file(tmp_path):
    (tmp_path / "ward.txt").write_text(NURSES)
    export(problem := cpshift.load(tmp_path / "ward.txt"), tmp_path)
    run = native("--fzn-flags", "-fail 2000", "--intermediate", MZN / "models" / "ward.mzn", tmp_path / "data.dzn")
    *rows, cost = run.texts[-1].splitlines()
    grid = [["Employee", *map(str, range(14))], *map(str.split, rows)]
    (tmp_path / "grid.csv").write_text("".join(",".join(row) + "\n" for row in grid))
    report = cpshift.check(problem, cpshift.read_roster(problem, tmp_path / "grid.csv"))
    assert (report.violations, report.objective) == ((), cost_of(cost))
    assert cost_of(cost) < cost_of(run.texts[0])


def test_a_large_ward_begins_at_the_roster_given(tmp_path, monkeypatch):
    monkeypatch.setattr(ward_data, "_SMALL", 0)
    problem = loaded(tmp_path, toml(random_ward(3, days=7, people=2, chance=0.1)))
    best = cpshift.solve(problem, method="exact")
    run = native("--intermediate", *shlex.split(export(problem, tmp_path, lambda: best))[-2:])
    assert [cost_of(text) for text in run.texts] == [best.objective]


@pytest.mark.parametrize("top", ["costs.budget = 300", "costs.distinct_shift = 2", "costs.wages = 1e8"])
def test_what_the_ward_model_cannot_state_goes_to_the_general_one(top, tmp_path):
    assert ward_data.parameters(Instance(loaded(tmp_path, ward(contract="wage = 10"))), None)
    assert ward_data.parameters(Instance(loaded(tmp_path, ward(top=top, contract="wage = 10"))), None) is None
