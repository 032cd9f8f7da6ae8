"""Compiling the kernels, which happens once for an installation. With a core to spare, another process does it."""

import atexit
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress

from cpshift.compiled.cache import awaits
from cpshift.compiled.clock import compiling, waiting
from cpshift.compiled.parallel import compile_parts
from cpshift.compiler.duty import duty_graph
from cpshift.compiler.earlier import ties
from cpshift.compiler.instance import Instance
from cpshift.cores import usable_cores
from cpshift.problem.problem import smallest_problem
from cpshift.search.dp.choices import list_choices
from cpshift.search.dp.day import write_shift
from cpshift.search.dp.engine import Engine, Walker, walk
from cpshift.search.dp.path import cheapest_path
from cpshift.search.dp.prices import learn
from cpshift.search.dp.scratch import new_scratch
from cpshift.search.dp.spacing import room_of
from cpshift.search.dp.state import Regime, new_state
from cpshift.search.dp.sweeps import draw_window, recount

_lock = threading.Lock()
_started: list[subprocess.Popen[bytes]] = []


def compile_ahead() -> None:
    """Have the DP's kernels compiled into the cache, if it lacks them, while this process does something else."""
    with _lock, suppress(OSError):
        if not _started and not getattr(sys, "frozen", False) and awaits(walk) and usable_cores() > 1:
            environment = os.environ | {
                "PYTHONPATH": os.pathsep.join(filter(None, sys.path)),
                "OPENBLAS_NUM_THREADS": "1",
            }
            command, nothing = [sys.executable, "-P", "-m", __name__], subprocess.DEVNULL
            _started.append(subprocess.Popen(command, env=environment, stdin=nothing, stdout=nothing, stderr=nothing))
            atexit.register(_end, _started[0])


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()


def is_compiling() -> bool:
    return any(process.poll() is None for process in _started)


def warm_up(
    notice: Callable[[], None] | None = None,
    meanwhile: Callable[[], object] = lambda: None,
    stop: threading.Event | None = None,
) -> float:
    """Load the kernels by running them on a tiny problem. Returns the seconds lost to compiling, after `notice`.

    If that means waiting for the other process, `meanwhile` is called first, and `stop` ends the wait.
    """
    with compiling(notice) as clock:
        compile_ahead()
        if is_compiling():
            with waiting():
                _run_graph_kernels()
                meanwhile()
                stop = stop or threading.Event()
                while is_compiling() and not stop.wait(0.02):
                    pass
        if not (clock.seconds and stop and stop.is_set()):
            _run_graph_kernels()
            _run_dp_kernels()
    return clock.seconds


def _run_graph_kernels() -> None:
    instance = Instance(smallest_problem())
    graph = duty_graph(instance, instance.teams[0], 0).graph
    graph.filter([dict.fromkeys(graph.symbols, 0.0)], 0.0)


def _run_dp_kernels() -> None:
    instance = Instance(smallest_problem())
    earlier = ties(instance)
    Walker(Engine(instance, earlier), earlier.plan, 0).sweep(Regime(1.0, 1.0, 1.0), 1)


def _compile_parts() -> None:
    instance = Instance(smallest_problem())
    rules = Engine(instance, ties(instance)).rules.value
    values = rules, *rules, rules.ties.plan, new_state(instance), *new_scratch(instance, rules.forest)
    parts = list_choices, recount, cheapest_path, draw_window, room_of, learn, write_shift  # the largest first
    compile_parts(parts, values, usable_cores())


if __name__ == "__main__":
    _compile_parts()
    _run_dp_kernels()
    os._exit(0)  # or collecting the compiler's objects would add to the wait
