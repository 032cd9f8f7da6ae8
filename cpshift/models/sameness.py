"""The rules that hold a tour's starts, or its named breaks, at the same times."""

from collections import defaultdict
from itertools import product

import numpy as np

from cpshift.models.linear import Sum, total
from cpshift.models.opening import word_of
from cpshift.models.tours import Tour


def add_same_start(tour: Tour) -> None:
    days, starts = tour.rules.contract.same_start, defaultdict(list)
    for day in sorted(days.intersection(tour.fixed)):
        starts[int(tour.plan.start[tour.row, day])].append(total([1]))
    for day in sorted(days.intersection(tour.duties)):
        duty = tour.duties[day]
        for start in np.unique(duty.shape.starts).tolist():
            starts[start].append(duty.over_options(duty.shape.starts == start))
    tour.program.require("same_start", total(tour.program.any_of("same_start", s) for s in starts.values()), high=1)


def add_same_breaks(tour: Tour) -> None:
    """Wherever one of the shifts has a named break, each of the others has it too."""
    contract, holders = tour.rules.contract, defaultdict[tuple[int, int], dict[int, Sum]](dict)
    days = sorted(contract.same_breaks.intersection([*tour.fixed, *tour.duties]))
    symbols = sorted({tour.instance.number[rule.name] for shift in contract.shifts for rule in shift.breaks})
    for day, symbol in product(days, symbols):
        if duty := tour.duties.get(day):
            found = {t: duty.holding(symbol, t) for t in duty.positions(symbol)}
        else:
            times = tour.plan.start[tour.row, day] + np.flatnonzero(word_of(tour.plan, tour.row, day) == symbol)
            found = dict.fromkeys(times.tolist(), total([1]))
        for t, held in found.items():
            holders[symbol, t][day] = held
    for held_on in holders.values():
        usual = tour.program.any_of("same_breaks", list(held_on.values()))
        for day in days:
            tour.program.require("same_breaks", usual + tour.works(day) - held_on.get(day, 0), high=1)
