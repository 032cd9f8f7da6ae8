"""Dates over several columns, days and hours in headers, availability, and the columns that are left over."""

import random
import warnings
from datetime import datetime, time

import pytest
from rule_cases import loaded
from sample_files import merged, workbook
from sheet_cases import demand_of, staff_of

from cpshift.cli import main
from cpshift.errors import InputError

pytestmark = pytest.mark.filterwarnings("error")

JUNE = "start = 2026-06-01"


@pytest.mark.parametrize(
    ("header", "first", "second", "horizon"),
    [
        ("Month,Day", "June,1", "JUN,2", JUNE),
        ("Month,Day", "6,1", ",2", JUNE),
        ("Month,Date", "06,1st", "6.0,2nd", JUNE),
        ("Day of month,Month", "1,Jun-26", "2,2026-06", ""),
        ("Month,Day", "2026-06-01,7", "June 2026,8", ""),
        ("Year,Month,Day", "2026,6,30", ",7,1", ""),
        ("Month,Day", "Dec,31", "Jan,1", "start = 2026-12-31"),
        ("Month,Day", "2,28", "2,29", "start = 2028-02-28"),
    ],
)
def test_a_date_over_several_columns(header, first, second, horizon, tmp_path):
    data = f"{header},time,count\n{first},8:00,1\n{second},8:00,2"
    assert demand_of(tmp_path, data, horizon=horizon) == {8: 1, 32: 2}


def test_other_months_and_years_are_left_out(tmp_path):
    data = "Jahr,Monat,Tag,hour,count\n25,6,1,8,9\n26,5,1,8,9\n26,6,1,8,1"
    columns = 'columns = { year = "Jahr", month = "Monat", day = "Tag" }'
    assert demand_of(tmp_path, data, columns, days=1, horizon=JUNE) == {8: 1}
    assert demand_of(tmp_path, "month,day,hour,count\n2,29,8,9\n6,1,8,1", days=1, horizon=JUNE) == {8: 1}


@pytest.mark.parametrize("rows", ["Juni,0,8:00,1\nJuni,1,8:00,2", "Juni,Mon,8:00,1\nJuni,Tue,8:00,2"])
def test_a_month_beside_other_kinds_of_day_is_ignored(rows, tmp_path):
    with pytest.warns(UserWarning, match="ignored .*'month'"):
        assert demand_of(tmp_path, f"month,day,time,count\n{rows}") == {8: 1, 32: 2}


@pytest.mark.parametrize(
    "data",
    [
        "```\nMon 0-2,Mon 23h-1h,Tue 9-10\n1,2,3\n```",
        "Forecast\nactivity;MONDAY 00:00–02:00;mon_23_1;Tue (9am to 10am)\ntill;1;2;3",
        "2026-06-01 0-2,1 Jun 2026 23-25,2.6.2026 9-10\n1,2,3",
        "slot,count\nMon 0-2,1\nMon 23:00-01:00,2\nTue 9-10,3",
        "day,0-1,1-2,9-10,23-24\nmon,1,1,0,2\ntue,2,0,3,0",
        "Mon,,,Tue,\n0-1,1-2,23-24,0-1,9-10\n1,1,2,2,3",
        merged([["task", "Mon", None, "Tue"], [None, "0-2", "23-1", "9-10"], ["till", 1, 2, 3]], "A1:A2", "B1:C1"),
    ],
    ids=range(7),
)
def test_days_and_hours(data, tmp_path):
    assert demand_of(tmp_path, data, days=3, horizon=JUNE, keys='gaps = "zero"') == {0: 1, 1: 1, 23: 2, 24: 2, 33: 3}


def test_dates_and_times_across(tmp_path):
    header = [datetime(2026, 6, 1, hour) for hour in range(4)]
    assert demand_of(tmp_path, workbook(Sheet=[header, [1, 2, 3, 4]]), days=1) == {0: 1, 1: 2, 2: 3, 3: 4}


