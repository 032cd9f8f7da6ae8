"""The nurse example, on a larger ward, in three forms. Each returns the nurses' words, or None."""

import math
import re
import sys
from pathlib import Path

from ortools.sat.python.cp_model import CpModel

sys.path.append(str(Path(__file__).resolve().parents[1] / "examples"))
from nurse_rostering import HOURS, RULES, SHIFTS, SHORTAGE, add_shortage, build, make_ward

WARD = make_ward(nurses=24, weeks=4)


def automaton(ward, clock):
    """Without cpshift's constraints: `add_automaton` for each nurse, and sums for the rest."""
    model, nurses, wishes = CpModel(), [], []
    transitions = [(source, SHIFTS.index(symbol), target) for source, symbol, target in RULES.transitions]
    for dislikes in ward.dislikes:
        xs = [model.new_int_var(0, len(SHIFTS) - 1, "") for _ in dislikes]
        model.add_automaton(xs, RULES.start, sorted(RULES.accepting), transitions)
        nurses.append(days := [{shift: model.new_bool_var("") for shift in SHIFTS} for _ in xs])
        for x, day in zip(xs, days):
            model.add_map_domain(x, list(day.values()))
        model.add_linear_constraint(sum(h * day[shift] for day in days for shift, h in HOURS.items()), *ward.hours)
        model.add(sum(day["night"] for day in days) <= ward.nights)
        worked = [model.new_bool_var("") for _ in ward.weekend_days]
        for literal, weekend in zip(worked, ward.weekend_days):
            model.add_max_equality(literal, [~days[day]["off"] for day in weekend])
        model.add(sum(worked) <= ward.weekends)
        wishes += [price * day[shift] for day, prices in zip(days, dislikes) for shift, price in prices.items()]
    model.minimize(add_shortage(model, ward, nurses) + sum(wishes))
    solver = clock.solve(model)
    return solver and [[next(s for s in day if solver.value(day[s])) for day in days] for days in nurses]


def regular(ward, clock):
    """The example's model, a flow for each nurse by `add_cost_regular`."""
    model, nurses = build(ward)
    solver = clock.solve(model)
    return solver and [nurse.word(solver) for nurse in nurses]


def improve(ward, clock):
    """The same model under `improve`."""
    model, nurses = build(ward)
    solver = clock.improve(model)
    return solver and [nurse.word(solver) for nurse in nurses]


def judge(ward, words):
    """The roster's cost, or infinity if it breaks a rule. It uses neither the automaton nor a model."""
    for word in words:
        row = "".join(shift[0] for shift in word)
        runs = {"[eln]+": (2, 5), "o+": (2, 4), "n+": (2, 3)}
        if (
            any(not low <= len(run) <= high for kind, (low, high) in runs.items() for run in re.findall(kind, row))
            or re.search("le|ne|nl", row)
            or not ward.hours[0] <= sum(HOURS.get(shift, 0) for shift in word) <= ward.hours[1]
            or row.count("n") > ward.nights
            or sum(row[saturday] + row[sunday] != "oo" for saturday, sunday in ward.weekend_days) > ward.weekends
        ):
            return math.inf
    missing = sum(max(n - on.count(shift), 0) for row, on in zip(ward.demand, zip(*words)) for shift, n in row.items())
    wishes = sum(day.get(shift, 0) for days, word in zip(ward.dislikes, words) for day, shift in zip(days, word))
    return SHORTAGE * missing + wishes
