"""On random problems that mix all the rules, a subproblem must agree with the checker."""

import numpy as np
import pytest
from cp_contexts import started
from ortools.sat.python import cp_model
from random_problems import random_problem
from rule_cases import loaded, problem

from cpshift.checker.check import check
from cpshift.compiler.earlier import ties
from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import shifts
from cpshift.models.cpsat import CpSatModel, solve_subproblem
from cpshift.models.linear import scaled_down
from cpshift.models.opening import openings
from cpshift.models.subproblem import Effort, Interrupted, subproblem
from cpshift.models.whole import has_enough_heads, whole


@pytest.mark.parametrize("seed", range(60))
def test_the_hint_is_a_whole_solution_and_a_gain_is_the_checkers(seed, tmp_path):
    context, search = started(loaded(tmp_path, random_problem(seed)), seed)
    instance, plan, rng = context.instance, search.best, np.random.default_rng(seed)
    before = check(instance.problem, shifts(instance, plan))
    if search.bound == np.inf:
        assert not before.legal
        return
    assert {violation.rule for violation in before.violations} <= {"at_least", "budget", "cover", "pairs"}
    free = rng.random(plan.length.shape) < 4 / plan.length.size
    parts = openings(instance, context.ties, plan, free, rng=rng if seed % 2 else None)
    model = subproblem(instance, context.ties, plan, parts, elastic=not before.legal)

    built, solver = CpSatModel(model), cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.fix_variables_to_their_hinted_value = 1, True
    assert solver.solve(built.model) == cp_model.OPTIMAL
    domains = [list(variable.domain) for variable in built.model.proto.variables]
    assert {k for k, d in enumerate(domains) if d[0] < d[-1]} <= set(built.model.proto.solution_hint.vars)

    answer = solve_subproblem(model, Effort(30))
    after = check(instance.problem, shifts(instance, found := model.plan_of(answer)))
    assert {violation.rule for violation in after.violations} <= {"at_least", "budget", "cover", "pairs"}
    assert context.score(found).violation <= search.score.violation + 1
    if before.legal:
        assert after.legal
        assert before.objective - after.objective == pytest.approx(solver.objective_value - answer.bound, abs=1e-6)
    assert (found.length[~free] == plan.length[~free]).all()


@pytest.mark.parametrize("amounts", [[1, 2], [0.25, 14.5 / 12], [np.pi, -np.e, 1e6], [1e15, 0.1]])
def test_scaled_costs_never_exceed_the_true_ones_or_overflow(amounts):
    whole_numbers, scale = scaled_down(np.array(amounts, float), 1000.0)
    assert (whole_numbers / scale <= np.array(amounts) + 1e-12).all()
    assert (whole_numbers / scale > np.array(amounts) - 1.001 / scale).all()
    assert np.abs(whole_numbers).sum() * 1000.0 < 2**53


def test_a_free_head_count_of_tours_proves_nothing_while_its_rows_may_be_too_few(tmp_path):
    text = problem(days=7, contract="days = { max = 5 }\nemployee_cost = 30", staff='count = "any"')
    instance = Instance(loaded(tmp_path, text))
    model = whole(instance, ties(instance))
    assert not has_enough_heads(model)
    assert has_enough_heads(model, ceiling=60)


def test_building_stops_when_the_search_does(tmp_path):
    instance = Instance(loaded(tmp_path, problem()))
    with pytest.raises(Interrupted):
        whole(instance, ties(instance), is_over=lambda: True)
    with pytest.raises(Interrupted):
        CpSatModel(whole(instance, ties(instance)), lambda: True)
