import pytest
from rule_cases import CASES, activity, loaded, problem, shifts

import cpshift
from cpshift.compiler.instance import Instance
from cpshift.why.quick import UnusableShiftWarning, quick_conflict
from cpshift.why.reasons import explain

EIGHT = 'length = "8h"'
LATE_LUNCH = """length = { min = "4h", max = "5h" }
start = "09:00"
work = { max = "4h" }
breaks = [{ name = "lunch", length = "1h", at = { min = "13:00" } }]"""

# For each: the problem, the rules that must be named, those that must not, and whether counting finds it.
CONFLICTS = {
    "hours": (
        problem(days=7, shift=EIGHT, contract='days = { max = 3 }\nhours = { min = "40h" }\nmin_rest = "11h"'),
        ["Ana", "hours at least 40h", "days at most 3", "8h"], ["min_rest"], True,
    ),
    "no multiple of the shift": (
        problem(days=7, shift=EIGHT, contract='hours = { min = "34h", max = "38h" }\nmax_consecutive_days = 6'),
        ["at least 34h", "at most 38h"], ["consecutive"], True,
    ),
    "history": (
        problem(days=3, contract="max_consecutive_days = 3", staff="work_days = [0, 1]\ndays_worked_before = 2"),
        ["max_consecutive_days 3", "work_days", "days_worked_before 2"], [], True,
    ),
    "rest on fixed days": (
        problem(days=2, shift=EIGHT + '\nstart = "09:00"', contract='min_rest = "17h"', staff="work_days = [0, 1]"),
        ["min_rest 17h", "work_days"], [], True,
    ),
    "rest over a week": (
        problem(days=7, shift=EIGHT, contract='min_rest = "30h"\ndays = { min = 6 }\nhours = { max = "60h" }'),
        ["min_rest 30h", "days at least 6"], ["60h"], False,
    ),
    "breaks": (
        problem(shift=LATE_LUNCH, contract="days = 1"),
        ["'day'", "4h to 5h", "'lunch' starts at 13:00 or later"], ["work between"], True,
    ),
    "nobody skilled": (
        problem(staff='skills = ["till"]', more=activity("desk", "10:00-11:00") + "at_least = 1"),
        ["'desk'", "10:00", "nobody"], ["'till'"], True,
    ),
    "a floor for too many days": (
        problem(days=3, till="at_least = 1", contract='days = { max = 2 }\nmin_rest = "11h"'),
        ["days at most 2", "day 0", "day 1", "day 2", "Ana"], ["min_rest"], False,
    ),
    "budget": (
        problem(costs="budget = 30", till="at_least = 1", contract="wage = 10\nmax_consecutive_days = 1"),
        ["budget", "at_least 1", "wage 10"], ["consecutive"], False,
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", CONFLICTS)
def test_a_conflict_names_the_rules_at_fault_and_no_others(name, tmp_path):
    text, named, innocent, counted = CONFLICTS[name]
    infeasible = loaded(tmp_path, text)
    found = explain(infeasible)
    assert found.status == "infeasible"
    assert [rule for rule in named if rule not in found.text] == [], found.text
    assert [rule for rule in innocent if rule in found.text] == [], found.text
    assert all(rule in found.text for rule in found.conflict)
    assert quick_conflict(Instance(infeasible)) == (found.text if counted else None)


@pytest.mark.parametrize("name", CASES)
def test_a_problem_with_a_roster_has_no_conflict(name, tmp_path):
    found = explain(loaded(tmp_path, CASES[name].text))
    assert (found.status, found.conflict) == ("feasible", ())


def test_an_unusable_type_beside_a_usable_one_is_a_warning(tmp_path):
    instance = Instance(loaded(tmp_path, problem(more=f"[shifts.long]\n{LATE_LUNCH}")))
    with pytest.warns(UnusableShiftWarning, match="'long', which lasts 4h to 5h.*'lunch'"):
        assert quick_conflict(instance) is None


def test_without_any_usable_type_the_input_is_wrong(tmp_path):
    shift = """length = "8h"\nwork = { max = "2h" }\n[shifts.day.free_breaks]\nname = "rest"\nlength = "1h"
total = [{ from = "6h", time = "1h" }]\nfirst_after = "1h"\n"""
    with pytest.raises(cpshift.InputError, match=r"'day', which lasts 8h.*total of 1h.*at most 2h") as raised:
        quick_conflict(Instance(loaded(tmp_path, problem(shift=shift, staff='count = "any"'))))
    assert "first_after" not in str(raised.value)


def test_without_time_nothing_is_claimed(tmp_path):
    assert explain(loaded(tmp_path, CONFLICTS["budget"][0]), time_limit=0).status == "unknown"


def test_a_given_shift_in_which_no_break_fits_is_named(tmp_path):
    lunch = 'length = { min = "3h", max = "8h" }\nbreaks = [{ name = "lunch", length = "1h", after = { min = "3h" } }]'
    given = cpshift.Roster("feasible", None, None, tuple(shifts("Ana 0 09:00 till:4")))
    roster = cpshift.place_breaks(loaded(tmp_path, problem(shift=lunch)), given)
    assert roster.status == "infeasible"
    assert all(part in roster.message for part in ("Ana", "4h from day 0 09:00", "'lunch' starts after at least 3h"))
