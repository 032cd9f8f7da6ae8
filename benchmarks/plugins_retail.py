"""A retail day as a CP-SAT model in four forms. Each returns its shifts as words, or None."""

import math
from itertools import groupby

import numpy as np
from ortools.sat.python.cp_model import CpModel, Domain, LinearExpr

import cpshift

PERIODS = 96
PART_TIME, FULL_TIME = (13, 24), (30, 38)


class Day:
    """The problem, and its LP. The per-employee forms get the LP's head count for nothing."""

    def __init__(self, path):
        self.problem = cpshift.load(path)
        self.activities = {activity.name: activity for activity in self.problem.activities}
        self.symbols = ["off", "break", "lunch", *self.activities]
        self.relaxed = cpshift.relax(self.problem)
        self.most = math.ceil(1.5 * self.relaxed.shifts)
        self.closed = [{s: math.inf for s, a in self.activities.items() if a.barred[t]} for t in range(PERIODS)]
        self.demand, self.rate, self.over, self.under = (
            np.array([getattr(activity, table) for activity in self.problem.activities]).T  # [period, activity]
            for table in ("demand", "rate", "over", "under")
        )

    def open_shifts(self):
        """The graph of the shifts that work only where there is demand."""
        return cpshift.shift_grammar(self.problem).unroll(PERIODS).filter(self.closed, math.inf)

    def minimize(self, model, cover):
        """Set the objective, given cover[period][activity]."""
        terms, names = [], list(self.activities)
        for cell in zip(*self.demand.nonzero()):
            wanted = int(self.demand[cell])
            short, surplus = model.new_int_var(0, wanted, ""), model.new_int_var(0, self.most, "")
            model.add(cover[cell[0]][names[cell[1]]] + short - surplus == wanted)
            terms += self.rate[cell] * (wanted - short + surplus), self.over[cell] * surplus, self.under[cell] * short
        model.minimize(sum(terms))

    def roster(self, words):
        shifts = []
        for k, word in enumerate(word for word in words if set(word) != {"off"}):
            start = next(t for t, symbol in enumerate(word) if symbol != "off")
            runs = [cpshift.Segment(name, 15 * len(list(run))) for name, run in groupby(word) if name != "off"]
            shifts.append(cpshift.Shift(f"employee #{k + 1}", 0, 15 * start, tuple(runs)))
        return shifts


def shapes(day):
    """The minimal automaton of a day's shapes. The length of the shift is left to a sum."""
    w = "(" + "|".join(f"'{name}'{{4,}}" for name in day.activities) + ")"
    b, lunch = f"break {w}", f"lunch{{4}} {w}"
    text = f"off* ({w} ({b} | {lunch} {b} {b} | {b} {lunch} {b} | {b} {b} {lunch}) off*)?"
    return cpshift.Automaton.from_regex(text, day.symbols)


def per_employee(day, clock, add_rule):
    model, rule, employees = CpModel(), shapes(day), []
    for _ in range(math.ceil(day.relaxed.shifts - 1e-3) + 1):
        open_codes = ([k for k, s in enumerate(day.symbols) if s not in closed] for closed in day.closed)
        xs = [model.new_int_var_from_domain(Domain.from_values(codes), "") for codes in open_codes]
        employees.append(literals := add_rule(model, xs, rule))
        part, full = model.new_bool_var(""), model.new_bool_var("")
        length, breaks, lunch = (LinearExpr.sum([row[s] for row in literals]) for s in ("off", "break", "lunch"))
        model.add_at_most_one(part, full)
        model.add(lunch == 4 * full)
        model.add(breaks == part + 2 * full)
        model.add(PERIODS - length >= PART_TIME[0] * part + FULL_TIME[0] * full)
        model.add(PERIODS - length <= PART_TIME[1] * part + FULL_TIME[1] * full)
    day.minimize(model, [{s: sum(e[t][s] for e in employees) for s in day.activities} for t in range(PERIODS)])
    solver = clock.solve(model)
    return solver and [[next(s for s in row if solver.value(row[s])) for row in employee] for employee in employees]


def automaton(day, clock):
    """Without cpshift's constraints: `add_automaton` for each employee."""

    def add_rule(model, xs, rule):
        transitions = [(source, day.symbols.index(symbol), target) for source, symbol, target in rule.transitions]
        model.add_automaton(xs, rule.start, sorted(rule.accepting), transitions)
        literals = [{symbol: model.new_bool_var("") for symbol in day.symbols} for _ in xs]
        for x, row in zip(xs, literals):
            model.add_map_domain(x, list(row.values()))
        return literals

    return per_employee(day, clock, add_rule)


def regular(day, clock):
    """The same model by `add_regular`, which hands a plain rule like this one to the built-in."""
    return per_employee(day, clock, lambda *rule: cpshift.add_regular(*rule, symbols=day.symbols).literals)


def implicit(day, clock, solve=None):
    """All the employees as one flow."""
    model = CpModel()
    staff = cpshift.add_implicit(model, day.open_shifts(), PERIODS, model.new_int_var(0, day.most, ""))
    day.minimize(model, staff.cover)
    solver = (solve or clock.solve)(model)
    return solver and staff.words(solver)


def improve(day, clock):
    """The same model under `improve`."""
    return implicit(day, clock, clock.improve)
