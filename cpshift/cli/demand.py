from pathlib import Path
from typing import Annotated

from typer import Option

from cpshift.cli import options as o
from cpshift.cli.exits import notice

Files = Annotated[
    list[Path] | None,
    Option("--output", "-o", metavar="FILE", help="Write .csv or .xlsx, in place of printing. Repeatable."),
]


def demand(problem_file: o.ProblemFile, output: Files = None) -> None:
    """Print or write the people needed in each period, without solving."""
    from cpshift.cli import outputs
    from cpshift.errors import InputError
    from cpshift.io import demand_table
    from cpshift.io.load import load

    problem = load(problem_file)
    if problem.covers and not any(activity.demand.any() for activity in problem.activities):
        raise InputError(f"{problem_file}: no activity has demand; its [[cover]] entries state the head counts")
    paths = outputs.accept(output or (), problem_file, demand_table.require_table)
    for path in paths:
        demand_table.write_table(problem, path)
    if paths:
        notice(f"Wrote {', '.join(map(str, paths))}")
    else:
        print(demand_table.as_text(problem))
