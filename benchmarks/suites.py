"""The suites of rosters.py: which problems, which command, and what each roster should reach."""

import csv
import json
import math
import re
import runpy
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import as_toml

Result = dict[str, Any]  # a roster file's content


@dataclass(frozen=True)
class Case:
    problem: Path
    reference: float
    target: float  # the most that the roster may cost
    arguments: tuple[str, ...] = ()
    needs_proof: bool = False
    judge: Callable[[Result], float] | None = None  # the cost of a legal roster, if not by referee.py

    def is_met(self, roster: Result) -> bool:
        if self.reference == math.inf:
            return roster["status"] == "infeasible"
        cheap = roster["objective"] is not None and roster["objective"] <= self.target
        return cheap and (roster["status"] == "optimal" or not self.needs_proof)


@dataclass(frozen=True)
class Suite:
    cases: Callable[[Path], Iterator[Case]]
    seconds: float
    command: tuple[str, ...] = ("solve",)


def _rows(folder: Path, prefix: str = "") -> Iterator[tuple[Path, dict[str, str]]]:
    with open(folder / "reference.csv", newline="") as file:
        yield from ((folder / row["file"], row) for row in csv.DictReader(file) if row["file"].startswith(prefix))


def _retail(data: Path) -> Iterator[Case]:
    for path, row in _rows(data / "data/retail"):
        bound = float(row["lp_bound"])
        yield Case(path, bound, float(row["paper_best"]) + 0.005 if row["paper_best"] else bound * 1.001)


def _some_retail(column: str, shares: dict[str, float]) -> Callable[[Path], Iterator[Case]]:
    def cases(data: Path) -> Iterator[Case]:
        for path, row in _rows(data / "data/retail"):
            if path.name in shares:
                yield Case(path, float(row[column]), float(row[column]) * (1 + shares[path.name]))

    return cases


def _proofs(data: Path) -> Iterator[Case]:
    for path, row in _rows(data / "data/retail", "shoe_1_"):
        yield Case(path, float(row["lp_bound"]), float("inf"), needs_proof=True)


def _folder(name: str, column: str, share: float) -> Callable[[Path], Iterator[Case]]:
    return lambda data: (Case(path, float(r[column]), float(r[column]) * (1 + share)) for path, r in _rows(data / name))


def _cases(prefixes: str, target: Callable[[float, float], float]) -> Callable[[Path], Iterator[Case]]:
    """Some of the generated cases, with a target made of the planted cost and the total demand."""
    return lambda data: (
        Case(path, float(row["cost"]), target(float(row["cost"]), float(row["total_demand"])))
        for prefix in prefixes.split()
        for path, row in _rows(data / "cases", prefix)
    )


def _breaks(prefix: str, deviation: float) -> Callable[[Path], Iterator[Case]]:
    """The shifts are given, so all of the cost above the planted one is deviation."""
    return lambda data: (
        Case(case.problem, case.reference, case.target, (str(case.problem.with_suffix(".shifts.json")),))
        for case in _cases(prefix, lambda cost, _: cost + deviation)(data)
    )


def _nurses(rewritten: bool) -> Callable[[Path], Iterator[Case]]:
    def cases(data: Path) -> Iterator[Case]:
        nurses = runpy.run_path(str(data / "nurses.py"))
        with tempfile.TemporaryDirectory() as folder:
            for path, row in _rows(data / "data/nurses"):
                problem, best = Path(folder, f"{path.stem}.toml") if rewritten else path, float(row["best_known"])
                if rewritten:
                    problem.write_text(as_toml.ward(nurses["read"](path)))
                yield Case(problem, best, 2 * best, judge=partial(nurses["judge"], path))

    return cases


