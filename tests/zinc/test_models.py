"""The shipped models run as they are, without warnings, and agree with each other."""

import re

import pytest
from minizinc_runs import MZN, ROOT, current, native

BEST = {
    "breaks": "cost = 10",
    "breaks_afc": "cost = 0",
    "day_automaton": "cost = 50",
    "day_grammar": "cost = 50",
    "day_implicit": "cost = 50",
    "day_lns": "cost = 0",
    "rotating": "free weekends = 1",
    "rotating_crew": "cost = 0",
    "ward": "cost = 4",
}
UNFIT = {
    "gecode": {"day_lns"},
    "chuffed": {"breaks_afc", "day_lns", "rotating_crew"},
    "highs": {"breaks_afc", "day_lns"},
}


def test_every_model_has_data_and_a_known_best():
    for suffix in ("mzn", "dzn"):
        assert {path.stem for path in (MZN / "models").glob(f"*.{suffix}")} == set(BEST)


@pytest.mark.parametrize("name", BEST)
def test_a_model_runs_to_its_best_on_the_installed_gecode(name):
    run = native(f"{name}.mzn", f"{name}.dzn", cwd=MZN / "models")
    assert (run.texts[-1].splitlines()[-1], run.status, run.complaints) == (BEST[name], "OPTIMAL_SOLUTION", [])


@pytest.mark.parametrize("solver", ["gecode", "chuffed", "highs"])
def test_the_models_run_to_their_best_on_a_current_release(solver):
    names = [name for name in BEST if name not in UNFIT[solver]]
    runs = current([["--solver", solver, "-t", "100000", f"models/{name}.mzn", f"models/{name}.dzn"] for name in names])
    assert [run.texts and run.texts[-1].splitlines()[-1] for run in runs] == [BEST[name] for name in names]
    said = [(name, line) for name, run in zip(names, runs) for line in run.complaints]
    assert [(name, line) for name, line in said if name != "rotating_crew" or "annotation" not in line] == []


def test_many_duties_get_better_breaks_by_restarts(tmp_path):
    text = (MZN / "models" / "breaks_afc.dzn").read_text()
    text = re.sub(r"(?s)(demand|duty_type|span|break_time) = (\[.*?\]);", r"\1 = \2 ++ \2;", text)
    text = re.sub(r"begins = (\[.*\]);", r"begins = \1 ++ [96 + t | t in \1];", text).replace("1..96", "1..192")
    (tmp_path / "two.dzn").write_text(text)
    run = native("--intermediate", "--fzn-flags", "-fail 3000", MZN / "models" / "breaks.mzn", tmp_path / "two.dzn")
    costs = [int(text.split()[-1]) for text in run.texts]
    assert run.texts[-1].count("day ") == 10 and costs[-1] < costs[0] / 2


def test_every_name_of_the_library_has_its_prefix():
    text = "".join(path.read_text() for path in [*MZN.glob("*.mzn"), *MZN.glob("internal/*.mzn")])
    names = re.findall(r"^(?:predicate |test |function [^:]*: |int: )(\w+)", text, re.MULTILINE)
    assert len(names) > 50
    assert [name for name in names if not re.match("(fzn_)?cpshift_", name)] == []


def test_the_lns_model_runs_on_a_current_release_whose_gecode_ignores_restarts():
    [run] = current([["--solver", "gecode", "-t", "2000", "-i", "models/day_lns.mzn", "models/day_lns.dzn"]])
    assert [line for line in run.complaints if not re.search("ignored search annotation|time limit", line)] == []
    assert all("cost = " in text for text in run.texts)


@pytest.mark.parametrize("release", ["installed", "current"])
def test_the_examples_in_the_manual_run(release):
    texts = re.findall(r"^```minizinc\n(.*?)^```$", (ROOT / "docs" / "minizinc.md").read_text(), re.M | re.S)
    files = {f"example_{k}.mzn": text for k, text in enumerate(texts)}
    runs = [native(model=text) for text in texts] if release == "installed" else current([[f] for f in files], files)
    assert [(len(run.texts), run.complaints) for run in runs] == [(1, [])] * 3
