"""What the solver prints. It can be closed at any moment, from any thread, with the best solution so far."""

import threading
from collections.abc import Callable
from typing import TextIO

_SEPARATOR = "----------\n"
_COMPLETE = "==========\n"
_UNSATISFIABLE = "=====UNSATISFIABLE=====\n"
_UNKNOWN = "=====UNKNOWN=====\n"


class Transcript:
    def __init__(self, stream: TextIO, with_statistics: bool) -> None:
        self.statistics: dict[str, object] = {}
        self.solutions = 0
        self._stream = stream
        self._with_statistics = with_statistics
        self._held: Callable[[], str] | None = None
        self._is_closed = False
        self._lock = threading.Lock()

    def show(self, text: str) -> None:
        """Print a solution now."""
        with self._lock:
            self.solutions += 1
            self._write(text + _SEPARATOR)

    def hold(self, text: Callable[[], str]) -> None:
        """Print a solution at the end, unless a better one comes."""
        with self._lock:
            self.solutions += 1
            self._held = text

    def close(self, is_complete: bool) -> None:
        """`is_complete` says that no other solution, or no better one, exists."""
        with self._lock:
            if self._held:
                self._write(self._held() + _SEPARATOR)
            if is_complete:
                self._write(_COMPLETE if self.solutions else _UNSATISFIABLE)
            elif not self.solutions:
                self._write(_UNKNOWN)
            if self._with_statistics:
                statistics = self.statistics | {"nSolutions": self.solutions}
                lines = [f"%%%mzn-stat: {name}={value}\n" for name, value in statistics.items()]
                self._write("".join(lines) + "%%%mzn-stat-end\n")
            self._is_closed = True

    def _write(self, text: str) -> None:
        if not self._is_closed:
            self._stream.write(text)
            self._stream.flush()
