from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from cpshift.cli import options as o
from cpshift.cli.exits import notice

_START_SECONDS = 5  # for the roster that a large model starts from


class Target(StrEnum):
    minizinc = "minizinc"


def export(
    problem_file: o.ProblemFile,
    folder: Annotated[Path, Argument(metavar="DIR", help="The folder to write.")],
    to: Annotated[Target, Option(help="The modelling language.")] = Target.minizinc,
) -> None:
    """Write the problem as a model that runs without Python."""
    import cpshift
    from cpshift.zinc.export import export as export_to_minizinc

    problem = cpshift.load(problem_file)
    command = export_to_minizinc(problem, folder, start=lambda: cpshift.solve(problem, time_limit=_START_SECONDS))
    notice(f"Wrote {folder}. To run it:")
    print(command)
