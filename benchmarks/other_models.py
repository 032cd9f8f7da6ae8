"""Models that are no rosters, under `cpshift.CpSolver` and under OR-Tools' own with the same parameters.

    python benchmarks/other_models.py [--time-limit 10] [--seeds 3] [--only job_shop]

The data is random, from a fixed seed. Each figure is the median over the solver's seeds, with two workers.
"""

import argparse
import random
import statistics
import time
from itertools import combinations, pairwise, permutations

from ortools.sat.python import cp_model

import cpshift
from cpshift.pricing.warm import warm_up


def booleans(model, *shape):
    if not shape:
        return model.new_bool_var("")
    return [booleans(model, *shape[1:]) for _ in range(shape[0])]


def job_shop(model, rng, jobs=12, machines=10):
    makespan = model.new_int_var(0, 10_000, "")
    on_machine = [[] for _ in range(machines)]
    for _ in range(jobs):
        ready = 0
        for machine in rng.sample(range(machines), machines):
            start, length = model.new_int_var(0, 10_000, ""), rng.randint(1, 99)
            on_machine[machine].append(model.new_fixed_size_interval_var(start, length, ""))
            model.add(start >= ready)
            ready = start + length
        model.add(makespan >= ready)
    for intervals in on_machine:
        model.add_no_overlap(intervals)
    model.minimize(makespan)


def routing(model, rng, cities=60):
    places = [complex(rng.randrange(1000), rng.randrange(1000)) for _ in range(cities)]
    arcs = [(a, b, booleans(model)) for a, b in permutations(range(cities), 2)]
    model.add_circuit(arcs)
    model.minimize(sum(round(abs(places[a] - places[b])) * taken for a, b, taken in arcs))


