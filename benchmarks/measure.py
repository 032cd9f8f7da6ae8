"""The time and the memory of a command."""

import contextlib
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path
from typing import IO

import psutil


def measured(command: Sequence[str | Path], output: IO[str] | int = subprocess.DEVNULL) -> tuple[float, float]:
    """Its seconds, and the peak megabytes of it and its subprocesses."""
    began, peak, process = time.monotonic(), 0, psutil.Popen(command, stdout=output)
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            peak = max(peak, sum(p.memory_info().rss for p in [process, *process.children(recursive=True)]))
        time.sleep(0.1)
    return time.monotonic() - began, peak / 2**20
