"""Wards in problem files, sheets and nurse files."""

import csv
import re

import pytest
from rule_cases import loaded
from ward_cases import ward

import cpshift
from cpshift import InputError
from cpshift.io.example import write_example
from cpshift.io.roster_json import to_dict
from cpshift.problem.joint import Need
from cpshift.problem.rules import Limit

NURSES = """SECTION_HORIZON
7
SECTION_SHIFTS
D,480,
N,600,D
SECTION_STAFF
A,D=7|N=1,2520,0,5,2,2,1
SECTION_DAYS_OFF
A,6
SECTION_SHIFT_ON_REQUESTS
A,0,N,3
SECTION_SHIFT_OFF_REQUESTS
SECTION_COVER
""" + "".join(f"{day},D,1,10,1\n{day},N,-0,10,1\n" for day in range(7))


FAULTS = {
    "cover[0].tag: day 0 needs at least 2, but only 1 has the tag 'senior': Ana": ward(
        'shift = "early"\ntag = "senior"\nmin = 2'
    ),
    "cover[0].tag: unknown tag 'senoir'; did you mean 'senior'?": ward('shift = "early"\ntag = "senoir"\nmin = 1'),
    "cover[0].shift: unknown shift type 'erly'; did you mean 'early'?": ward('shift = "erly"\nwant = 1'),
    "cover[0].want: has 2 numbers, but needs one for each of its 5 days": ward(
        'shift = "early"\ndays = "mon-fri"\nwant = [1, 2]'
    ),
    "cover[0]: it needs `want`, `min` or `max`": ward('shift = "early"'),
    "cover[0]: on day 0, min 2 is above max 1": ward('shift = "early"\nmin = 2\nmax = 1'),
    "cover[0].want: must be a whole number": ward('shift = "early"\nwant = 1.5'),
    "needs `period` under [horizon]": ward('from = "21:00"\nto = "22:00"\nmin = 1'),
    "cover[0].from: 21:30 is not on the grid": ward('from = "21:30"\nmin = 1', horizon='horizon.period = "1h"'),
    "but not both": ward('shift = "early"\nfrom = "21:00"\nmin = 1'),
    "contracts.all.runs: unknown shift type 'nights'": ward(contract="runs = { nights = { max = 2 } }"),
    "contracts.all.by_shift: unknown shift type 'late'": ward(contract="by_shift = { late = 2 }"),
    "contracts.all.rest_after.night: 46 needs a unit": ward(contract="rest_after = { night = 46 }"),
    "runs.work: `preferred` and `price` go together": ward(contract="runs.work.preferred = 3"),
    "staff[0].before: unknown shift type 'late'": ward(ana='before = ["late"]'),
    "staff[0].days_worked_before: follows from `before`": ward(ana='before = ["early"]\ndays_worked_before = 3'),
    "staff[0].leave[0].hours: is what each day counts as": ward(ana='leave = [{ days = "0-4", hours = "40h" }]'),
    "staff[0].requests[0].shift: unknown shift type": ward(ana='requests = [{ shift = "x", want = "off", price = 1 }]'),
    "pairs[0].staff: 'Anna' is not among the staff; did you mean 'Ana'?": ward(
        top='pairs = [{ staff = ["Anna", "Ben"], rule = "apart" }]'
    ),
    "'Ben' stands for several people; name one of them, as in 'Ben #1'": ward(
        top='pairs = [{ staff = ["Ana", "Ben"], rule = "apart" }]', ben="count = 2"
    ),
    "horizon.rotation: needs just one staff entry": ward(horizon="horizon.rotation = true"),
}


@pytest.mark.parametrize("message", FAULTS)
def test_a_fault_is_reported_with_its_place(message, tmp_path):
    with pytest.raises(InputError, match=r"problem\.toml, line \d+") as error:
        loaded(tmp_path, FAULTS[message])
    assert message in str(error.value)


def test_a_want_that_too_few_can_meet_draws_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="wants 2 on day 0, but only 1 has the tag"):
        loaded(tmp_path, ward('shift = "early"\ntag = "senior"\nwant = 2'))


def test_the_period_and_the_overhang_follow_from_the_shifts_and_the_covers(tmp_path):
    assert (loaded(tmp_path, ward()).period, loaded(tmp_path, ward()).overhang) == (60, True)
    assert loaded(tmp_path, ward().replace('"06:00", length = "8h"', '"06:45", length = "7h30m"')).period == 15
    assert not loaded(tmp_path, ward('from = "21:00"\nmin = 1', horizon='horizon.period = "1h"')).overhang


def test_a_pair_may_name_one_of_several(tmp_path):
    problem = loaded(tmp_path, ward(top='pairs = [{ staff = ["Ana", "Ben #2"], rule = "apart" }]', ben="count = 3"))
    assert [(staff.name, staff.count) for staff in problem.staff] == [
        (n, 1) for n in ("Ana", "Ben #1", "Ben #2", "Ben #3")
    ]


