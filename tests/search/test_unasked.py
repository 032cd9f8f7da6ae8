"""Among rosters of equal cost, the search returns one without the shifts that nothing asks for."""

import random

import pytest
from random_wards import all_rosters, toml
from rule_cases import problem

import cpshift
from cpshift.compiler.earlier import ties
from cpshift.compiler.instance import Instance
from cpshift.models.cpsat import solve_subproblem
from cpshift.models.subproblem import Effort
from cpshift.models.whole import whole


def ward(days, count, contract, cover, **person):
    data = {
        "horizon": {"days": days},
        "shifts": {"early": {"start": "06:00", "length": "8h"}},
        "cover": [{"shift": "early"} | cover],
        "contracts": {"all": contract},
        "staff": [{"name": "Crew", "count": count} | person],
    }
    return cpshift.parse(toml(data))


@pytest.mark.parametrize("seed", range(3))
def test_the_shifts_are_as_few_as_brute_force_finds(seed):
    rng = random.Random(seed)
    rules = [{"days": {"min": 1}}, {"runs": {"work": {"min": 2}}}, {"runs": {"off": {"max": 2}}}, {"days": {"max": 3}}]
    contract = {key: value for rule in rng.sample(rules, 2) for key, value in rule.items()}
    wish = {"days": rng.randrange(4), "shift": "early", "want": rng.choice(["work", "off"]), "price": 2}
    problem = ward(4, 2, contract, {"min": [rng.randint(0, 1) for _ in range(4)]}, requests=[wish])
    judged = [(cpshift.check(problem, roster), len(roster)) for roster in all_rosters(problem)]
    best = min((report.objective, shifts) for report, shifts in judged if report.legal)
    roster = cpshift.solve(problem, workers=1, seed=seed)
    assert (roster.objective, len(roster.shifts)) == best


@pytest.mark.parametrize("method", ["mix", "dp", "cp", "exact"])
def test_a_shift_that_a_quota_needs_moves_to_where_it_frees_another(method):
    roster = cpshift.solve(ward(7, 6, {"days": {"min": 1}}, {"min": 1}), workers=1, method=method)
    assert (roster.status, roster.bound, len(roster.shifts)) == ("optimal", 0, 7)


def test_a_rotation_has_just_the_shifts_of_its_cover():
    text = """
        horizon = { days = 7, rotation = true }
        shifts.late = { start = "14:00", length = "8h" }
        cover = [{ shift = "late", days = "mon-fri", min = 2 }]
        staff = [{ name = "Crew", count = 5 }]
    """
    assert len(cpshift.solve(cpshift.parse(text), workers=1).shifts) == 10


def test_free_surplus_on_a_demand_curve_is_dropped():
    text = problem("mon-tue 09:00-13:00", days=5, till="over = 0", staff="count = 4")
    roster = cpshift.solve(cpshift.parse(text), workers=1)
    assert (roster.objective, len(roster.shifts)) == (0, 2)


def test_a_price_on_shifts_keeps_one_that_meets_a_need_and_breaks_even():
    text = problem("09:00-11:00", till="under = 1", shift='length = "4h"\nstart = "09:00"')
    priced = Instance(cpshift.parse(text)).with_shift_price(1e-3)
    model = whole(priced, ties(priced))
    assert model.plan_of(solve_subproblem(model, Effort(5, repeatable=True))).length.tolist() == [[4]]


def test_replanning_keeps_an_unasked_shift_unless_changes_are_free():
    problem = ward(2, 1, {}, {"min": [1, 0]})
    earlier = cpshift.solve(ward(2, 1, {}, {"min": 1}), workers=1)
    assert len(cpshift.replan(problem, earlier, workers=1).shifts) == 2
    assert len(cpshift.replan(problem, earlier, change_cost=0, workers=1).shifts) == 1
