"""The retail grammar on 96 open periods: its number of shifts, its graph, and the time for a cheapest shift.

python benchmarks/graph.py
"""

import statistics
import time

import numpy as np

from cpshift import Grammar

SHIFTS = {1: 845_119, 2: 13_404_928, 3: 67_752_783, 10: 8_354_684_800}
RULES = """
Day is maybe some off then Shift then maybe some off
Shift is Half, lasting 13 to 24
  or Half then Lunch then Half, lasting 30 to 38
  or Work then Lunch then Work then break then Half, lasting 30 to 38
  or Half then break then Work then Lunch then Work, lasting 30 to 38
Half is Work then break then Work
Lunch is 4 of lunch
"""


def retail_grammar(activities: int) -> Grammar:
    names = [f"a{k}" for k in range(activities)]
    work = " or ".join(f"at least 4 of {name}" for name in names)
    return Grammar.parse(f"{RULES}Work is {work}", symbols=["off", "break", "lunch", *names])


def main() -> None:
    print("| activities | shifts | as published | arcs | unroll, s | cheapest, ms |")
    for activities, published in SHIFTS.items():
        grammar, began = retail_grammar(activities), time.perf_counter()
        graph = grammar.unroll(96)
        unrolled, times = time.perf_counter() - began, []
        for costs in np.random.default_rng(0).normal(size=(500, 96, len(graph.symbols))):
            began = time.perf_counter()
            graph.cheapest(costs)
            times.append(time.perf_counter() - began)
        cells = f"{graph.count():,}", graph.count() == published, f"{graph.arcs:,}", f"{unrolled:.2f}"
        print(f"| {activities} | {' | '.join(map(str, cells))} | {1000 * statistics.median(times):.3f} |")


if __name__ == "__main__":
    main()
