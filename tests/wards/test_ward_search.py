"""Wards under every method, in replanning, in explanations and as rotations."""

import random
from dataclasses import replace

import pytest
from random_wards import all_rosters, random_ward, toml
from rule_cases import loaded
from rule_cases import problem as one_day
from ward_cases import ward

import cpshift
from cpshift import Segment, Shift
from cpshift.compiler.instance import Instance
from cpshift.search.bounds.counting import counting_bound

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
BOTH = 'shift = "early"\ndays = {}\nmin = 2'
ROTATION = """
horizon = {{ days = 7, rotation = true }}
shifts.day = {{ start = {start}, length = "8h" }}
shifts.night = {{ start = "22:00", length = "8h" }}
cover = [{{ shift = "day", min = 2, want = 2 }}, {{ shift = "night", min = 1, max = 1 }}]
staff = [{{ name = "Crew", count = {count} }}]
[contracts.all]
min_rest = "11h"
runs = {{ work = {{ min = 2, max = 4 }}, off = {{ min = 2 }} }}
{more}
"""


def rotation(tmp_path, count, more="", start='"06:00"'):
    return loaded(tmp_path, ROTATION.format(count=count, more=more, start=start))


@pytest.mark.parametrize("method", ["dp", "cp"])
@pytest.mark.parametrize("seed", range(6))
def test_each_method_finds_the_optimum_of_a_small_ward(method, seed, tmp_path):
    problem = loaded(tmp_path, toml(random_ward(seed, 4, 2, rotation=seed % 3 == 0, flexible=seed % 2, chance=0.2)))
    best = cpshift.solve(problem, method="exact", workers=1)
    found = cpshift.solve(problem, method=method, workers=1, iterations=3 if method == "dp" else 60)
    assert best.status in ("optimal", "infeasible") and found.objective == best.objective


@pytest.mark.parametrize("seed", range(60))
def test_a_legal_roster_stays_legal_without_the_shifts_of_an_absence(seed, tmp_path):
    rng = random.Random(seed)
    problem = loaded(tmp_path, toml(random_ward(seed, 7, 2, rotation=seed % 3 == 0) | {"pairs": []}))
    problem = replace(problem, covers=problem.covers[:2])
    earlier = cpshift.solve(problem, method="dp", workers=1, iterations=0)
    if earlier.shifts:
        absent = [(shift.employee, shift.day) for shift in rng.choices(earlier.shifts, k=2)]
        roster = cpshift.replan(problem, earlier, absent=absent, pin=range(7), workers=1, iterations=1)
        assert set(roster.shifts) == {shift for shift in earlier.shifts if (shift.employee, shift.day) not in absent}
        assert roster.objective is not None and cpshift.check(problem, roster).legal


@pytest.mark.parametrize("method", ["dp", "exact"])
def test_another_type_at_the_same_times_is_a_change(method, tmp_path):
    twin = 'shifts.twin = { start = "06:00", length = "8h" }'
    problem = loaded(tmp_path, ward('shift = "twin"\ndays = "0-1"\nwant = 1', top=twin))
    shifts = tuple(Shift("Ana", day, 360, (Segment("work", 480),), "early") for day in (0, 1))
    earlier, options = cpshift.Roster("feasible", 20, None, shifts), {"method": method, "workers": 1, "iterations": 8}
    assert cpshift.replan(problem, earlier, change_cost=11, **options).shifts == shifts
    roster = cpshift.replan(problem, earlier, change_cost=9, pin=["Ben", ("Ana", 0)], **options)
    assert ([shift.type for shift in roster.shifts], roster.changes) == (["early", "twin"], 1)
    (unclear,) = cpshift.check(problem, [replace(shifts[0], type=None)]).violations
    assert unclear.message == "could be 'early' or 'twin'; give the shift its type"


