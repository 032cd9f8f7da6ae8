"""Finding and running MiniZinc: messages, event loops, time limits and interruption."""

import asyncio
import os
import signal
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
from minizinc_runs import require_minizinc

from cpshift import InputError
from cpshift.models.subproblem import Effort
from cpshift.zinc.locate import find_solver, include_folder
from cpshift.zinc.running import run

QUICK = "int: n; var 1..n: x; solve maximize x;"
ENDLESS_FLATTENING = (
    "int: n; var 0..1: x; constraint x <= sum(i, j, k in 1..n where i + j + k < 0)(1); solve maximize x;"
)
# n + 1 pigeons do not fit n holes, and proving so takes for ever.
ENDLESS_SEARCH = """int: n; array[0..n] of var 1..n + 1: hole; var 1..n + 1: x;
constraint forall(i, j in 0..n where i < j)(hole[i] != hole[j]) /\\ forall(h in hole)(h <= x);
solve :: int_search(hole, input_order, indomain_min) minimize x;"""
linux = pytest.mark.skipif(not Path("/proc/self").exists(), reason="reads the processes from /proc")


@pytest.fixture
def model(tmp_path):
    require_minizinc()

    def write(text):
        (tmp_path / "model.mzn").write_text(text)
        return (tmp_path / "model.mzn",)

    return write


def descendants(pid):
    children = " ".join(path.read_text() for path in Path(f"/proc/{pid}/task").glob("*/children"))
    return [found for child in map(int, children.split()) for found in (child, *descendants(child))]


def test_a_run_inside_an_event_loop(model):
    async def notebook():
        return run(model(QUICK), "n = 7;", "gecode", Effort(60))

    outcome = asyncio.run(notebook())
    assert (outcome.solution.x, outcome.proved) == (7, True)


def test_the_time_limit_ends_flattening(model):
    outcome = run(model(ENDLESS_FLATTENING), "n = 100000;", "gecode", Effort(0.5))
    assert (outcome.solution, outcome.proved) == (None, False)


def test_a_timeout_keeps_the_best_solution(model):
    outcome = run(model(ENDLESS_SEARCH), "n = 30;", "gecode", Effort(3))
    assert (outcome.solution.x, outcome.proved) == (31, False)


def test_the_caller_can_stop_a_run(model):
    later = time.monotonic() + 1
    assert not run(
        model(ENDLESS_SEARCH), "n = 30;", "gecode", Effort(1e9, is_over=lambda: time.monotonic() > later)
    ).proved


@linux
@pytest.mark.parametrize("send", [os.kill, os.killpg], ids=["python alone", "as a terminal does"])
def test_ctrl_c_leaves_no_process(model, send):
    script = f"""from pathlib import PosixPath
from cpshift.zinc.running import Effort, run
run({model(ENDLESS_SEARCH)!r}, "n = 30;", "gecode", Effort(100))"""
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE, start_new_session=True) as python:
        while python.poll() is None and len(started := descendants(python.pid)) < 2:
            time.sleep(0.05)
        time.sleep(0.2)
        send(python.pid, signal.SIGINT)
        assert python.communicate(timeout=60)[1].strip().endswith(b"KeyboardInterrupt")
    states = (Path(f"/proc/{pid}/stat") for pid in started)
    assert [path for path in states if path.exists() and ") Z" not in path.read_text()] == []


@pytest.fixture
def windows_without_the_pipe(model, monkeypatch):
    """The package as on Windows, when MiniZinc has not yet opened the pipe that stops it, or has closed it."""

    def no_pipe(name, *arguments, **options):
        if "pipe" in str(name):
            raise FileNotFoundError(2, "No such file or directory", name)
        return open(name, *arguments, **options)

    find_solver("gecode")
    monkeypatch.setattr("minizinc.instance.sys", SimpleNamespace(**vars(sys) | {"platform": "win32"}))
    monkeypatch.setattr("minizinc.instance.open", no_pipe, raising=False)


@linux
def test_on_windows_a_run_that_cannot_be_asked_to_stop_is_killed(model, windows_without_the_pipe):
    files, before, looks = model(ENDLESS_FLATTENING), set(descendants(os.getpid())), iter(range(10))
    assert not run(files, "n = 100000;", "gecode", Effort(100, is_over=lambda: next(looks, None) is None)).proved
    assert set(descendants(os.getpid())) <= before


def test_on_windows_a_fault_is_not_hidden_by_the_pipe(model, windows_without_the_pipe):
    with pytest.raises(InputError, match=r"MiniZinc failed: .*undefined"):
        run(model(QUICK), "n = m;", "gecode", Effort(60))


def test_a_fault_in_minizinc_becomes_a_message(model):
    with pytest.raises(InputError, match=r"MiniZinc failed: .*undefined"):
        run(model(QUICK), "n = m;", "gecode", Effort(60))


def test_an_unknown_solver_lists_those_at_hand():
    require_minizinc()
    with pytest.raises(InputError, match=r"no solver 'gecod'; at hand: .*gecode.*did you mean 'gecode'"):
        find_solver("gecod")


def test_the_environment_can_name_the_program(monkeypatch, tmp_path):
    monkeypatch.setenv("CPSHIFT_MINIZINC", str(tmp_path / "nothing"))
    with pytest.raises(InputError, match=r"CPSHIFT_MINIZINC names .*nothing"):
        find_solver("gecode")
    monkeypatch.setenv("CPSHIFT_MINIZINC", sys.executable)
    with pytest.raises(InputError, match="does not run as MiniZinc"):
        find_solver("gecode")


def test_without_minizinc_the_message_says_how_to_get_it_and_nothing_warns(tmp_path):
    script = "from cpshift.zinc import backend, export, locate\nlocate.find_solver('gecode')"
    environment = os.environ | {"PATH": str(tmp_path), "CPSHIFT_MINIZINC": ""}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    assert "MiniZinc was not found. Install" in done.stderr
    assert "Warning" not in done.stderr


def test_the_include_folder_holds_the_library():
    assert (include_folder() / "cpshift.mzn").is_file()
