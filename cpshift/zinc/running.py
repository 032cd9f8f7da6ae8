"""One run of MiniZinc, through the `minizinc` package.

Each run has a thread and an event loop of its own, so the caller may be any thread, inside an event loop or not.
"""

import asyncio
import tempfile
import threading
import time
import warnings
from collections.abc import AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from dataclasses import dataclass
from datetime import timedelta
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cpshift.errors import InputError
from cpshift.models.subproblem import Effort
from cpshift.zinc.locate import find_driver, find_solver

if TYPE_CHECKING:
    from minizinc import Driver, Instance, Solver

_POLL, _SETTLE = 0.02, 0.1
_GRACE = 0.25  # seconds past the limit, in which a solver may still print its best
_FAILURES = 5000  # that stand for a second, in a run that must repeat
_HARMLESS = r'included file ".*" overrides|file ".*" included from library, but also exists|model inconsistency'


@dataclass
class ZincResult:
    """The best solution so far, with an attribute for each output variable. If `proved`, none is better."""

    solution: Any = None
    proved: bool = False


def run(model: tuple[Path, ...], data: str, solver: str, effort: Effort) -> ZincResult:
    """Solve a model's files with some data. The time covers flattening, and no process outlives the call."""
    deadline = time.monotonic() + effort.seconds
    chosen, outcome, abandoned = find_solver(solver), ZincResult(), threading.Event()
    warnings.filterwarnings("ignore", _HARMLESS)
    instance = _instance(find_driver(), solver, model)
    options = _options(chosen, effort, deadline - time.monotonic())

    def is_over() -> bool:
        return (
            abandoned.is_set() or effort.is_over() or ("time_limit" in options and time.monotonic() > deadline + _GRACE)
        )

    scratch = tempfile.TemporaryDirectory(prefix="cpshift-", ignore_cleanup_errors=True)  # Windows keeps open files
    with scratch as folder, ThreadPoolExecutor(1) as thread:
        (path := Path(folder, "data.dzn")).write_text(data, encoding="utf-8")
        try:
            thread.submit(asyncio.run, _watch(instance, options | {"--data": path}, outcome, is_over)).result()
        finally:
            abandoned.set()
    return outcome


@cache
def _instance(driver: "Driver", solver: str, model: tuple[Path, ...]) -> "Instance":
    """Without its data, the package analyses a model once and quickly."""
    from minizinc import Instance, MiniZincError

    instance = Instance(find_solver(solver), driver=driver)
    for file in model:
        instance.add_file(file)
    try:
        instance.analyse()
    except MiniZincError as error:
        raise _failure(error) from None
    return instance


def _options(solver: "Solver", effort: Effort, seconds: float) -> dict[str, Any]:
    flags = solver.stdFlags
    options: dict[str, Any] = {"intermediate_solutions": "-i" in flags or "-a" in flags}
    if "-r" in flags:
        options["random_seed"] = effort.seed % (2**31 - 1) + 1
    if "-p" in flags:
        options["processes"] = effort.workers
    failures = next((flag[0] for flag in solver.extraFlags if flag[0].lstrip("-") == "fail"), None)
    if effort.repeatable and failures:
        options[failures] = str(int(min(effort.seconds * _FAILURES, 2**31 - 2)) + 1)
    else:
        options["time_limit"] = timedelta(seconds=min(max(seconds, 0.001), 2**21))
    return options


async def _watch(
    instance: "Instance", options: dict[str, Any], outcome: ZincResult, is_over: Callable[[], bool]
) -> None:
    """Cancelling makes the package end MiniZinc, which ends its solver."""
    from minizinc import MiniZincError

    async with _reaping():
        task = asyncio.create_task(_collect(instance, options, outcome))
        while not task.done() and not is_over():
            await asyncio.wait([task], timeout=_POLL)
        if task.cancel() or task.exception():
            # Let a process that is just ending be reaped. A terminal's Ctrl-C reaches MiniZinc too, and may end it.
            await asyncio.wait([task])
            await asyncio.sleep(_SETTLE)
    error = None if task.cancelled() else task.exception()
    if isinstance(error, OSError) and error.__context__:
        error = error.__context__  # the package failed to end MiniZinc, and this is why it tried
    if isinstance(error, MiniZincError | OSError):
        if not is_over():
            raise _failure(error) from None
    elif isinstance(error, Exception):
        raise error


@asynccontextmanager
async def _reaping() -> AsyncIterator[None]:
    """Kill the processes that this loop starts, if they outlive the block.

    On Windows the package asks MiniZinc to end through a pipe, and gives up if MiniZinc has not opened that yet.
    """
    loop: Any = asyncio.get_running_loop()
    start, started = loop.subprocess_exec, []

    async def start_and_note(*arguments: Any, **options: Any) -> Any:
        transport, protocol = await start(*arguments, **options)
        started.append(transport)
        return transport, protocol

    loop.subprocess_exec = start_and_note
    try:
        yield
    finally:
        for transport in started:
            transport.close()
            while transport.get_returncode() is None:
                await asyncio.sleep(_POLL)


async def _collect(instance: "Instance", options: dict[str, Any], outcome: ZincResult) -> None:
    from minizinc import Status

    async for result in instance.solutions(**options):
        outcome.solution = result.solution or outcome.solution
        outcome.proved = result.status in (Status.OPTIMAL_SOLUTION, Status.UNSATISFIABLE)


def _failure(error: Exception) -> InputError:
    return InputError(f"MiniZinc failed: {str(error).strip() or 'it ended without a message'}")
