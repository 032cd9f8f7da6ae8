"""Windows, weeks and leave hold across the horizon's ends: from the days before, and all the way round a cycle."""

import math
import os
import random

import numpy as np
import pytest
from random_wards import all_rosters, day_choices, random_ward, roster_of, toml, with_windows
from rule_cases import loaded

import cpshift
from cpshift import Roster, Segment, Shift
from cpshift.compiler.earlier import ties
from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import shifts
from cpshift.io.roster_json import to_dict
from cpshift.models.cpsat import solve_subproblem
from cpshift.models.opening import openings
from cpshift.models.subproblem import Effort, subproblem
from cpshift.models.whole import whole
from cpshift.search.dp.engine import Engine, Walker
from cpshift.search.dp.state import Regime

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SEEDS = int(os.environ.get("WARD_SEEDS", "1"))  # times as many, for a longer hunt
TINY = [
    {"days": 5, "people": 1},
    {"days": 2, "people": 2, "rotation": True},
    {"days": 3, "people": 1, "flexible": True},
    {"days": 4, "people": 1, "rotation": True},
    {"days": 3, "people": 1, "rotation": True, "flexible": True},
]
LARGER = [
    {"days": 7, "people": 3, "rotation": True},
    {"days": 9, "people": 2, "flexible": True},
    {"days": 7, "people": 2, "rotation": True, "flexible": True},
]


def random_problem(seed, sizes):
    data = with_windows(random_ward(seed, **sizes[seed % len(sizes)], chance=0.08), seed)
    if "rotation" not in data["horizon"] and seed % 5 < 2:
        data["horizon"] |= {"cyclic": True, "wrap_rules": True, "start": f"2026-03-0{seed % 7 + 1}"}
    return cpshift.parse(toml(data))


def earlies(who, days):
    return [Shift(who, day, 360, (Segment("work", 480),), "early") for day in days]


def days_worked(roster):
    return sorted(shift.day for shift in roster.shifts)


def alone(contract, days=7, start="2026-06-01", horizon="", person="", wanted='"all"', early='length = "8h"'):
    """One entry of staff, who would best work the early shift on each wanted day."""
    return f"""
        horizon = {{ days = {days}, start = {start} {horizon} }}
        shifts.early = {{ start = "06:00", {early} }}
        cover = [{{ shift = "early", days = {wanted}, want = 1, under = 10 }}]
        contracts.all = {{ {contract} }}
        staff = [{{ name = "Ana" {person} }}]
    """


@pytest.mark.parametrize("seed", range(16 * SEEDS))
def test_the_checker_agrees_with_the_referee(seed, tmp_path, ward_referee):
    rng = random.Random(seed)
    problem = loaded(tmp_path, toml(with_windows(random_ward(seed, 1 + seed % 16, 1, pay=seed % 2, chance=0), seed)))
    for _ in range(20):
        choices = day_choices(problem) + [None] * rng.randint(1, 8)
        roster = roster_of(problem, rng.choices(choices, k=problem.days))
        report = cpshift.check(problem, roster)
        stated = to_dict(Roster("feasible", report.objective, None, tuple(roster)))
        if report.legal:
            ward_referee.judge(tmp_path / "problem.toml", stated)
        else:
            with pytest.raises(ward_referee.Illegal, match=r"^(?!claims)"):
                ward_referee.judge(tmp_path / "problem.toml", stated)


@pytest.mark.parametrize("seed", range(8 * SEEDS))
def test_cost_and_status_are_those_of_brute_force(seed):
    problem = random_problem(seed, TINY)
    reports = (cpshift.check(problem, roster) for roster in all_rosters(problem))
    best = min((report.objective for report in reports if report.legal), default=math.inf)
    instance = Instance(problem)
    answer = solve_subproblem(whole(instance, ties(instance)), Effort(5, repeatable=True))
    assert answer.proved and answer.bound == pytest.approx(best)
    assert cpshift.explain(problem).status == ("infeasible" if best == math.inf else "feasible")
    roster = cpshift.solve(problem, workers=1, time_limit=20)
    assert roster.status == ("infeasible" if best == math.inf else "optimal")
    assert roster.objective == (None if best == math.inf else pytest.approx(best, rel=1e-4))


