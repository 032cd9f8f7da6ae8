"""Musliu's rotating workforce problems under a plain CpSolver: `add_rotation` beside a cyclic `add_regular`.

    python benchmarks/rotating.py ../shared [--time-limit 3] [--workers 8] [--only example_15] [--forms rotation]

The time covers building, the automaton included. Every rotation goes to the judge of rotating_model.py, and every
verdict is compared with reference.csv. It fails if `add_rotation` leaves a problem unsettled within the limit.
"""

import argparse
import csv
import runpy
import sys
import time
from pathlib import Path

from ortools.sat.python import cp_model

from cpshift import add_regular, add_rotation

WEEK = 7
VERDICTS = {cp_model.OPTIMAL: "yes", cp_model.FEASIBLE: "yes", cp_model.INFEASIBLE: "no"}


def rotation(model, automaton, weeks):
    handle = add_rotation(model, automaton, WEEK, weeks)
    return handle, handle.cover


def regular(model, automaton, weeks):
    days = [{shift: model.new_bool_var("") for shift in automaton.symbols} for _ in range(WEEK * weeks)]
    cover = [{shift: sum(day[shift] for day in days[d::WEEK]) for shift in automaton.symbols} for d in range(WEEK)]
    return add_regular(model, days, automaton, horizon="cyclic"), cover


FORMS = {form.__name__: form for form in (rotation, regular)}


def settle(form, problem, script, options):
    """Whether the problem is feasible, or None if that is still unknown, and the seconds taken."""
    began, model, solver = time.monotonic(), cp_model.CpModel(), cp_model.CpSolver()
    handle, cover = form(model, script["automaton"](problem), problem["employees"])
    for shift, demand in problem["demand"].items():
        for row, wanted in zip(cover, demand):
            model.add(row[shift] == wanted)
    solver.parameters.num_workers, solver.parameters.random_seed = options.workers, options.seed
    solver.parameters.max_time_in_seconds = max(options.time_limit - (time.monotonic() - began), 0)
    verdict = VERDICTS.get(solver.solve(model))
    if verdict == "yes":
        script["judge"](problem, list(handle.word(solver)))
    return verdict, time.monotonic() - began


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, help="the folder with rotating_model.py and data/rotating")
    parser.add_argument("--time-limit", type=float, default=3)
    parser.add_argument("--workers", type=int, default=0, help="CP-SAT's threads; by default one for each core")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", nargs="+", metavar="CASE")
    parser.add_argument("--forms", nargs="+", choices=FORMS, default=list(FORMS))
    options = parser.parse_args()
    script, folder = runpy.run_path(options.data / "rotating_model.py"), options.data / "data" / "rotating"
    rows = csv.DictReader((folder / "reference.csv").read_text().splitlines())
    feasible = {Path(row["file"]).stem: row["feasible"] for row in rows}
    if unknown := set(options.only or ()) - set(feasible):
        parser.error(f"no such case: {', '.join(sorted(unknown))}")
    cases, settled = options.only or list(feasible), {form: [] for form in options.forms}
    line = "| {:12} | {:>9} | {:8} |" + " {:>10} |" * len(settled)
    print(line.format("case", "employees", "feasible", *(f"{form} s" for form in settled)))
    print(line.format(*["---"] * (3 + len(settled))))
    for name in cases:
        problem, cells = script["read"](folder / f"{name}.json"), []
        for form, times in settled.items():
            verdict, seconds = settle(FORMS[form], problem, script, options)
            assert verdict in (None, feasible[name]), f"{form} is wrong on {name}"
            times += [seconds] if verdict and seconds <= options.time_limit else []
            cells.append(f"{seconds:.2f}" if verdict else "unsettled")
        print(line.format(name, problem["employees"], feasible[name], *cells), flush=True)
    print()
    for form, times in settled.items():
        print(f"{form} settles {len(times)} of {len(cases)}, the slowest in {max(times, default=0):.2f} s.")
    sys.exit(len(settled.get("rotation", cases)) < len(cases))


if __name__ == "__main__":
    main()
