"""Public nurse rostering problems as a user's own CP-SAT model, under `improve` and under CP-SAT alone.

    python benchmarks/wards.py ../shared [--time-limit 60] [--only Instance7 n030w4] [--forms improve plain]

Each run is a process of nurse_models.py or inrc2_model.py, which builds the model within the limit and judges the
roster. `plain` is the textbook model without cpshift, which only the first script has; textbook.py has INRC-II's.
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
ROW = "| {:26} | {:7} | {:>6} | {:>6} | {:>9} | {:>8} | {:>7} | {:>7} | {:>5} |"
LARGEST = 20  # of the nurse files that run unless others are named


def cases(data: Path) -> Iterator[tuple[str, int, list[str | Path]]]:
    """Each case's name, its best known cost, and its script with the arguments before the form."""
    for folder in data / "data" / "nurses", data / "data" / "inrc2":
        for row in csv.DictReader((folder / "reference.csv").read_text().splitlines()):
            file, best = row["file"], int(row["best_known"])
            if folder.name == "nurses":
                yield Path(file).stem, best, [data / "nurse_models.py", folder / file]
            else:
                yield file, best, [data / "inrc2_model.py", folder, file]


def is_chosen(name: str, only: list[str] | None) -> bool:
    if only:
        return name in only or name.split("_")[0] in only
    return not name.startswith("Instance") or int(name.removeprefix("Instance")) <= LARGEST


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, help="the folder with the two scripts and their data")
    parser.add_argument("--time-limit", default="60")
    parser.add_argument("--only", nargs="+", metavar="CASE")
    parser.add_argument("--forms", nargs="+", choices=["improve", "plain", "flow"], default=["improve", "plain"])
    options = parser.parse_args()
    warm_up()
    print(ROW.format(*HEADER), ROW.format(*["---"] * len(HEADER)), sep="\n", flush=True)
    for name, best, script in cases(options.data):
        forms = [form for form in options.forms if form != "plain" or name.startswith("Instance")]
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
