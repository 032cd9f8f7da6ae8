"""Grids that could be misread: each is read rightly, warned of, or refused with its place."""

import re
from datetime import date, timedelta

import pytest
from grid_cases import SHIFTS, grid_read, saved, small_ward, worked
from sample_files import merged, workbook

import cpshift
from cpshift import InputError

pytestmark = pytest.mark.filterwarnings("error")

HEADER = "Name,2026-06-01,2026-06-02,2026-06-03\n"
ROWS = "Ana,E,,N\nBen,,E,\n"
WORKED = {("Ana", 0): "early", ("Ana", 2): "night", ("Ben", 1): "early"}
CODES = {"off": ["D/O", "休"], "night": "N12"}


def month(size, **cells):
    """Ana's row under the numbers from 1, with a code for each day that is named as `d5`."""
    days = range(1, size + 1)
    return f"Name,{','.join(map(str, days))}\nAna,{','.join(cells.get(f'd{day}', '') for day in days)}"


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "Ana,E,D/O,n12\nBen,休,E,d/o",
        HEADER + "Ana,E,,N\nCover\nearly,1/1,1/1,0/1\nBen,,E,\nTotal,1,1,1",
        "Name,Mon.,Tues,Weds\n" + ROWS,
        "Name,6/1,6/2,6/3\n" + ROWS,
        "Manager,Ana\nPrinted 20 May 2026\nName,1,2,3\n" + ROWS,
        "w/c 1 June,Mon,Tue,Wed\n" + ROWS,
        "Name,Mon,Tue,Wed\nAna,E,,N\nName,Mon,Tue,Wed\nBen,,E,",
        "Ben,Ana,Day\n,E,Mon\nE,,Tue\n,N,Wed",
        "Wed,Tue,Mon,Name\nN,,E,Ana\n,E,,Ben",
        "Day,Early,Early,Night\nMon,,Ana,\nTue,Ben,-,\nWed,,,Ana",
        "Date,07:00-15:00,Night (22-6),Off\n1 Jun,Ana,,\n2 Jun,,,Ana\n,Ben,,\n3 Jun,,Ana,Ben",
        ",Ana,,Ben,\nDate,Start,End,Start,End\n1 Jun,7:00,15:00,,\n2 Jun,,,7,15\n3 Jun,10pm,6am,,",
        "Name,Mon Start,Mon End,Tue Start,Tue End,Wed Start,Wed End\nAna,7,15,OFF,OFF,22,6\nBen,,,0700,1500,,",
    ],
)
def test_a_grid_is_read(text, tmp_path):
    assert grid_read(tmp_path, text, codes=CODES) == WORKED


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Name,01-Jul,02-Jul,03-Jul\n" + ROWS, "no column stands for day 0, 2026-06-01; the days run from 01-Jul"),
        ("Name,1 Jul,2,3\n" + ROWS, "this column stands for Monday, 2026-06-01, but is headed '1 Jul'"),
        ("Rota for July 2026\nName,1,2,3\n" + ROWS, "row 1, column A: it says 'Rota for July 2026', but the days"),
        ("Week commencing,8 June\nName,Mon,Tue,Wed\n" + ROWS, "row 1, column B: it says '8 June'"),
        ("Name,Tue 1 Jun,Wed 2 Jun,Thu 3 Jun\n" + ROWS, "column 'tue 1 jun': 2026-06-01 is a Monday"),
        ("Ana,M,T,W\nBen,,E,", "no header has"),
        (HEADER + "Anna,XX,,YY", "row 2, column 'name': 'Anna' is not among the staff; did you mean 'Ana'?"),
        (HEADER + "Ana,RDO,TOIL,RDO", 'codes = { off = ["RDO", "TOIL"] }'),
        ("Date,AM\n1 Jun,Ana\n2 Jun,Ben\n3 Jun,", 'codes = { early = ["AM"] }'),
        (HEADER + "Ana,7:00,,", "7:00 is a time alone"),
        (HEADER + "Ana,9-5,,", "row 2, column '2026-06-01': the times could be 09:00-17:00 or 21:00-05:00"),
        (HEADER + "Ana,7-11 12-15,,", "no shift type has a fixed off-duty break between these times"),
        (",Mon,,Tue,,Wed,\nName,In,Out,In,Out,In,Out\nAna,7:00,", "row 3, column 'mon in': a day needs both"),
        (HEADER + "Ana,E,,N,L", "row 2: 5 cells, under a header of 4"),
        ("Date,Ana\n1 Jun,E\n2 Jun,\n3 Jun,\n1 Jun,N", "row 5, column 'ana': this day of Ana is given twice"),
    ],
)
def test_a_grid_is_refused(text, message, tmp_path):
    with pytest.raises(InputError, match=re.escape(message)):
        grid_read(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + ROWS + "Ring the agency,,,", "hold no shift: row 4 ('Ring the agency')"),
        (HEADER + "Zed,XX,,\n" + ROWS, "hold no shift: row 2 ('Zed')"),
        ("Name,Grade,1,2,3,Hours\nAna,5,E,,N,16\nBen,6,,E,,8", "sheet.csv: 'grade'"),
        ("Date,Ana,Ben,Notes\n1 Jun,E,,busy\n2 Jun,,E,\n3 Jun,N,,", "hold no shift: column 'notes'"),
        ("Name,1 Jun,2 Jun,3 Jun,4 Jun\nAna,E,,N,N\nBen,,E,,", "left out, as days outside the horizon: 4 Jun"),
        (
            ",Mon,,,Tue,,,Wed,,\nName" + ",Start,End,Hrs" * 3 + "\nAna,7,15,12,,,,22,6,8\nBen,,,,7,15,8",
            "row 3, column 'hrs': it says 12h, but the shift is 07:00-15:00",
        ),
    ],
)
def test_what_is_left_out_is_named(text, message, tmp_path):
    with pytest.warns(UserWarning, match=re.escape(message)):
        assert grid_read(tmp_path, text) == WORKED


