import random

import pytest
from cp_solutions import solved
from ortools.sat.python.cp_model import CpModel

from cpshift import Automaton, InputError
from cpshift.constraints.plugins import add_cost_regular
from cpshift.lns.improve import improve

RULE = Automaton.from_regex("0* (1{2,3} 0+)*")


def roster(sign=1, unit=1):
    """Four people over eight days. The side constraints: the first two never meet, and somebody works on day 3."""
    rng, model = random.Random(0), CpModel()
    rows = [[model.new_bool_var("") for _ in range(8)] for _ in range(4)]
    handles = [add_cost_regular(model, row, RULE, [[0, unit * rng.randint(-9, 4)] for _ in row]) for row in rows]
    for first, second in zip(rows[0], rows[1]):
        model.add(first + second <= 1)
    model.add_bool_or(row[3] for row in rows)
    (model.minimize if sign == 1 else model.maximize)(sign * sum(handle.cost for handle in handles))
    return model, rows, handles


@pytest.mark.parametrize(("sign", "unit", "workers"), [(1, 1, 1), (-1, 1, 2), (-1, 0.5, 1), (1, 0.5, 2)])
def test_it_proves_the_optimum_and_leaves_the_model_alone(sign, unit, workers):
    model, rows, handles = roster(sign, unit)
    before, seen = str(model.proto), []
    result = improve(model, rows, workers=workers, time_limit=100, on_progress=seen.append)
    assert str(model.proto) == before
    assert result.status == "optimal"
    assert result.objective == result.bound == pytest.approx(solved(model).objective_value)
    assert all(RULE.accepts(handle.word(result.solver)) for handle in handles)
    assert tuple(seen) == result.progress


def hinted_poorly():
    model, rows, handles = roster()
    for handle, word in zip(handles, [[0] * 8] * 3 + [[0, 0, 1, 1, 0, 0, 0, 0]]):
        handle.hint(word)
    model.minimize(sum((t + 1) * ~x for row in rows for t, x in enumerate(row)))
    return model, rows, handles


def test_a_users_neighbourhood_frees_only_what_it_names_and_is_credited():
    model, rows, handles = hinted_poorly()
    seen = []

    def first_two(solver, rng, size):
        seen.append([handle.word(solver) for handle in handles])
        return [0, *((1, t) for t in range(8))]

    result = improve(
        model, [handle.literals for handle in handles], neighbourhoods=[first_two], workers=1, iterations=3
    )
    assert len(seen) == 3 and all(words[2:] == seen[0][2:] for words in seen)
    assert not any(a and b for words in seen for a, b in zip(words[0], words[1]))
    earned = result.neighbourhoods[-1]
    assert (result.status, earned.name, earned.calls) == ("feasible", "first_two", 3)
    assert earned.gain == result.progress[0].objective - result.objective > 0
    assert tuple(map(result.value, rows[0])) == seen[-1][0]


def test_one_worker_and_an_iteration_limit_repeat():
    def search():
        model, rows, _ = hinted_poorly()
        result = improve(model, rows, workers=1, iterations=6, seed=3, time_limit=100, neighbourhoods=["row", "window"])
        return [result.value(x) for row in rows for x in row], [earned[:4] for earned in result.neighbourhoods]

    values, earnings = search()
    assert (values, earnings) == search()
    assert sum(calls for _, calls, *_ in earnings[1:]) == 6


def test_models_without_an_objective_or_a_solution():
    model, rows, _ = roster()
    model.clear_objective()
    assert improve(model, rows).status == "optimal"
    model.add(rows[0][7] == 1)
    result = improve(model, rows)
    assert (result.status, result.objective, result.solver) == ("infeasible", None, None)
    with pytest.raises(InputError, match="no solution"):
        result.value(rows[0][0])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rows": [[CpModel().new_bool_var("")]]}, r"rows\[0\]\[0\] is a variable of another model"),
        ({"rows": [1, 2]}, r"rows\[0\] must be a list"),
        ({"rows": [[]]}, "no variable"),
        ({"workers": 0}, "workers"),
        ({"time_limit": -1}, "time_limit"),
        ({"neighbourhoods": ["windows"]}, "did you mean 'window'"),
        ({"neighbourhoods": [lambda *_: [(0, 99)]], "workers": 1}, r"returned \(0, 99\)"),
    ],
)
def test_bad_arguments_are_named(options, message):
    model, rows, _ = hinted_poorly()
    with pytest.raises(InputError, match=message):
        improve(model, **{"rows": rows} | options)
