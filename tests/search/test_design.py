"""Shift design with breaks: the sketch, the moves of whole shifts, and the bound on distinct shifts."""

import itertools
import math
import random

import numpy as np
import pytest
from cp_contexts import started
from rule_cases import loaded

import cpshift
from cpshift.compiler.earlier import ties
from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import differing, empty_plan, shifts
from cpshift.lns.best import Search
from cpshift.lns.loop import Turn
from cpshift.models.break_subproblem import suits_break_model
from cpshift.models.cpsat import solve_subproblem
from cpshift.models.subproblem import Effort
from cpshift.models.whole import whole
from cpshift.search.bounds.counting import counting_bound
from cpshift.search.bounds.setups import _cheapest_cover
from cpshift.search.design.fit import Sketch
from cpshift.search.design.mending import Mender
from cpshift.search.design.sketching import Sketcher, suits_sketches
from cpshift.search.design.trials import Trials

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
TEXT = """
horizon = {{ days = {days}, period = "{period}h", cyclic = {cyclic} }}
costs = {{ under = 10, over = {over}, distinct_shift = {price}{costs} }}
activities.desk = {{ demand = {demand}{desk} }}
shifts.any = {{ {times}, breaks = [{{ name = "lunch", {lunch} }}] }}
contracts.duty = {{ wage = 1{contract} }}
staff = [{{ name = "worker", count = "any" }}]
{more}
"""
PLANTED = {(6, 8): [2, 3, 2], (11, 7): [1, 0, 2], (20, 9): [1, 1, 1]}  # by start and length


def design(demand, **given):
    usual = {"days": len(demand), "period": 1, "cyclic": "true", "over": 2, "price": 15, "demand": demand}
    usual |= {
        "times": 'length = { min = "6h", max = "9h" }',
        "lunch": 'length = "1h", after = { min = "3h", max = "4h" }',
    }
    return TEXT.format(**dict.fromkeys(["costs", "desk", "contract", "more"], "") | usual | given)


def planted():
    demand, rng = np.zeros(72, np.int64), random.Random(1)
    for (start, length), heads in PLANTED.items():
        for day in np.repeat(range(3), heads):
            lunch = rng.choice([3, 4])
            demand[[(24 * day + start + t) % 72 for t in range(length) if t != lunch]] += 1
    return design(demand.reshape(3, 24).tolist())


def random_design(seed):
    rng = random.Random(seed)
    demand = [[rng.choice([0, 1, 1, 2]) for _ in range(8)] for _ in range(rng.randint(1, 2))]
    return design(
        demand, period=3, cyclic=rng.choice(["true", "false"]), over=rng.choice([0, 2]), price=rng.choice([1, 15, 70]),
        costs=rng.choice(["", ", wages = 1"]), desk=rng.choice(["", "", ", at_least = 1"]), lunch='length = "3h"',
        times='length = { min = "9h", max = "15h" }' + rng.choice(["", ', start = { min = "18:00", max = "30:00" }']),
    )  # fmt: skip


@pytest.mark.parametrize("seed", range(12))
def test_the_optimum_lies_between_a_bound_above_0_and_the_design_found(seed, tmp_path):
    instance = Instance(problem := loaded(tmp_path, random_design(seed)))
    best = solve_subproblem(whole(instance, ties(instance)), Effort(30))
    roster = cpshift.solve(problem, method="dp", workers=1, iterations=5, time_limit=600)
    assert best.proved and suits_sketches(instance)
    assert 0 < counting_bound(instance) <= best.bound + 1e-6
    assert roster.objective is None if best.bound == math.inf else roster.objective >= best.bound - 1e-6


@pytest.mark.parametrize("seed", range(30))
def test_the_cover_of_the_day_is_the_cheapest(seed):
    rng, day = random.Random(seed), 7
    spans = [[(start + t) % day for t in range(rng.randint(1, day))] for start in rng.sample(range(day), 4)]
    unmet = np.array([rng.choice([0, 1, 4, 9, math.inf]) for _ in range(day)])
    reaches = np.array([max((span.index(t) + 1 for span in spans if t in span), default=0) for t in range(day)])
    covers = (chosen for k in range(5) for chosen in itertools.combinations(spans, k))
    least = min(5 * len(chosen) + sum(unmet[t] for t in set(range(day)).difference(*chosen)) for chosen in covers)
    assert _cheapest_cover(reaches, unmet, 5) == least


def test_a_cover_that_must_be_met_needs_a_shift(tmp_path):
    text = design([[0] * 24], more='cover = [{ shift = "any", min = 1 }]')
    assert counting_bound(Instance(loaded(tmp_path, text))) == 15


@pytest.mark.parametrize("method", ["dp", "cp"])
def test_the_planted_design_is_found_and_proved(method, tmp_path):
    roster = cpshift.solve(loaded(tmp_path, planted()), method=method, workers=1, iterations=100, time_limit=600)
    assert (roster.status, roster.objective) == ("optimal", 45)
    assert {(shift.start // 60, shift.length // 60) for shift in roster.shifts} == set(PLANTED)


def drawn(tmp_path, heads):
    context, _ = started(loaded(tmp_path, planted()))
    sketcher = Sketcher(context.instance, rng := np.random.default_rng(0))
    numbers = tuple(map(sketcher.profiles.times[:, 2:].tolist().index, map(list, heads)))
    sketch = Sketch(0.0, numbers, np.array(list(heads.values())))
    return context, sketcher, sketcher.redrawn(empty_plan(context.instance), sketch, np.ones(72, np.bool_), rng)


def test_whole_shifts_are_merged_moved_and_closed(tmp_path):
    astray = {(6, 7): [1, 2, 1], (6, 9): [1, 1, 1], (11, 7): [1, 0, 2], (21, 9): [1, 1, 1], (1, 6): [0, 1, 0]}
    context, sketcher, plan = drawn(tmp_path, astray)
    trials, search, rng = Trials(context, sketcher), Search(600, iterations=30), np.random.default_rng(0)
    search.offer(plan, context.score(plan))
    for _ in range(30):
        trials.turn(Turn(search, 0, rng, 1, True))
    assert cpshift.check(context.instance.problem, shifts(context.instance, search.best)).objective == 45


def test_mending_changes_only_the_duties_that_reach_its_region(tmp_path):
    context, _, plan = drawn(tmp_path, PLANTED | {(7, 6): [1, 1, 1]})
    mended = Mender(context.engine, plan, 1, lambda: False).mended(plan, np.arange(72) == 24 + 9, 50)
    changed = differing(plan, mended) & (plan.length > 0)
    assert set(np.nonzero(changed)[1]) == {1} and set(plan.start[changed]) <= {6, 7}
    assert context.score(mended) < context.score(plan)


UNPAID, PREMIUM = ', unpaid_breaks = ["lunch"]', 'premiums = [{ from = "10:00", to = "12:00", factor = 2 }]'


@pytest.mark.parametrize(
    ("given", "suits"),
    [
        ({"costs": ", wages = 1", "more": PREMIUM}, True),
        ({"costs": UNPAID}, True),
        ({"costs": UNPAID + ", wages = 1", "more": PREMIUM}, False),
        ({"lunch": 'length = "1h", off_duty = true'}, False),
        ({"costs": UNPAID, "contract": ', hours_are = "paid", hours = { max = "7h" }'}, False),
    ],
)
def test_the_break_model_stands_aside_where_breaks_bear_on_pay_or_hours(given, suits, tmp_path):
    assert suits_break_model(Instance(loaded(tmp_path, design([[1] * 24], **given)))) == suits
