"""The arguments and options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, BadParameter, Option


class Method(StrEnum):
    mix = "mix"
    dp = "dp"
    cp = "cp"
    exact = "exact"


class Backend(StrEnum):
    cpsat = "cpsat"
    minizinc = "minizinc"


def positive(value: float) -> float:
    if not 0 < value < float("inf"):
        raise BadParameter("must be a number above 0")
    return value


def not_negative(value: float | None) -> float | None:
    if value is not None and not 0 <= value < float("inf"):
        raise BadParameter("must be a number, 0 or more")
    return value


ProblemFile = Annotated[Path, Argument(metavar="PROBLEM", help="A TOML problem, or a retail, multi-day or nurse file.")]
RosterFile = Annotated[Path, Argument(metavar="ROSTER", help="A roster in JSON, or its rows or grid in CSV or XLSX.")]
After = Annotated[Path | None, Option(metavar="ROSTER", help="The roster that ends the day before, for its last days.")]
Outputs = Annotated[
    list[Path] | None,
    Option("--output", "-o", metavar="FILE", help="Write the roster: .json, .csv, .xlsx, .ics or .html. Repeatable."),
]
ReportFile = Annotated[Path | None, Option("--report", metavar="PAGE.html", help="Write a page to look at and print.")]
Quiet = Annotated[bool, Option("--quiet", "-q", help="Print only the line with the result.")]

TimeLimit = Annotated[
    float, Option(metavar="SECONDS", help="Covers reading, model building and search.", callback=positive)
]
Seed = Annotated[int, Option(metavar="N", help="The seed of the random choices.")]
Workers = Annotated[int | None, Option(metavar="K", help="Search threads.", min=1, show_default="by the cores")]
Iterations = Annotated[
    int | None, Option(metavar="N", help="Stop after so many steps. With one worker, a run then repeats.", min=0)
]
Tolerance = Annotated[
    float, Option(metavar="SHARE", help="Stop at this relative gap to the bound.", callback=not_negative)
]
MethodChoice = Annotated[Method, Option(help="Dynamic programming, CP neighbourhoods, a mix, or one whole model.")]
BackendChoice = Annotated[Backend, Option(help="What solves the CP models.")]
Solver = Annotated[str, Option(metavar="NAME", help="The solver of the MiniZinc backend.")]
