import json
import os
import re
import shlex
import signal
import subprocess
from pathlib import Path

import pytest
from cli_cases import COMMAND, QUICK, ROOT, cli, full_cover, kiosk, open_ended, python, shift, times

import cpshift
from cpshift.cli.views.live import standing
from cpshift.io import roster_json

NAMES = ["solve", "check", "report", "explain", "breaks", "batch", "example", "schema", "export", "mzn-path"]
NAMES += ["mzn-install"]


def test_help_names_every_command_and_loads_nothing_heavy():
    printed = python(
        "import sys\nfrom cpshift.cli import main\n"
        "try: main(['--help'])\nexcept SystemExit: print('modules', *sys.modules)"
    )
    text, modules = printed.split("modules ")
    assert all(name in text for name in NAMES)
    assert not {"numpy", "numba", "ortools", "pydantic", "openpyxl", "jinja2", "networkx"} & set(modules.split())


@pytest.mark.parametrize("name", NAMES)
def test_each_command_has_help_and_is_in_the_manual(name):
    done = cli(name, "--help")
    assert done.status == 0
    manual = (ROOT / "docs/cli.md").read_text(encoding="utf-8")
    assert f"cpshift {name}" in manual
    assert [option for option in re.findall(r"--[a-z][a-z-]+", done.out) if option not in manual] == []


def test_solve_writes_every_format_and_a_pipe_gets_plain_text(tmp_path):
    path = kiosk(tmp_path, horizon="start = 2026-03-02")
    files = [tmp_path / f"roster.{extension}" for extension in ("json", "CSV", "xlsx", "ics")]
    done = cli("solve", path, *QUICK, *(f"--output={file}" for file in files), "--report", tmp_path / "page.html")
    assert done.status == 0
    assert "\x1b" not in done.out + done.err
    assert done.out.startswith("Mon 2026-03-02\n")
    assert done.out.splitlines()[-1].startswith("optimal: cost 0, bound 0, gap 0.00%, 6 shifts")
    problem = cpshift.load(path)
    rosters = [cpshift.read_roster(problem, file) for file in files[:3]]
    assert times(rosters[0]) == times(rosters[1]) == times(rosters[2])
    assert files[3].read_bytes().count(b"BEGIN:VEVENT") == 6
    assert "Demand and cover" in (tmp_path / "page.html").read_text()


def test_the_referee_passes_the_file(tmp_path, referee):
    path, output = kiosk(tmp_path, staff=["Ana"], costs="wages = 0.1", contract="wage = 14.5"), tmp_path / "roster.json"
    done = cli("solve", path, *QUICK, "--output", output, "--quiet")
    assert (done.status, done.err, done.out.count("\n")) == (0, "", 1)
    data = json.loads(output.read_text())
    assert referee.judge(path, data) == pytest.approx(data["objective"])


def test_one_worker_a_seed_and_an_iteration_limit_repeat_across_processes(tmp_path):
    def run(hash_seed):
        arguments = ["solve", open_ended(tmp_path, "p.toml"), "--workers=1", "--seed=5", "--iterations=3"]
        environment = os.environ | {"PYTHONHASHSEED": hash_seed}
        subprocess.run(
            [*COMMAND, *arguments, "-o", tmp_path / "r.json"], env=environment, check=True, capture_output=True
        )
        roster = roster_json.read(tmp_path / "r.json")
        return roster.shifts, roster.objective, roster.bound

    assert run("1") == run("2")


