"""The arguments and options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, BadParameter, Option


class Method(StrEnum):
    mix = "mix"
    dp = "dp"
    cp = "cp"
    exact = "exact"


class Backend(StrEnum):
    cpsat = "cpsat"
    minizinc = "minizinc"


def _positive(value: float) -> float:
    if not 0 < value < float("inf"):
        raise BadParameter("must be a number above 0")
    return value


def not_negative(value: float | None) -> float | None:
    if value is not None and not 0 <= value < float("inf"):
        raise BadParameter("must be a number, 0 or more")
    return value


def _search(text: str, metavar: str | None = None, **settings: Any) -> Any:
    return Option(help=text, metavar=metavar, rich_help_panel="Search", **settings)


ProblemFile = Annotated[Path, Argument(metavar="PROBLEM", help="A TOML problem, a retail file or a multi-day file.")]
RosterFile = Annotated[Path, Argument(metavar="ROSTER", help="A roster in JSON, CSV or XLSX.")]
Outputs = Annotated[
    list[Path] | None,
    Option("--output", "-o", metavar="FILE", help="Write the roster: .json, .csv, .xlsx, .ics or .html. Repeatable."),
]
ReportFile = Annotated[Path | None, Option("--report", metavar="PAGE.html", help="Write a page to look at and print.")]
Quiet = Annotated[bool, Option("--quiet", "-q", help="Print only the line with the result.")]

TimeLimit = Annotated[float, _search("Covers reading, model building and search.", "SECONDS", callback=_positive)]
Seed = Annotated[int, _search("The seed of the random choices.", "N", min=0, max=2**31 - 1)]
Workers = Annotated[int | None, _search("Search threads.", "K", min=1, max=1024, show_default="by the cores")]
Iterations = Annotated[
    int | None, _search("Stop after so many steps. With one worker, a run then repeats.", "N", min=0)
]
Tolerance = Annotated[float, _search("Stop at this relative gap to the bound.", "SHARE", callback=not_negative)]
MethodChoice = Annotated[Method, _search("Dynamic programming, CP neighbourhoods, a mix, or one whole model.")]
BackendChoice = Annotated[Backend, _search("What solves the CP models.")]
Solver = Annotated[str, _search("The solver of the MiniZinc backend.", "NAME")]
