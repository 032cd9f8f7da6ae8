"""The solver as users meet it: registered with MiniZinc, as a program, and as a backend."""

import json
import random
import signal
import subprocess
import sys

import pytest
from cli_cases import cli
from flatzinc_runs import COMPLETE, CONFIGURATION, SEPARATOR, flattened, printed
from minizinc_runs import MZN, native, require_minizinc

import cpshift
from cpshift.models.subproblem import Effort
from cpshift.zinc.running import run

PROGRAM = [sys.executable, "-m", "cpshift.flatzinc"]
ROTA = r"""
    include "globals.mzn";
    enum Person;
    enum Post = {desk, phone};
    array[Person] of set of int: away;
    array[1..2, Post] of var opt Person: holder;
    var set of Person: used;
    constraint forall(d in 1..2)(all_different(holder[d, ..]));
    constraint forall(p in Person, d in away[p], s in Post)(absent(holder[d, s]) \/ deopt(holder[d, s]) != p);
    constraint forall(h in holder)(occurs(h) -> deopt(h) in used);
    solve :: set_search([used], input_order, indomain_min)
      minimize 9 * count(h in holder)(absent(h)) + card(used) + absent(holder[2, desk]);
    output ["\(used) \(holder[2, desk]) \(holder[2, phone])"];"""


def test_once_installed_minizinc_runs_it_on_enums_sets_options_and_json(tmp_path, monkeypatch):
    require_minizinc()
    home = tmp_path / "my home"
    monkeypatch.setenv("HOME", str(home))
    assert str(home) in cli("mzn-install").out
    (home / "rota.mzn").write_text(ROTA)
    people = [{"e": name} for name in ("Ana", "Ben", "Cy")]
    (home / "rota.json").write_text(json.dumps({"Person": people, "away": [{"set": s} for s in ([], [2], [1, 2])]}))
    solved = native("rota.mzn", "rota.json", solver="cpshift", cwd=home)
    assert (solved.texts, solved.status, solved.complaints) == (["{Ana, Ben} Ana <>"], "OPTIMAL_SOLUTION", [])


def test_the_shipped_configuration_is_in_the_folder_printed_and_has_this_version():
    assert cli("mzn-path", "--solvers").out.strip() == str(CONFIGURATION.parent)
    assert json.loads(CONFIGURATION.read_text())["version"] == cpshift.__version__


@pytest.mark.parametrize(("name", "cost"), [("ward", 4), ("day_automaton", 50), ("day_grammar", 50)])
def test_a_shipped_model_is_solved_as_it_stands(name, cost):
    model = MZN / "models" / name
    text = flattened("", "--output-objective", model.with_suffix(".mzn"), model.with_suffix(".dzn"))
    assert "constraint cpshift_whole_" in text
    output = printed(text, statistics=True, plain=True)
    assert COMPLETE in output and f"objective={cost}\n" in output


def test_the_backend_finds_it_unregistered(tmp_path):
    require_minizinc()
    (tmp_path / "model.mzn").write_text("int: most; var 1..most: x; solve maximize x;")
    outcome = run((tmp_path / "model.mzn",), "most = 7;", "cpshift", Effort(60))
    assert (outcome.solution.x, outcome.proved) == (7, True)


def test_an_interrupt_prints_the_best_so_far(tmp_path):
    """Nothing proves the best split of so many large numbers. The log says when there is a solution."""
    rng = random.Random(1)
    weights = [rng.randrange(2**50) for _ in range(60)]
    items = ", ".join(f"x[{k}]" for k in range(1, 61))
    (tmp_path / "split.fzn").write_text(f"""
        array [1..60] of var 0..1: x; var 0..{sum(weights) // 2}: load :: output_var;
        constraint int_lin_eq({[*weights, -1]}, [{items}, load], 0);
        solve maximize load;""")
    command = [*PROGRAM, "-v", "-p", "1", tmp_path / "split.fzn"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert any(line.startswith("#2 ") for line in process.stderr)
        process.send_signal(signal.SIGINT)
        output, _ = process.communicate(timeout=60)
    assert process.returncode == 0
    assert output.startswith("load = ") and output.endswith(";\n" + SEPARATOR)


def test_a_limit_that_passes_before_the_search_gives_unknown():
    """Here it waits for a model that never comes."""
    with subprocess.Popen([*PROGRAM, "-t", "1", "-"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdout.read().strip() == b"=====UNKNOWN====="
    assert process.returncode == 0


def test_a_missing_file_gets_one_line(tmp_path):
    done = subprocess.run([*PROGRAM, tmp_path / "none.fzn"], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr == f"error: {tmp_path / 'none.fzn'}: cannot be read: No such file or directory\n"
