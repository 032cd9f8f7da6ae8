"""Plug-ins and plain constraints in one model, and what a program does with the result."""

import copy
import pickle
import random
import subprocess
import sys

import pytest
from cp_solutions import solved
from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import CpModel
from plain_wards import OFF, plain_ward

from cpshift import add_cost_regular, add_regular, improve, stretch_rule, succession_rule
from cpshift.lns import cp_moves

SHIFTS = [0, 1, 2]
RULE = stretch_rule(SHIFTS, [1, 2], 2, 4) & succession_rule(SHIFTS, [(2, 1)], price=3)


def ward(add_person, people=5, days=10):
    """`add_person` returns a person's literals and their cost."""
    rng, model = random.Random(0), CpModel()
    rows, costs = zip(*(add_person(model, rng, days) for _ in range(people)))
    for d in range(days):
        for shift in 1, 2:
            model.add(sum(row[d][shift] for row in rows) + (short := model.new_int_var(0, 1, "")) >= 1)
            costs += (20 * short,)
    model.minimize(sum(costs))
    return model


def wishes(rng, days):
    return [[rng.randint(0, 3) for _ in SHIFTS] for _ in range(days)]


def with_redundant_one_ofs(model, rng, days):
    row = [{shift: model.new_bool_var("") for shift in SHIFTS} for _ in range(days)]
    for cell in row:
        model.add_exactly_one(cell.values())
    handle = add_cost_regular(model, row, RULE, wishes(rng, days))
    model.add(sum(cell[0] for cell in row) == days // 2)
    return row, handle.cost


def with_elements(model, rng, days):
    xs = [model.new_int_var(0, 2, "") for _ in range(days)]
    handle, prices = add_regular(model, xs, RULE), [model.new_int_var(0, 3, "") for _ in xs]
    for x, table, price in zip(xs, wishes(rng, days), prices):
        model.add_element(x, table, price)
    return handle.literals, handle.cost + sum(prices)


def with_enforced_totals(model, rng, days):
    handle = add_cost_regular(model, [model.new_int_var(0, 2, "") for _ in range(days)], RULE, wishes(rng, days))
    full, off = model.new_bool_var(""), sum(cell[0] for cell in handle.literals)
    model.add_linear_constraint(off, 3, 4).only_enforce_if(full)
    model.add_linear_constraint(off, 7, 8).only_enforce_if(~full)
    return handle.literals, handle.cost + 9 * full


def with_a_handle_for_each_contract(model, rng, days):
    xs, full = [model.new_int_var(0, 2, "") for _ in range(days)], model.new_bool_var("")
    long = add_cost_regular(model, xs, RULE, wishes(rng, days), only_if=full)
    short = add_cost_regular(model, xs, stretch_rule(SHIFTS, [1, 2], 1, 1), wishes(rng, days), only_if=~full)
    return long.literals, long.cost + short.cost + 4 * full


@pytest.mark.parametrize(
    ("add_person", "days"),
    [
        (with_redundant_one_ofs, 50),
        (with_elements, 10),
        (with_enforced_totals, 10),
        (with_a_handle_for_each_contract, 8),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_persons_handles_and_plain_rules_become_one_row(add_person, days, monkeypatch):
    monkeypatch.setattr(cp_moves, "_WHOLE_ARCS", 0)
    model = ward(add_person, days=days)
    result = improve(model, neighbourhoods=["dp"], workers=1, iterations=100 if days < 50 else 3, time_limit=100)
    structure = result.structure
    assert (structure.rows, structure.links, structure.variables, structure.relaxed) == (5, 2 * days, 0, {})
    assert result.objective is not None
    if days < 50:
        assert result.bound <= result.objective == solved(model, linearization_level=2).objective_value


def only_a_handle(model, rng, days):
    handle = add_cost_regular(model, [model.new_int_var(0, 2, "") for _ in range(days)], RULE, wishes(rng, days))
    return handle.literals, handle.cost


@pytest.mark.parametrize("duplicate", [lambda model: model.clone().clone(), copy.deepcopy])
def test_a_copy_keeps_the_handles(duplicate):
    twin = duplicate(ward(only_a_handle))
    only_a_handle(twin.clone(), random.Random(0), 10)
    assert improve(twin, iterations=0).structure == improve(ward(only_a_handle), iterations=0).structure


def test_the_second_stage_of_a_lexicographic_solve_starts_from_the_first():
    model, x, cost = plain_ward()
    first = improve(model, workers=1, iterations=40, time_limit=100)
    model.add(cost <= round(first.objective))
    model.minimize(sum(cell[OFF] for cell in x[0]))
    second = improve(model, workers=1, iterations=2, time_limit=100)
    assert second.progress[0].objective == first.value(sum(cell[OFF] for cell in x[0]))
    assert second.value(cost) <= first.objective and second.structure.rows == 6


def test_a_result_pickles_and_its_status_is_also_cp_sats():
    model, x, _ = plain_ward(days=7)
    result = improve(model, workers=1, iterations=200, time_limit=100)
    again = pickle.loads(pickle.dumps(result))
    assert again.status == cp_model.OPTIMAL == result.status == "optimal" and again.status != cp_model.FEASIBLE
    assert result.status in (cp_model.OPTIMAL, cp_model.FEASIBLE) and {"optimal": 1}[result.status]
    assert [again.value(cell[OFF]) for cell in x[0]] == [result.value(cell[OFF]) for cell in x[0]]
    assert again.solver.objective_value == result.objective


def test_negated_actives_of_a_reservoir_and_ctrl_c_after_a_plain_solve_leave_the_process_alive():
    script = f"""
import os, signal, sys
sys.path[:0] = {sys.path!r}
import cpshift
from ortools.sat.python import cp_model
from plain_wards import plain_ward

model, x, _ = plain_ward(days=7)
offs = [cell[0] for cell in x[0][:3]]
model.add_reservoir_constraint_with_active([0, 0, 2], [2, -1, -1], [offs[0], ~offs[1], offs[2]], 0, 1)
model.add_bool_and(offs[0], ~offs[1], offs[2])
result = cpshift.improve(model, workers=1, iterations=5)
assert len(result.solver.response_proto.solution) == len(model.proto.variables)
solver = cpshift.CpSolver()
assert solver.solve(model) == cp_model.OPTIMAL and len(solver.response_proto.solution) == len(model.proto.variables)


class Interrupt(cp_model.CpSolverSolutionCallback):
    sent = False

    def on_solution_callback(self, progress=None):
        if not self.sent and (progress is None or progress.objective is not None):
            self.sent = True
            os.kill(os.getpid(), signal.SIGINT)


large = plain_ward(people=30, days=28)[0]
cp_model.CpSolver().solve(cp_model.CpModel())
assert cpshift.improve(large, time_limit=200, on_progress=Interrupt().on_solution_callback).status == "feasible"
cp_model.CpSolver().solve(cp_model.CpModel())
assert solver.solve(large, Interrupt()) == cp_model.FEASIBLE
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=200)
