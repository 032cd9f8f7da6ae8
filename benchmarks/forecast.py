"""A year of quarter-hour forecasts for ten queues, to head counts: python benchmarks/forecast.py

Every quarter of an hour has calls and a handle time of its own. Each figure is the median of three fresh processes,
and leaves out the imports, which `cpshift demand` shows with all the rest.
"""

import csv
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

DAYS, PER_DAY, QUEUES = 365, 96, [f"queue{k}" for k in range(10)]
TIMED = """
import time, numpy, cpshift, cpshift.io.toml.read
load, people_needed, arrays = cpshift.load, cpshift.people_needed, dict(numpy.load("arrays.npz"))
began = time.perf_counter()
{}
print(time.perf_counter() - began)
"""


def forecast() -> tuple[np.ndarray, np.ndarray]:
    """Calls to one decimal, up to about 600 a period, and handle times in whole seconds; by period and queue."""
    rng = np.random.default_rng(0)
    hours = np.arange(DAYS * PER_DAY) % PER_DAY / 4
    shape = (0.05 + np.exp(-(((hours - 13) / 4) ** 2)))[:, None] * np.geomspace(10, 400, len(QUEUES))
    return (shape * rng.uniform(0.6, 1.4, shape.shape)).round(1), rng.integers(120, 480, shape.shape)


def layouts(calls: np.ndarray, seconds: np.ndarray) -> Iterator[tuple[str, list[list[object]]]]:
    starts = [datetime(2026, 1, 1) + timedelta(minutes=15 * p) for p in range(len(calls))]
    periods = list(zip(starts, calls.tolist(), seconds.tolist()))
    rows = [
        [f"{at:%Y-%m-%d}", f"{at:%H:%M}", queue, n, f"{s // 60}:{s % 60:02}"]
        for at, offered, handled in periods
        for queue, n, s in zip(QUEUES, offered, handled)
    ]
    yield "a row for each queue and period", [["Date", "Time", "Queue", "Calls Offered", "AHT"], *rows]
    header = ["Interval Start", *(f"{queue} {what}" for what in ("calls", "AHT") for queue in QUEUES)]
    yield "two columns for each queue", [header, *([f"{at:%Y-%m-%d %H:%M}", *n, *s] for at, n, s in periods)]


def problem(patience: str | None) -> str:
    service = 'level = 0.8, within = "20s", shrinkage = 0.3' + (f', patience = "{patience}"' if patience else "")
    return "\n".join(
        [
            f'horizon = {{ days = {DAYS}, period = "15m" }}',
            'demand = "calls.csv"',
            *(f"activities.{queue}.service = {{ {service} }}" for queue in QUEUES),
            'shifts.day.length = "8h"',
            'staff = [{ name = "agent", count = "any" }]',
        ]
    )


def timed(folder: Path, code: str) -> float:
    command = [sys.executable, "-c", TIMED.format(code)]
    return statistics.median(float(subprocess.check_output(command, cwd=folder)) for _ in range(3))


def whole_command(folder: Path) -> float:
    began = time.perf_counter()
    command = [sys.executable, "-m", "cpshift", "demand", "year.toml", "--output", "heads.csv"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - began


def main(folder: Path) -> None:
    calls, seconds = forecast()
    np.savez(folder / "arrays.npz", contacts=calls, handle_time=seconds)
    queues = {"Erlang C": None, "Erlang A": "2m"}
    for name, patience in queues.items():
        code = f"people_needed(**arrays, period='15m', level=0.8, within='20s', shrinkage=0.3, patience={patience!r})"
        print(f"{name}, the calculation alone: {timed(folder, code):.2f} s", flush=True)
    for layout, rows in layouts(calls, seconds):
        with (folder / "calls.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
        for name, patience in queues.items():
            (folder / "year.toml").write_text(problem(patience))
            loading = timed(folder, "load('year.toml')")
            whole = statistics.median(whole_command(folder) for _ in range(3))
            print(f"{name}, {layout}: load {loading:.2f} s, `cpshift demand` {whole:.2f} s", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