def test_times_that_a_spreadsheet_made_a_date_are_refused(tmp_path):
    with pytest.raises(InputError, match="row 2, column 'mon': 2026-07-15 is a date, as a spreadsheet makes of 7-15"):
        grid_read(tmp_path, workbook(Rota=[["Name", "Mon", "Tue", "Wed"], ["Ana", date(2026, 7, 15)]]))


def test_merged_headers_and_cells(tmp_path):
    rows = [
        ["Name", "Mon", None, "Tue", None, "Wed"],
        [None, *["Start", "End"] * 3],
        ["Ana", 7, 15, "OFF", None, 22, 6],
    ]
    data = merged(rows, "A1:A2", "B1:C1", "D1:E1", "F1:G1", "D3:E3")
    assert grid_read(tmp_path, data) == {("Ana", 0): "early", ("Ana", 2): "night"}


def test_two_spans_are_a_split_shift(tmp_path):
    gap = {"name": "gap", "after": "4h", "length": "4h", "off_duty": True}
    problem = small_ward(shifts={"early": {"start": "08:00", "length": "12h", "breaks": [gap]}})
    (shift,) = cpshift.read_roster(problem, saved(tmp_path, HEADER + "Ana,8-12 / 16-20,,")).shifts
    assert (shift.start, shift.segments) == (480, (("work", 240), ("gap", 240), ("work", 240)))


def test_a_code_with_two_meanings_is_settled_by_one_line(tmp_path):
    shifts = {"early": SHIFTS["early"], "on call": SHIFTS["night"]}
    with pytest.raises(InputError, match=r"row 2, column '2026-06-03': 'O' could mean off or on call") as error:
        grid_read(tmp_path, HEADER + "Ana,,,O", shifts=shifts)
    assert str(error.value).endswith('codes = { "on call" = ["O"] }')
    assert grid_read(tmp_path, HEADER + "Ana,,,O", shifts=shifts, codes={"on call": ["O"]}) == {("Ana", 2): "on call"}


@pytest.mark.parametrize(
    ("codes", "message"),
    [
        ({"nihgt": ["X"]}, "codes.nihgt: unknown shift type or mark 'nihgt'; did you mean 'night'?"),
        ({"off": ["R"], "leave": ["r"]}, "codes.leave: 'r' also stands under 'off'"),
        ({"off": ["Late"]}, "'Late' is the name of a shift type"),
    ],
)
def test_bad_codes(codes, message):
    with pytest.raises(InputError, match=re.escape(message)):
        small_ward(codes=codes)


