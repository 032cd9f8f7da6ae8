"""What a search does while other processes compile. `test_wheel.py` has the real thing."""

import subprocess
import sys
import threading

import pytest
from cli_cases import ROOT, cli, kiosk

import cpshift
from cpshift.compiler.earlier import ties
from cpshift.compiler.instance import Instance
from cpshift.search import head_start, warm
from cpshift.search.dp.engine import Engine, Walker, count, walk
from cpshift.search.dp.state import Regime


@pytest.fixture
def builder(monkeypatch):
    """A process in the compiler's place, which ends when its input is closed."""
    warm.warm_up()
    with subprocess.Popen([sys.executable, "-c", "import sys; sys.stdin.read()"], stdin=subprocess.PIPE) as process:
        monkeypatch.setattr(warm, "_started", [process])
        yield process


def test_the_lp_is_solved_during_the_wait(builder, monkeypatch, tmp_path):
    problem, relax, found = cpshift.load(kiosk(tmp_path)), head_start.relax, []

    def relax_and_end(*arguments):
        found.append(relax(*arguments))
        builder.stdin.close()
        return found[0]

    monkeypatch.setattr(head_start, "usable_cores", lambda: 4)
    monkeypatch.setattr(head_start, "relax", relax_and_end)
    roster = cpshift.solve(problem, time_limit=60, workers=2)
    assert roster.status == "optimal" and cpshift.check(problem, roster).legal
    assert found[0].bound - 1e-6 <= roster.progress[0].bound <= roster.objective
    assert "lp" not in [earned.name for earned in roster.neighbourhoods]


def test_a_stop_ends_the_wait(builder, tmp_path):
    (stop := threading.Event()).set()
    roster = cpshift.solve(kiosk(tmp_path), stop=stop)
    assert (roster.status, builder.poll()) == ("unknown", None) and "compiling" in roster.message


def test_a_failed_build_is_no_error(builder, tmp_path):
    builder.kill()
    assert cpshift.solve(kiosk(tmp_path)).status == "optimal"


def test_one_version_of_the_kernels_serves_every_problem():
    warm.warm_up()
    for path in (ROOT / "instances").glob("*.toml"):
        earlier = ties(instance := Instance(cpshift.load(path)))
        Walker(Engine(instance, earlier), earlier.plan, 0).sweep(Regime(1.0, 1.0, 1.0), 0)
    assert len(walk.signatures) == len(count.signatures) == 1


def test_warm_says_what_it_did_or_why_it_cannot(monkeypatch):
    cli("warm")
    assert cli("warm")[:2] == (0, "The kernels are compiled already.\n")
    monkeypatch.setattr(walk, "_cache", None)
    assert (done := cli("warm")).status == 2 and "NUMBA_CACHE_DIR" in done.err
