from typer import Exit

from cpshift.cli import options as o
from cpshift.cli.exits import NO_ROSTER


def check(problem_file: o.ProblemFile, roster_file: o.RosterFile, after: o.After = None) -> None:
    """List every rule that a roster breaks, and its cost by part."""
    import cpshift
    from cpshift.cli.views.verdict import show_verdict

    problem = cpshift.load(problem_file, after=after)
    roster = cpshift.read_roster(problem, roster_file)
    report = cpshift.check(problem, roster)
    show_verdict(roster, report)
    if not report.legal:
        raise Exit(NO_ROSTER)
