"""The progress of `improve`, printed: at most a line a second, and the result."""

import math
from collections.abc import Sequence

from cpshift.lns.progress import Earnings, Progress, Status


class Log:
    def __init__(self) -> None:
        self._last = Progress(-math.inf, None, None)

    def __call__(self, progress: Progress) -> None:
        is_first = self._last.objective is None and progress.objective is not None
        if is_first or progress.seconds >= self._last.seconds + 1:
            self._last = progress
            print(_line(progress), flush=True)

    def close(self, status: Status, last: Progress, earnings: Sequence[Earnings]) -> None:
        print(f"{_line(last)}  {status}")
        for name, calls, improvements, gain, seconds in earnings:
            print(f"  {name:<24} {calls:>6} calls {improvements:>4} better {seconds:>7.1f} s  gained {gain:.10g}")


def _line(progress: Progress) -> str:
    objective, bound = ("-" if value is None else f"{value:.10g}" for value in progress[1:])
    return f"{progress.seconds:7.1f} s  objective {objective:<14} bound {bound:<14}"
