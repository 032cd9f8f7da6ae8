"""What `improve` makes of a model with handles."""

import random
import subprocess
import sys

import pytest
from cp_solutions import solved
from ortools.sat.python.cp_model import CpModel

from cpshift import Resource, Structure, add_cost_regular, add_implicit, improve, stretch_rule
from cpshift.lns import cp_moves

SHIFTS = ["day", "night", "off"]
RULE = (stretch_rule(SHIFTS, ["day", "night"], 2, 4) & stretch_rule(SHIFTS, "off", 2, 4)).minimize()
DAYS = 9


def ward(seed=0, nurses=4, wishes=None):
    rng, model, handles, costs = random.Random(seed), CpModel(), [], []
    hours = Resource({"day": 8, "night": 10}, 32, 56)
    for _ in range(nurses):
        table = wishes or [{"day": rng.randint(0, 3), "night": rng.randint(0, 3)} for _ in range(DAYS)]
        handles.append(
            add_cost_regular(model, [model.new_int_var(0, 2, "") for _ in table], RULE, table, resources=[hours])
        )
    for day in range(DAYS):
        for shift in SHIFTS[:2]:
            costs.append(10 * (short := model.new_int_var(0, 2, "")))
            model.add(sum(handle.literal(day, shift) for handle in handles) + short >= rng.randint(1, 2))
    model.minimize(sum(costs) + sum(handle.cost for handle in handles))
    return model, handles


def test_the_result_names_rows_links_and_what_was_relaxed():
    model, nurses = ward(wishes=[{"night": 1}] * DAYS)
    assert improve(model, iterations=0).structure == Structure(4, 1, 4, 2 * DAYS, 0, {})
    model.add(sum(nurses[0].literal(day, "night") for day in range(DAYS)) <= 2)
    model.add_at_most_one(nurse.literal(0, "off") for nurse in nurses)
    table = model.add_forbidden_assignments([nurse.literal(3, "day") for nurse in nurses], [(1, 1, 0, 0)])
    structure = improve(model, iterations=0).structure
    assert structure == Structure(4, 2, 5, 2 * DAYS + 1, 0, {table.index: "table"})
    assert str(structure).endswith("relaxed: 1 table")
    assert improve(model, neighbourhoods=["row"], iterations=0).structure is None


@pytest.mark.parametrize("seed", range(12))
def test_prices_and_branching_alone_prove_the_optimum(seed, monkeypatch):
    monkeypatch.setattr(cp_moves, "_WHOLE_ARCS", 0)
    model, _ = ward(seed)
    result = improve(model, neighbourhoods=["dp"], workers=1, iterations=300, time_limit=100, seed=seed)
    assert (result.status, result.objective) == ("optimal", solved(model, linearization_level=2).objective_value)


def test_the_search_starts_from_the_hint():
    model, nurses = ward()
    word = ("night",) * 4 + ("off",) * 3 + ("day",) * 2
    for nurse in nurses:
        nurse.hint(word)
    result = improve(model, workers=1, iterations=0)
    assert [nurse.word(result.solver) for nurse in nurses] == [word] * 4


def test_an_implicit_handle_is_one_row_of_many_words():
    model = CpModel()
    staff = add_implicit(model, RULE, DAYS, k := model.new_int_var(0, 60, ""), [{"day": 2, "night": 3}] * DAYS)
    for day, cover in enumerate(staff.cover):
        model.add(cover["day"] >= 9 + day)
        model.add(cover["night"] >= 5)
    model.minimize(staff.cost + 7 * k)
    result = improve(model, time_limit=100, workers=1, iterations=300)
    assert (result.structure.rows, result.objective) == (1, solved(model, linearization_level=2).objective_value)
    assert len(words := staff.words(result.solver)) == result.value(k) and all(map(RULE.accepts, words))


def test_moving_prices_make_a_users_own_choices_whole():
    model, nurses = ward(nurses=12)
    for day in range(DAYS):
        choice = model.new_bool_var("")
        model.add(sum(nurse.literal(day, "day") for nurse in nurses) >= 6).only_enforce_if(choice)
        model.add(sum(nurse.literal(day, "night") for nurse in nurses) >= 5).only_enforce_if(~choice)
    result = improve(model, workers=1, iterations=0, move_time_limit=0.01)
    assert (result.status, result.structure.variables, result.bound) == ("feasible", DAYS, 0)


def test_the_log_has_the_structure_the_result_and_the_earnings(capsys):
    result = improve(ward()[0], log=True, time_limit=100)
    printed = capsys.readouterr().out
    assert printed.startswith(str(result.structure)) and "first solution" in printed
    assert f"objective {result.objective:g}" in printed and "optimal" in printed


def test_the_warm_up_leaves_nothing_to_compile():
    script = f"""
import gc, runpy, sys
sys.path[:0] = {sys.path!r}
from numba.core.dispatcher import Dispatcher
from cpshift import improve
from cpshift.pricing.warm import warm_up

def loaded():
    return sum(len(kernel.overloads) for kernel in gc.get_objects() if isinstance(kernel, Dispatcher))

model, _ = runpy.run_path({__file__!r})["ward"](nurses=7)
assert not loaded()
warm_up()
before = loaded()
improve(model, workers=1, iterations=100)
assert loaded() == before
"""
    subprocess.run([sys.executable, "-c", script], check=True)
