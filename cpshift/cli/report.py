from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from cpshift.cli import options as o
from cpshift.cli.exits import NO_ROSTER, notice

Files = Annotated[
    list[Path] | None,
    Option(
        "--output",
        "-o",
        metavar="FILE",
        help="The page; or the roster as .xlsx, .csv, .ics or .json. Repeatable.",
        show_default="the roster's name, with .html",
    ),
]


def report(problem_file: o.ProblemFile, roster_file: o.RosterFile, output: Files = None, after: o.After = None) -> None:
    """Write a page about a roster, or the roster in another format."""
    import cpshift
    from cpshift.cli import outputs
    from cpshift.io.layout import plural
    from cpshift.io.rosters import format_of

    problem = cpshift.load(problem_file, after=after)
    roster = cpshift.read_roster(problem, roster_file)
    paths = outputs.accept(output or [roster_file.with_suffix(".html")], problem_file)
    found = cpshift.check(problem, roster)
    if not found.legal:
        notice(f"The roster has {plural(len(found.violations), 'broken rule')}: only a page can be written for it.")
        paths = [path for path in paths if format_of(path) == ".html"]
    outputs.announce(outputs.write_all(problem, roster, paths))
    if not found.legal:
        raise Exit(NO_ROSTER)
