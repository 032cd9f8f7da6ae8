"""Run the command line on the public problems, a process each, and let the referee judge every roster.

    python benchmarks/rosters.py ../shared retail multiday [--only shoe_5_1] [--time-limit 3] [--seed 1]

The suites and their targets are in suites.py. `first` and `best` are the seconds into the search at which the first
legal roster and the last improvement came; `wall` and `MB` are those of the whole command and its subprocesses.
"""

import argparse
import json
import runpy
import sys
import tempfile
from functools import partial
from pathlib import Path

from measure import measured
from suites import SUITES, Result

from cpshift.pricing.warm import warm_up as warm_up_master
from cpshift.search.warm import warm_up

HEADER = "case", "status", "cost", "bound", "reference", "above", "first", "best", "wall", "MB", "target"
ROW = "| {:14} | {:8} | {:>9} | {:>9} | {:>9} | {:>7} | {:>5} | {:>5} | {:>5} | {:>5} | {:6} |"


def run(arguments: list[str]) -> tuple[Result, float, float]:
    """The roster that a command writes, its seconds, and its peak megabytes."""
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "roster.json")
        seconds, megabytes = measured([sys.executable, "-m", "cpshift", *arguments, "--output", output])
        return json.loads(output.read_text()), seconds, megabytes


def moments(roster: Result) -> tuple[str, str]:
    legal = [point for point in roster.get("progress", []) if point["objective"] is not None]
    if not legal:
        return "", ""
    best = next(point for point in legal if point["objective"] <= legal[-1]["objective"])
    return f"{legal[0]['seconds']:.1f}", f"{best['seconds']:.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("suites", nargs="+", choices=SUITES)
    parser.add_argument("--only", nargs="+")
    parser.add_argument("--time-limit", type=float, help="in place of each suite's own")
    parser.add_argument("--seed", default="1")
    parser.add_argument("--workers", default="2")
    parser.add_argument("--method")
    options = parser.parse_args()
    judge = runpy.run_path(options.data / "referee.py")["judge"]
    warm_up()
    warm_up_master()
    for name in options.suites:
        suite, met = SUITES[name], []
        flags = ["--time-limit", str(options.time_limit or suite.seconds), "--seed", options.seed]
        flags += ["--workers", options.workers, *(["--method", options.method] if options.method else [])]
        print(f"\n{name}: {' '.join([*suite.command, *flags])}\n{ROW.format(*HEADER)}", flush=True)
        for case in suite.cases(options.data):
            if options.only and case.problem.stem not in options.only:
                continue
            roster, seconds, megabytes = run([*suite.command, str(case.problem), *case.arguments, *flags])
            cost = None if roster["objective"] is None else (case.judge or partial(judge, case.problem))(roster)
            above = f"{cost / case.reference - 1:.3%}" if cost is not None and case.reference else ""
            figures = ("" if value is None else f"{value:.7g}" for value in (cost, roster["bound"], case.reference))
            met.append(case.is_met(roster))
            cells = *figures, above, *moments(roster), f"{seconds:.1f}", f"{megabytes:.0f}"
            print(ROW.format(case.problem.stem, roster["status"], *cells, "met" if met[-1] else "MISSED"), flush=True)
        print(f"{sum(met)} of {len(met)} met")


if __name__ == "__main__":
    main()
