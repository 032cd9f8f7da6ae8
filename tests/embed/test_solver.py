"""`cpshift.CpSolver` keeps the contract of OR-Tools' own."""

import pickle
import subprocess
import sys
import threading
from itertools import pairwise

import pytest
from cp_solutions import solved
from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import FEASIBLE, INFEASIBLE, MODEL_INVALID, OPTIMAL, CpModel
from plain_wards import DAY, NIGHT, OFF, plain_ward
from random_models import RandomModel

from cpshift import CpSolver
from cpshift.embed import solving
from cpshift.lns import engine


def solver_with(**parameters):
    solver = CpSolver()
    for name, value in {"num_workers": 2, "max_time_in_seconds": 100, **parameters}.items():
        setattr(solver.parameters, name, value)
    return solver


@pytest.fixture
def by_rows(monkeypatch):
    """With one worker, CP-SAT's opening then ends before it has found anything."""
    monkeypatch.setattr(solving, "_REPEATABLE_START", (0, 0))


class Recorder(cp_model.CpSolverSolutionCallback):
    def __init__(self, cost, stop_at=None):
        super().__init__()
        self.cost, self.stop_at, self.seen = cost, stop_at, []

    def on_solution_callback(self):
        assert self.value(self.cost) == self.Value(self.cost) == self.objective_value
        assert self.best_objective_bound <= self.objective_value == self.response_proto.objective_value
        self.seen.append(self.objective_value)
        if len(self.seen) == self.stop_at:
            self.stop_search()


@pytest.mark.filterwarnings("ignore:the language is empty")
@pytest.mark.parametrize("workers", [1, 2])
def test_the_status_and_the_optimum_are_cp_sats_on_random_models(workers, by_rows):
    for seed in range(25 * workers, 25 * workers + 25):
        model, plain, ours = RandomModel(seed).model, cp_model.CpSolver(), solver_with(num_workers=workers)
        plain.parameters.num_workers = 1
        before = str(model.proto)
        assert ours.solve(model) == plain.solve(model) and str(model.proto) == before
        if ours.response_proto.status == OPTIMAL:
            assert ours.objective_value == pytest.approx(plain.objective_value, abs=2e-4)


@pytest.mark.parametrize("factor", [1, -0.5])
def test_the_rows_prove_the_optimum_in_the_users_unit(factor, by_rows):
    model, _, cost = plain_ward(days=9)
    (model.minimize if factor > 0 else model.maximize)(factor * cost + 7)
    solver, bounds = solver_with(num_workers=1), []
    solver.best_bound_callback = bounds.append
    assert isinstance(solver, cp_model.CpSolver) and solver.solve(model) == OPTIMAL
    best = solved(model, linearization_level=2).objective_value
    assert solver.objective_value == solver.best_objective_bound == factor * solver.value(cost) + 7 == best
    assert bounds[-1] == best and all(factor * (b - a) > 0 for a, b in pairwise(bounds))
    assert solver.solution_info() == "cpshift" and "OPTIMAL" in solver.response_stats()


@pytest.mark.parametrize("workers", [1, 2])
def test_a_callback_sees_ever_better_solutions_and_may_stop_the_search(workers, by_rows):
    model, _, cost = plain_ward(people=12)
    solver, recorder = solver_with(num_workers=workers, relative_gap_limit=0.03), Recorder(cost)
    assert solver.solve(model, recorder) == OPTIMAL
    assert solver.objective_value - solver.best_objective_bound <= 0.03 * solver.objective_value
    assert recorder.seen == sorted(set(recorder.seen), reverse=True) and recorder.seen[-1] == solver.objective_value
    solver, recorder = solver_with(num_workers=workers), Recorder(cost, stop_at=1)
    assert solver.solve(plain_ward(people=12)[0], recorder) in (FEASIBLE, OPTIMAL)
    assert recorder.seen == [solver.objective_value]