@pytest.mark.parametrize(
    "header",
    [
        "Mon,Tue,Wed,Thu,Fri,Sat,Sun", "0,1,2,3,4,5,6", "2,3,4,5,6,7,8", "Mon 2,Tue 3,Wed 4,Thu 5,Fri 6,Sat 7,Sun 8",
        ",".join(f"2026-03-0{day}" for day in range(2, 9)), ",".join(f"03/0{day}/2026" for day in range(2, 9)),
    ],
)  # fmt: skip
def test_cover_from_a_sheet_of_shifts_by_days(header, tmp_path):
    rows = f"Shift,Tag,Kind,Under,{header}\nEarly,,,7,1,2,1,1,1,,0\nnight,Senior,min,,1,,,,,,\n"
    (tmp_path / "cover.csv").write_text(rows)
    early, night = loaded(tmp_path, ward('file = "cover.csv"\nover = 3', horizon="horizon.start = 2026-03-02")).covers
    assert early.needs == tuple(
        Need(d, want=n, under=7, over=3) for d, n in zip([0, 1, 2, 3, 4, 6], [1, 2, 1, 1, 1, 0])
    )
    assert (night.name, night.needs) == ("night (senior)", (Need(0, Limit(1), under=10, over=3),))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("shift,mon-fri,weekend\nerly,1,2", "row 2: unknown shift type 'erly'"),
        ("shift,mon-fri,weekend\nearly,two,2", "row 2, column 'mon-fri': 'two' is not a number"),
        ("shift,0,1,2\nearly,1,2,3", "no column stands for day 3"),
        ("shift,Tue 1,Wed 2\nearly,1,2", "column 'tue 1': this column stands for Monday, day 0"),
    ],
)
def test_a_fault_in_a_cover_sheet_is_placed(rows, message, tmp_path):
    (tmp_path / "cover.csv").write_text(rows)
    with pytest.raises(InputError, match=re.escape(message)):
        loaded(tmp_path, ward('file = "cover.csv"'))


def test_sheets_give_what_entries_give(tmp_path):
    own = 'tags = ["senior", "key"]\nbefore = ["off", "night"]\ncarried = { nights = 2, hours = "7h30m" }\n'
    own += 'leave = [{ days = [1, 2, 4], hours = "7h30m" }]\n'
    own += 'requests = [{ days = "5-6", shift = ["early", "night"], want = "off", price = 2.5 }]'
    inline = loaded(tmp_path, ward(ben=own)).staff[1]
    header = "Name;Tags;Before;Carried nights;Carried hours;Leave;Leave hours"
    (tmp_path / "staff.csv").write_text(f"{header}\nBen;senior, key;Off, Night;2;7,5;4;7:30\n")
    (tmp_path / "leave.csv").write_text("name,first day,last day,hours\nben,1,2,7.5\n")
    (tmp_path / "wishes.csv").write_text('name,days,shift,want,price\nBen,5-6,"early, night",Off,2.5\n')
    text = ward(top='leave = "leave.csv"\nrequests = "wishes.csv"').replace('name = "Ben"', 'file = "staff.csv"')
    read = loaded(tmp_path, text).staff[1]
    for field in ("tags", "before", "last_shift_end", "carried", "leave", "shift_requests"):
        assert getattr(read, field) == getattr(inline, field) and getattr(read, field)
    (tmp_path / "leave.csv").write_text("name,days,hours\nBenn,1,8\n")
    with pytest.raises(InputError, match="row 2, column 'name': 'Benn' is not among the staff; did you mean 'Ben'"):
        loaded(tmp_path, text)


def test_a_shop_s_column_called_leave_stays_unread(tmp_path):
    (tmp_path / "staff.csv").write_text("name,leave\nAna,25\n")
    text = 'horizon = { days = 1, period = "12h" }\nactivities.till.demand = [[1, 0]]\nshifts.day.length = "12h"\n'
    with pytest.warns(UserWarning, match="columns are ignored"):
        assert loaded(tmp_path, text + 'staff = [{ file = "staff.csv" }]').staff[0].leave == ()


@pytest.mark.filterwarnings("error")
def test_the_example_ward_has_a_legal_roster(tmp_path):
    problem = cpshift.load(write_example(tmp_path / "ward.xlsx", ward=True)[0])
    assert (
        problem.pairs and any(staff.leave for staff in problem.staff) and any(s.shift_requests for s in problem.staff)
    )
    assert cpshift.solve(problem, method="dp", workers=1, iterations=2).objective is not None


def test_a_nurse_file_is_read_and_solved(tmp_path):
    """Five days at most, of which one may be the night asked for; but no day may follow it, and a run lasts two."""
    roster = cpshift.solve(loaded(tmp_path, NURSES), workers=1)
    assert (roster.status, roster.objective) == ("optimal", 23)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("N,600,D", "N,600,E", "line 5: unknown shift 'E'"),
        ("A,6\n", "A,7\n", "line 9: the day must be a whole number from 0 to the limit of 6"),
        ("A,0,N,3", "B,0,N,3", "line 11: unknown employee 'B'"),
        ("2520,0,5", "2520,5", "line 7: a row of SECTION_STAFF must hold"),
        ("6,N,-0,10,1\n", "", "SECTION_COVER has no row for 'N' on day 6"),
    ],
)
def test_a_damaged_nurse_file(old, new, message, tmp_path):
    with pytest.raises(InputError, match=re.escape(message)):
        loaded(tmp_path, NURSES.replace(old, new))


def test_a_public_nurse_file_is_proved(shared, nurse_referee):
    roster = cpshift.solve(path := shared / "data/nurses/Instance3.txt", workers=1)
    assert (roster.status, nurse_referee.judge(path, to_dict(roster))) == ("optimal", 1001)


def test_every_ask_is_proved(shared, ward_referee):
    with open(shared / "cases/asks/reference.csv") as file:
        asks = {shared / "cases/asks" / row["file"]: float(row["optimum"]) for row in csv.DictReader(file)}
    for path in asks:
        roster = cpshift.solve(path, workers=1)
        assert (roster.status, ward_referee.judge(path, to_dict(roster))) == ("optimal", pytest.approx(asks[path])), (
            path
        )