def test_a_cost_per_distinct_shift_brings_head_counts(tmp_path):
    path = kiosk(tmp_path, costs="distinct_shift = 3\nwages = 1", contract="wage = 1")
    done = cli("solve", path, "--method=dp", *QUICK, "--output", tmp_path / "r.json")
    assert re.search(r"Shift +Length +Mon +Tue +Wed\n09:00-13:00 +4h +1 +1 +1\n13:00-17:00 +4h +1 +1 +1\n", done.out)
    assert json.loads((tmp_path / "r.json").read_text())["distinct_shifts"] == [
        {"start": start, "minutes": 240, "head_counts": [1, 1, 1]} for start in ("09:00", "13:00")
    ]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_search_and_the_best_roster_is_written(tmp_path, number):
    path = open_ended(tmp_path, "p.toml")
    command = [*COMMAND, "solve", path, "--method=dp", "--tolerance=0", "--time-limit=600", "-o", tmp_path / "r.json"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert any("cost" in line for line in process.stderr)
            process.send_signal(number)
            assert process.wait(60) == 0
        finally:
            process.kill()
    roster = roster_json.read(tmp_path / "r.json")
    assert roster.status == "feasible"
    assert cpshift.check(cpshift.load(path), roster).objective == roster.objective


def test_a_terminal_gets_live_progress_and_a_coloured_timeline(tmp_path):
    pty = pytest.importorskip("pty")
    path = kiosk(tmp_path, staff=["[red]A"], days=1)
    ours, theirs = pty.openpty()
    environment = {"PATH": os.environ["PATH"], "TERM": "xterm", "COLORTERM": "truecolor", "COLUMNS": "80"}
    environment["NUMBA_CACHE_DIR"] = os.environ.get("NUMBA_CACHE_DIR", "")
    with subprocess.Popen(
        [*COMMAND, "solve", path, "--method=dp", *QUICK], stdout=theirs, stderr=theirs, env=environment
    ) as process:
        os.close(theirs)
        chunks = []
        with open(ours, "rb", buffering=0) as screen, pytest.raises((OSError, EOFError)):
            while chunk := screen.read(4096):
                chunks.append(chunk)
            raise EOFError
    raw = b"".join(chunks).decode()
    shown = re.sub(r"\x1b\[[\d;?]*[a-zA-Z]", "", raw)
    assert process.returncode == 0
    assert "Ctrl-C stops" in shown
    assert re.search(r"48;2;119;170;221m(till|T)", raw)
    assert "[red]A " in shown


def test_a_name_cannot_steer_the_terminal(tmp_path):
    roster_json.write(cpshift.Roster("feasible", None, None, (shift("\x1b[2Jx", 0, 9),)), tmp_path / "r.json")
    assert cli("check", kiosk(tmp_path), tmp_path / "r.json").out.startswith(" [2Jx, day 0: is not among the staff")


def test_a_failed_search_records_its_status_but_destroys_nothing(tmp_path):
    path = kiosk(tmp_path, staff=["Ana"], till="at_least = 1")
    kept, fresh, sheet = tmp_path / "kept.json", tmp_path / "fresh.json", tmp_path / "kept.csv"
    roster_json.write(full_cover(), kept)
    sheet.write_text("mine")
    done = cli("solve", path, *QUICK, "-o", kept, "-o", fresh, "-o", sheet, "-o", tmp_path / "new.xlsx")
    assert done.status == 1
    assert (roster_json.read(kept), sheet.read_text()) == (full_cover(), "mine")
    assert f"{kept} is left as it was" in done.err
    assert roster_json.read(fresh).status in ("infeasible", "unknown")
    assert not (tmp_path / "new.xlsx").exists()
    assert "holds no roster" in cli("check", path, fresh).err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "absent.toml"], "absent.toml: cannot be read"),
        (["solve", "kiosk.toml", "-o", "no/r.json"], "the folder no does not exist"),
        (["solve", "kiosk.toml", "-o", "r.pdf"], "must end in one of .json, .csv, .xlsx, .ics, .html"),
        (["solve", "kiosk.toml", "-o", "."], "it is a folder"),
        (["solve", "kiosk.toml", "--report", "r.json"], "must end in .html"),
        (["solve", "plan.toml", "-o", "plan.xlsx"], "the problem is read from it"),
        (["solve", "kiosk.toml", "--time-limit", "nan"], "must be a number above 0"),
        (["solve", "kiosk.toml", "--workers", "0"], "--workers"),
        (["solve", "kiosk.toml", "--absent", "Ana:1"], "add --from ROSTER"),
        (["check", "kiosk.toml", "kiosk.toml"], "line 1, column 1: not JSON"),
        (["example", "kiosk.toml"], "exists already"),
        (["batch", "kiosk.toml"], "cannot be read as a folder"),
    ],
)
def test_bad_input_is_refused_before_any_search(tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("cpshift.search.solve.solve", lambda *_, **__: pytest.fail("it searched"))
    kiosk(tmp_path)
    cli("example", "plan.toml", "--workbook")
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    done = cli(*arguments)
    assert done.status == 2
    assert message in done.err
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_check_lists_every_broken_rule_and_the_cost_by_part(tmp_path):
    shifts = (shift("Ana", 0, 9, ("till", 3)), shift("Anna", 1, 9), *(shift("Ben", day, 13) for day in range(3)))
    roster_json.write(cpshift.Roster("feasible", 7.0, None, shifts), tmp_path / "r.json")
    done = cli("check", kiosk(tmp_path), tmp_path / "r.json")
    assert done.status == 1
    assert re.findall(r"\[(\w+)\]$", done.out, re.MULTILINE) == ["length", "days", "hours", "staff"]
    assert re.search(r"under-cover +50\nover-cover +0\ntotal +50\n", done.out)
    assert "states a cost of 7, but it is 50" in done.err


def test_report_converts_an_edited_roster_and_restates_its_cost(tmp_path):
    path, rows = kiosk(tmp_path), tmp_path / "r.csv"
    cpshift.write_roster(cpshift.load(path), full_cover(), rows)
    rows.write_text(rows.read_text().replace("0,Ana,09:00,13:00", "0,Ana,08:00,12:00"))
    assert cli("check", path, rows)[0] == 0
    assert cli("report", path, rows, "-o", tmp_path / "r.json").status == 0
    assert roster_json.read(tmp_path / "r.json").objective == 11

    rows.write_text(rows.read_text().replace("08:00,12:00", "08:00,11:00"))
    assert cli("report", path, rows, "-o", tmp_path / "r.html", "-o", tmp_path / "r.xlsx").status == 1
    assert "lasts 3h" in (tmp_path / "r.html").read_text()
    assert not (tmp_path / "r.xlsx").exists()


def test_explain_names_a_conflict_or_the_reason_for_a_shortage(tmp_path):
    path = kiosk(tmp_path, staff=["Ana"], more="work_days = [0, 1]", till="at_least = 1")
    done = cli("explain", path)
    assert done.status == 1
    assert "till" in done.out

    path = kiosk(tmp_path, staff=["Ana"], days=1, more='unavailable = [{ from = "13:00", to = "24:00" }]')
    roster_json.write(cpshift.Roster("feasible", None, None, (shift("Ana", 0, 9),)), tmp_path / "r.json")
    done = cli("explain", path, tmp_path / "r.json")
    assert done.status == 0
    assert re.search("13:00.*17:00.*available", done.out)


def test_export_prints_a_command_whose_files_exist(tmp_path):
    done = cli("export", kiosk(tmp_path), "--to", "minizinc", tmp_path / "a model")
    program, *_, model, data = shlex.split(done.out)
    assert (done.status, program) == (0, "minizinc")
    assert {Path(model), Path(data)} <= set((tmp_path / "a model").iterdir())


def test_schema_prints_json():
    assert "horizon" in json.loads(cli("schema").out)["properties"]


@pytest.mark.parametrize(
    ("cost", "bound", "shown"), [(2, 0, "at most 2"), (400, 390, "2.50%"), (0, 0, "0.00%"), (3e-5, 0, "at most 3e-05")]
)
def test_a_gap_to_a_tiny_bound_is_shown_in_the_costs_unit(cost, bound, shown):
    assert standing(cost, bound).endswith(f"gap {shown}")
