"""The shipped MiniZinc models on public problems, under one solver and with no help from cpshift's search.

    python benchmarks/minizinc_alone.py ../shared rotating ward breaks [--time-limit 60] [--solver gecode]

The limit includes flattening. Each roster that a model prints goes to the judge of its files.
"""

import argparse
import csv
import json
import runpy
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import cpshift
from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import empty_plan
from cpshift.models.break_subproblem import BreakDuty, BreakSubproblem
from cpshift.zinc import breaks as break_data
from cpshift.zinc import ward as ward_data
from cpshift.zinc.dzn import IntRange, assignments
from cpshift.zinc.locate import find_driver, include_folder

Row = tuple[str, str, float]  # the case, the result and the seconds


def run(model: str, data: str, options: argparse.Namespace) -> tuple[list[list[str]], str, float]:
    """The words of each line of the last solution, the status, and the seconds."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "data.dzn")).write_text(data)
        command = [find_driver().executable, "--solver", options.solver, "--json-stream", "--intermediate"]
        command += ["--time-limit", str(int(1000 * options.time_limit)), include_folder() / "models" / model, path]
        began, printed = time.monotonic(), subprocess.run(command, capture_output=True, text=True).stdout
    messages = [json.loads(line) for line in printed.splitlines() if line.strip()]
    texts = ["", *(message["output"]["default"] for message in messages if message["type"] == "solution")]
    status = next((message["status"] for message in messages if message["type"] == "status"), "")
    return [line.split() for line in texts[-1].splitlines()], status, time.monotonic() - began


def rotating(options: argparse.Namespace) -> Iterator[Row]:
    script, folder = runpy.run_path(options.data / "rotating_model.py"), options.data / "data/rotating"
    for row in csv.DictReader((folder / "reference.csv").read_text().splitlines()):
        problem = script["read"](folder / row["file"])
        people = [
            [IntRange(n, n) for n in (problem["employees"] - sum(day), *day)]
            for day in zip(*problem["demand"].values())
        ]
        rule = cpshift.to_minizinc(script["automaton"](problem), symbols=["off", *problem["demand"]])
        data = rule + assignments({"weeks": problem["employees"], "people": np.array(people)})
        lines, status, seconds = run("rotating_crew.mzn", data, options)
        if lines:
            script["judge"](problem, [shift for line in lines[:-1] for shift in line[1:]])
        assert status != "UNSATISFIABLE" or row["feasible"] == "no"
        yield row["file"], "a rotation" if lines else "none exists" if status == "UNSATISFIABLE" else "open", seconds


def ward(options: argparse.Namespace) -> Iterator[Row]:
    judge = runpy.run_path(options.data / "nurses.py")["judge"]
    for path in (options.data / f"data/nurses/Instance{k}.txt" for k in (1, 2, 3, 5, 7)):
        data = assignments(ward_data.parameters(Instance(cpshift.load(path)), None))
        lines, _, seconds = run("ward.mzn", data, options)
        cells = ((name, day, kind) for name, *row in lines[:-1] for day, kind in enumerate(row) if kind != "off")
        shifts = [dict(zip(("employee", "day", "type"), cell)) for cell in cells]
        yield path.stem, judge(path, {"shifts": shifts, "objective": int(lines[-1][-1])}) if lines else "none", seconds


def breaks(options: argparse.Namespace) -> Iterator[Row]:
    judge, path = runpy.run_path(options.data / "referee.py")["judge"], options.data / "cases/design_1.toml"
    instance = Instance(problem := cpshift.load(path))
    given = sorted(
        cpshift.read_roster(problem, path.with_suffix(".shifts.json")).shifts, key=lambda s: (s.day, s.start)
    )
    kinds = [next(kind for kind in problem.shift_types if shift.start in kind.start) for shift in given]
    duties = [
        BreakDuty(0, s.day, s.start // problem.period, s.length // problem.period, k, ()) for s, k in zip(given, kinds)
    ]
    prices = {name: getattr(instance, name)[0].astype(np.int64) for name in ("demand", "under", "over")}
    data = break_data.parameters(BreakSubproblem(instance, empty_plan(instance), duties, **prices)) | prices
    lines, _, seconds = run("breaks.mzn", assignments(data), options)
    setups = problem.distinct_shift_cost * len({(shift.start, shift.length) for shift in given})
    roster = lines and {"shifts": list(map(with_breaks, given, lines)), "objective": setups + int(lines[-1][-1])}
    yield path.stem, judge(path, roster) if roster else "none", seconds


def with_breaks(shift: cpshift.Shift, words: list[str]) -> dict[str, object]:
    """From a line such as `day 0, 08:00-15:00: break 09:30-09:45, lunch 11:30-12:00`."""
    clocks = [clock for span in words[4::2] for clock in span.rstrip(",").split("-")]
    cuts = [0, *((60 * int(clock[:2]) + int(clock[3:]) - shift.start) % 1440 for clock in clocks), shift.length]
    names = [name for pause in words[3::2] for name in ("desk", pause)] + ["desk"]
    segments = [{"name": name, "minutes": int(minutes)} for name, minutes in zip(names, np.diff(cuts))]
    return {"employee": shift.employee, "day": shift.day, "start": words[2][:5], "segments": segments}


def main() -> None:
    suites = {suite.__name__: suite for suite in (rotating, ward, breaks)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("suites", nargs="+", choices=suites)
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--solver", default="gecode")
    options = parser.parse_args()
    print("| Case | Result | Seconds |\n|---|---|---|")
    for name in options.suites:
        for case, result, seconds in suites[name](options):
            print(f"| {case} | {result} | {seconds:.1f} |", flush=True)


if __name__ == "__main__":
    main()
