"""`improve` against CP-SAT on the untouched model."""

import pytest
from ortools.sat.python.cp_model import INFEASIBLE, OPTIMAL, CpSolver
from random_models import RandomModel

from cpshift import improve
from cpshift.constraints import flow
from cpshift.lns import cp_moves, domains

pytestmark = pytest.mark.filterwarnings("ignore:the language is empty")


def solve(model, **parameters):
    solver = CpSolver()
    for name, value in {"num_workers": 1, "absolute_gap_limit": 0, "cp_model_presolve": False, **parameters}.items():
        setattr(solver.parameters, name, value)
    status = solver.solve(model)
    assert status in (OPTIMAL, INFEASIBLE), model.validate()
    return solver if status == OPTIMAL else None


def check(seed, workers=1, **options):
    made = RandomModel(seed)
    model, (cost, factor, sign) = made.model, made.objective or (0, 1, 1)
    before = str(model.proto)
    result = improve(model, time_limit=100, workers=workers, seed=seed, **options)
    assert str(model.proto) == before
    if made.objective:
        model.minimize(cost if sign * factor > 0 else -cost)
    if (exact := solve(model)) is None:
        assert (result.status, result.solver) == ("infeasible", None)
        return result
    best, slack = factor * exact.float_value(cost), 1e-7 * abs(factor)
    assert result.objective == pytest.approx(factor * result.solver.float_value(cost), abs=slack)
    assert all(sign * (step.bound - best) <= slack for step in result.progress if step.bound is not None)
    assert result.status == "feasible" or result.objective == pytest.approx(best, abs=slack) == result.bound
    for index, value in enumerate(result.solver.response_proto.solution):
        model.add(model.get_int_var_from_proto_index(index) == value)
    assert index == len(model.proto.variables) - 1 and solve(model)
    return result


@pytest.mark.parametrize("seed", range(0, 300, 10))
def test_solutions_are_legal_and_the_optimum_is_proved(seed):
    assert {check(seed + k, iterations=60).status for k in range(10)} <= {"optimal", "infeasible"}


@pytest.mark.parametrize("seed", range(300, 600, 10))
def test_the_bound_of_the_prices_alone_is_valid(seed, monkeypatch):
    monkeypatch.setattr(cp_moves, "_WHOLE_ARCS", 0)
    monkeypatch.setattr(flow, "_POOL", 2)
    monkeypatch.setattr(domains, "_MANY", 0)
    results = [check(seed + k, iterations=12, neighbourhoods=["dp"]) for k in range(10)]
    assert any(result.status == "optimal" for result in results)


@pytest.mark.parametrize("seed", range(600, 700, 10))
def test_without_the_dp(seed):
    assert any(check(seed + k, iterations=6, neighbourhoods=["rows"]).status == "optimal" for k in range(10))