def knapsack(model, rng, items=150, dimensions=10):
    taken = booleans(model, items)
    weights = [[rng.randint(1, 1000) for _ in taken] for _ in range(dimensions)]
    for row in weights:
        model.add(sum(weight * x for weight, x in zip(row, taken)) <= sum(row) // 4)
    model.maximize(sum((sum(column) // dimensions + rng.randrange(500)) * x for *column, x in zip(*weights, taken)))


def colouring(model, rng, nodes=90, colours=14):
    has, used = booleans(model, nodes, colours), booleans(model, colours)
    for row in has:
        model.add_exactly_one(row)
        for x, is_used in zip(row, used):
            model.add_implication(x, is_used)
    for a, b in combinations(has, 2):
        for x, y in zip(a, b) if rng.random() < 0.2 else ():
            model.add_bool_or(~x, ~y)
    model.minimize(sum(used))


def bin_packing(model, rng, items=70, bins=35):
    sizes = [rng.randint(20, 70) for _ in range(items)]
    packed, used = booleans(model, items, bins), booleans(model, bins)
    for row in packed:
        model.add_exactly_one(row)
    for column, is_used in zip(zip(*packed), used):
        model.add(sum(size * x for size, x in zip(sizes, column)) <= 150 * is_used)
    for earlier, later in pairwise(used):
        model.add_implication(later, earlier)
    model.minimize(sum(used))


def timetabling(model, rng, classes=16, subjects=8, days=5, periods=6):
    """Each class has a sequence of lessons, as a person has of shifts, and teachers link the classes."""
    slots = range(days * periods)
    lesson, costs = booleans(model, classes, len(slots), subjects), []
    taught = {}
    for number, table in enumerate(lesson):
        for slot in table:
            model.add_at_most_one(slot)
        for day in range(days):
            hours = [sum(slot) for slot in table[day * periods : (day + 1) * periods]]
            for before, now, after in zip(hours, hours[1:], hours[2:]):
                model.add(before - now + after <= 1 + (is_gap := booleans(model)))
                costs.append(20 * is_gap)
        for subject in range(subjects):
            row = [slot[subject] for slot in table]
            taught.setdefault((subject, number % 3), []).append(row)
            model.add(sum(row) == rng.randint(2, 4))
            for day in range(days):
                model.add(sum(row[day * periods : (day + 1) * periods]) <= 1)
            costs += [rng.randrange(10) * x for x in row]
    for rows in taught.values():
        for slot in slots:
            model.add_at_most_one(row[slot] for row in rows)
    model.minimize(sum(costs))


def set_cover(model, rng, elements=300, sets=1500):
    chosen = booleans(model, sets)
    for _ in range(elements):
        model.add_bool_or(rng.sample(chosen, 40))
    model.minimize(sum(rng.randint(10, 30) * x for x in chosen))


def facilities(model, rng, sites=25, customers=100):
    is_open, serves = booleans(model, sites), booleans(model, customers, sites)
    demands = [rng.randint(5, 35) for _ in serves]
    for row in serves:
        model.add_exactly_one(row)
    for site, column in zip(is_open, zip(*serves)):
        model.add(sum(demand * x for demand, x in zip(demands, column)) <= 180 * site)
    transport = sum(rng.randint(5, 100) * x for row in serves for x in row)
    model.minimize(transport + sum(rng.randint(300, 600) * site for site in is_open))


def lot_sizing(model, rng, products=12, periods=16):
    """Each product is a sequence, whose stock is too wide for an automaton."""
    made = [[model.new_int_var(0, 500, "") for _ in range(periods)] for _ in range(products)]
    costs = []
    for row in made:
        stock, setup_cost = 100, rng.randint(200, 600)
        for amount in row:
            left, setup = model.new_int_var(0, 2000, ""), booleans(model)
            model.add(left == stock + amount - rng.randint(20, 100))
            model.add(amount <= 500 * setup)
            costs += [2 * left, setup_cost * setup]
            stock = left
    for column in zip(*made):
        model.add(sum(column) <= 70 * products)
    model.minimize(sum(costs))


def power_plants(model, rng, plants=25, hours=24):
    """Each plant is on or off for some hours at least, and its output is a wide integer."""
    output, costs = [], []
    for _ in range(plants):
        is_on, most, price = booleans(model, hours), rng.randint(200, 600), rng.randint(10, 30)
        output.append([model.new_int_var(0, most, "") for _ in is_on])
        for t, (on, power) in enumerate(zip(is_on, output[-1])):
            model.add(power <= most * on)
            model.add(power >= most // 3 * on)
            starts = booleans(model)
            model.add(starts >= on - (is_on[t - 1] if t else 0))
            for later in is_on[t + 1 : t + 4]:
                model.add_implication(starts, later)
            costs += [price * power, 900 * on, 4000 * starts]
    for column in zip(*output):
        model.add(sum(column) == rng.randint(120, 300) * plants)
    model.minimize(sum(costs))


def league(model, rng, teams=10):
    """Everyone meets once, with few rounds at home or away in a row."""
    rounds = range(teams - 1)
    hosts = {(a, b): booleans(model, len(rounds)) for a, b in permutations(range(teams), 2)}
    costs = [rng.randrange(20) * x for row in hosts.values() for x in row]
    for a, b in combinations(range(teams), 2):
        model.add_exactly_one(hosts[a, b] + hosts[b, a])
    for team in range(teams):
        at_home = booleans(model, len(rounds))
        for r in rounds:
            model.add_exactly_one(row[r] for pair, row in hosts.items() if team in pair)
            model.add(at_home[r] == sum(row[r] for (host, _), row in hosts.items() if host == team))
        for before, after in pairwise(at_home):
            is_break = booleans(model)
            model.add_bool_or(before, after, is_break)
            model.add_bool_or(~before, ~after, is_break)
            costs.append(10 * is_break)
    model.minimize(sum(costs))


MODELS = [
    job_shop, routing, knapsack, colouring, bin_packing, timetabling, set_cover, facilities, lot_sizing, power_plants,
    league,
]  # fmt: skip


def medians(kind, model, limit, seeds):
    """The objective and the seconds, and the last solver."""
    runs = []
    for seed in range(seeds):
        solver = kind()
        solver.parameters.num_workers = 2
        solver.parameters.max_time_in_seconds = limit
        solver.parameters.random_seed = seed
        began = time.monotonic()
        is_solved = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
        runs.append((solver.objective_value if is_solved else float("inf"), time.monotonic() - began))
    return *map(statistics.median, zip(*runs)), solver


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--only", nargs="+", choices=[build.__name__ for build in MODELS])
    options = parser.parse_args()
    warm_up()
    print("| Model | CP-SAT | Seconds | cpshift | Seconds | Structure |", "|---" * 6 + "|", sep="\n")
    for build in MODELS:
        if options.only and build.__name__ not in options.only:
            continue
        build(model := cp_model.CpModel(), random.Random(0))
        plain, plain_seconds, _ = medians(cp_model.CpSolver, model, options.time_limit, options.seeds)
        ours, seconds, solver = medians(cpshift.CpSolver, model, options.time_limit, options.seeds)
        structure = f"{solver.structure.rows} rows; {solver.structure.reason}"
        cells = build.__name__, f"{plain:.10g}", f"{plain_seconds:.2f}", f"{ours:.10g}", f"{seconds:.2f}", structure
        print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
