import threading
from collections import Counter

import numpy as np
import pytest
from cp_contexts import started
from random_problems import random_problem
from rule_cases import activity, loaded, problem

import cpshift
from cpshift.compiler.plan import copied, differing, put, shifts
from cpshift.lns.best import Search
from cpshift.lns.loop import Turn
from cpshift.models.cpsat import solve_subproblem
from cpshift.models.subproblem import Effort
from cpshift.search.bounds.implicit import relax
from cpshift.search.cp import whole
from cpshift.search.cp.catalogue import neighbourhoods
from cpshift.search.cp.refill import Refill
from cpshift.search.design import sketching

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
REPEATABLE = {"workers": 1, "time_limit": 60}
WEEK = problem(days=3, contract="days = { max = 2 }", more='[[staff]]\nname = "Ben"')
DESIGN = """
[horizon]
days = 2
period = "1h"
cyclic = true
[costs]
under = 10
over = 2
distinct_shift = 15
[activities.desk]
demand = [{ from = "08:00", to = "12:00", count = 2 }, { from = "13:00", to = "16:00", count = 2 }]
[shifts.day]
start = { min = "06:00", max = "10:00" }
length = { min = "6h", max = "9h" }
%s
[contracts.duty]
[[staff]]
name = "worker"
count = "any"
"""
LUNCH = 'breaks = [{ name = "lunch", length = "1h", after = { min = "2h" } }]'


def earners(roster):
    return {earnings.name for earnings in roster.neighbourhoods}


@pytest.mark.parametrize("seeds", [range(10), range(10, 20)])
def test_every_neighbourhood_changes_the_plan_and_keeps_it_legal(seeds, tmp_path):
    changes = Counter()
    for seed in seeds:
        context, first = started(loaded(tmp_path, random_problem(seed, days=1 + seed % 3)), seed)
        for neighbourhood in neighbourhoods(context, "cp", 1) if first.bound < np.inf else ():
            search, rng = Search(60), np.random.default_rng(seed)
            search.offer(first.best, first.score)
            for _ in range(2):
                neighbourhood.move(Turn(search, 0, rng, neighbourhood.sizes[0] + 1, True))
            changes[neighbourhood.name] += differing(search.best, first.best).any()
            report = cpshift.check(context.instance.problem, shifts(context.instance, search.best))
            assert report.legal == (search.score.violation == 0)
            assert not report.legal or report.objective == pytest.approx(search.score.cost)
    assert len(changes) >= 6 and all(changes.values()), changes


@pytest.mark.parametrize("seed", range(12))
def test_filtered_arcs_prove_the_optimum_of_the_whole_model(seed, tmp_path, monkeypatch):
    monkeypatch.setattr(whole, "_FIRST_ARCS", 20)
    context, search = started(loaded(tmp_path, random_problem(seed, days=1 + seed % 2, staff=1)), seed)
    best = solve_subproblem(whole.whole(context.instance, context.ties), Effort(30)).bound
    context.relaxation = relax(context.instance, 30)
    exact, *_ = neighbourhoods(context, "exact", 1)
    while not search.is_over:
        exact.move(Turn(search, 0, np.random.default_rng(seed), 1, True))
        assert search.bound <= best + 1e-6
    assert search.bound == pytest.approx(best)
    assert best == np.inf or search.score == pytest.approx((0, best))


def test_cp_uses_no_dp_and_repeats_exactly(tmp_path):
    tours = loaded(tmp_path, random_problem(3, days=4))
    first, second = (cpshift.solve(tours, method="cp", iterations=12, seed=4, **REPEATABLE) for _ in range(2))
    assert first.shifts == second.shifts
    assert earners(first) and earners(first).isdisjoint({"dp", "whole model"})


def test_the_tabu_search_alone_covers_a_week(tmp_path):
    context, search = started(loaded(tmp_path, WEEK))
    (tabu,) = (one for one in neighbourhoods(context, "cp", 1) if one.name == "tabu")
    rng = np.random.default_rng(0)
    for _ in range(30):
        tabu.move(Turn(search, 0, rng, 2, True))
    assert search.score == (0, 0)


def test_the_design_search_finds_the_one_shift_with_its_break(tmp_path, monkeypatch):
    monkeypatch.setattr(sketching, "suits_sketches", lambda _: False)
    roster = cpshift.solve(loaded(tmp_path, DESIGN % LUNCH), method="cp", iterations=100, **REPEATABLE)
    assert roster.objective == 15
    assert earners(roster) == {"shift design", "breaks"}


