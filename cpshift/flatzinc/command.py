"""The program `fzn-cpshift`.

MiniZinc kills a solver a moment after it has interrupted it, or after the time limit. So the work has a thread of its
own, and the main one prints the best so far whatever that is busy with: loading, reading or searching.
"""

import gc
import math
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

from cpshift.errors import InputError
from cpshift.flatzinc.options import FlatOptions, read_options
from cpshift.flatzinc.transcript import Transcript

_BAD_INPUT = 2
_POLL = 0.02
_GRACE = 0.12  # seconds, in which the search may end by itself


def solve_text(
    text: str,
    options: FlatOptions,
    transcript: Transcript,
    deadline: float = math.inf,
    is_interrupted: Callable[[], bool] = lambda: False,
) -> bool:
    """Solve a model into a transcript, and say whether the search was complete."""
    from cpshift.flatzinc.parser import parse
    from cpshift.flatzinc.searching import FlatSearch
    from cpshift.flatzinc.translation import translate

    began = time.monotonic()
    flat = parse(text, options.file)
    transcript.statistics["parseTime"] = round(time.monotonic() - began, 3)
    translation = translate(flat, options.free_search)
    proto = translation.encoder.model.proto
    transcript.statistics["initTime"] = round(time.monotonic() - began, 3)
    transcript.statistics["variables"] = len(proto.variables)
    transcript.statistics["propagators"] = len(proto.constraints)
    del flat  # its tokens take much memory
    gc.enable()
    return FlatSearch(translation, options, transcript, deadline, is_interrupted).run()


def _read(file: str) -> str:
    try:
        content = sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()
    except OSError as error:
        raise InputError(f"{file}: cannot be read: {error.strerror}") from None
    return content.decode("utf-8-sig", errors="replace")


def _supervise(options: FlatOptions) -> None:
    deadline = time.monotonic() + options.milliseconds / 1000 if options.milliseconds else math.inf
    interrupted = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: interrupted.set())
    transcript = Transcript(sys.stdout, options.statistics)

    def solve() -> bool:
        return solve_text(_read(options.file), options, transcript, deadline, interrupted.is_set)

    work = ThreadPoolExecutor(1).submit(solve)
    while not (work.done() or interrupted.is_set() or time.monotonic() > deadline):
        wait([work], _POLL)
    wait([work], _GRACE)
    transcript.close(work.done() and work.result())


def main(arguments: list[str] | None = None) -> None:
    options = read_options(arguments)
    gc.disable()  # until the search: reading makes millions of objects and no garbage
    status = 0
    try:
        _supervise(options)
    except InputError as error:
        print(f"error: {error}", file=sys.stderr, flush=True)
        status = _BAD_INPUT
    except BrokenPipeError:
        pass  # the reader has all that it wants
    os._exit(status)  # without waiting for a search that is still busy
