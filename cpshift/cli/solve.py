import time

from cpshift.cli import options as o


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
) -> None:
    """Find a roster. Ctrl-C ends the search and keeps the best one so far."""
    started = time.monotonic()
    from cpshift.cli.job import Job

    job = Job(problem_file, output, report, started=started, quiet=quiet)
    from cpshift.search.solve import solve as search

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
