"""How long a user waits: for `cpshift --help`, for the demo's first roster, and for the kernels. Medians of five runs.

python benchmarks/startup.py
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

INSTANCES = Path(__file__).parents[1] / "instances"
DEMO = "solve", str(INSTANCES / "shop.toml"), "--time-limit", "10"
FIRST_ROSTER = "--tolerance", "1"  # with a tolerance of the whole cost, the search stops at its first legal roster
CASES = {
    "--help": ("--help",),
    "the demo": DEMO,
    "the demo's first roster": (*DEMO, *FIRST_ROSTER),
    "the ward's first roster": ("solve", str(INSTANCES / "ward.toml"), *FIRST_ROSTER),
    "warm": ("warm",),
}


def cold_and_warm(arguments: tuple[str, ...]) -> list[float]:
    """The seconds of a run with an empty cache, and of the next one."""
    times = []
    with tempfile.TemporaryDirectory() as cache:
        for _ in range(2):
            began, environment = time.monotonic(), os.environ | {"NUMBA_CACHE_DIR": cache}
            subprocess.run(
                [sys.executable, "-m", "cpshift", *arguments], env=environment, check=True, capture_output=True
            )
            times.append(time.monotonic() - began)
    return times


if __name__ == "__main__":
    for name, arguments in CASES.items():
        cold, warm = map(statistics.median, zip(*(cold_and_warm(arguments) for _ in range(5))))
        print(f"{name}: {cold:.2f} s with an empty cache, {warm:.2f} s with a full one")
