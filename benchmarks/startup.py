"""How long a user waits: for `cpshift --help`, and for the first roster of the demo. Medians of five repeat runs.

python benchmarks/startup.py
"""

import statistics
import subprocess
import sys
import time
from pathlib import Path

COMMAND = [sys.executable, "-m", "cpshift"]
DEMO = Path(__file__).parents[1] / "instances" / "shop.toml"


def seconds(*arguments: str) -> float:
    times = []
    for _ in range(6):
        began = time.monotonic()
        subprocess.run([*COMMAND, *arguments], check=True, capture_output=True)
        times.append(time.monotonic() - began)
    return statistics.median(times[1:])


if __name__ == "__main__":
    print(f"--help: {seconds('--help'):.2f} s")
    # With a tolerance of the whole cost, the search stops at its first legal roster.
    print(f"the demo's first roster, printed: {seconds('solve', str(DEMO), '--tolerance', '1'):.2f} s")
