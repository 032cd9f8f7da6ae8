import csv
import sys
import threading
import time
from contextlib import closing, contextmanager
from dataclasses import replace

import psutil
import pytest
from cli_cases import cli, kiosk, open_ended
from distributed import Client, LocalCluster

import cpshift
from cpshift.batch.cluster import run_on_cluster
from cpshift.batch.sites import find_problems
from cpshift.io import roster_json
from cpshift.search.warm import warm_up

FAST = ["--method", "dp", "--iterations", "2"]
SLOW = ["--method", "dp", "--tolerance", "0", "--time-limit", "1.5"]


def summary(folder):
    with (folder / "rosters/batch.summary.csv").open(encoding="utf-8-sig") as file:
        return {row["problem"]: row["status"] for row in csv.DictReader(file)}


def is_legal(folder, name):
    roster = roster_json.read(folder / f"rosters/{name}.json")
    return bool(roster.shifts) and cpshift.check(cpshift.load(folder / f"{name}.toml"), roster).legal


@contextmanager
def killing(find_victim):
    """Kill the first process that `find_victim` gives, while the block runs."""
    killed, over = [], threading.Event()

    def watch():
        while not killed and not over.wait(0.05):
            if victim := find_victim():
                victim.kill()
                killed.append(victim)

    (thread := threading.Thread(target=watch)).start()
    try:
        yield
    finally:
        over.set()
        thread.join()
    assert killed


def test_a_bad_file_loses_no_other_result_and_a_rerun_does_only_what_is_left(tmp_path):
    kiosk(tmp_path, "north.toml")
    (tmp_path / "south.toml").write_text("format = 1\n[horizon")
    done = cli("batch", tmp_path, *FAST)
    assert (done.status, summary(tmp_path)) == (2, {"north": "optimal", "south": "bad input"})
    assert "south.toml" in done.out
    assert is_legal(tmp_path, "north")

    first = (tmp_path / "rosters/north.json").stat().st_mtime_ns
    kiosk(tmp_path, "south.toml")
    done = cli("batch", tmp_path, *FAST, "--also", "html")
    assert (done.status, summary(tmp_path)) == (0, {"north": "optimal", "south": "optimal"})
    assert "north: skipped" in done.out
    assert (tmp_path / "rosters/north.json").stat().st_mtime_ns == first
    assert sorted(page.stem for page in tmp_path.glob("rosters/*.html")) == ["north", "south"]


def test_a_changed_sheet_or_a_damaged_result_is_not_done(tmp_path, monkeypatch):
    solved = []

    def in_this_process(problems, options, jobs):
        solved.append(sorted(problems))
        yield from ((name, cpshift.solve(problem, **options)) for name, problem in problems.items())

    monkeypatch.setattr("cpshift.batch.local.run_locally", in_this_process)
    kiosk(tmp_path, "a.toml", staff=(), more='[[staff]]\nfile = "staff.csv"\n')
    kiosk(tmp_path, "b.toml")
    (tmp_path / "staff.csv").write_text("name,contract\nAna,any\n")
    cli("batch", tmp_path, *FAST)
    cli("batch", tmp_path, *FAST)
    (tmp_path / "staff.csv").write_text("name,contract\nAna,any\nBen,any\n")
    cli("batch", tmp_path, *FAST)
    (tmp_path / "rosters/b.json").write_text('{"format": 1, "sh')
    cli("batch", tmp_path, *FAST)
    cli("batch", tmp_path, *FAST, "--force")
    assert solved == [["a", "b"], ["a"], ["b"], ["a", "b"]]


def test_problems_get_distinct_names_and_other_files_are_left_out(tmp_path):
    for name in ["a.toml", "a.txt", "shoe_1_1", "b.toml", "b.toml~", ".hidden", "demand.CSV", "README", "r.json"]:
        (tmp_path / name).touch()
    (tmp_path / "rosters").mkdir()
    assert list(find_problems(tmp_path)) == ["a.toml", "a.txt", "b", "shoe_1_1"]


def test_a_local_process_that_is_killed_is_replaced(tmp_path):
    def worker():
        try:
            return next(
                (child for child in psutil.Process().children() if "cpshift.batch.work" in child.cmdline()), None
            )
        except psutil.Error:
            return None

    kiosk(tmp_path, "north.toml")
    with killing(worker):
        assert cli("batch", tmp_path, *FAST).status == 0
    assert is_legal(tmp_path, "north")


def test_a_dask_worker_killed_midway_loses_no_result(tmp_path):
    warm_up()
    names = ["a", "b", "c"]
    for name in names:
        open_ended(tmp_path, f"{name}.toml")
    (tmp_path / "bad.toml").write_text("format = 1")
    settings = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, local_directory=tmp_path / "dask", **settings) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        client.run(warm_up)
        pids = {nanny.worker_address: nanny.pid for nanny in cluster.workers.values()}

        def busy_worker():
            for address, tasks in client.processing().items():
                if tasks:
                    time.sleep(0.3)
                    return psutil.Process(pids[address])

        with killing(busy_worker):
            done = cli("batch", tmp_path, "--scheduler", cluster.scheduler_address, *SLOW)
    assert (done.status, summary(tmp_path)) == (2, dict.fromkeys(names, "feasible") | {"bad": "bad input"})
    assert all(is_legal(tmp_path, name) for name in names)


def test_closing_a_dask_batch_ends_its_running_search(tmp_path, monkeypatch):
    searching, was_stopped, ended = threading.Event(), [], threading.Event()

    def search(problem, stop):
        if problem.name == "quick":
            searching.wait(60)
        else:
            searching.set()
            was_stopped.append(stop.wait(60))
            ended.set()
        return cpshift.Roster("unknown", None, None, ())

    monkeypatch.setattr("cpshift.batch.work.solve", search)
    problems = {name: replace(cpshift.load(kiosk(tmp_path)), name=name) for name in ("quick", "endless")}
    settings = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
    with LocalCluster(n_workers=1, threads_per_worker=2, processes=False, **settings) as cluster:
        with closing(run_on_cluster(problems, {}, address=cluster.scheduler_address)) as answers:
            assert next(answers)[0] == "quick" and not ended.is_set()
        assert ended.wait(90) and was_stopped == [True]


def test_a_cluster_without_workers_is_given_up(tmp_path, monkeypatch):
    monkeypatch.setattr("cpshift.batch.cluster.PATIENCE_SECONDS", 0.5)
    kiosk(tmp_path)
    with LocalCluster(n_workers=0, host="127.0.0.1", scheduler_port=0, dashboard_address="127.0.0.1:0") as cluster:
        done = cli("batch", tmp_path, "--scheduler", cluster.scheduler_address)
    assert (done.status, summary(tmp_path)) == (1, {"kiosk": "failed"})
    assert "had no worker" in done.out


@pytest.mark.parametrize(("installed", "message"), [(True, "no Dask scheduler answers"), (False, "needs Dask")])
def test_no_dask_or_no_scheduler_is_bad_input(tmp_path, monkeypatch, installed, message):
    if not installed:
        monkeypatch.setitem(sys.modules, "distributed", None)
    kiosk(tmp_path)
    done = cli("batch", tmp_path, "--scheduler", "nonsense://")
    assert done.status == 2
    assert message in done.err
