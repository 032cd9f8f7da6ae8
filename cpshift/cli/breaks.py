import time
from pathlib import Path
from typing import Annotated

from typer import Argument

from cpshift.cli import options as o

ShiftsFile = Annotated[Path, Argument(metavar="SHIFTS", help="A roster in JSON, CSV or XLSX, with or without breaks.")]


def breaks(
    problem_file: o.ProblemFile,
    shifts_file: ShiftsFile,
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
) -> None:
    """Place the breaks in shifts that you already have.

    By dynamic programming (--method dp), CP-SAT (--method cp) or Gecode (--backend minizinc).
    """
    started = time.monotonic()

    import cpshift
    from cpshift.cli.job import Job

    job = Job(problem_file, output, report, started=started, quiet=quiet)
    job.run(
        cpshift.place_breaks,
        shifts=cpshift.read_roster(job.problem, shifts_file),
        time_limit=time_limit,
        seed=seed,
        workers=workers,
        method=method.value,
        backend=backend.value,
        solver=solver,
        iterations=iterations,
        tolerance=tolerance,
    )
