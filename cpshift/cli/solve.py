import time
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option

from cpshift.cli import options as o
from cpshift.errors import InputError

Earlier = Annotated[Path | None, Option("--from", metavar="ROSTER", help="Replan: start from this, and change little.")]
Absent = Annotated[
    list[str] | None, Option(metavar="NAME[:DAYS]", help="Replan: who is away, as Ana:2 or Ana:tue-thu.")
]
Pin = Annotated[list[str] | None, Option(metavar="NAME[:DAYS]", help="Replan: whose days stay as they are.")]
PinDays = Annotated[list[str] | None, Option(metavar="DAYS", help="Replan: the days that stay, as 0-2 or mon.")]
ChangeCost = Annotated[
    float | None,
    Option(
        metavar="COST",
        help="Replan: the price per person and day that changes.",
        callback=o.not_negative,
        show_default="as one person missing for an hour",
    ),
]


def solve(
    problem_file: o.ProblemFile,
    output: o.Outputs = None,
    report: o.ReportFile = None,
    quiet: o.Quiet = False,
    time_limit: o.TimeLimit = 60,
    seed: o.Seed = 0,
    workers: o.Workers = None,
    method: o.MethodChoice = o.Method.mix,
    backend: o.BackendChoice = o.Backend.cpsat,
    solver: o.Solver = "gecode",
    iterations: o.Iterations = None,
    tolerance: o.Tolerance = 1e-4,
    earlier: Earlier = None,
    absent: Absent = None,
    pin: Pin = None,
    pin_days: PinDays = None,
    change_cost: ChangeCost = None,
    after: o.After = None,
) -> None:
    """Find a roster. Ctrl-C ends the search and keeps the best one so far."""
    started = time.monotonic()
    if earlier is None and (absent or pin or pin_days or change_cost is not None):
        raise InputError("--absent, --pin, --pin-days and --change-cost need the earlier roster: add --from ROSTER")

    from cpshift.search.warm import compile_ahead

    compile_ahead()

    import cpshift
    from cpshift.cli import choices
    from cpshift.cli.job import Job

    job = Job(problem_file, output, report, started=started, quiet=quiet, after=after)
    search = cpshift.solve
    if earlier is not None:
        search = partial(
            cpshift.replan,
            earlier=cpshift.read_roster(job.problem, earlier),
            pin=[*choices.people(job.problem, "--pin", pin), *choices.days(job.problem, "--pin-days", pin_days)],
            absent=choices.people(job.problem, "--absent", absent),
            change_cost=change_cost,
        )
    job.run(
        search,
        time_limit=time_limit,
        seed=seed,
        workers=workers,
        method=method.value,
        backend=backend.value,
        solver=solver,
        iterations=iterations,
        tolerance=tolerance,
    )
