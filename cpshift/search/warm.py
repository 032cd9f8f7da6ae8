"""Compiling the kernels, which happens once for an installation. With a core to spare, other processes do it."""

import atexit
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from cpshift.compiled.cache import awaits
from cpshift.compiled.clock import compiling, waiting
from cpshift.compiler.duty import duty_graph
from cpshift.compiler.earlier import ties
from cpshift.compiler.instance import Instance
from cpshift.cores import helper_environment, usable_cores
from cpshift.problem.problem import smallest_problem
from cpshift.search.dp.engine import Engine, Walker, walk
from cpshift.search.dp.state import Regime

_lock = threading.Lock()
_started: list[subprocess.Popen[bytes]] = []


def compile_ahead() -> None:
    """Have the DP's kernels compiled into the cache, if it lacks them, while this process does something else.

    Should that fail, they are compiled here when they are first called.
    """
    with _lock, suppress(OSError):
        if not _started and not getattr(sys, "frozen", False) and awaits(walk) and usable_cores() > 1:
            command = [sys.executable, "-P", "-m", "cpshift.search.dp.build"]
            pipes: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
            _started.append(subprocess.Popen(command, env=helper_environment(), start_new_session=True, **pipes))
            atexit.register(_end, _started[0])


def _end(process: subprocess.Popen[bytes]) -> None:
    if process.poll() is None:
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL) if hasattr(os, "killpg") else process.kill()
        process.wait()


def is_compiling() -> bool:
    return any(process.poll() is None for process in _started)


def warm_up(
    notice: Callable[[], None] | None = None,
    meanwhile: Callable[[], object] = lambda: None,
    stop: threading.Event | None = None,
) -> float:
    """Load the kernels by running them on a tiny problem. Returns the seconds lost to compiling, after `notice`.

    If that means waiting for the other processes, `meanwhile` is called first, and `stop` ends the wait.
    """
    with compiling(notice) as clock:
        compile_ahead()
        if is_compiling():
            with waiting():
                _smallest_instance()
                meanwhile()
                stop = stop or threading.Event()
                while is_compiling() and not stop.wait(0.02):
                    pass
        if not (clock.seconds and stop and stop.is_set()):
            earlier = ties(instance := _smallest_instance())
            Walker(Engine(instance, earlier), earlier.plan, 0).sweep(Regime(1.0, 1.0, 1.0), 1)
    return clock.seconds


def _smallest_instance() -> Instance:
    """Making it runs the kernels of graphs."""
    instance = Instance(smallest_problem())
    graph = duty_graph(instance, instance.teams[0], 0).graph
    graph.filter([dict.fromkeys(graph.symbols, 0.0)], 0.0)
    return instance