@pytest.mark.parametrize("seed", range(3 * SEEDS))
def test_walks_and_subproblems_keep_the_windows(seed):
    problem = random_problem(seed, LARGER)
    instance = Instance(problem)
    model = whole(instance, ties(instance))
    plan = model.plan_of(solve_subproblem(model, Effort(5, repeatable=True, tolerance=1)))
    if plan is None:
        assert cpshift.explain(problem).status == "infeasible"
        return
    engine = Engine(instance, ties(instance))
    walker = Walker(engine, plan, seed)
    rng = np.random.default_rng(seed)
    for _ in range(3):
        walker.sweep(Regime(0.1, 20.0, 0.1, near=0.3, jump=0.5, whole=0.2), 1e5)
        parts = openings(instance, ties(instance), walker.plan, rng.random(plan.length.shape) < 0.15)
        part = subproblem(instance, ties(instance), walker.plan, parts, elastic=True)
        for found in walker.plan, part.plan_of(solve_subproblem(part, Effort(5, repeatable=True))):
            report = cpshift.check(problem, shifts(instance, found))
            assert {violation.rule for violation in report.violations} <= {"cover", "pairs"}
            assert report.objective == pytest.approx(engine.score(found).cost)


@pytest.mark.parametrize("seed", range(30))
def test_a_window_in_a_cycle_counts_as_in_the_cycle_written_out(seed):
    rng = random.Random(seed)
    crew = rng.randint(1, 3)
    size = rng.choice([2, 4, 7, 8, 14, 23])
    first_weekday = rng.randrange(7)
    measure = rng.choice(["days", "weekends"])
    horizon = ", rotation = true" if crew > 1 else ", cyclic = true, wrap_rules = true"
    cycle = [rng.random() < 0.4 for _ in range(7 * crew)]
    word = cycle * 6

    def total(days):
        if measure == "days":
            return sum(word[day] for day in days)
        return sum(word[day] or word[day + 1] for day in days if (day + first_weekday) % 7 == 5)

    busiest = max(total(range(first, first + size)) for first in range(len(cycle)))
    names = [f"Ana #{k + 1}" for k in range(crew)] if crew > 1 else ["Ana"]
    roster = [shift for day, works in enumerate(cycle) if works for shift in earlies(names[day // 7], [day % 7])]
    for most in range(max(busiest - 1, 0), busiest + 1):
        rule = f"rolling = [{{ window = {size}, {measure}.max = {most} }}]"
        text = alone(rule, start=f"2026-06-0{1 + first_weekday}", horizon=horizon, person=f", count = {crew}")
        assert cpshift.check(cpshift.parse(text), roster).legal == (most == busiest)


def test_a_week_that_the_horizon_cuts_goes_on_with_the_next_member():
    text = alone("per_week.days.max = 3", start="2026-06-03", horizon=", rotation = true", person=", count = 2")
    monday_to_thursday = earlies("Ana #1", [5, 6]) + earlies("Ana #2", [0, 1])
    assert not cpshift.check(cpshift.parse(text), monday_to_thursday).legal
    assert cpshift.check(cpshift.parse(text), monday_to_thursday[1:]).legal


def test_the_fewest_members_keep_a_window_of_several_weeks():
    text = alone("rolling = [{ window = 21, weekends.max = 1 }]", horizon=", rotation = true", person=', count = "any"')
    roster = cpshift.solve(cpshift.parse(text.replace('"all", want = 1', '"sat-sun", min = 1')), workers=1)
    assert roster.status == "optimal" and {shift.employee for shift in roster.shifts} == {"Ana #3"}


@pytest.mark.parametrize(("window", "wanted"), [(14, [5, 6, 19, 20]), (21, [5, 6, 26, 27])])
def test_one_weekend_in_so_many_may_be_worked(window, wanted):
    text = alone(f"rolling = [{{ window = {window}, weekends.max = 1 }}]", days=28, wanted=wanted)
    assert days_worked(cpshift.solve(cpshift.parse(text), workers=1)) == wanted


THREE_IN_FIVE = "rolling = [{ window = 5, days.max = 3 }]"


@pytest.mark.parametrize(
    ("contract", "start", "past", "wanted", "worked"),
    [
        (THREE_IN_FIVE, "2026-06-01", 'before = ["early", "early", "early"]', "[0, 1, 2]", [2]),
        (THREE_IN_FIVE, "2026-06-01", "days_worked_before = 3", "[0, 1, 2]", [2]),
        (THREE_IN_FIVE, "2026-06-01", "days_worked_before = 9", "[0, 1, 2]", [2]),
        ('per_week.hours.max = "20h"', "2026-06-05", 'before = ["early", "early"]', "[0, 3]", [3]),
        ("rolling = [{ window = 14, weekends.max = 1 }]", "2026-06-07", 'before = ["early"]', "[0, 6, 13]", [0, 13]),
    ],
)
def test_the_days_before_count(contract, start, past, wanted, worked):
    problem = cpshift.parse(alone(contract, days=14, start=start, person=f", {past}", wanted=wanted))
    assert days_worked(cpshift.solve(problem, workers=1)) == worked


@pytest.mark.parametrize(("hours", "worked"), [(6, [0]), (7, [])])
def test_an_earlier_roster_counts_with_the_hours_that_it_has(hours, worked):
    text = alone('rolling = [{ window = 3, hours.max = "10h" }]', wanted=0, early='length = { min = "4h", max = "9h" }')
    earlier = Roster("feasible", 0, None, (Shift("Ana", 5, 360, (Segment("work", 60 * hours),), "early"),), days=7)
    assert days_worked(cpshift.solve(cpshift.parse(text, after=earlier), workers=1)) == worked


def test_leave_after_a_full_window_is_no_fault_but_leaves_no_room():
    person = ', days_worked_before = 3, leave = [{ days = 0, hours = "8h" }]'
    problem = cpshift.parse(alone(THREE_IN_FIVE, person=person, wanted="[1, 2, 3]"))
    assert days_worked(cpshift.solve(problem, workers=1)) == [3]


def test_a_window_too_long_for_a_circulation_still_holds(monkeypatch):
    monkeypatch.setattr("cpshift.compiler.lap._MOST_WORK", 200)
    rule = 'rolling = [{ window = 6, hours.max = "16h" }]'
    text = alone(rule, days=2, horizon=", rotation = true", person=', count = "any"')
    roster = cpshift.solve(cpshift.parse(text.replace("want = 1", "min = 1")), workers=1)
    assert (max(shift.employee for shift in roster.shifts), len(roster.shifts)) == ("Ana #3", 2)


def test_a_conflict_and_a_fault_name_the_days_before():
    problem = cpshift.parse(alone(THREE_IN_FIVE, person=", days_worked_before = 3, work_days = [0]"))
    assert "Ana: 3 on the days before, with days in the 5 days to day" in cpshift.explain(problem).text
    fault = cpshift.check(problem, earlies("Ana", [0])).violations[0]
    assert fault.message == "days in the 5 days to day 1: 4, with 3 before day 0, but must be at most 3"


def test_an_absence_waives_the_minimum_of_a_window_that_goes_round():
    text = alone("rolling = [{ window = 2, days.min = 1 }]", days=2, horizon=", rotation = true", person=", count = 2")
    problem = cpshift.parse(text)
    earlier = Roster("feasible", None, None, (*earlies("Ana #1", [0]), *earlies("Ana #2", [0])))
    roster = cpshift.replan(problem, earlier, pin=["Ana #1"], absent=["Ana #2"], workers=1)
    assert list(roster.shifts) == earlies("Ana #1", [0]) and cpshift.check(problem, roster).legal


@pytest.mark.parametrize("member", [1, 2])
def test_a_window_counts_the_next_members_leave(member):
    data = {
        "horizon": {"days": 3, "rotation": True},
        "shifts": {"early": {"start": "06:00", "length": "8h"}},
        "cover": [{"shift": "early", "days": 2, "want": 2}],
        "contracts": {"all": {"rolling": [{"window": 2, "days": {"max": 1}}]}},
        "staff": [{"name": "Crew", "count": 2}],
        "leave": [{"name": f"Crew #{member}", "days": 0, "hours": 8}],
    }
    roster = cpshift.solve(cpshift.parse(data), workers=1)
    assert [(shift.employee, shift.day) for shift in roster.shifts] == [(f"Crew #{member}", 2)]
