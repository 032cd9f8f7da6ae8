"""A linear program built in blocks, and the process that solves it."""

import pickle
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

import numpy as np

from cpshift.cores import helper_environment
from cpshift.graph.symbols import Floats, Ints


class LinearProgram:
    """Minimize cost @ x, with lower <= x <= upper and row_lower <= matrix @ x <= row_upper."""

    def __init__(self) -> None:
        self._columns: list[Any] = []
        self._rows: list[Any] = []
        self._entries: list[Any] = []
        self.width = self.height = 0
        self.lower: Floats
        self.upper: Floats
        self.row_lower: Floats
        self.row_upper: Floats

    def add_columns(self, cost: Any, lower: Any, upper: Any) -> Ints:
        self._columns.append(block := _block(cost, lower, upper))
        self.width += block.shape[1]
        return np.arange(self.width - block.shape[1], self.width)

    def add_rows(self, lower: Any, upper: Any) -> Ints:
        self._rows.append(block := _block(lower, upper))
        self.height += block.shape[1]
        return np.arange(self.height - block.shape[1], self.height)

    def add_entries(self, rows: Any, columns: Any, coefficients: Any) -> None:
        self._entries.append(_block(rows, columns, coefficients))

    def close(self) -> None:
        self.cost, self.lower, self.upper = np.concatenate(self._columns, axis=1)
        self.row_lower, self.row_upper = np.concatenate(self._rows, axis=1)
        rows, columns, coefficients = np.concatenate(self._entries, axis=1)
        places, which = np.unique(rows.astype(np.int64) * self.width + columns.astype(np.int64), return_inverse=True)
        summed = np.bincount(which, coefficients)
        (self.rows, self.columns), self.coefficients = np.divmod(places[summed != 0], self.width), summed[summed != 0]
        self._entries.clear()

    def dualize(self, duals: Floats) -> tuple[float, Floats]:
        """The constant and the reduced costs of the Lagrangian, for any duals."""
        side: Floats = np.where(duals > 0, self.row_lower, self.row_upper)
        duals = np.where(np.isfinite(side), duals, 0.0)
        priced = np.bincount(self.columns, self.coefficients * duals[self.rows], self.width)
        return float(duals @ np.nan_to_num(side, posinf=0.0, neginf=0.0)), self.cost - priced


def _block(*columns: Any) -> Floats:
    return np.array([column.ravel() for column in np.broadcast_arrays(*map(np.atleast_1d, columns))], np.float64)


def solve_apart(
    build: Callable[[], LinearProgram | None], seconds: float, gives_up: Callable[[], bool]
) -> tuple[Floats, Floats] | None:
    """The values and duals of a program, or None. The solver's process starts up while the program is built."""
    deadline = time.monotonic() + seconds
    command = [sys.executable, "-P", str(Path(__file__).with_name("highs.py"))]
    environment = helper_environment()
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with (
        subprocess.Popen(command, env=environment, start_new_session=True, **pipes) as process,
        ThreadPoolExecutor(1) as pool,
    ):
        try:
            if (lp := build()) is None:
                return None
            arrays = lp.cost, lp.lower, lp.upper, lp.row_lower, lp.row_upper, lp.rows, lp.columns, lp.coefficients
            talk = pool.submit(process.communicate, pickle.dumps([*(array.tolist() for array in arrays), seconds]))
            while not wait([talk], 0.02).done:
                if gives_up() or time.monotonic() > deadline:
                    return None
        finally:
            process.kill()
    answer = pickle.loads(talk.result()[0]) if process.returncode == 0 else None
    if answer is None or (len(answer[0]), len(answer[1])) != (lp.width, lp.height):
        return None
    return np.array(answer[0]), np.array(answer[1])
