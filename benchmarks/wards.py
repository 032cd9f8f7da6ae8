"""Rostering problems as a user's own CP-SAT model, under `cpshift.CpSolver`, under `improve` and under CP-SAT alone.

    python benchmarks/wards.py ../shared [--time-limit 60] [--only Instance7 n030w4 sprint] [--forms dropin plain]

Each run is a process of one of the folder's scripts, which builds the model within the limit and judges the roster.
`dropin` and `plain` solve the textbook model, `shuffled` the same in a random order, and `improve` one with plug-ins.
"""

import argparse
import csv
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from measure import measured

from cpshift.pricing.warm import warm_up

HEADER = "case", "form", "cost", "bound", "reference", "above", "build s", "total s", "MB"
ROW = "| {:26} | {:8} | {:>6} | {:>6} | {:>9} | {:>8} | {:>7} | {:>7} | {:>5} |"
PLAIN_FORMS = ["dropin", "shuffled", "plain"]
FORMS = [*PLAIN_FORMS, "improve", "flow"]
LARGEST = 20  # of the nurse files that run unless others are named


def cases(data: Path) -> Iterator[tuple[str, int, list[str | Path], list[str]]]:
    """Each case's name, its best known cost, its script with the arguments before the form, and the forms it has."""
    for file, best in references(data / "data/nurses/reference.csv", "file", "best_known"):
        yield Path(file).stem, best, [data / "nurse_models.py", data / "data/nurses" / file], FORMS
    for name, best in references(data / "data/inrc2/reference.csv", "file", "best_known"):
        yield name, best, [data / "inrc2_model.py", data / "data/inrc2", name], [*PLAIN_FORMS, "improve"]
    for file, best in references(data / "data/inrc1/reference.csv", "file", "best_known"):
        yield Path(file).stem, best, [data / "inrc1.py", data / "data/inrc1" / file], PLAIN_FORMS
    for name, best in references(data / "cases/plain_reference.csv", "model", "best_found"):
        yield name, best, [data / "plain_models.py", name], PLAIN_FORMS


def references(path: Path, name: str, cost: str) -> list[tuple[str, int]]:
    return [(row[name], int(row[cost])) for row in csv.DictReader(path.read_text().splitlines())]


def is_chosen(name: str, only: list[str] | None) -> bool:
    if only:
        return name in only or name.split("_")[0] in only or name.split("_")[0].rstrip("0123456789") in only
    return not name.startswith("Instance") or int(name.removeprefix("Instance")) <= LARGEST


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, help="the folder with the scripts and their data")
    parser.add_argument("--time-limit", default="60")
    parser.add_argument("--only", nargs="+", metavar="CASE")
    parser.add_argument("--forms", nargs="+", choices=FORMS, default=["dropin"])
    options = parser.parse_args()
    warm_up()
    print(ROW.format(*HEADER), ROW.format(*["---"] * len(HEADER)), sep="\n", flush=True)
    for name, best, script, known in cases(options.data):
        forms = [form for form in options.forms if form in known]
        for form in forms if is_chosen(name, options.only) else ():
            with tempfile.TemporaryFile("w+") as output:
                _, megabytes = measured([sys.executable, *script, form, options.time_limit], output)
                output.seek(0)
                cost, bound, total, build = output.read().split()
            above = "" if cost == "None" else f"{int(cost) / best - 1:.2%}"
            cells = cost, bound.removesuffix(".0"), best, above, build, total, f"{megabytes:.0f}"
            print(ROW.format(name, form, *cells), flush=True)


if __name__ == "__main__":
    main()
