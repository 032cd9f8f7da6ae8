"""The search's progress, on standard error: a live line in a terminal, and a line now and then in a log."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table

from cpshift.cli.exits import notice
from cpshift.io.layout import gap, number
from cpshift.lns.progress import Progress

_LOG_EVERY = 5.0  # seconds


def standing(objective: float | None, bound: float | None) -> str:
    """As "cost 522.39, bound 521.9, gap 0.09%"."""
    parts = ["no legal roster yet" if objective is None else f"cost {number(objective)}"]
    if bound is not None:
        parts.append(f"bound {number(bound)}")
    if objective is not None and bound is not None:
        parts.append(f"gap {gap(objective, bound)}")
    return ", ".join(parts)


@contextmanager
def live_progress(
    clock: Callable[[], float], time_limit: float, stop: threading.Event, *, shown: bool
) -> Iterator[Callable[[Progress], None] | None]:
    """The callback for a search to report to."""
    console, meter = Console(stderr=True), _Meter(clock, time_limit, stop)
    if not shown:
        yield None
    elif console.is_interactive:
        with Live(console=console, get_renderable=meter.line, refresh_per_second=8, transient=True):
            yield meter.note
    else:
        yield meter.log


class _Meter:
    def __init__(self, clock: Callable[[], float], time_limit: float, stop: threading.Event) -> None:
        self.clock, self.time_limit, self.stop = clock, time_limit, stop
        self.best = Progress(0, None, None)
        self.next_log = 0.0

    def note(self, progress: Progress) -> None:
        self.best = progress

    def log(self, progress: Progress) -> None:
        seconds = self.clock()
        if progress.objective is not None and seconds >= self.next_log:
            self.next_log = seconds + _LOG_EVERY
            notice(f"{seconds:.1f} s: {standing(progress.objective, progress.bound)}")

    def line(self) -> Table:
        seconds = self.clock()
        grid = Table.grid(padding=(0, 1))
        grid.add_row(
            ProgressBar(self.time_limit, seconds, width=12),
            f"{seconds:.0f}/{self.time_limit:g} s",
            f"[bold]{standing(self.best.objective, self.best.bound)}",
            "[yellow]stopping" if self.stop.is_set() else "[dim]Ctrl-C stops",
        )
        return grid
