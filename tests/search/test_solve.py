import importlib
import threading
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
from rule_cases import loaded, problem
from sample_files import multiday, retail

import cpshift
from cpshift.io.roster_json import to_dict

INSTANCES = Path(__file__).parents[2] / "instances"


@pytest.mark.parametrize(("name", "method"), [("shop.toml", "dp"), ("week.toml", "mix"), ("call_centre.toml", "dp")])
def test_one_worker_and_an_iteration_limit_repeat_exactly(name, method):
    options = {"workers": 1, "iterations": 4, "method": method, "time_limit": 600}
    first, again, other = (cpshift.solve(INSTANCES / name, seed=seed, **options) for seed in (7, 7, 8))
    assert (first.shifts, first.objective, first.bound) == (again.shifts, again.objective, again.bound)
    assert first.shifts != other.shifts


@pytest.mark.parametrize(
    "name",
    ["data/retail/shoe_1_1", "data/multiday/1_7_10_1.txt", "cases/bank_day.toml", "cases/personal_20_2.toml"],
)
def test_proves_the_published_optimum(name, shared, referee):
    roster = cpshift.solve(shared / name, method="dp", workers=1, iterations=200, time_limit=600)
    known = {"shoe_1_1": 172.667, "1_7_10_1": 383, "bank_day": 132, "personal_20_2": 0}[Path(name).stem]
    assert roster.status == "optimal"
    assert referee.judge(shared / name, to_dict(roster)) == pytest.approx(known, abs=1e-3)


@pytest.mark.parametrize("name", ["cases/tour_15_3.toml", "cases/design_1.toml", "data/shift_design/set1_9.toml"])
def test_the_referee_passes_what_two_workers_find(name, shared, referee):
    roster = cpshift.solve(shared / name, workers=2, iterations=4, time_limit=600, method="dp")
    assert referee.judge(shared / name, to_dict(roster)) == pytest.approx(roster.objective)


def test_stop_returns_the_best_so_far_and_progress_is_monotone():
    stop, seen = threading.Event(), []

    def watch(point):
        seen.append(point)
        if sum(p.objective is not None for p in seen) == 3:
            stop.set()

    roster = cpshift.solve(INSTANCES / "call_centre.toml", time_limit=600, on_progress=watch, stop=stop)
    costs = [point.objective for point in seen if point.objective is not None]
    assert costs == sorted(costs, reverse=True)
    assert roster.objective == pytest.approx(costs[-1])


def test_a_loose_tolerance_stops_early_but_claims_no_optimum():
    roster = cpshift.solve(INSTANCES / "call_centre.toml", time_limit=600, tolerance=1)
    assert roster.status == "feasible"
    assert roster.gap > 0.01


def test_the_lp_bound_and_prices_of_a_retail_day(tmp_path):
    (tmp_path / "day").write_text(retail())
    day = cpshift.load(tmp_path / "day")
    relaxed, graph = cpshift.relax(day), cpshift.shift_grammar(day).unroll(96)
    roster = cpshift.solve(day, workers=1, iterations=5, time_limit=600)
    assert relaxed.bound == pytest.approx(32 * (2 * 2.5 + 3))  # the demand at its rates
    assert relaxed.bound <= roster.objective
    assert graph.cheapest(relaxed.prices).cost <= 1e-4


def test_missed_floor_is_unknown_and_says_where(tmp_path):
    """Two people cannot work round the clock, though either can be there at any one time."""
    (tmp_path / "days").write_text(multiday(2, ["1,0,2400", "2,0,2400"], cover="1,1"))
    roster = cpshift.solve(tmp_path / "days", method="dp", workers=1, iterations=1)
    assert (roster.status, roster.objective, roster.shifts) == ("unknown", None, ())
    assert "below its least cover" in roster.message


def test_no_time_at_all(tmp_path):
    roster = cpshift.solve(loaded(tmp_path, problem(contract="days = 1")), time_limit=0)
    assert roster.status == "unknown"


@pytest.mark.parametrize(
    "options",
    [{"method": "mixx"}, {"backend": "x"}, {"time_limit": -1}, {"time_limit": float("nan")}, {"workers": 0},
     {"iterations": 1.5}, {"seed": None}, {"tolerance": "1"}],
)  # fmt: skip
def test_bad_arguments_are_named(options):
    with pytest.raises(cpshift.InputError, match=f"^{next(iter(options))} must be"):
        cpshift.solve(INSTANCES / "shop.toml", **options)


def test_given_shifts_bound_the_cost_of_distinct_shifts(tmp_path):
    text = problem("09:00-17:00", costs="distinct_shift = 7", staff='count = "any"')
    given = [cpshift.Shift(f"Ana #{k}", 0, hour * 60, (cpshift.Segment("till", 240),)) for k, hour in ((1, 9), (2, 13))]
    earlier = cpshift.Roster("feasible", None, None, tuple(given))
    roster = cpshift.place_breaks(loaded(tmp_path, text), earlier, method="dp", workers=1, iterations=1)
    assert (roster.status, roster.objective, roster.bound) == ("optimal", 14, 14)


def test_a_week_with_shared_starts_is_proved_by_whole_tours(shared):
    roster = cpshift.solve(shared / "cases/bank_week.toml", method="dp", workers=1, iterations=200, time_limit=600)
    assert (roster.status, roster.objective) == ("optimal", 404)
    assert cpshift.relax(cpshift.load(shared / "cases/bank_week.toml")).bound < 390


def test_a_start_that_outlasts_the_time_limit_still_leaves_a_roster(tmp_path, monkeypatch):
    solving = importlib.import_module("cpshift.search.solve")
    given = loaded(tmp_path, problem("09:00-13:00"))
    best = cpshift.solve(given, workers=1)
    late = SimpleNamespace(monotonic=iter([time.monotonic() - 100, time.monotonic()]).__next__)
    monkeypatch.setattr(solving, "time", late)
    monkeypatch.setattr(solving, "LEAST_SECONDS", 30)
    assert cpshift.solve(given, workers=1, time_limit=60).objective == best.objective == 0