def test_another_thread_may_stop_it_and_a_callbacks_error_is_raised():
    model, _, _ = plain_ward(people=30, days=28)
    solver = solver_with()

    class Stopper(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            threading.Thread(target=solver.stop_search).start()

    class Failing(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            raise ValueError("mine")

    assert solver.solve(model, Stopper()) == FEASIBLE
    with pytest.raises(ValueError, match="mine"):
        solver.solve(model, Failing())


def test_one_worker_repeats(by_rows):
    def solution():
        solver = solver_with(num_workers=1, random_seed=5)
        assert solver.solve(plain_ward(days=10)[0]) == OPTIMAL
        return list(solver.response_proto.solution)

    assert solution() == solution()


def test_assumptions_hold_and_have_a_core(by_rows):
    model, x, _ = plain_ward()
    model.add_assumptions([x[0][0][NIGHT], x[1][4][OFF]])
    solver = solver_with(num_workers=1, stop_after_first_solution=True)
    assert solver.solve(model) in (FEASIBLE, OPTIMAL)
    assert solver.boolean_value(x[0][0][NIGHT]) and solver.boolean_value(x[1][4][OFF])
    model.add_assumption(x[0][1][DAY])
    assert solver.solve(model) == INFEASIBLE
    core = set(solver.sufficient_assumptions_for_infeasibility())
    assert {x[0][0][NIGHT].index, x[0][1][DAY].index} <= core <= set(model.proto.assumptions)


def test_the_structure_and_the_log_use_the_models_names(by_rows, capfd):
    model, x, _ = plain_ward(days=8)
    model.add_bool_xor(row[0][OFF] for row in x).with_name("odd")
    solver, lines = solver_with(num_workers=1, log_search_progress=True, log_to_stdout=False, log_to_response=True), []
    solver.parameters.relative_gap_limit = 0.2
    solver.log_callback = lines.append
    solver.solve(model)
    text = str(solver.structure)
    assert "row 5: x_5_0_0 to x_5_7_0, 8 positions" in text and "links: 16 linear: cover_0_1 on" in text
    assert "relaxed: 1 bool_xor: odd on x_0_0_0" in text
    assert f"cpshift: {text}" in lines and text in solver.solve_log and not capfd.readouterr().out
    again = pickle.loads(pickle.dumps(solver))
    assert (str(again.structure), again.value(x[0][0][OFF])) == (text, solver.value(x[0][0][OFF]))


def test_what_it_cannot_speed_up_goes_to_cp_sat_with_a_reason():
    model = CpModel()
    starts = [model.new_int_var(0, 2, "") for _ in range(3)]
    model.add_all_different(starts)
    solver, counter = solver_with(num_workers=1, enumerate_all_solutions=True), cp_model.ObjectiveSolutionPrinter()
    assert (solver.solve(model, counter), counter.solution_count()) == (OPTIMAL, 6)
    assert "enumerate_all_solutions" in str(solver.structure)
    solver = solver_with()
    assert solver.solve(model) == OPTIMAL and solver.structure.rows == 0 and "sequences" in solver.structure.reason
    model.add_no_overlap(model.new_fixed_size_interval_var(start, 1, "") for start in starts)
    assert solver.solve(model) == OPTIMAL and "intervals" in solver.structure.reason
    assert solver_with(mip_max_bound=-1).solve(model) == MODEL_INVALID
    model.new_int_var(1, 0, "")
    assert solver.solve(model) == MODEL_INVALID


def test_a_solution_that_breaks_the_model_is_never_returned(by_rows, monkeypatch):
    monkeypatch.setattr(engine, "satisfies", lambda *_: False)
    solver = solver_with(num_workers=1, relative_gap_limit=0.5)
    with pytest.warns(UserWarning, match="breaks the model"):
        assert solver.solve(plain_ward()[0]) == cp_model.UNKNOWN


def test_cp_sat_goes_on_if_taking_the_model_apart_fails(by_rows, monkeypatch):
    monkeypatch.setattr(engine, "rows_of", lambda *_: 1 / 0)
    solver = solver_with(num_workers=1)
    with pytest.warns(UserWarning, match="ZeroDivisionError"):
        assert solver.solve(plain_ward(people=3, days=7)[0]) == OPTIMAL


def test_a_model_without_rows_loads_no_kernel():
    script = """
import sys
import cpshift
from ortools.sat.python import cp_model

model = cp_model.CpModel()
model.maximize(model.new_int_var(0, 5, "") + model.new_int_var(0, 2, ""))
solver = cpshift.CpSolver()
assert solver.solve(model) == cp_model.OPTIMAL and solver.objective_value == 7 and not solver.structure.rows
assert "numba" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)