def test_shift_design_without_breaks_is_proved(tmp_path):
    roster = cpshift.solve(loaded(tmp_path, DESIGN % ""), iterations=20, **REPEATABLE)
    assert (roster.status, roster.objective) == ("optimal", 15 + 2 * 2 * 2)


@pytest.mark.parametrize("more", ["", activity("post", "12:00-13:00")])
def test_cp_places_breaks_and_tasks_in_given_shifts(more, tmp_path):
    design = loaded(tmp_path, DESIGN % LUNCH + more)
    bare = (cpshift.Segment("desk", 480),)
    given = tuple(cpshift.Shift(f"worker #{k}", day, 480, bare) for k in (1, 2) for day in (0, 1))
    roster = cpshift.place_breaks(
        design, cpshift.Roster("feasible", None, None, given), method="cp", iterations=30, **REPEATABLE
    )
    assert [(s.employee, s.begins, s.length) for s in roster.shifts] == [
        (s.employee, s.begins, s.length) for s in given
    ]
    assert roster.objective == (15 + 2 * 10 if more else 15)


def test_replanning_keeps_pins_and_changes_little(tmp_path):
    week = loaded(tmp_path, WEEK)
    earlier = cpshift.solve(week, method="cp", iterations=30, **REPEATABLE)
    absent = next(s for s in earlier.shifts if sum(other.employee == s.employee for other in earlier.shifts) == 2)
    pinned = next(s for s in earlier.shifts if s.employee != absent.employee)
    roster = cpshift.replan(
        week, earlier, absent=[(absent.employee, absent.day)], pin=[(pinned.employee, pinned.day)], change_cost=1,
        method="cp", iterations=30, **REPEATABLE,
    )  # fmt: skip
    assert (roster.objective, roster.changes) == (0, 2)
    assert pinned in roster.shifts


def test_a_move_from_a_stale_plan_is_merged_into_the_best(tmp_path):
    context, search = started(loaded(tmp_path, WEEK))
    base = copied(search.best)
    base.length[:] = 0
    theirs, mine = copied(base), copied(base)
    put(theirs, 0, 0, 9, 0, [0] * 4)
    put(mine, 1, 1, 9, 0, [0] * 4)
    search.best, search.score = theirs, context.score(theirs)
    Refill(context).offer(Turn(search, 0, np.random.default_rng(0), 1, True), base, mine)
    assert search.score == (0, 40)


@pytest.mark.parametrize(
    "text", [WEEK, problem(staff='count = "any"'), problem(days=2, contract="days = 1", staff='count = "any"')]
)
def test_a_plugged_in_neighbourhood_frees_what_it_names(text, tmp_path):
    context, search = started(loaded(tmp_path, text))

    def everything(problem, present, rng):
        return [
            *present,
            *(
                (staff.member(k), d)
                for staff in problem.staff
                for k in range(staff.count or 2)
                for d in range(problem.days)
            ),
        ]

    (own,) = neighbourhoods(context, "dp", 1, [everything])
    own.move(Turn(search, 0, np.random.default_rng(0), 1, True))
    assert (own.name, search.score) == ("everything", (0, 0))


@pytest.mark.parametrize(
    ("chooser", "message"),
    [
        (3, "functions"),
        (lambda *_: None, "must return"),
        (lambda *_: [("Ana", 9)], "no shift"),
        (lambda *_: [("Al", 0)], "'Al'"),
    ],
)
def test_a_wrong_neighbourhood_is_refused(chooser, message, tmp_path):
    context, search = started(loaded(tmp_path, WEEK))
    with pytest.raises(cpshift.InputError, match=message):
        neighbourhoods(context, "dp", 1, [chooser])[0].move(Turn(search, 0, np.random.default_rng(0), 1, True))


def test_a_stopped_search_starts_no_tours(tmp_path):
    (stop := threading.Event()).set()
    roster = cpshift.solve(loaded(tmp_path, problem(days=3, contract="days = 2")), method="cp", stop=stop)
    assert roster.status == "unknown"


def test_local_neighbourhoods_take_over_from_a_whole_model_that_is_too_large(tmp_path, monkeypatch):
    monkeypatch.setattr(whole, "_MOST_ARCS_ALONE", 10)
    context, search = started(loaded(tmp_path, WEEK))
    exact, *local = neighbourhoods(context, "exact", 1)
    assert not any(one.ready() for one in local)
    exact.move(Turn(search, 0, np.random.default_rng(0), 1, True))
    assert local and all(one.ready() for one in local) and not exact.ready()
    assert search.bound == -np.inf
