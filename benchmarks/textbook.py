"""INRC-II and the rotating workforce problems as textbook CP-SAT models, without cpshift.

    python benchmarks/textbook.py ../shared {inrc2,rotating} [--cpu-seconds 120] [--only NAME]

CP-SAT has eight threads. The limit is on processor time, building included, so other work on the machine does not
count against it: 120 s are what two cores give in a minute. The scripts in the folder read and judge.
"""

import argparse
import csv
import importlib
import sys
import threading
import time
from pathlib import Path

from ortools.sat.python import cp_model

OFF = "off"


def run_costs(model, past, days, low, high):
    """The days by which runs of true literals miss a range, after `past` true ones. The last run may go on."""
    row, costs = [model.new_constant(1)] * past + days, []
    for start in range(len(row)):
        for length in range(1, min(low, len(row) - start)):
            before, inside = row[max(start - 1, 0) : start], row[start : start + length]
            model.add_bool_or([*before, *(~x for x in inside), row[start + length], short := model.new_bool_var("")])
            costs.append((low - length) * short)
        if past <= start + high < len(row):
            model.add_bool_or([*(~x for x in row[start : start + high + 1]), long := model.new_bool_var("")])
            costs.append(long)
    return sum(costs)


def nurse_costs(model, rules, nurse, row, runs, banned):
    on = {shift: [model.new_bool_var("") for _ in row] for shift in runs}
    off, (last, same, worked) = [cell[OFF] for cell in row], nurse.before
    for day, cell in enumerate(row):
        model.add_exactly_one(cell.values())
        for shift in runs:
            model.add(on[shift][day] == sum(cell[shift, skill] for skill in nurse.skills))
    for first, second in banned:
        for today, tomorrow in zip([int(first == last), *on[first]], on[second]):
            model.add(today + tomorrow <= 1)
    for shift, limits in runs.items():
        yield rules.SHIFT_RUN * run_costs(model, same * (shift == last), on[shift], *limits)
    yield rules.RUN * run_costs(model, worked, [~x for x in off], *nurse.work_run)
    yield rules.RUN * run_costs(model, same * (last == OFF), off, *nurse.off_run)
    yield rules.REQUEST * sum(on[shift][day] for day, shift in nurse.avoids)
    weekends = [model.new_bool_var("") for _ in range(5, len(row), 7)]
    for weekend, saturday, sunday in zip(weekends, off[5::7], off[6::7]):
        model.add_max_equality(weekend, [1 - saturday, 1 - sunday])
        yield rules.HALF_WEEKEND * nurse.whole_weekends * (2 * weekend + saturday + sunday - 2)
    outside, extra = model.new_int_var(0, len(row), ""), model.new_int_var(0, len(weekends), "")
    model.add(len(row) - sum(off) + outside >= nurse.total[0])
    model.add(len(row) - sum(off) - outside <= nurse.total[1])
    model.add(sum(weekends) - extra <= nurse.weekends)
    yield rules.TOTAL * outside + rules.WEEKEND * extra


def inrc2(model, rules, folder, name):
    """Returns a function that judges a solution, and gives its cost."""
    days, runs, banned, nurses, cover = problem = rules.read(folder, name)
    rows, costs = [], []
    for nurse in nurses:
        duties = [OFF, *((shift, skill) for shift in runs for skill in nurse.skills)]
        rows.append([{duty: model.new_bool_var("") for duty in duties} for _ in range(days)])
        costs += nurse_costs(model, rules, nurse, rows[-1], runs, banned)
    for (day, shift, skill), (least, best) in cover.items():
        short = model.new_int_var(0, max(best - least, 0), "")
        model.add(sum(row[day].get((shift, skill), 0) for row in rows) + short >= max(least, best))
        costs.append(rules.SHORT * short)
    model.minimize(sum(costs))

    def judged(solver):
        cost = rules.judge(*problem, [spelled(solver, row) for row in rows])
        assert solver.best_objective_bound <= cost <= solver.objective_value
        return f"cost {cost}, stated {solver.objective_value:g}, bound {solver.best_objective_bound:g}"

    return judged


def rotating(model, rules, folder, name):
    problem = rules.read(folder / name)
    n = 7 * problem["employees"]
    row = [{shift: model.new_bool_var("") for shift in (OFF, *problem["demand"])} for _ in range(n)]
    for shift, demand in problem["demand"].items():
        for day, wanted in enumerate(demand):
            model.add(sum(cell[shift] for cell in row[day::7]) == wanted)
    for t, cell in enumerate(row):
        model.add_exactly_one(cell.values())
        for banned in problem["forbidden"]:
            model.add_bool_or([~row[(t + k) % n][shift] for k, shift in enumerate(banned)])
    for kind, (low, high) in problem["runs"].items():
        on = [~cell[OFF] if kind == "work" else cell[kind] for cell in row]
        for t in range(n):
            model.add_bool_or([~on[(t + k) % n] for k in range(high + 1)])
            for k in range(1, low):
                model.add_bool_or([on[t - 1], ~on[t], on[(t + k) % n]])
    return lambda solver: rules.judge(problem, spelled(solver, row)) or "a rotation"


def spelled(solver, row):
    return [next(symbol for symbol, x in cell.items() if solver.value(x)) for cell in row]


def solved(model, deadline):
    """The solver and its status, once the process has used so much processor time."""
    solver, done = cp_model.CpSolver(), threading.Event()
    solver.parameters.num_workers, solver.parameters.random_seed = 8, 1

    def watch():
        while not done.wait(0.02):
            if time.process_time() > deadline:
                solver.stop_search()

    threading.Thread(target=watch, daemon=True).start()
    status = solver.solve(model)
    done.set()
    return solver, status


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, help="the folder with the scripts and their data")
    parser.add_argument("suite", choices=["inrc2", "rotating"])
    parser.add_argument("--cpu-seconds", type=float, default=120)
    parser.add_argument("--only", metavar="NAME", default="", help="the beginning of a case's name")
    options = parser.parse_args()
    sys.path.append(str(options.data))
    rules, folder = importlib.import_module(f"{options.suite}_model"), options.data / "data" / options.suite
    names = [row["file"] for row in csv.DictReader((folder / "reference.csv").read_text().splitlines())]
    for name in (name for name in names if name.startswith(options.only)):
        began, model = time.process_time(), cp_model.CpModel()
        judged = {"inrc2": inrc2, "rotating": rotating}[options.suite](model, rules, folder, name)
        solver, status = solved(model, began + options.cpu_seconds)
        found = judged(solver) if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else solver.status_name(status)
        print(f"{name}: {found}, in {time.process_time() - began:.1f} s", flush=True)


if __name__ == "__main__":
    main()
