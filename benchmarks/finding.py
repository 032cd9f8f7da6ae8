"""The seconds to find and compile the rows of a plain model, and to pass a tiny model through.

    python benchmarks/finding.py ../shared [--only Instance19]

The nurse files are built by the folder's nurse_models.py, in their own order and shuffled.
"""

import argparse
import importlib
import statistics
import sys
import time
from pathlib import Path

from ortools.sat.python import cp_model

import cpshift
from cpshift.lns.engine import ModelSearch, counting_search
from cpshift.lns.objective import Objective
from cpshift.pricing.warm import warm_up

FILES = ["Instance7", "Instance15", "Instance19", "Instance13", "Instance20", "Instance21", "Instance22"]


def taken_apart(model):
    began = time.monotonic()
    search = ModelSearch(model, Objective(model), counting_search(model, 3600), workers=1, seed=0)
    if search.find_rows():
        search.decompose()
    return search.structure, time.monotonic() - began


def tiny_solve(kind):
    model = cp_model.CpModel()
    numbers = [model.new_int_var(0, 9, "") for _ in range(5)]
    model.add_all_different(numbers)
    model.maximize(sum(numbers))
    began = time.monotonic()
    kind().solve(model)
    return time.monotonic() - began


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", nargs="+", default=FILES)
    options = parser.parse_args()
    for kind in cp_model.CpSolver, cpshift.CpSolver:
        print(f"A tiny model, {kind.__module__}: {1000 * statistics.median(tiny_solve(kind) for _ in range(9)):.0f} ms")
    sys.path.insert(0, str(options.data))
    script = importlib.import_module("nurse_models")
    warm_up()
    print("| File | Variables | Constraints | Rows | Seconds | Shuffled |", "|---" * 6 + "|", sep="\n")
    for name in options.only:
        model, _ = script.build(script.read(options.data / "data" / "nurses" / f"{name}.txt"), "plain")
        structure, seconds = taken_apart(model)
        twin, again = taken_apart(script.shuffled(model)[0])
        sizes = len(model.proto.variables), len(model.proto.constraints)
        same = "the same structure" if twin == structure else str(twin).splitlines()[0]
        print(f"| {name} | {sizes[0]:,} | {sizes[1]:,} | {structure.rows} | {seconds:.1f} | {again:.1f}, {same} |")


if __name__ == "__main__":
    main()
