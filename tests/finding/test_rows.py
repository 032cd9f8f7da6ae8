"""What becomes a row, a link or a relaxation."""

import itertools
import random

import numpy as np
import pytest
from cp_solutions import solved
from ortools.sat.python.cp_model import CpModel
from plain_wards import DAY, NIGHT, OFF, plain_ward, reordered

from cpshift import Structure, improve
from cpshift.constraints.enrolment import enrolled
from cpshift.finding import absorbing
from cpshift.finding.rows import NoRowsError
from cpshift.lns import cp_moves
from cpshift.lns.objective import Objective
from cpshift.lns.reading import rows_of


def found(model):
    return rows_of(model, enrolled(model), Objective(model), lambda: None).rows


def days_of(rows, order=None):
    """Each row's positions as sets of variables, whichever way they run."""
    listed = [[frozenset(order[v] if order else v for v in cell) for cell in row.cells] for row in rows]
    return {min(tuple(days), tuple(days[::-1]), key=lambda days: min(days[0])) for days in listed}


def people_of(x):
    return {tuple(frozenset(literal.index for literal in cell) for cell in row) for row in x}


def by_dp(model, iterations=60):
    return improve(model, neighbourhoods=["dp"], workers=1, iterations=iterations, time_limit=100)


@pytest.fixture(autouse=True)
def without_cp_sat_on_the_whole(monkeypatch):
    monkeypatch.setattr(cp_moves, "_WHOLE_ARCS", 0)


@pytest.mark.parametrize("seed", range(3))
def test_the_rows_are_the_people_in_any_order_of_the_model(seed):
    model, x, _ = plain_ward()
    twin, order = reordered(model, seed)
    assert days_of(found(model)) == days_of(found(twin), order) == people_of(x)


def test_rules_on_pairs_and_covers_that_few_can_fill_do_not_merge_people():
    model, x, _ = plain_ward(people=9)
    for d in range(14):
        for shift in DAY, NIGHT:
            model.add_bool_or(~x[0][d][shift], ~x[1][d][shift])
        model.add(x[2][d][DAY] + x[3][d][DAY] >= 1)
    model.add(sum(cell[OFF] for cell in x[4]) == sum(cell[OFF] for cell in x[5]))
    twin, order = reordered(model)
    assert days_of(found(twin), order) == people_of(x)


def test_days_may_be_optional_where_covers_are_exact():
    model = CpModel()
    x = [[[model.new_bool_var("") for _ in range(3)] for _ in range(10)] for _ in range(6)]
    for row in x:
        for d, cell in enumerate(row):
            model.add_at_most_one(cell)
            if d:
                model.add(row[d - 1][2] + cell[0] <= 1)
    for d, s in itertools.product(range(10), range(3)):
        model.add_exactly_one(row[d][s] for row in x)
    assert days_of(found(model)) == people_of(x)


def test_weeks_that_no_rule_joins_are_not_interleaved():
    model = CpModel()
    x = [[model.new_bool_var("") for _ in range(20)] for _ in range(6)]
    for row in x:
        for d in (d for d in range(18) if d % 5 < 3):
            model.add_bool_or(row[d], ~row[d + 1], row[d + 2])
        model.add(sum(row) <= 12)
    for column in zip(*x):
        model.add(sum(column) == 3)
    weeks = {tuple(cell[0] % 20 // 5 for cell in row.cells) for row in found(model)}
    assert len(weeks) == 1 and len(list(itertools.groupby(weeks.pop()))) == 4


def test_rows_that_differ_in_costs_and_fixed_cells_share_a_graph():
    model, x, _ = plain_ward()
    model.add(x[0][3][NIGHT] == 1)
    model.add_bool_and(x[1][5][OFF])
    assert len({id(row.graph) for row in found(model)}) == 1
    result = by_dp(model)
    assert result.value(x[0][3][NIGHT]) == result.value(x[1][5][OFF]) == 1
    assert result.structure == Structure(6, 6, 6, 28, 0, {})


def test_a_graph_holds_just_the_legal_words_each_at_its_least_penalty():
    model, x, _ = plain_ward(days=7)
    row = found(model)[0]
    is_backward = x[0][0][OFF].index not in row.cells[0]
    expected = {}
    for word in itertools.product((OFF, DAY, NIGHT), repeat=7):
        text = "".join(map(str, word)).replace("1", "w").replace("2", "w")
        if (NIGHT, DAY) not in itertools.pairwise(word) and "wwwww" not in text and 2 <= word.count(OFF) <= 3:
            expected[word[::-1] if is_backward else word] = 5 * sum(text[d : d + 3] == "w0w" for d in range(5))
    assert row.graph.count() == len(expected)
    for word in random.Random(0).sample(sorted(expected), 40):
        assert row.graph.cheapest(np.where(np.eye(3)[list(word)], 0, np.inf)).cost == expected[word]


def squared(model, short):
    model.add_multiplication_equality(square := model.new_int_var(0, 100, ""), [short, short])
    return 4 * square


def looked_up(model, short):
    model.add_element(short, [0, 3, 10, 30, 60, 100, 200], price := model.new_int_var(0, 200, ""))
    return price


@pytest.mark.parametrize("cover", [squared, looked_up])
def test_a_convex_cost_becomes_the_price_of_its_link(cover):
    model, _, _ = plain_ward(days=8, cover=cover)
    result = by_dp(model, 200)
    assert (result.structure.variables, result.structure.relaxed) == (0, {})
    assert (result.status, result.objective) == ("optimal", solved(model, linearization_level=2).objective_value)


def test_a_spread_stays_in_the_master_and_is_searched_under_fixed_limits():
    model, x, cost = plain_ward(people=9)
    most, least = model.new_int_var(0, 14, "most"), model.new_int_var(0, 14, "least")
    for row in x:
        model.add((nights := model.new_int_var(0, 14, "")) == sum(cell[NIGHT] for cell in row))
        model.add(nights <= most)
        model.add(nights >= least)
    model.minimize(cost + 100 * (most - least))
    result = by_dp(model, 30)
    assert (result.structure.rows, result.structure.variables, result.value(most - least)) == (9, 2, 0)
    assert "limits" in [earned.name for earned in result.neighbourhoods]


def test_a_total_cost_in_a_variable_leaves_the_penalties_in_the_rows():
    model, _, cost = plain_ward()
    best = by_dp(model, 200)
    model.add((total := model.new_int_var(0, 1000, "")) == cost)
    model.minimize(total)
    result = by_dp(model, 200)
    assert (result.structure, result.objective, result.value(total)) == (best.structure, best.objective, best.objective)


def test_what_makes_a_row_too_large_is_left_out_and_still_kept(monkeypatch):
    model, _, _ = plain_ward(days=8)
    whole, best = found(model)[0].graph.arcs, solved(model, linearization_level=2).objective_value
    monkeypatch.setattr(absorbing, "_MOST_ARCS", whole // 2)
    assert found(model)[0].graph.arcs <= whole // 2
    result = by_dp(model, 200)
    assert result.bound <= best == result.objective
    monkeypatch.setattr(absorbing, "_MOST_ARCS", 1)
    with pytest.raises(NoRowsError, match="too large"):
        found(model)
