"""`minizinc --solver cpshift` on rostering models, with two workers and flattening included.

    python benchmarks/flatzinc.py ../shared [--only ward nurses:15 styles:matrix days reading] [--time-limit 60]

| Suite | Runs |
|---|---|
| ward | The shipped ward.mzn on nurse files, against the best known costs |
| nurses | The data folder's nurses.mzn, which has no automaton, likewise |
| styles | The five models of zinc_models/, under cpshift, CP-SAT alone on the same translation, and Gecode |
| days | day_automaton.mzn and day_grammar.mzn, against the cost that `cpshift.solve` finds for the same day |
| reading | The seconds to flatten a model and to read it, and to solve a tiny one |

Each run prints one line. `--only` takes suites, or a suite and a case.
"""

import argparse
import csv
import json
import random
import runpy
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import cpshift
from cpshift.compiler.instance import Instance
from cpshift.zinc import ward as ward_data
from cpshift.zinc.configuration import register
from cpshift.zinc.dzn import assignments
from cpshift.zinc.locate import find_driver, include_folder, solver_folder

MODELS = include_folder() / "models"
STYLES = Path(__file__).with_name("zinc_models")
# The gap allowed on each nurse file.
WARD_GAPS = dict.fromkeys([1, 2, 3, 5, 7, 11], 0.01)
NURSE_GAPS = WARD_GAPS | {17: 0.01, 15: 0.1, 19: 0.1}
# The people, the days, and the share of the people that the shifts of a day want.
STYLE_SIZES = {
    "matrix": (30, 28, 0.62),
    "crews": (24, 28, 0.62),
    "on_call": (14, 91, 0.0),
    "stretches": (40, 28, 0.6),
    "rotation": (24, 7, 0.68),
}
# The shop of day_automaton.dzn and day_grammar.dzn, as a problem file.
SHOP = """
format = 1
horizon = { days = 1, period = "1h" }
costs = { under = 10, over = 1, wages = 1 }
premiums = [{ from = "17:00", to = "19:00", factor = 1.5 }]
contracts.hourly = { wage = 2 }
staff = [{ name = "clerk", contract = "hourly", count = 3, optional = true }]

[activities.till]
demand = [[0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 2, 1, 1, 1, 2, 2, 1, 0, 0, 0, 0, 0]]
stretch = { min = "2h" }

[activities.stock]
demand = [[0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0]]
stretch = { min = "2h" }

[shifts.day]
start = { min = "09:00", max = "14:00" }
end_by = "19:00"
length = { min = "5h", max = "8h" }
work = { min = "2h", max = "4h" }
breaks = [{ name = "lunch", length = "1h" }]
"""


class Outcome(NamedTuple):
    solution: dict[str, Any]  # empty if none was found
    is_proved: bool
    statistics: dict[str, float]
    seconds: float

    @property
    def cost(self) -> float:
        return self.solution.get("_objective", float("inf"))

    def __str__(self) -> str:
        bound = self.statistics.get("objectiveBound")
        quality = "proved" if self.is_proved else "no bound" if bound is None else f"bound {bound}"
        return f"{self.cost} ({quality}, {self.seconds:.1f} s)"


