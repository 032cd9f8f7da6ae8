"""On wards, the checker agrees with the referee, and every solver with brute force over the checker."""

import math
import os
import random

import numpy as np
import pytest
from random_wards import all_rosters, day_choices, random_ward, roster_of, toml
from rule_cases import loaded

import cpshift
from cpshift.compiler.earlier import ties
from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import shifts
from cpshift.io.roster_json import to_dict
from cpshift.lns.best import Search
from cpshift.lns.loop import Turn
from cpshift.models.cpsat import solve_subproblem
from cpshift.models.opening import openings
from cpshift.models.subproblem import Effort, subproblem
from cpshift.models.whole import whole
from cpshift.search.bounds.counting import counting_bound, grain
from cpshift.search.bounds.tours import keeper_of, tour_moves
from cpshift.search.context import Context
from cpshift.search.dp.engine import Engine, Walker
from cpshift.search.dp.state import Regime

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SEEDS = int(os.environ.get("WARD_SEEDS", "1"))  # times as many, for a longer hunt
TINY = [
    {"days": 7, "people": 1}, {"days": 3, "people": 2}, {"days": 2, "people": 2, "types": 3}, {"days": 1, "people": 3},
    {"days": 3, "people": 1, "flexible": True}, {"days": 3, "people": 2, "rotation": True},
    {"days": 7, "people": 1, "rotation": True}, {"days": 2, "people": 3, "rotation": True},
    {"days": 1, "people": 3, "rotation": True, "flexible": True},
]  # fmt: skip
LARGER = [
    {"days": 10, "people": 3, "types": 3}, {"days": 9, "people": 2, "flexible": True},
    {"days": 7, "people": 3, "rotation": True}, {"days": 7, "people": 2, "rotation": True, "flexible": True},
]  # fmt: skip
PAID = [
    {"days": 3, "people": 2}, {"days": 2, "people": 1, "flexible": True}, {"days": 7, "people": 1},
    {"days": 1, "people": 2, "flexible": True}, {"days": 3, "people": 2, "rotation": True},
]  # fmt: skip


def seeds(plain, paid):
    return [(seed, pay) for pay, count in enumerate([plain, paid]) for seed in range(count * SEEDS)]


def ward_of(seed, sizes, tmp_path, **more):
    return loaded(tmp_path, toml(random_ward(seed, **sizes[seed % len(sizes)], **more)))


def whole_answer(instance):
    model = whole(instance, ties(instance))
    answer = solve_subproblem(model, Effort(5, repeatable=True))
    return answer, model.plan_of(answer)


@pytest.mark.parametrize("seed, pay", seeds(70, 50))
def test_the_checker_agrees_with_the_referee(seed, pay, tmp_path, ward_referee):
    rng, ward = random.Random(seed), random_ward(seed, 1 + seed % 15, 1 + seed % 2, 2 + seed % 2, pay=pay, chance=0.2)
    problem = loaded(tmp_path, toml(ward))
    for _ in range(30):
        choices = day_choices(problem) + [None] * rng.randint(0, 3)
        roster = roster_of(problem, rng.choices(choices, k=problem.days * len(problem.staff)))
        report = cpshift.check(problem, roster)
        stated = to_dict(cpshift.Roster("feasible", report.objective, None, tuple(roster)))
        if report.legal:
            ward_referee.judge(next(tmp_path.glob("*.toml")), stated)
        else:
            with pytest.raises(ward_referee.Illegal, match=r"^(?!claims)"):
                ward_referee.judge(next(tmp_path.glob("*.toml")), stated)


@pytest.mark.parametrize("seed, pay", seeds(36, 25))
def test_cost_and_status_are_those_of_brute_force(seed, pay, tmp_path):
    problem = ward_of(seed, PAID if pay else TINY, tmp_path, pay=pay, chance=0.2 if pay else 0.3)
    reports = (cpshift.check(problem, roster) for roster in all_rosters(problem))
    best = min((report.objective for report in reports if report.legal), default=math.inf)
    answer, _ = whole_answer(Instance(problem))
    assert answer.proved and answer.bound == pytest.approx(best) and answer.bound <= best + 1e-9
    assert cpshift.explain(problem).status == ("infeasible" if best == math.inf else "feasible")
    roster = cpshift.solve(problem, method=["mix", "exact"][seed // len(TINY) % 2], workers=1, time_limit=20)
    assert roster.status == ("infeasible" if best == math.inf else "optimal")
    assert roster.objective == (None if best == math.inf else pytest.approx(best, rel=1e-4))
    assert best == math.inf or roster.bound <= best + 1e-9


@pytest.mark.parametrize("seed, pay", seeds(20, 12))
def test_walks_subproblems_and_bounds_agree_with_the_checker(seed, pay, tmp_path):
    instance = Instance(problem := ward_of(seed, LARGER, tmp_path, pay=pay, chance=0.22))
    _, plan = whole_answer(instance)
    if plan is None:
        return
    engine, best = Engine(instance, ties(instance)), cpshift.check(problem, shifts(instance, plan))
    assert best.legal and engine.score(plan) == pytest.approx((0, best.objective))
    assert max(counting_bound(instance), cpshift.relax(problem).bound if seed % 5 == 0 else 0) <= best.objective + 1e-6
    walker, rng = Walker(engine, plan, seed), np.random.default_rng(seed)
    for _ in range(4):
        walker.sweep(Regime(0.1, 20.0, 0.1, near=0.3, jump=0.5, whole=0.2), 1e5)
        score, report = engine.score(walker.plan), cpshift.check(problem, shifts(instance, walker.plan))
        assert {violation.rule for violation in report.violations} <= {"cover", "pairs", "budget"}
        assert (report.legal, report.objective) == (score.violation == 0, pytest.approx(score.cost))
        assert walker.best == pytest.approx(engine.score(walker.best_plan))
        parts = openings(instance, ties(instance), walker.plan, rng.random(plan.length.shape) < 0.3)
        model = subproblem(instance, ties(instance), walker.plan, parts, elastic=not report.legal)
        found = model.plan_of(answer := solve_subproblem(model, Effort(5, repeatable=True)))
        assert engine.has_legal_tours(found)
        assert not (report.legal and answer.proved) or engine.score(found) <= (0, score.cost + 1e-6)


@pytest.mark.parametrize("seed, pay", seeds(8, 6))
def test_the_master_counts_a_plan_rightly_and_bounds_it(seed, pay, tmp_path):
    instance, search = Instance(ward_of(seed, LARGER[:2], tmp_path, pay=pay, chance=0.22)), Search(60)
    if (plan := whole_answer(instance)[1]) is None:
        return
    context = Context(instance, ties(instance), Engine(instance, ties(instance)), "cpsat", "")
    search.offer(plan, best := context.score(plan))
    keeper, search.grain = keeper_of(context, search), grain(instance)
    missed, cost = keeper.linked.score(keeper.roster)
    assert missed == 0 and cost <= best.cost + 1e-6
    assert cost == pytest.approx(best.cost) or (instance.counts.limits["step"] > 1).any()
    for move in tour_moves(context, search, dives=True) * 4:
        if move.ready() and not search.is_over:
            move.move(Turn(search, 0, np.random.default_rng(0), 0.5, True))
    assert search.bound <= search.score.cost + 1e-6
    assert cpshift.check(instance.problem, shifts(instance, search.best)).legal
