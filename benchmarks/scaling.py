"""How the time for a sweep of DP moves, and memory, grow with the staff and the horizon.

    python benchmarks/scaling.py [--solve 1000]

Each problem is generated around a hidden roster, so its optimum is 0. A sweep is one move for every shift. Memory is
what the compiled problem and one worker add to a process that has loaded the kernels. --solve instead searches a week
with so many staff for a minute.
"""

import argparse
import random
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import psutil

import cpshift
from cpshift.compiler.earlier import ties
from cpshift.compiler.instance import Instance
from cpshift.lns.best import Search
from cpshift.search.context import Context
from cpshift.search.dp.engine import Engine, Walker
from cpshift.search.schedule import schedules
from cpshift.search.start import first_plan
from cpshift.search.warm import warm_up

SIZES = [(15, 1), (50, 1), (150, 1), (50, 2), (50, 5), (50, 10), (150, 10)]
RULES = """
format = 1
horizon = {{ days = {days}, period = "30m" }}
costs = {{ under = 1, over = 1 }}

[shifts.day]
start = {{ min = "06:00", max = "13:00" }}
length = {{ min = "6h", max = "9h" }}
breaks = [{{ name = "lunch", length = "30m", after = {{ min = "3h", max = "5h" }} }}]

[contracts.standard]
hours = {{ min = "{least}h", max = "{most}h" }}
max_consecutive_days = 5
min_rest = "11h"
"""


def planted(staff: int, weeks: int) -> cpshift.Problem:
    rng, days = random.Random(0), 7 * weeks
    text, demand = RULES.format(days=days, least=30 * weeks, most=45 * weeks), {}
    for name in "abcdef":
        demand[name] = [[0] * 48 for _ in range(days)]
    for person in range(staff):
        skills, off, usual = rng.sample(sorted(demand), 3), rng.randrange(7), rng.randint(14, 24)
        text += f'[[staff]]\nname = "e{person}"\ncontract = "standard"\nskills = {skills}\n'
        for day in (day for day in range(days) if (day - off) % 7 > 1):
            start, lunch, length = usual + rng.randint(-2, 2), rng.randint(6, 8), rng.randint(12, 18)
            for first, end in ((start, start + lunch), (start + lunch + 1, start + length)):
                row = demand[rng.choice(skills)][day]
                row[first:end] = [n + 1 for n in row[first:end]]
    text += "".join(
        f'[activities.{name}]\nstretch = {{ min = "1h" }}\ndemand = {rows}\n' for name, rows in demand.items()
    )
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "planted.toml")).write_text(text)
        return cpshift.load(path)


def measure(size: tuple[int, int]) -> str:
    problem = planted(*size)
    warm_up()
    before, began = psutil.Process().memory_info().rss, time.perf_counter()
    instance = Instance(problem)
    earlier = ties(instance)
    context = Context(instance, earlier, Engine(instance, earlier), "cpsat", "")
    walker = Walker(context.engine, first_plan(context, Search(600), 0, lambda *_: None), 0)
    first, began = time.perf_counter() - began, time.perf_counter()
    moves = walker.sweep(schedules(instance)[0].at(0.5), 5e8)
    move, megabytes = (time.perf_counter() - began) / moves, (psutil.Process().memory_info().rss - before) / 2**20
    cells = *size, f"{first:.2f}", f"{1e3 * move * walker.shifts:.1f}", f"{1e6 * move:.0f}", f"{megabytes:.0f}"
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--solve", type=int, metavar="STAFF")
    if staff := parser.parse_args().solve:
        problem = planted(staff, 1)
        roster = cpshift.solve(problem, time_limit=60, workers=2, seed=1)
        legal = [point.seconds for point in roster.progress if point.objective is not None]
        demand = sum(int(activity.demand.sum()) for activity in problem.activities)
        print(f"{roster.status}: {roster.objective} for a demand of {demand}")
        print(f"first roster after {legal[0]:.1f} s, last improvement after {legal[-1]:.1f} s")
        return
    print("| staff | weeks | first roster, s | sweep, ms | move, µs | MB |")
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as fresh_processes:
        for row in fresh_processes.map(measure, SIZES):
            print(row, flush=True)


if __name__ == "__main__":
    main()
