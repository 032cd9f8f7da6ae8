import os

import pytest
from cli_cases import cli, kiosk

from cpshift import cores


@pytest.fixture
def system(tmp_path, monkeypatch):
    """The folder of the control groups, for a process that is held to 6 of 64 cores."""
    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(6)), raising=False)
    monkeypatch.setattr(cores, "_MEMBERSHIP", tmp_path / "self")
    monkeypatch.setattr(cores, "_GROUPS", tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    ("files", "count"),
    [
        ({}, 6),
        ({"self": "0::/", "cpu.max": "max 100000"}, 6),
        ({"self": "0::/", "cpu.max": "900000 100000"}, 6),
        ({"self": "0::/", "cpu.max": "50000 100000"}, 1),
        ({"self": "0::/a/b", "a/cpu.max": "250000 100000", "a/b/cpu.max": "400000 100000"}, 3),
        ({"self": "1:cpu:/", "cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100"}, 6),
        ({"self": "2:pids:/\n1:cpu:/docker/a", "cpu/cpu.cfs_quota_us": "200", "cpu/cpu.cfs_period_us": "100"}, 2),
    ],
)
def test_affinity_and_quotas_limit_the_cores(system, files, count):
    for name, text in files.items():
        (system / name).parent.mkdir(parents=True, exist_ok=True)
        (system / name).write_text(text + "\n")
    assert cores.usable_cores() == count


def test_a_batch_shares_out_the_cores_that_it_may_use(system, monkeypatch):
    asked = []

    def note(problems, options, jobs):
        asked.append(jobs)
        yield from ()

    monkeypatch.setattr("cpshift.batch.local.run_locally", note)
    kiosk(system)
    cli("batch", system, "--workers", 2)
    assert asked == [3]