@pytest.mark.parametrize(
    ("parts", "rules"),
    [
        (
            {"cover": 'shift = "early"\ntag = "senior"\nmin = 1', "ana": "leave = [{ days = 3 }]"},
            ["Ana: leave on day 3", "the cover of early (senior) on day 3: at least 1"],
        ),
        (
            {"cover": BOTH.format(0), "top": 'pairs = [{ staff = ["Ana", "Ben"], rule = "apart" }]'},
            ["the cover of early on day 0: at least 2", "Ana works apart from Ben"],
        ),
        (
            {"cover": 'shift = "night"\ndays = "0-2"\nmin = 2', "contract": "runs.night.max = 2"},
            ["contract 'all': runs of 'night' at most 2", "the cover of night on days 0-2: at least 2"],
        ),
        (
            {"cover": BOTH.format(1), "contract": 'rest_after.night = "46h"', "ben": 'before = ["night"]'},
            ["Ben: the days before, with rest_after 'night' 46h", "the cover of early on day 1: at least 2"],
        ),
    ],
)  # fmt: skip
def test_a_conflict_is_named_in_the_planner_s_words(parts, rules, tmp_path):
    problem = loaded(tmp_path, ward(**parts))
    assert list(cpshift.explain(problem).conflict[:2]) == rules
    roster = cpshift.solve(problem, workers=1)
    assert roster.status == "infeasible" and all(rule in roster.message for rule in rules)


def test_covers_that_ask_for_more_shifts_than_the_hours_allow_are_counted_at_once(tmp_path):
    problem = loaded(tmp_path, ward('shift = "early"\nmin = 1', contract='hours.max = "24h"\nweekends.max = 1'))
    roster = cpshift.solve(problem, iterations=0)
    assert roster.message.splitlines()[:3] == [
        "the covers need 7 shifts, but their people can work at most 6:",
        "  - contract 'all': hours at most 24h",
        "  - the cover of early on days 0-6: at least 1",
    ]


def test_a_short_cover_has_its_reason(tmp_path):
    problem = loaded(tmp_path, ward('shift = "early"\ndays = 0\nwant = 2', ben="leave = [{ days = 0 }]"))
    (shortage,) = cpshift.explain(problem, [Shift("Ana", 0, 360, (Segment("work", 480),), "early")]).shortages
    assert shortage[:6] == ("early", 0, 360, 840, 1, "nobody available")


@pytest.mark.parametrize(
    ("more", "start"),
    [("", '"06:00"'), ("days.max = 4", '"06:00"'), ("days.max = 4", '{ min = "06:00", max = "07:00" }')],
)
def test_a_rotation_gets_the_fewest_people(more, start, tmp_path):
    """21 shifts a week. Runs of four with two days off allow 4.67 each, so five people; at four each it takes six."""
    problem, size = rotation(tmp_path, '"any"', more, start), 6 if more else 5
    roster = cpshift.solve(problem, workers=1)
    assert (roster.status, max(shift.employee for shift in roster.shifts)) == ("optimal", f"Crew #{size}")
    assert cpshift.check(problem, roster).legal and cpshift.check(rotation(tmp_path, size, more, start), roster).legal
    assert cpshift.solve(rotation(tmp_path, size - 1, more, start), workers=1).status == "infeasible"


def test_no_crew_can_work_a_rotation_whose_rules_conflict(tmp_path):
    banned = 'banned_successions = [["night", "off"], ["night", "night"]]'
    roster = cpshift.solve(rotation(tmp_path, '"any"', banned), workers=1)
    assert roster.status == "infeasible" and "banned_successions" in roster.message


def test_a_rotation_s_rules_hold_from_each_member_to_the_next(tmp_path):
    text = 'horizon = { days = 2, rotation = true }\nshifts.day = { start = "06:00", length = "8h" }\n'
    text += 'cover = [{ shift = "day", want = 1 }]\nstaff = [{ name = "C", count = 3 }]\ncontracts.all.runs.work = 3'
    problem = loaded(tmp_path, text)
    legal = [roster for roster in all_rosters(problem) if roster and cpshift.check(problem, roster).legal]
    positions = [{2 * (int(shift.employee[-1]) - 1) + shift.day for shift in roster} for roster in legal]
    assert sorted(map(sorted, positions)) == sorted(sorted((first + k) % 6 for k in range(3)) for first in range(6))


@pytest.mark.parametrize("carried", ["{ days = 3 }", '{ hours = "24h" }'])
def test_somebody_optional_who_carries_more_than_a_maximum_lifts_no_bound(carried, tmp_path):
    limits = 'days = { max = 1 }\nhours = { max = "8h" }'
    spare = f'[[staff]]\nname = "Ben"\noptional = true\ncarried = {carried}'
    roster = cpshift.solve(own := loaded(tmp_path, one_day(contract=limits, more=spare)), workers=1)
    assert roster.objective == roster.bound == counting_bound(Instance(own)) == 0
