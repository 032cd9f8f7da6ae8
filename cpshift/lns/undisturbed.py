"""Two habits of the runtime that cost a search much, held off while one runs."""

import gc
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class _Shared:
    """A setting of the whole process, which is undone when the last of any concurrent searches ends."""

    def __init__(self, apply: Callable[[], Callable[[], object]]) -> None:
        """`apply` makes the setting, and returns what undoes it."""
        self._apply = apply
        self._undo: Callable[[], object] = lambda: None
        self._lock = threading.Lock()
        self._users = 0

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if not self._users:
                self._undo = self._apply()
            self._users += 1
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if not self._users:
                    self._undo()


def _limit_blas() -> Callable[[], object]:
    """BLAS threads wait for each other on cores that the workers hold, so a tiny matrix takes tens of ms."""
    from threadpoolctl import threadpool_limits

    return threadpool_limits(1, user_api="blas").restore_original_limits


def _pause_collector() -> Callable[[], object]:
    """Reading a model makes millions of small objects and no cycles, and the collector would visit them all, often."""
    was_enabled = gc.isenabled()
    gc.disable()
    return gc.enable if was_enabled else lambda: None


one_blas_thread = _Shared(_limit_blas)
no_collection = _Shared(_pause_collector)
