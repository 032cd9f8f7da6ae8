from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from cpshift.cli import options as o
from cpshift.cli.exits import NO_ROSTER

Roster = Annotated[Path | None, Argument(metavar="ROSTER", help="A roster whose shortages are to be explained.")]
Seconds = Annotated[float, Option(metavar="SECONDS", callback=o.positive, help="For the search for a conflict.")]


def explain(
    problem_file: o.ProblemFile, roster_file: Roster = None, time_limit: Seconds = 30, after: o.After = None
) -> None:
    """Name rules that conflict, or say why a roster falls short."""
    import cpshift
    from cpshift.io.printable import printable_lines
    from cpshift.io.rosters import read_result

    problem = cpshift.load(problem_file, after=after)
    roster = None if roster_file is None else read_result(problem, roster_file)
    explanation = cpshift.explain(problem, roster, time_limit=time_limit)
    print(printable_lines(explanation.text))
    if explanation.status != "feasible":
        raise Exit(NO_ROSTER)