def test_dates_with_hours_show_their_order(tmp_path):
    assert demand_of(tmp_path, "12/06/2026 8-9,13/06/2026 8-9\n1,2", horizon="start = 2026-06-12") == {8: 1, 32: 2}


def test_a_zone_is_no_range(tmp_path):
    assert demand_of(tmp_path, "time,count\n2026-06-01 08:00:00-05:00,1", days=1) == {8: 1}


@pytest.mark.parametrize(
    ("data", "rules", "message"),
    [
        ("month,day,hour,count\n6,1,8,1", {}, "row 2: the month has no year"),
        ("month,day,hour,count\n6,31,8,1", {"horizon": JUNE}, "row 2: month 6 has no day 31"),
        ("month,day,hour,count\nJuni,1,8,1", {"horizon": JUNE}, "column 'month': 'Juni' is not a month"),
        ("month,day,hour,count\n6,1,8,1", {"horizon": JUNE, "days": 400}, "could be 2026-06-01 or 2027-06-01"),
        ("Mon 0-9,Mon 9-5\n1,1", {}, "row 1, column 'mon 9-5': 9 to 5 is ambiguous"),
        ("Mon 0-1,Mon 1-5pm\n1,1", {}, "1 to 5pm is ambiguous"),
        ("date,Mon 0-6\n2026-06-08,1", {}, "row 2: the day is given twice"),
    ],
)
def test_unclear_demand(data, rules, message, tmp_path):
    with pytest.raises(InputError, match=message):
        demand_of(tmp_path, data, **rules)


def free_hours(staff, days):
    return {
        hour for hour in range(24 * days) if not any(a < hour * 60 + 60 and hour * 60 < b for a, b in staff.unavailable)
    }


EDGES = ["Start", "End"] * 2
AVAILABLE = {
    "clock": "name,Mon Start,Mon End,Tue Start,Tue End\nAna,09:00,17:00,,",
    "other words": "name;MONDAY_FROM;Monday to;in (Tue);Tue. out\nAna;9 AM;5 PM;off;-",
    "hours": "name,MonStart,MonEnd,TueStart,TueEnd\nAna,9,17.0,N/A,N/A",
    "two windows": "name,Mon Start,Mon End,Mon Start 2,Mon End 2,Tue Start,Tue End\nAna,9,12,12,17,,",
    "ticks": "name,Mon 0-9,Mon 9-17,Tue 9-17\nAna,,x,no",
    "two rows": ",Mon,,Tue,\nname,Start,End,Start,End\nAna,9:00,17:00,,",
    "merged": merged(
        [["name", "Mon", None, "Tue"], [None, *EDGES], ["Ana", time(9), time(17), "off"]],
        *("A1:A2", "B1:C1", "D1:E1", "D3:E3"),
    ),
}


@pytest.mark.parametrize("name", AVAILABLE)
def test_availability(name, tmp_path):
    (staff,) = staff_of(tmp_path, AVAILABLE[name], days=3)
    assert free_hours(staff, 3) == {*range(9, 17), *range(48, 72)}


def test_any_week_of_availability_from_any_weekday(tmp_path):
    rng, names = random.Random(0), ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
    for first in range(7):
        week = [(rng.randrange(24), rng.choice([0, 4, 9, 20])) for _ in names]
        cells = (f"{start}:00,{(start + n) % 24}:00" if n else "," for start, n in week)
        data = f"name,{','.join(f'{day} start,{day} end' for day in names)}\nAna,{','.join(cells)}"
        (staff,) = staff_of(tmp_path, data, days=9, horizon=f"start = 2026-06-0{first + 1}")
        hours = {
            24 * day + start + k for day in range(-1, 9) for start, n in [week[(first + day) % 7]] for k in range(n)
        }
        assert free_hours(staff, 9) == hours & set(range(9 * 24))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (
            "name,Mon Strat,Mon End\nAna,9,17",
            "column 'mon end': no column has this day's start; did you mean 'mon strat'",
        ),
        ("name,Mon Start,Mon From,Mon End\nAna,9,9,17", "two columns have this day's start"),
        ("name,Mon Start,Mon End\nAna,9:00,", "row 2, column 'mon start': a day needs both"),
        ("name,Mon Start,Mon End\nAna,9,5", "9 to 5 is ambiguous"),
        ("name,Mon Start,Mon End\nAna,0.75,1", "0.75 to 1 is ambiguous"),
        ("name,Mon Start,Mon End\nAna,0:00,0:00", "0:00 to 0:00 is ambiguous"),
        ("name,Mon Start,Mon End\nAna,9:00,#N/A", "column 'mon end': #N/A is a spreadsheet's error"),
    ],
)
def test_unclear_availability(data, message, tmp_path):
    with pytest.raises(InputError, match=message):
        staff_of(tmp_path, data)


