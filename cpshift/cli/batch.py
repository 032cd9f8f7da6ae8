import signal
from collections import Counter
from contextlib import closing
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from cpshift.cli import options as o
from cpshift.cli.exits import BAD_INPUT, NO_ROSTER, notice
from cpshift.cores import usable_cores
from cpshift.errors import InputError

if TYPE_CHECKING:
    from cpshift.batch.run import Outcome
    from cpshift.batch.work import Runner

_SUMMARY = "batch.summary.csv"


class Format(StrEnum):
    csv = "csv"
    xlsx = "xlsx"
    ics = "ics"
    html = "html"


Folder = Annotated[Path, Argument(metavar="FOLDER", help="The folder of problems.")]
Results = Annotated[
    Path | None, Option("--output", "-o", metavar="DIR", help="Where results go.", show_default="FOLDER/rosters")
]
Formats = Annotated[list[Format] | None, Option("--also", help="A format to write beside the JSON. Repeatable.")]
Jobs = Annotated[
    int | None, Option(min=1, metavar="N", help="Local problems at a time.", show_default="cores / workers")
]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Solve on the Dask cluster with this scheduler.")]
Force = Annotated[bool, Option("--force", help="Also solve again what is done.")]
Workers = Annotated[int, Option(min=1, metavar="K", help="Search threads for each problem.")]


def batch(
    folder: Folder,
    output: Results = None,
    also: Formats = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    force: Force = False,
    time_limit: o.TimeLimit = 60,
    seed: o.Seed = 0,
    workers: Workers = 1,
    method: o.MethodChoice = o.Method.mix,
    iterations: o.Iterations = None,
    tolerance: o.Tolerance = 1e-4,
) -> None:
    """Solve every problem in a folder, each with the time limit. A rerun skips what is done."""
    from cpshift.batch.run import run_batch, write_summary
    from cpshift.batch.sites import find_problems
    from cpshift.io.atomic import require_writable

    files, results = find_problems(folder), output or folder / "rosters"
    if also and results.resolve() == folder.resolve():
        raise InputError(f"{results}: --also could overwrite the problems' own sheets there; choose another --output")
    try:
        results.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{results}: cannot be made a folder: {error.strerror}") from None
    require_writable(results / _SUMMARY)
    options = {
        "time_limit": time_limit,
        "seed": seed,
        "workers": workers,
        "method": method.value,
        "iterations": iterations,
        "tolerance": tolerance,
    }
    runner = _runner(scheduler, jobs or max(usable_cores() // workers, 1))
    outcomes: list[Outcome] = []
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with closing(run_batch(files, results, runner, options, formats=also or (), force=force)) as arriving:
            for outcome in arriving:
                outcomes.append(outcome)
                print(f"[{len(outcomes)}/{len(files)}] {_describe(outcome)}", flush=True)
    except KeyboardInterrupt:
        notice(f"Stopped with {len(files) - len(outcomes)} to go. The same command carries on from here.")
        raise Exit(NO_ROSTER) from None
    write_summary(outcomes, results / _SUMMARY)
    tally = Counter(outcome.status for outcome in outcomes)
    print(", ".join(f"{n} {status}" for status, n in sorted(tally.items())))
    notice(f"The results are in {results}, and listed in {_SUMMARY}.")
    if tally.keys() - {"optimal", "feasible"}:
        raise Exit(BAD_INPUT if tally["bad input"] else NO_ROSTER)


def _runner(scheduler: str | None, jobs: int) -> "Runner":
    from cpshift.batch.cluster import run_on_cluster
    from cpshift.batch.local import run_locally
    from cpshift.cli.job import announce_compiling
    from cpshift.search.warm import warm_up

    if scheduler is not None:
        return partial(run_on_cluster, address=scheduler)
    warm_up(announce_compiling)  # here, or each of the first processes would
    return partial(run_locally, jobs=jobs)


def _describe(outcome: "Outcome") -> str:
    from cpshift.cli.views.live import standing
    from cpshift.io.printable import printable

    detail = outcome.message
    if not isinstance(outcome.answer, Exception) and outcome.answer.objective is not None:
        detail = standing(outcome.answer.objective, outcome.answer.bound)
    return printable(f"{outcome.name}: {'skipped, already ' * outcome.skipped}{outcome.status}: {detail}")
