"""The DP moves, the bounds, the checker and the whole CP-SAT model are four readings of the rules. They must agree."""

import math
import re

import numpy as np
import pytest
import random_problems
from ortools.sat.python import cp_model
from rule_cases import loaded

import cpshift
from cpshift.compiler.earlier import ties
from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import shifts
from cpshift.lns.best import Search
from cpshift.lns.loop import Turn
from cpshift.models.cpsat import solve_subproblem
from cpshift.models.subproblem import Effort
from cpshift.models.whole import whole
from cpshift.search.bounds.counting import counting_bound, grain
from cpshift.search.bounds.tours import keeper_of, tour_moves
from cpshift.search.context import Context
from cpshift.search.dp.engine import Engine, Walker
from cpshift.search.dp.state import Regime
from cpshift.search.start import first_plan

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def random_problem(seed, days=None, staff=3):
    return random_problems.random_problem(seed, days, staff, pay=seed % 4 > 1)


def optimum(problem):
    """The whole model's bound and cost, which meet on most of these problems. None if it is infeasible."""
    model, solver = cpshift.RosterModel(problem), cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    solver.parameters.max_deterministic_time = 1
    status = solver.solve(model.model)
    assert status in (cp_model.OPTIMAL, cp_model.FEASIBLE, cp_model.INFEASIBLE)
    return None if status == cp_model.INFEASIBLE else (solver.best_objective_bound, solver.objective_value)


@pytest.mark.parametrize("seed", range(200))
def test_every_plan_of_a_walk_is_legal_and_rightly_counted(seed, tmp_path):
    instance = Instance(loaded(tmp_path, random_problem(seed, days=17 if seed % 10 == 0 else None)))
    engine = Engine(instance, earlier := ties(instance))
    plan = first_plan(Context(instance, earlier, engine, "cpsat", ""), Search(60), seed, lambda *_: None)
    if not engine.has_legal_tours(plan):
        assert not cpshift.check(instance.problem, shifts(instance, plan)).legal
        return
    walker = Walker(engine, plan, seed)
    for _ in range(4):
        walker.sweep(Regime(0.1, 8.0, 0.1, near=0.5, jump=0.5, whole=0.2), 1e5)
        score, report = engine.score(walker.plan), cpshift.check(instance.problem, shifts(instance, walker.plan))
        assert {violation.rule for violation in report.violations} <= {"at_least", "budget", "cover", "pairs"}
        assert report.legal == (score.violation == 0)
        assert report.objective == pytest.approx(score.cost)
        assert walker.best == pytest.approx(engine.score(walker.best_plan))
        assert not report.legal or counting_bound(instance) <= score.cost + 1e-6
    assert np.isfinite(walker.state.multipliers).all()


@pytest.mark.parametrize("seed", range(20))
def test_dp_finds_the_optimum_of_one_employee(seed, tmp_path):
    problem = loaded(tmp_path, random_problem(seed, days=1 + seed % 3, staff=1))
    roster, known = cpshift.solve(problem, method="dp", workers=1, iterations=2), optimum(problem)
    assert roster.objective is None if known is None else known[0] - 1e-6 <= roster.objective <= known[1] + 1e-6


@pytest.mark.parametrize("seed", range(24))
def test_no_bound_is_above_a_roster_s_cost(seed, tmp_path):
    problem = loaded(tmp_path, random_problem(seed, days=1 + seed % 3))
    roster = cpshift.solve(problem, method="dp", workers=1, iterations=2)
    if roster.objective is None:
        assert optimum(problem) is None
    else:
        assert counting_bound(Instance(problem)) <= roster.objective + 1e-6
        assert cpshift.relax(problem).bound <= roster.objective + 1e-6


@pytest.mark.parametrize("seed", range(12))
def test_tiny_prices_give_no_false_proof(seed, tmp_path):
    text = random_problem(seed, days=1 + seed % 3, staff=1)
    tiny = re.sub(
        r"\b((?:under|over\w*|distinct_shift|switch|employee_cost|price|wages|whole_weekends) = [\d.]+)",
        r"\1e-10",
        text,
    )
    known = optimum(loaded(tmp_path, text))
    roster = cpshift.solve(loaded(tmp_path, tiny), method=["mix", "exact"][seed % 2], workers=1, iterations=10)
    if known is None:
        assert roster.objective is None
    else:
        assert roster.objective * 1e10 == pytest.approx(known[1], abs=1e-4)
        assert roster.bound * 1e10 <= known[1] + 1e-4


def tours_search(problem, turns):
    """A search in which the master over whole tours alone has raised the bound, and may have found the plan."""
    instance, search = Instance(problem), Search(60)
    context = Context(instance, ties(instance), Engine(instance, ties(instance)), "cpsat", "")
    plan = first_plan(context, search, 0, lambda *_: None)
    if context.engine.has_legal_tours(plan):
        search.offer(plan, context.score(plan))
        search.grain, rng = grain(instance), np.random.default_rng(0)
        for move in tour_moves(context, search, dives=True) * turns:
            if move.ready() and not search.is_over:
                move.move(Turn(search, 0, rng, 1, True))
    return instance, search


@pytest.mark.parametrize("seed", range(24))
def test_no_bound_passes_the_optimum_over_a_week_or_two(seed, tmp_path):
    """The whole model proves most of these. Where it does not, its best roster stands in."""
    problem = loaded(tmp_path, random_problem(seed, days=7 + seed % 8, staff=1 + seed % 2).replace('"any"', "2"))
    instance, search = tours_search(problem, turns=3)
    found = cpshift.solve(problem, method="dp", workers=1, iterations=1)
    model = whole(instance, ties(instance), search.best)
    plan = model.plan_of(solve_subproblem(model, Effort(2, repeatable=True)))
    if found.objective is None:
        assert plan is None or found.status == "unknown"
    else:
        best = min(
            found.objective, math.inf if plan is None else cpshift.check(problem, shifts(instance, plan)).objective
        )
        assert max(counting_bound(instance), cpshift.relax(problem).bound, search.bound, found.bound) <= best + 1e-6


@pytest.mark.parametrize("seed", range(40))
def test_a_tour_costs_in_the_master_what_it_does_in_the_plan(seed, tmp_path):
    text = re.sub(
        r"distinct_shift = 3|\"any\"", lambda found: "2" * ("any" in found[0]), random_problem(seed, 7 + seed % 8)
    )
    instance, search = tours_search(loaded(tmp_path, text), turns=0)
    if search.best is not None and not search.score.violation:
        context = Context(instance, ties(instance), Engine(instance, ties(instance)), "cpsat", "")
        keeper = keeper_of(context, search)
        missed, cost = keeper.linked.score(keeper.roster)
        assert missed == 0 and cost <= search.score.cost + 1e-6
        assert cost == pytest.approx(search.score.cost) or (instance.counts.limits["step"] > 1).any()
        assert keeper.offer(Turn(search, 0, None, 1, True), keeper.roster)
