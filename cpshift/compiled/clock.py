"""The time that a thread loses to compiling."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from numba.core import event


@dataclass
class Compiling:
    notice: Callable[[], None] | None
    lost: tuple[float, float | None] = (0.0, None)  # the seconds of past waits, and the start of the present one

    @property
    def seconds(self) -> float:
        past, since = self.lost
        return past if since is None else past + time.monotonic() - since


@contextmanager
def compiling(notice: Callable[[], None] | None = None) -> Iterator[Compiling]:
    """Sum up in `seconds` how long this thread compiles, or waits for another that does. Loading a cache is neither.

    `notice` is called once, when this thread starts to compile. Blocks may be nested.
    """
    _thread.clocks.append(clock := Compiling(notice))
    try:
        yield clock
    finally:
        _thread.clocks.pop()


@contextmanager
def waiting() -> Iterator[None]:
    """Count a whole block as compiling, since another process is."""
    _thread.entries.append((time.monotonic(), -1))
    try:
        _compilations.on_start(None)
        yield
    finally:
        _lock.on_end(None)


class _Thread(threading.local):
    def __init__(self) -> None:
        self.clocks: list[Compiling] = []
        self.entries: list[tuple[float, int]] = []  # for each hold of the lock: when, and after how many compilations


class _Compilations(event.Listener):
    done = 0

    def on_start(self, _: Any) -> None:
        for clock in _thread.clocks if _thread.entries else ():
            notice, clock.notice, clock.lost = clock.notice, None, (clock.lost[0], _thread.entries[0][0])
            if notice:
                notice()

    def on_end(self, _: Any) -> None:
        self.done += 1


class _Lock(event.Listener):
    """numba reports a start when a thread asks for the compiler's lock, so the wait for it is inside."""

    def on_start(self, _: Any) -> None:
        _thread.entries.append((time.monotonic(), _compilations.done))

    def on_end(self, _: Any) -> None:
        if not _thread.entries:  # taken before this module was loaded
            return
        began, done = _thread.entries.pop()
        if not _thread.entries and done != _compilations.done:
            for clock in _thread.clocks:
                clock.lost = clock.lost[0] + time.monotonic() - began, None


_thread, _compilations, _lock = _Thread(), _Compilations(), _Lock()
event.register("numba:compile", _compilations)
event.register("numba:compiler_lock", _lock)
