import time
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from cpshift.cli import options as o
from cpshift.cli.cp_model import solve_cp_model
from cpshift.errors import InputError
from cpshift.io.cp_models import is_cp_model

ProblemOrModel = Annotated[
    Path, Argument(metavar="PROBLEM", help="A TOML problem; a retail, multi-day or nurse file; or a CP-SAT model.")
]
Params = Annotated[
    str, Option(metavar="TEXT", help="For a CP-SAT model: its parameters, as 'log_search_progress:true'.")
]
Tolerance = Annotated[
    float | None,
    Option(
        metavar="SHARE",
        help="Stop at this relative gap to the bound.",
        callback=o.not_negative,
        show_default="0.0001; for a CP-SAT model 0",
    ),
]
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
    problem_file: ProblemOrModel,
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
    tolerance: Tolerance = None,
    earlier: Earlier = None,
    absent: Absent = None,
    pin: Pin = None,
    pin_days: PinDays = None,
    change_cost: ChangeCost = None,
    after: o.After = None,
    params: Params = "",
) -> None:
    """Find a roster. Ctrl-C ends the search and keeps the best one so far."""
    started = time.monotonic()
    if earlier is None and (absent or pin or pin_days or change_cost is not None):
        raise InputError("--absent, --pin, --pin-days and --change-cost need the earlier roster: add --from ROSTER")

    if is_cp_model(problem_file):
        is_given = {
            "--report": report is not None,
            "--from": earlier is not None,
            "--after": after is not None,
            "--iterations": iterations is not None,
            "--method": method != o.Method.mix,
            "--backend": backend != o.Backend.cpsat,
        }
        if unfit := [option for option in is_given if is_given[option]]:
            raise InputError(f"{problem_file} is a CP-SAT model, to which {unfit[0]} does not apply")
        settings = {
            "max_time_in_seconds": time_limit,
            "num_workers": workers or 0,
            "random_seed": seed % 2**31,
            "relative_gap_limit": tolerance or 0.0,
        }
        solve_cp_model(problem_file, output or [], params, settings, started=started, quiet=quiet)
        return
    if params:
        raise InputError(f"--params is for a CP-SAT model, which {problem_file} is not")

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
        tolerance=1e-4 if tolerance is None else tolerance,
    )
