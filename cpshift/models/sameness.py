"""The rules that hold a tour's starts, or its named breaks, at the same times."""

from collections import defaultdict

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
    """Each shift that has a named break at all begins it at the same times as the others that do."""
    program, contract = tour.program, tour.rules.contract
    days = sorted(contract.same_breaks.intersection([*tour.fixed, *tour.duties]))
    names = sorted({rule.name for shift in contract.shifts for rule in shift.breaks}) if len(days) > 1 else []
    for name in names:
        shifts = [begins for day in days if (begins := _beginnings(tour, day, tour.instance.number[name]))]
        has = [program.any_of("same_breaks", list(begins.values())) for begins in shifts]
        for t in sorted({t for begins in shifts for t in begins}):
            usual = program.any_of("same_breaks", [begins[t] for begins in shifts if t in begins])
            for begins, taken in zip(shifts, has):
                program.require("same_breaks", usual + taken - begins.get(t, 0), high=1)


def _beginnings(tour: Tour, day: int, symbol: int) -> dict[int, Sum]:
    """For each time of day at which a run of the symbol may begin: 1 if it does."""
    program, clock, found = tour.program, tour.instance.day, defaultdict(list)
    if (duty := tour.duties.get(day)) is None:
        edges = np.diff((word_of(tour.plan, tour.row, day) == symbol).astype(np.int8), prepend=0)
        return {int(tour.plan.start[tour.row, day] + t) % clock: total([1]) for t in np.flatnonzero(edges > 0)}
    for t in np.unique(duty.runs.start[duty.runs.symbol == symbol]).tolist():
        before = duty.holding(symbol, t - 1)
        found[t % clock].append(program.any_of("same_breaks", [duty.holding(symbol, t), before]) - before)
    return {t: sums[0] if len(sums) == 1 else program.any_of("same_breaks", sums) for t, sums in found.items()}