def _rotations(data: Path) -> Iterator[Case]:
    judge = runpy.run_path(str(data / "rotating_model.py"))["judge"]

    def judged(rotation: Result, roster: Result) -> float:
        word = ["off"] * 7 * rotation["employees"]
        for shift in roster["shifts"]:
            word[7 * (int(shift["employee"].rpartition("#")[2]) - 1) + shift["day"]] = shift["type"]
        judge(rotation, word)
        return 0.0

    with tempfile.TemporaryDirectory() as folder:
        for path, row in _rows(data / "data/rotating"):
            problem, rotation = Path(folder, f"{path.stem}.toml"), json.loads(path.read_text())
            problem.write_text(as_toml.rotation(rotation))
            yield Case(problem, 0 if row["feasible"] == "yes" else math.inf, 0, (), True, partial(judged, rotation))


def _asks(data: Path) -> Iterator[Case]:
    sys.path.insert(0, str(data))  # its referee imports the other one
    judge = runpy.run_path(str(data / "ward_referee.py"))["judge"]
    for path, row in _rows(data / "cases/asks"):
        yield Case(path, best := float(row["optimum"]), best + 1e-6, (), True, partial(judge, path))


def _with_pay(data: Path) -> Iterator[Case]:
    """Night and Sunday premiums, overtime, and a multiple of the plain budget. The referee judges all but the pay."""
    judge = runpy.run_path(str(data / "referee.py"))["judge"]
    text = (data / "cases/personal_100_4.toml").read_text()
    budget = re.search(r"(?m)^budget = (\d+)$", text)
    paid = re.sub(r"(?m)^wage = .*", r'\g<0>\novertime = { after = "32h", factor = 1.5 }', text)
    paid += '[[premiums]]\nfrom = "22:00"\nto = "06:00"\nfactor = 1.25\n[[premiums]]\ndays = "sun"\nfactor = 2\n'
    with tempfile.TemporaryDirectory() as folder:
        (plain := Path(folder, "plain.toml")).write_text(text.replace(budget[0], ""))
        for times in 2, 1.3, 1.2:
            problem = Path(folder, f"budget_{times}.toml")
            problem.write_text(paid.replace(budget[0], f"budget = {times * int(budget[1]):.0f}"))
            yield Case(problem, 0, 0 if times == 2 else math.inf, judge=partial(judge, plain))


_CP, _GECODE = ("--method", "cp"), ("--backend", "minizinc", "--solver", "gecode")
SUITES = {
    "retail": Suite(_retail, 20),
    "bank": Suite(_cases("bank", lambda cost, _: cost), 20),
    "retail-cp": Suite(_some_retail("lp_bound", {"shoe_5_1": 0.02, "shoe_10_1": 0.05}), 60, ("solve", *_CP)),
    "retail-exact": Suite(_proofs, 60, ("solve", "--method", "exact")),
    "retail-gecode": Suite(_some_retail("paper_best", {"shoe_1_1": 0.05, "shoe_1_5": 0.05}), 60, ("solve", *_GECODE)),
    "multiday": Suite(_folder("data/multiday", "best_known", 0.01), 60),
    "personal": Suite(_cases("personal", lambda cost, _: cost), 60),
    "personal-cp": Suite(
        _cases("personal_20_4 personal_50_3", lambda _, demand: 0.0078 * demand), 120, ("solve", *_CP)
    ),
    "personal-pay": Suite(_with_pay, 60),
    "asks": Suite(_asks, 60),
    "tours": Suite(_cases("tour", lambda _, demand: 0.02 * demand), 60),
    "breaks": Suite(_breaks("design", 100), 60, ("breaks",)),
    "breaks-gecode": Suite(_breaks("design_1", 2500 - 480), 60, ("breaks", *_GECODE)),
    "design": Suite(_cases("design", lambda cost, _: 1.15 * cost), 60),
    "design-cp": Suite(_cases("design_1", lambda *_: 2500), 60, ("solve", *_CP)),
    "shift-design": Suite(_folder("data/shift_design", "planted_cost", 0), 30),
    "nurses": Suite(_nurses(rewritten=False), 60),
    "nurses-toml": Suite(_nurses(rewritten=True), 60),
    "rotations": Suite(_rotations, 5),
}
