"""A retail day by the implicit model on a filtered graph, through cpshift's public calls, on one thread.

Where the LP's prices single out a few thousand arcs, the whole day is one model. Where they do not, because most
shifts have no reduced cost, the same model refills a few shifts at a time, filtered against the residual demand.
The first solution is a greedy one, by `graph.cheapest`.
"""

import random

import numpy as np
from ortools.sat.python.cp_model import CpModel
from plugins_retail import PERIODS

import cpshift

WHOLE_ARCS = 6000
FIRST_MARGIN, REFILL_MARGIN = 0.002, 2  # in mean wages for a period
REFILL_SECONDS = 0.6
BY_LP = {"num_workers": 1, "linearization_level": 2, "add_lp_constraints_lazily": False}
LIGHT = {"cp_model_probing_level": 0, "symmetry_level": 0, "max_presolve_iterations": 1}


def filtered(day, clock):
    relaxed, graph = cpshift.relax(day.problem), day.open_shifts()
    wage = day.rate[day.demand > 0].mean()
    words, margin = greedy(day, graph), FIRST_MARGIN * wage
    clock.built = clock.first = clock.elapsed
    while (cheap := graph.filter(relaxed.prices, margin)).arcs <= WHOLE_ARCS:
        words = min(words, fill(day, clock, cheap, [], day.most, clock.left / 2), key=day.cost)
        gap = day.cost(words) - relaxed.bound
        if not clock.proved:
            break
        if gap <= margin:  # no better roster has a shift whose reduced cost is above the gap
            return words
        margin = min(2.5 * margin, gap)
    prices = np.array([[row[name] for name in day.activities] for row in relaxed.prices])
    rng, size = random.Random(0), 3.0
    while clock.left > 0.1 and day.cost(words) > relaxed.bound + 1e-4:
        period = rng.choice(day.demand.nonzero()[0].tolist())
        kept = sorted(words, key=lambda word: (word[period] == "off") + 1.5 * rng.random())[round(size) :]
        costs = by_name(day, prices + day.over * (day.cover(kept) >= day.demand))
        cheap = graph.filter(costs, rng.uniform(0, REFILL_MARGIN) * wage)
        words = min(fill(day, clock, cheap, kept, round(size) + 1, REFILL_SECONDS, **LIGHT), words, key=day.cost)
        size = min(max(size * (1.1 if clock.proved else 0.8), 2), len(words))
    return words


def by_name(day, table):
    return [dict(zip(day.activities, row)) for row in table.tolist()]


def greedy(day, graph):
    """Add the cheapest shift while one pays: first with shortage at a mild price, then at its own."""
    words = []
    for under in (np.minimum(day.under, 3 * day.rate), day.under):
        while True:
            costs = day.rate + np.where(day.cover(words) < day.demand, -under, day.over)
            cost, word = graph.cheapest(by_name(day, costs))
            if cost >= 0:
                break
            words.append(word)
    return words


def fill(day, clock, graph, kept, most, seconds, **parameters):
    """The shifts kept, and up to `most` more from the graph."""
    model = CpModel()
    staff = cpshift.add_implicit(model, graph, PERIODS, model.new_int_var(0, most, ""))
    day.minimize(model, staff.cover, day.demand - day.cover(kept))
    solver = clock.solve(model, seconds, **BY_LP, **parameters)
    return kept + (staff.words(solver) if solver else [])
