"""The whole model and the task assignment against every roster that the checker can be shown."""

import random
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from rule_cases import loaded

from cpshift.checker.check import check, cover
from cpshift.compiler.earlier import ties
from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import empty_plan, put, shifts
from cpshift.models.cpsat import solve_subproblem
from cpshift.models.opening import task_openings
from cpshift.models.subproblem import Effort, subproblem
from cpshift.models.whole import whole
from cpshift.problem.roster import Segment, Shift

TOUR_RULES = [
    "days = { min = 3, max = 4 }", 'hours = { min = "30h", max = "42h" }', "max_consecutive_days = 2",
    'min_rest = "13h"', "min_adjacent_days_off = 2", "days_off_after_nights = 1", "employee_cost = 9",
    "nights = { preferred = { max = 1 }, price = 2.5 }", "weekends = { max = 0 }", 'same_start = [0, 1, 2]',
    'banned_successions = [["late", "late"]]', 'pattern = "(off | early | late off)*"',
]  # fmt: skip
STAFF_RULES = ["optional = true", "days_worked_before = 2", 'last_shift_end = "23:00"', "work_days = [0, 3, 4]"]


def tiny_week(rng):
    demand = [[rng.randint(0, 2) for _ in range(4)] for _ in range(7)]
    return "\n".join([
        '[horizon]\ndays = 7\nperiod = "6h"', rng.choice(["", "cyclic = true", "cyclic = true\nwrap_rules = true"]),
        f"[costs]\nunder = 3\nover = 1\nwages = 0.1\n[activities.till]\ndemand = {demand}",
        '[shifts.early]\nstart = "06:00"\nlength = "6h"\n[shifts.late]\nstart = "18:00"\nlength = "12h"\nnight = true',
        "[contracts.c]\nwage = 1", *rng.sample(TOUR_RULES, 3),
        '[[staff]]\nname = "P"\ncount = 2', *rng.sample(STAFF_RULES, rng.randint(0, 2)),
    ])  # fmt: skip


def legal_tours(problem):
    """The cover and the own cost of each legal tour of one person."""
    one = replace(problem, staff=(replace(problem.staff[0], count=1),))
    for week in product([None, (360, 360), (1080, 720)], repeat=7):
        tour = [Shift("P", day, t[0], (Segment("till", t[1]),)) for day, t in enumerate(week) if t]
        if (report := check(one, tour)).legal:
            yield cover(one, tour)[0], report.objective - report.costs["under-cover"] - report.costs["over-cover"]


@pytest.mark.parametrize("seed", range(12))
def test_the_whole_model_finds_the_best_of_all_weeks(seed, tmp_path):
    problem = loaded(tmp_path, tiny_week(random.Random(seed)))
    instance, tours = Instance(problem), list(legal_tours(problem))
    model = whole(instance, ties(instance))
    answer = solve_subproblem(model, Effort(30))
    assert answer.proved
    if not tours:
        assert answer.values is None
        return
    covers, costs = map(np.array, zip(*tours))
    gaps = (problem.activities[0].demand - covers - other for other in covers)
    best = min((np.maximum(3 * gap, -gap).sum(axis=1) + costs + own).min() for gap, own in zip(gaps, costs))
    report = check(problem, shifts(instance, model.plan_of(answer)))
    assert report.legal
    assert (report.objective, answer.bound) == pytest.approx((best, best))


def tiny_tasks(rng):
    lines = [f'[horizon]\ndays = 2\nperiod = "4h"\n[costs]\nunder = 3\nover = 1\nswitch = {rng.choice([0, 0.5])}']
    for name in "abc":
        demand = [[rng.randint(0, 1) for _ in range(6)] for _ in range(2)]
        lines += [f"[activities.{name}]\ndemand = {demand}", rng.choice(["", "", 'stretch = { max = "8h" }'])]
    lines += ['[shifts.day]\nlength = "20h"\nbreaks = [{ name = "lunch", length = "4h" }]']
    lines += [
        '[contracts.c]\nrepeat_activities = false\n[[staff]]\nname = "P"\n[[staff]]\nname = "Q"\nskills = ["a", "c"]'
    ]
    return "\n".join(lines)


def legal_contents(problem, who, day, start):
    for word in product(["a", "b", "c", "lunch"], repeat=5):
        shift = Shift(who, day, start * 240, tuple(Segment(name, 240) for name in word))
        if word.count("lunch") == 1 and (report := check(problem, [shift])).legal:
            yield cover(problem, [shift]), report.costs.get("changes of activity", 0)


@pytest.mark.parametrize("seed", range(8))
def test_the_task_assignment_finds_the_best_contents_without_a_return(seed, tmp_path):
    problem = loaded(tmp_path, tiny_tasks(random.Random(seed)))
    instance = Instance(problem)
    plan, times = empty_plan(instance), [("P", 0, 3), ("Q", 1, seed % 2)]
    for row, (_, day, start) in enumerate(times):
        put(plan, row, day, start, 0, [0] * 5)
    model = subproblem(instance, ties(instance), plan, task_openings(instance, ties(instance), plan, plan.length > 0))
    found = model.plan_of(solve_subproblem(model, Effort(30)))

    pairs = product(*(legal_contents(problem, *shift) for shift in times))
    gaps = ((instance.demand - one - other, cost + more) for (one, cost), (other, more) in pairs)
    best = min(np.maximum(3 * gap, -gap).sum() + cost for gap, cost in gaps)
    report = check(problem, shifts(instance, found))
    assert report.legal
    assert report.objective == pytest.approx(best)
    assert (found.start == plan.start).all() and (found.length == plan.length).all()
