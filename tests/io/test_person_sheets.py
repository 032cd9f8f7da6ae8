"""Leave, requests, availability and cover, from lists and grids."""

import re

import pandas as pd
import pytest
from grid_cases import small_ward, with_sheet

from cpshift import InputError

pytestmark = pytest.mark.filterwarnings("error")

HEADER = "Name,2026-06-01,2026-06-02,2026-06-03\n"
SPELL = "Name,Start Date,End Date,Days,Hours\nAna,2026-06-01,2026-06-02,2,"


@pytest.mark.parametrize(
    ("text", "keys", "minutes"),
    [
        ("name,first day,last day\nAna,0,1", {}, 0),
        ("Employee,Leave start,Leave end\nAna,1 Jun,2 Jun", {"hours": "6h"}, 360),
        (SPELL + "8", {}, 480),
        (SPELL + "16", {"columns": {"total_hours": "Hours"}}, 480),
        ("Name,Date,Days\nAna,2026-06-01,2", {}, 0),
        ('name,days\nAna,"Monday, June 1, 2026, June 2, 2026"', {}, 0),
        ('name,dates\nAna,"June 1, 2026 - June 2, 2026"', {}, 0),
        ("name,dates\nAna,1-2 June", {}, 0),
        ("Wer,Von,Bis\nAna,1.6.2026,2.6.2026", {"columns": {"name": "Wer", "first": "Von", "last": "Bis"}}, 0),
        (HEADER + "Ana,x,sick,off", {}, 0),
        (HEADER + "Ana,7.5,7:30,0", {}, 450),
    ],
)
def test_two_days_of_leave(text, keys, minutes, tmp_path):
    assert with_sheet(tmp_path, "leave", text, keys).staff[0].leave == ((0, minutes), (1, minutes))


def test_dates_in_words_in_a_staff_sheet(tmp_path):
    text = 'name,leave,unavailable\nAna,"June 2, 2026","June 3, 2026 08:00-12:00"'
    (ana,) = with_sheet(tmp_path, "staff", text).staff
    assert (ana.leave, ana.unavailable) == (((1, 0),), ((3360, 3600),))


def test_a_tag_is_the_same_in_any_letter_case(tmp_path):
    staff = with_sheet(tmp_path, "staff", "name,tags\nAna,senior\nBen,SENIOR").staff
    assert [one.tags for one in staff] == [{"senior"}, {"senior"}]


def test_leave_from_a_data_frame_of_days():
    frame = pd.DataFrame([[0, 1, 0]], index=["Ben"], columns=pd.date_range("2026-06-01", periods=3))
    assert small_ward(leave=frame).staff[1].leave == ((1, 0),)


def test_a_grid_of_wishes(tmp_path):
    ana, ben = with_sheet(tmp_path, "requests", HEADER + "Ana,E/L,not N,off\nBen,7-15,-,0", {"price": 3}).staff
    assert [(wish.day, sorted(wish.types), wish.work, wish.price) for wish in ana.shift_requests] == [
        (0, ["early", "late"], True, 3),
        (1, ["night"], False, 3),
        (2, ["early", "late", "night"], False, 3),
    ]
    assert [(wish.start, wish.end, wish.price) for wish in ben.requests] == [(420, 900, -3)]
    assert not ben.shift_requests


def test_ticks_wish_for_what_the_problem_says(tmp_path):
    ana, _ = with_sheet(tmp_path, "requests", HEADER + "Ana,0,1,0", {"want": "off", "price": 10}).staff
    assert [(wish.day, wish.work) for wish in ana.shift_requests] == [(1, False)]


@pytest.mark.parametrize(
    ("text", "hours_away"),
    [
        (HEADER + "Ana,9-17,any,off", [(0, 9), (17, 24), (48, 72)]),
        (HEADER + "Ana,E,,N", [(0, 7), (15, 24), (24, 48), (48, 70)]),
        (HEADER + "Ana,off,,AL", [(0, 24), (48, 72)]),
        (HEADER + "Ana,✓,x,✓", [(24, 48)]),
        (HEADER + "Ana,unavailable 9-12,,", [(9, 12)]),
        ("Name,Mon Start,Mon End\nAna,9:00,17:00", [(0, 9), (17, 24)]),
        ("Name,Day,Start,End\nAna,Mon,9a,12p\nAna,Mon-Tue,14:00,24:00", [(0, 9), (12, 14), (24, 38), (48, 72)]),
        ("Name,Start,End\nAna,2026-06-01 22:00,2026-06-02 06:00", [(0, 22), (30, 48), (48, 72)]),
        ("Name,Date,Available\nAna,2026-06-02,no", [(24, 48)]),
        ("Name,Date,Unavailable from,Unavailable to\nAna,2026-06-01,9:00,12:00", [(9, 12)]),
        ("Name,Day,Shift\nAna,Mon,E", [(0, 7), (15, 24), (24, 48), (48, 72)]),
    ],
)
def test_availability(text, hours_away, tmp_path):
    ana, ben = with_sheet(tmp_path, "availability", text).staff
    assert [(start / 60, end / 60) for start, end in ana.unavailable] == hours_away
    assert not ben.unavailable