def test_a_week_without_hours_draws_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="row 2: no hours are given"):
        (staff,) = staff_of(tmp_path, "name,Mon-Sun Start,Mon-Sun End\nAna,,")
    assert not free_hours(staff, 2)


TWO_SHEETS = """
horizon = { days = 1, period = "1h" }
activities.till.demand = { file = "need.csv", columns = { count = "a" }, where = { shop = "N" } }
activities.floor.demand = { file = "need.csv", columns = { count = "b" } }
shifts.day.length = "1h"
staff = [{ file = "staff.csv", ignore = ["Age"] }]
"""


def test_one_warning_lists_what_no_reader_took(tmp_path, capsys):
    (tmp_path / "need.csv").write_text("shop,time,a,b,Note,Empty\nN,8:00,1,1,rush,")
    (tmp_path / "staff.csv").write_text("name,age,Contracts type,Phone,\nAna,30,full,5,x")
    with pytest.warns(UserWarning) as caught:
        loaded(tmp_path, TWO_SHEETS)
    (message,) = (str(warning.message) for warning in caught)
    assert "need.csv: 'Note'; in" in message
    assert "staff.csv: 'Contracts type' (did you mean 'contract'?), 'Phone', column 5, which has no header;" in message

    (tmp_path / "r.json").write_text('{"shifts": []}')
    with warnings.catch_warnings(action="default"), pytest.raises(SystemExit):
        main(["check", str(tmp_path / "problem.toml"), str(tmp_path / "r.json")])
    assert f"warning: {message}" in capsys.readouterr().err


def test_an_ignored_column_is_not_read(tmp_path):
    assert demand_of(tmp_path, "month,day,hour,count\n6,1,8,1", 'ignore = ["Month"], gaps = "zero"') == {32: 1}


@pytest.mark.parametrize(
    "text",
    [
        "date,time,count\n2026-05-20,soon,1\n2026-06-01,8:00,2\n2026-06-09,,1",
        "date,time,count\n2026-06-01,8:00,2\n2026-06-09,8:00,1\n,9:00,#N/A",
        "time,count\n2026-06-01 08:00,2\n2026-06-09 25:99,-4",
        "time,1 Jun,2 Jun\n8:00,2,many",
        "month,day,hour,count\nJune,1,8,2\nJuly,1,8,many",
    ],
)
def test_a_fault_outside_the_horizon_draws_only_a_warning(text, tmp_path):
    with pytest.warns(UserWarning, match="but it lies outside the horizon"):
        assert demand_of(tmp_path, text, days=1, horizon="start = 2026-06-01") == {8: 2}


def test_a_fault_inside_the_horizon_is_named_before_one_outside(tmp_path):
    text = "date,time,count\n2026-05-20,8:00,few\n2026-06-01,8:00,many"
    with pytest.raises(InputError, match="row 3, column 'count': 'many'"):
        demand_of(tmp_path, text, days=1, horizon="start = 2026-06-01")


def test_the_month_of_a_day_across_counts(tmp_path):
    with pytest.raises(InputError, match="no row for 'till' falls in the horizon"):
        demand_of(tmp_path, "time,01-Jul,02-Jul\n8:00,1,2", horizon="start = 2026-06-01")
    assert demand_of(tmp_path, "time,Tues,Weds\n8:00,1,2", horizon="start = 2026-06-02") == {8: 1, 32: 2}
