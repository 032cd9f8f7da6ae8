"""The package works where users have it: built, installed elsewhere, and run in an empty folder."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from cli_cases import ROOT

MISTAKES = {
    "cpshift.slove": "attr-defined",
    "from cpshift import Rooster": "attr-defined",
    "cpshift.solve('shop.toml', time_limit='10')": "arg-type",
    "cpshift.solve(cpshift.parse({})).shift": "attr-defined",
    "cpshift.replan(cpshift.load('shop.toml'), cpshift.solve('shop.toml'), time_limt=10)": "call-arg",
}


def test_a_new_user_gets_from_the_wheel_to_types_and_a_roster(tmp_path):
    site, home = tmp_path / "my site", tmp_path / "home"
    home.mkdir()

    def run(*command, status=0):
        environment = os.environ | {"PYTHONPATH": str(site)}
        done = subprocess.run(command, cwd=home, env=environment, capture_output=True, text=True)
        assert done.returncode == status, done.stdout + done.stderr
        return done

    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT)  # a wheel, by way of the sdist
    (wheel,) = tmp_path.glob("*.whl")
    run(sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--no-compile", "--target", site, wheel)
    program = site / "bin" / "cpshift"

    assert run(program, "--version").stdout.split() == wheel.name.split("-")[:2]
    library = Path(run(program, "mzn-path").stdout.strip())
    assert library.is_relative_to(site.resolve())
    assert {file.name for file in library.glob("*.mzn")} == {file.name for file in (ROOT / "mzn").glob("*.mzn")}
    (home / "tiny.mzn").write_text("var 1..3: x; solve maximize x;")
    solver = Path(run(program, "mzn-path", "--solvers").stdout.strip(), "cpshift.msc")
    if shutil.which("minizinc"):
        assert run("minizinc", "--solver", solver, "tiny.mzn").stdout.startswith("x = 3;")

    strict = sys.executable, "-m", "mypy", "--strict"
    assert "no issues found in 4 " in run(*strict, shutil.copytree(ROOT / "examples", home / "examples")).stdout
    (home / "wrong.py").write_text("\n".join(["import cpshift", *MISTAKES]))
    found = re.findall(r"wrong.py:(\d+): error: .*\[(.*)\]", run(*strict, "wrong.py", status=1).stdout)
    assert found == [(str(line), code) for line, code in enumerate(MISTAKES.values(), 2)]

    run(program, "example", "plan.toml", "--workbook")
    outputs = ["--output", "roster.json", "--output", "roster.xlsx", "--report", "roster.html"]
    assert "Compiling" in run(program, "solve", "plan.toml", "--time-limit", "10", *outputs).stderr
    assert not list(site.glob("cpshift/search/dp/__pycache__/*.2.nbc")), "a part was compiled for the wrong types"
    assert json.loads((home / "roster.json").read_text())["shifts"]
    assert run(program, "check", "plan.toml", "roster.xlsx").stdout.splitlines()[-1].startswith("legal")
    assert "Demand and cover" in (home / "roster.html").read_text(encoding="utf-8")
    assert "Compiling" not in run(program, "solve", "plan.toml", "--time-limit", "10", "--tolerance", "1").stderr