def test_a_written_grid_avoids_the_user_s_codes(tmp_path):
    problem = small_ward(codes={"leave": ["L"]})
    roster = cpshift.read_roster(problem, saved(tmp_path, HEADER + "Ana,late,,"))
    cpshift.write_roster(problem, roster, tmp_path / "roster.xlsx")
    assert worked(cpshift.read_roster(problem, tmp_path / "roster.xlsx")) == {("Ana", 0): "late"}


def test_a_31st_column_for_june_must_be_empty(tmp_path):
    assert grid_read(tmp_path, month(31, d30="N"), days=30) == {("Ana", 29): "night"}
    with pytest.raises(InputError, match="column '31': this column stands for Wednesday, 2026-07-01"):
        grid_read(tmp_path, month(31, d31="N"), days=30)
    ana, _ = small_ward(start="2026-07-01", after=saved(tmp_path, month(31, d30="N"))).staff
    assert (len(ana.before), ana.before[-1].name) == (30, "night")
    with pytest.raises(InputError, match="the grid has a month of 31 days"):
        small_ward(start="2026-07-01", after=saved(tmp_path, month(31, d31="N")))


def test_a_week_is_found_in_its_month(tmp_path):
    assert grid_read(tmp_path, month(30, d9="N"), days=7, start="2026-06-08") == {("Ana", 1): "night"}


@pytest.mark.parametrize("header", ["Name,30,31,1,2,3", "Name,Sat,Sun,Mon,Tue,Wed", "Name,-2,-1,0,1,2"])
def test_lead_in_days_are_history(header, tmp_path):
    problem = small_ward(contracts={"all": {"min_rest": "11h"}})
    roster = cpshift.read_roster(problem, saved(tmp_path, header + "\nAna,,N,E,,N\nBen,E,E,,E,"))
    assert worked(roster) == WORKED
    assert [(fault.rule, fault.employee) for fault in cpshift.check(problem, roster).violations] == [
        ("min_rest", "Ana")
    ]


def test_a_replan_keeps_to_the_lead_in(tmp_path):
    problem = small_ward(contracts={"all": {"min_rest": "11h"}})
    roster = cpshift.read_roster(problem, saved(tmp_path, "Name,31,1,2,3\nAna,N,E,E,E\nBen,,,,"))
    assert ("Ana", 0) not in worked(cpshift.replan(problem, roster, change_cost=100, workers=1))


def test_history_in_the_problem_holds_over_the_lead_in(tmp_path):
    problem = small_ward(staff=[{"name": "Ana", "before": ["early"]}])
    with pytest.warns(UserWarning, match="differ from those that the problem has for Ana"):
        assert cpshift.read_roster(problem, saved(tmp_path, "Name,31,1,2,3\nAna,N,,,")).lead_in is None


def earlier_file(folder, name, days_early):
    """A roster of three days that ends so many days before 31 May, with a shift on its last day."""
    problem = small_ward(start=date(2026, 5, 29) - timedelta(days_early))
    cpshift.write_roster(problem, cpshift.read_roster(problem, saved(folder, "Name,0,1,2\n" + ROWS)), folder / name)
    return folder / name


@pytest.mark.parametrize("name", ["last.json", "last.csv", "last.xlsx"])
def test_last_month_must_end_the_day_before(name, tmp_path):
    assert small_ward(after=earlier_file(tmp_path, name, 0)).staff[0].before[-1].name == "night"
    with pytest.raises(InputError, match=r"2026-05-31.*2026-05-01|2026-05-01.*2026-05-31"):
        small_ward(after=earlier_file(tmp_path, name, 30))


def test_rows_that_end_a_little_early_draw_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="its last shift is on 2026-05-30; everybody is taken to be off"):
        assert small_ward(after=earlier_file(tmp_path, "last.csv", 1)).staff[0].before[-1] is None


def test_a_stranger_in_last_month_is_named(tmp_path):
    with pytest.warns(UserWarning, match="left out: 'Anna'; did you mean 'Ana'?"):
        small_ward(after=saved(tmp_path, "Name,2026-05-30,2026-05-31\nAnna,N,N\nBen,E,"))