class Bench:
    def __init__(self, data: Path, seconds: float, scratch: Path) -> None:
        self.data = data
        self.seconds = seconds
        self.scratch = scratch
        self.solver = register(solver_folder(), scratch)

    def run(self, *arguments: Any, solver: Any = None, seconds: float | None = None) -> Outcome:
        limit = round(1000 * (seconds or self.seconds))
        command = [find_driver().executable, "--solver", solver or self.solver, "-p", "2", "--time-limit", str(limit)]
        command += ["--json-stream", "--output-mode", "json", "--output-objective", "--statistics", *arguments]
        began = time.monotonic()
        printed = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
        took = time.monotonic() - began
        solution = {}
        is_proved = False
        statistics = {}
        for message in (json.loads(line) for line in printed.splitlines() if line.startswith("{")):
            solution = message.get("output", {}).get("json", solution)
            is_proved |= message.get("status") == "OPTIMAL_SOLUTION"
            statistics |= message.get("statistics", {})
        return Outcome(solution, is_proved, statistics, took)

    def written(self, name: str, text: str) -> Path:
        path = self.scratch / name
        path.write_text(text)
        return path

    def nurse_file(self, number: int) -> Path:
        return self.data / "data" / "nurses" / f"Instance{number}.txt"

    def against_reference(self, number: int, outcome: Outcome, gap: float) -> str:
        rows = csv.DictReader((self.data / "data/nurses/reference.csv").read_text().splitlines())
        best = next(int(row["best_known"]) for row in rows if row["file"] == self.nurse_file(number).name)
        above = outcome.cost / best - 1
        return f"{outcome}, best known {best}, {above:+.1%}: {verdict(above <= gap)}"

    def ward_arguments(self, number: int) -> list[Path]:
        parameters = ward_data.parameters(Instance(cpshift.load(self.nurse_file(number))), None)
        return [MODELS / "ward.mzn", self.written("ward.dzn", assignments(parameters))]

    def nurse_arguments(self, number: int) -> list[Path]:
        script = self.nurse_script()
        data = script["data"](script["read"](self.nurse_file(number)))
        return [self.data / "nurses.mzn", self.written("nurses.json", json.dumps(data))]

    def nurse_script(self) -> dict[str, Any]:
        sys.path.insert(0, str(self.data))  # it imports the judge beside it
        return runpy.run_path(str(self.data / "nurse_minizinc.py"))

    def ward(self, number: int) -> str:
        return self.against_reference(number, self.run(*self.ward_arguments(number)), WARD_GAPS[number])

    def nurses(self, number: int) -> str:
        outcome = self.run(*self.nurse_arguments(number))
        if outcome.solution:
            script = self.nurse_script()
            ward = script["read"](self.nurse_file(number))
            names = [*ward.minutes, None]
            assert script["cost"](ward, [[names[k - 1] for k in row] for row in outcome.solution["x"]]) == outcome.cost
        return self.against_reference(number, outcome, NURSE_GAPS[number])

    def style(self, name: str) -> str:
        arguments = [STYLES / f"{name}.mzn", self.written("style.json", json.dumps(style_data(*STYLE_SIZES[name])))]
        ours = self.run(*arguments)
        plain = self.run("--plain", *arguments)
        gecode = self.run("-Gstd", *arguments, solver="gecode")  # Debian's own library for Gecode breaks globals.mzn
        return f"{ours}, CP-SAT {plain}, Gecode {gecode}: {verdict(ours.cost <= min(plain.cost, gecode.cost))}"

    def day(self, name: str) -> str:
        seconds = self.seconds / 2
        command = cpshift.solve(cpshift.load(self.written("shop.toml", SHOP)), time_limit=seconds, workers=2).objective
        outcome = self.run(MODELS / f"{name}.mzn", MODELS / f"{name}.dzn", seconds=seconds)
        return f"{outcome}, the command {command:g}: {verdict(outcome.cost <= 1.01 * command)}"

    def reading(self, arguments: Callable[[], list[Path]]) -> str:
        flat = self.scratch / "model.fzn"
        command = [find_driver().executable, "--solver", self.solver, "-c", "--no-output-ozn", "--fzn", flat]
        inputs = arguments()
        began = time.monotonic()
        subprocess.run([*command, *inputs], check=True)
        writing = time.monotonic() - began
        statistics = self.run(flat, seconds=max(3 * writing, 3)).statistics
        parsing = statistics["parseTime"]
        translating = statistics["initTime"] - parsing
        times = f"written in {writing:.2f} s, read in {parsing:.2f} s, translated in {translating:.2f} s"
        return f"{flat.stat().st_size / 1e6:.1f} MB, {times}: {verdict(parsing < writing)}"

    def tiny(self) -> str:
        outcome = self.run(self.written("tiny.mzn", "var 1..9: x; var 1..9: y; constraint x < y; solve maximize x;"))
        return f"{outcome}: {verdict(outcome.is_proved and outcome.seconds < 1.5)}"

    def cases(self) -> Iterator[tuple[str, str, Callable[[], str]]]:
        yield from (("ward", str(number), partial(self.ward, number)) for number in WARD_GAPS)
        yield from (("nurses", str(number), partial(self.nurses, number)) for number in NURSE_GAPS)
        yield from (("styles", name, partial(self.style, name)) for name in STYLE_SIZES)
        yield from (("days", name, partial(self.day, name)) for name in ("day_automaton", "day_grammar"))
        yield "reading", "ward", partial(self.reading, partial(self.ward_arguments, 11))
        yield "reading", "nurses", partial(self.reading, partial(self.nurse_arguments, 19))
        yield "reading", "tiny", self.tiny


def verdict(holds: bool) -> str:
    return "met" if holds else "MISSED"


def style_data(people: int, days: int, share: float) -> dict[str, Any]:
    """Seeded data with three shifts. Each model takes the keys that it declares."""
    rng = random.Random(1)

    def wanted() -> list[int]:
        return [max(round(people * share * part) + rng.randint(-1, 1), 0) for part in (0.45, 0.35, 0.2)]

    def dislikes() -> list[int]:
        return [rng.choice([0, 0, 1, 2, 3, 9]) for _ in range(3)]

    return {
        "people": people,
        "days": days,
        "shifts": 3,
        "wanted": [wanted() for _ in range(days)],
        "dislike": [[dislikes() for _ in range(days)] for _ in range(people)],
        "contract": [round(days * rng.choice([0.5, 0.65, 0.72])) for _ in range(people)],
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", nargs="+", metavar="SUITE[:CASE]")
    parser.add_argument("--time-limit", type=float, default=60, help="in seconds; the days get half")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        cases = list(Bench(options.data, options.time_limit, Path(scratch)).cases())
        known = {name for suite, case, _ in cases for name in (suite, f"{suite}:{case}")}
        if unknown := set(options.only or ()) - known:
            parser.error(f"--only takes {', '.join(sorted(known))}; not {', '.join(unknown)}")
        for suite, case, measure in cases:
            if not options.only or {suite, f"{suite}:{case}"} & set(options.only):
                print(f"{suite} {case}: {measure()}", flush=True)


if __name__ == "__main__":
    main()
