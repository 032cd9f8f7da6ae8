from dataclasses import replace

import pytest
from cli_cases import QUICK, cli, full_cover, kiosk, shift, times
from minizinc_runs import require_minizinc

import cpshift
from cpshift import InputError, Roster
from cpshift.io import roster_json
from cpshift.problem.replan import tie, usual_change_cost

OPTIONS = {"workers": 1, "iterations": 2, "method": "dp"}
SPARE = {"staff": ("Ana", "Ben", "Cy", "Dee")}
POOL = '[[staff]]\nname = "temp"\ncontract = "any"\ncount = "any"\n'


def changed(before, after):
    return {(who, day) for who, day, *_ in set(times(before)) ^ set(times(after))}


def test_a_sick_day_moves_one_other_person_and_the_file_remembers_it(tmp_path):
    path, old, new = kiosk(tmp_path, **SPARE), tmp_path / "old.json", tmp_path / "new.json"
    roster_json.write(full_cover(), old)
    done = cli("solve", path, "--from", old, "--absent", "Ben:tue", *QUICK, "-o", new)
    roster = roster_json.read(new)
    assert changed(full_cover(), roster) == {("Ben", 1), ("Dee", 1)}
    assert (done.status, roster.objective, roster.changes, roster.absent) == (0, 0, 2, (("Ben", 1),))
    assert "6 shifts, 2 changed" in done.out

    assert cli("solve", path, "--from", new, "--absent", "Cy:2", *QUICK, "-o", new).status == 0
    assert roster_json.read(new).absent == (("Ben", 1), ("Cy", 2))
    assert changed(roster, roster_json.read(new)) in [{("Cy", 2), (who, 2)} for who in ("Ben", "Dee")]


@pytest.mark.parametrize(
    ("options", "cost", "others"),
    [
        ({}, 0, 1),
        ({"change_cost": 41}, 40, 0),  # more than the four hours that a stand-in saves
        ({"pin": ["Dee"], "change_cost": 30}, 40, 0),
        ({"pin": [1]}, 40, 0),
        ({"pin": [0, 2, ("Dee", 0)]}, 0, 1),
    ],
)
def test_pins_and_the_price_decide_who_else_moves(tmp_path, options, cost, others):
    problem = cpshift.load(kiosk(tmp_path, **SPARE))
    roster = cpshift.replan(problem, full_cover(), absent=[("Ben", 1)], **options, **OPTIONS)
    assert (roster.objective, roster.changes) == (cost, 1 + others)
    assert cpshift.check(problem, roster).objective == cost


def test_the_absent_are_not_held_to_their_fixed_days(tmp_path):
    problem = cpshift.load(kiosk(tmp_path, more="work_days = [1, 2]"))
    roster = cpshift.replan(problem, full_cover(), absent=["Cy"], **OPTIONS)
    assert "Cy" not in {s.employee for s in roster.shifts}
    assert cpshift.check(problem, roster).legal
    assert not cpshift.check(problem, replace(roster, absent=())).legal


def test_staff_of_any_count_gain_a_new_member_but_not_on_a_pinned_day(tmp_path):
    problem = cpshift.load(kiosk(tmp_path, staff=(), more=POOL))
    before = full_cover("temp #1", "temp #2", "temp #7")
    after = cpshift.replan(problem, before, absent=["temp #2"], pin=[0], **OPTIONS)
    assert changed(before, after) == {("temp #2", 0), ("temp #2", 1), ("temp #8", 1)}
    assert cpshift.check(problem, after).objective == after.objective == 40


def test_a_counted_staff_entry_becomes_individuals(tmp_path):
    problem = cpshift.load(kiosk(tmp_path, staff=["crew"], more="count = 3"))
    tied, excused = tie(problem, full_cover("crew #1", "crew #2", "crew #3"), absent=[("crew #2", 0)], pin=[0])
    assert [(staff.name, staff.count) for staff in tied.staff] == [("crew #1", 1), ("crew #2", 1), ("crew #3", 1)]
    assert (excused, tied.earlier.pinned) == ((("crew #2", 0),), {("crew #1", 0), ("crew #3", 0)})


def test_a_few_huge_prices_do_not_freeze_the_roster(tmp_path):
    problem = cpshift.load(kiosk(tmp_path))
    problem.activities[0].under[9] = 1e6
    assert usual_change_cost(problem) == 10


def test_the_shifts_of_someone_who_left_are_dropped_with_a_warning(tmp_path):
    problem = cpshift.load(kiosk(tmp_path))
    with pytest.warns(UserWarning, match="'Gus', not among the staff"):
        roster = cpshift.replan(problem, full_cover(c="Gus"), **OPTIONS)
    assert times(roster) == times(full_cover())


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--absent", "Anna:1"], "'Anna' is not among the staff; did you mean 'Ana'?"),
        (["--absent", "Ana:3"], "--absent: day 3 is outside the horizon"),
        (["--pin-days", "0,sat"], "--pin-days: sat is outside the horizon"),
        (["--pin", "Ana:someday"], "--pin: 'someday' is not a day"),
        (["--change-cost", "-1"], "0 or more"),
    ],
)
def test_bad_flags(tmp_path, flags, message):
    roster_json.write(full_cover(), tmp_path / "old.json")
    done = cli("solve", kiosk(tmp_path), "--from", tmp_path / "old.json", *flags)
    assert done.status == 2
    assert message in done.err


@pytest.mark.parametrize(
    ("shifts", "options", "message"),
    [
        ([shift("Ana", 3, 9)], {}, "on day 3; the days are 0 to 2"),
        ([shift("Ana", 0, 9), shift("Ana", 0, 14)], {}, "2 shifts of Ana on day 0"),
        ([shift("Gus", 0, 9)], {}, "'Gus', not among the staff"),
        ([], {"pin": "Ana"}, "pin takes a list"),
        ([], {"absent": [("Ana", "mon")]}, "not a name, a day or a"),
    ],
)
def test_bad_arguments(tmp_path, shifts, options, message):
    with pytest.raises(InputError, match=message):
        cpshift.replan(cpshift.load(kiosk(tmp_path)), Roster("feasible", None, None, tuple(shifts)), **options)


@pytest.mark.parametrize("flags", [["--method", "dp"], ["--method", "cp"], ["--backend", "minizinc"]], ids=" ".join)
def test_breaks_go_where_two_shifts_overlap_and_no_shift_moves(tmp_path, flags):
    if "minizinc" in flags:
        require_minizinc()
    given = (shift("temp #1", 0, 9, ("till", 5)), shift("temp #2", 0, 12, ("till", 5)))
    roster_json.write(Roster("feasible", None, None, given), tmp_path / "shifts.json")
    path = kiosk(tmp_path, days=1, staff=(), more=POOL)
    done = cli("breaks", path, tmp_path / "shifts.json", *flags, "--time-limit", 30, "-o", tmp_path / "r.json")
    roster = roster_json.read(tmp_path / "r.json")
    assert (done.status, roster.objective) == (0, 0)
    assert times(roster) == [
        ("temp #1", 0, 540, (("till", 180), ("tea", 60), ("till", 60))),
        ("temp #2", 0, 720, (("till", 60), ("tea", 60), ("till", 180))),
    ]


def test_a_shift_that_no_breaks_can_make_legal_is_named(tmp_path):
    roster_json.write(Roster("feasible", None, None, (shift("Ana", 0, 9, ("till", 3)),)), tmp_path / "shifts.json")
    done = cli("breaks", kiosk(tmp_path), tmp_path / "shifts.json", *QUICK)
    assert done.status in (1, 2)
    assert "Ana" in done.err