def test_windows_in_a_staff_sheet_need_one_line(tmp_path):
    text = "Name,Day,From,To\nAna,Mon-Tue,00:00,24:00\nAna,Wed,00:00,12:00"
    with pytest.raises(InputError, match=re.escape('the line: availability = { file = "sheet.csv" }')):
        with_sheet(tmp_path, "staff", text)
    (ana,) = with_sheet(tmp_path, "staff", text, availability="sheet.csv").staff
    assert ana.unavailable == ((3600, 4320),)


@pytest.mark.parametrize(
    "text",
    [
        "Shift,Mon,Tues,Weds\nearly,1,2,3",
        "Day,E\nMon,1\nTue,2\nWed,3\nTotal,6",
        "Shift,M,T,W,T,F,S,S\nEarly 7-15,1,2,3,4,5,6,7\nTotal,1,2,3,4,5,6,7",
        "From,To,Mon,Tue,Wed\n07:00,15:00,1,2,3",
        "Shift,Mon,Tue,Wed\n7-15,1,2,3",
    ],
)
def test_cover(text, tmp_path):
    (cover,) = with_sheet(tmp_path, "cover", text, horizon={"days": 3, "period": "30m"}).covers
    assert [need.want for need in cover.needs] == [1, 2, 3]
    assert cover.name in ("early", "07:00-15:00")


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        ("leave", SPELL + "16", "row 2: 16h could be for each day or for all of them"),
        ("leave", "Name,From,To,Days\nAna,1 Jun,2 Jun,5", "it counts 5 days, but from 2026-06-01 to 2026-06-02"),
        ("leave", "Name,Von,Bis,Days\nAna,1 Jun,2 Jun,2", "column 'von': the numbers under 'days' could be days or"),
        ("leave", HEADER + "Ana,L,,", "row 2, column '2026-06-01': 'L' could mean late or leave"),
        ("leave", HEADER + "Ana,V,,", 'codes = { leave = ["V"] }'),
        ("leave", HEADER + "Ben,,,\nAnna,1,0,0", "row 3, column 'name': 'Anna' is not among the staff"),
        ("leave", "Name,1 Jul,2 Jul\nAna,AL,", "no column stands for a day of the horizon"),
        ("requests", HEADER + "Ana,1,0,1", 'requests = { file = "sheet.csv", want = "off", price = 10 }'),
        ("requests", HEADER + "Ana,E,,", 'requests = { file = "sheet.csv", price = 10 }'),
        ("availability", HEADER + "Ana,x,,", "'x' could mean unavailable or available"),
        ("availability", HEADER + "Ana,N,,", "'N' could mean night or unavailable"),
        ("availability", HEADER + "Ana,1,,0", "column '2026-06-02': an empty cell could mean available or unavailable"),
        ("cover", "Shift,Mon,Tue,Wensday\nearly,1,1,1", "column 'wensday': unknown column; did you mean 'wednesday'?"),
        ("cover", "Shift,01-Jul,02-Jul,03-Jul\nearly,1,1,1", "the days run from 01-Jul to 03-Jul"),
        ("cover", "early,1,2,3\nnight,1,1,1", "no header has a column 'shift'"),
    ],
)
def test_a_doubt_is_placed(key, text, message, tmp_path):
    with pytest.raises(InputError, match=re.escape(message)):
        with_sheet(tmp_path, key, text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,days\nAna,2026-06-02\nAna,2025-06-02", "left out, as rows outside the horizon: 3"),
        (HEADER + "Ana,E,AL,", "'E' is a shift and no leave"),
        ("Name,Team,2 Jun\nAna,A,AL", "sheet.csv: 'team'"),
        ("Name,Date,Days\nAna,2026-06-02,0.5", "leave takes whole days"),
    ],
)
def test_what_is_left_out_is_named(text, message, tmp_path):
    with pytest.warns(UserWarning, match=re.escape(message)):
        assert with_sheet(tmp_path, "leave", text).staff[0].leave == ((1, 0),)
