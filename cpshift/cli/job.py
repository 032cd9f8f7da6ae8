"""One search from the command line: the clock, Ctrl-C, the files and what is printed."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import typer

from cpshift.cli import outputs
from cpshift.cli.exits import NO_ROSTER, notice
from cpshift.cli.views.live import live_progress
from cpshift.cli.views.result import show_result
from cpshift.compiled.clock import compiling
from cpshift.errors import InputError
from cpshift.io.load import load
from cpshift.io.rosters import may_record_failure
from cpshift.problem.roster import Roster
from cpshift.search.solve import LEAST_SECONDS

# The time kept for checking, writing and leaving: some seconds, more for each employee-day, and at most a share.
_WRITING_SECONDS, _PER_EMPLOYEE_DAY, _WRITING_SHARE = 0.6, 2e-4, 0.25


class Job:
    """Creating one reads the problem and refuses outputs that cannot be written; `run` does the rest."""

    def __init__(
        self, problem_file: Path, files: list[Path] | None, report: Path | None, *, started: float, quiet: bool,
        after: Path | None = None,
    ) -> None:  # fmt: skip
        if report is not None and report.suffix.lower() != ".html":
            raise InputError(f"{report}: the name of a report must end in .html")
        self.started, self.quiet = started, quiet
        self.problem = load(problem_file, after=after)
        self.paths = outputs.accept(filter(None, [*(files or ()), report]), problem_file)

    def run(self, search: Callable[..., Roster], *, time_limit: float, **options: Any) -> None:
        """Call `search`, which takes the arguments of `solve`, and deliver its roster."""
        employee_days = self.problem.days * sum(staff.count or 0 for staff in self.problem.staff)
        room = min(_WRITING_SECONDS + _PER_EMPLOYEE_DAY * employee_days, _WRITING_SHARE * time_limit)
        with _stop_on_signal() as stop, compiling(announce_compiling) as clock:

            def seconds() -> float:
                return time.monotonic() - self.started - clock.seconds

            with live_progress(seconds, time_limit, stop, shown=not self.quiet) as on_progress:
                left = max(time_limit - room - seconds(), LEAST_SECONDS)
                roster = search(self.problem, time_limit=left, on_progress=on_progress, stop=stop, **options)
            self._deliver(roster, seconds())
        if roster.objective is None:
            raise typer.Exit(NO_ROSTER)

    def _deliver(self, roster: Roster, seconds: float) -> None:
        found = roster.objective is not None
        paths = [path for path in self.paths if found or may_record_failure(path)]
        written = outputs.write_all(self.problem, roster, paths)  # first, since a reader may close the pipe
        show_result(self.problem, roster, seconds, brief=self.quiet)
        for path in self.paths:
            if path not in paths and path.exists():
                notice(f"{path} is left as it was.")
        if found and not self.paths and not self.quiet:
            notice("To keep a roster, add --output roster.json (or .csv, .xlsx, .ics) or --report page.html.")
        outputs.announce(written, quiet=self.quiet or not found)


def announce_compiling() -> None:
    notice("Compiling the search, outside the time limit. A cache spares later runs this.")


@contextmanager
def _stop_on_signal() -> Iterator[threading.Event]:
    """An event that Ctrl-C or a request to terminate sets. A second Ctrl-C interrupts as usual."""
    stop = threading.Event()
    first = 0.0

    def handle(*_: object) -> None:
        nonlocal first
        if not stop.is_set():
            first = time.monotonic()
            stop.set()
        elif time.monotonic() - first > 1:  # a wrapper such as make may pass one key press on twice
            raise KeyboardInterrupt

    before = {number: signal.signal(number, handle) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield stop
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
