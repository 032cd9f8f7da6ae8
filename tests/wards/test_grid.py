"""The grid of people by days: shown, written, and read back for `check`, `--from` and `--after`."""

import re
from dataclasses import replace
from io import StringIO

import openpyxl
import pytest
from rich.console import Console
from rich.text import Text
from rule_cases import loaded
from typer.testing import CliRunner
from ward_cases import ward

import cpshift
from cpshift import InputError, Roster, Segment, Shift
from cpshift.cli import app
from cpshift.cli.views.grid import print_grid

BEN = 'leave = [{ days = 2, hours = "6h" }]\nrequests = [{ days = 5, shift = "night", want = "off", price = 3 }]'
GRID = "Name,Mon,Tue,Wed,Thu,Fri,Sat,Sun\nAna,E,early,e,,-,off,\nBen,,,leave,E,,N,N\n"
WORKED = [("Ana", 0), ("Ana", 1), ("Ana", 2), ("Ben", 3)], [("Ben", 5), ("Ben", 6)]
SHIFTS = tuple(
    Shift(who, day, start, (Segment("work", 480),), name)
    for name, start, cells in zip(["early", "night"], [360, 1320], WORKED)
    for who, day in cells
)
ROSTER = Roster("feasible", 33, None, SHIFTS)


def read(problem, tmp_path, text):
    (tmp_path / "grid.csv").write_text(text)
    return cpshift.read_roster(problem, tmp_path / "grid.csv")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "header",
    [
        "Name,Mon,Tue,Wed,Thu,Fri,Sat,Sun", "March,M,T,W,T,F,S,S\n,2,3,4,5,6,7,8", ",1,2,3,4,5,6,7",
        "Ward 4\nNurse," + ",".join(f"{day}.3.2026" for day in range(2, 9)), "name,2 Mar,3 Mar,4,5,6,7,8",
    ],
)  # fmt: skip
def test_a_planner_s_grid_is_read(header, tmp_path):
    problem = loaded(tmp_path, ward(ben=BEN, horizon="horizon.start = 2026-03-02"))
    roster = read(problem, tmp_path, header + GRID[GRID.index("\n") :] + "on early,1,1,1,1,0,0,0\n")
    assert set(roster.shifts) == set(SHIFTS) and cpshift.check(problem, roster).objective == 33


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("E,early", "E,L", "row 2, column 'tue': 'L' names no shift type; there is early or E, night or N"),
        ("Ben", "ana", "row 3, column 'name': 'Ana' is given twice, also in row 2"),
        (",Sun", ",Total", "no column stands for day 6"),
        ("Mon,Tue,Wed,Thu,Fri,Sat,Sun", "Sun,Mon,Tue,Wed,Thu,Fri,Sat", "column 'sun': this column stands for Monday"),
    ],
)
def test_a_fault_in_a_grid_is_placed(old, new, message, tmp_path):
    with pytest.raises(InputError, match=re.escape(message)):
        read(loaded(tmp_path, ward(ben=BEN)), tmp_path, GRID.replace(old, new))


def test_a_grid_gives_fixed_breaks_their_place_and_asks_for_times_that_vary(tmp_path):
    lunch = 'length = "8h", breaks = [{ name = "lunch", length = "1h", after = "3h" }] }'
    problem = loaded(tmp_path, ward(ben=BEN).replace('length = "8h" }', lunch))
    assert read(problem, tmp_path, GRID).shifts[0].segments == (("work", 180), ("lunch", 60), ("work", 240))
    problem = loaded(tmp_path, ward(ben=BEN).replace('"22:00"', '{ min = "21:00", max = "22:00" }'))
    with pytest.raises(InputError, match="column 'sat': the times of 'night' can vary"):
        read(problem, tmp_path, GRID)
    with pytest.warns(UserWarning, match="some legal ones are assumed"):
        assert read(problem, tmp_path, GRID.replace("N,N", "N 21:00-05:00,")).shifts[-1].start == 1260


@pytest.mark.parametrize("start", ["", "horizon.start = 2026-03-02"])
def test_the_workbook_shows_the_grid_and_takes_an_edit(start, tmp_path):
    problem = loaded(tmp_path, ward(ben=BEN, horizon=start))
    cpshift.write_roster(problem, replace(ROSTER, absent=(("Ana", 4),)), path := tmp_path / "roster.xlsx")
    sheet = (book := openpyxl.load_workbook(path))["Grid"]
    assert [cell.value for cell in sheet[4]] == ["Ben", None, None, "lv", "E", None, "N!", "N", 30, 2, 1]
    assert [cell.value for cell in sheet[7]][:8] == ["early", "1/1", "1/1", "1/1", "1/1", "0/1", "0/1", "0/1"]
    assert (
        len({sheet.cell(row, column).fill.fgColor.rgb for row, column in [(3, 2), (4, 8), (3, 8), (4, 2), (4, 4)]}) == 5
    )
    again = cpshift.read_roster(problem, path)
    assert (set(again.shifts), again.absent) == (set(SHIFTS), (("Ana", 4),))
    sheet["G3"] = "e"
    book.save(path)
    assert cpshift.check(problem, cpshift.read_roster(problem, path)).objective == 23


def test_a_grid_and_rows_that_differ_are_refused(tmp_path):
    problem = loaded(tmp_path, ward(ben=BEN).replace('"22:00"', '{ min = "21:00", max = "22:00" }'))
    cpshift.write_roster(problem, ROSTER, path := tmp_path / "roster.xlsx")
    assert set(cpshift.read_roster(problem, path).shifts) == set(SHIFTS)
    (book := openpyxl.load_workbook(path))["Grid"]["G3"] = "E"
    book.save(path)
    with pytest.raises(InputError, match=r"'Grid', row 3, column 'sat 5': it differs from .*'Shifts'"):
        cpshift.read_roster(problem, path)


def test_the_page_and_the_terminal_show_the_grid(tmp_path):
    problem = loaded(tmp_path, ward(ben=BEN))
    cpshift.write_roster(problem, ROSTER, tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text()
    assert re.search(r'<td class="shift c\w{6} refused" title="night 22:00-06:00, request refused">N!</td>', page)
    assert '<td class="mark" title="leave">lv</td>' in page and '<td class="short" title="1 wanted">0/1</td>' in page
    (tmp_path / "grid.csv").write_text(GRID)
    replanning = ["solve", str(tmp_path / "problem.toml"), "--from", str(tmp_path / "grid.csv"), "--pin", "Ben"]
    lines = [line.replace("|", " ").split() for line in CliRunner().invoke(app, replanning).output.splitlines()]
    assert ["Ben", ".", ".", "lv", "E", ".", "N!", "N", "30", "2", "1"] in lines
    assert ["Ana", "E", "E", "E", ".", "E", "E", "E", "48", "0", "1"] in lines and ["early", *["1/1"] * 7] in lines


def test_a_terminal_gets_colours_and_whole_weeks_that_fit(tmp_path):
    problem = loaded(tmp_path, ward(ben=BEN).replace("days = 7", "days = 14"))
    print_grid(
        Console(file=(shown := StringIO()), width=70, force_terminal=True, color_system="truecolor"), problem, ROSTER
    )
    lines = Text.from_ansi(shown.getvalue()).plain.splitlines()
    assert sum(line.startswith("Ben") for line in lines) == 2 and max(map(len, lines)) <= 70
    assert "48;2;119;170;221mE" in shown.getvalue()


def test_no_code_is_one_that_planners_write_for_a_day_off(tmp_path):
    problem = loaded(tmp_path, ward(top='shifts.on_call = { start = "08:00", length = "8h" }'))
    (shift,) = read(problem, tmp_path, "name,0,1,2,3,4,5,6\nAna,off,ON,,,,,\n").shifts
    assert shift.type == "on_call"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["last.json", "last.xlsx", "last.csv"])
def test_last_month_is_carried_in(name, tmp_path):
    """Its last day has no shift, so only the file can say where it ends."""
    last = replace(ROSTER, shifts=SHIFTS[:-1])
    cpshift.write_roster(loaded(tmp_path, ward(horizon="horizon.start = 2026-03-02")), last, tmp_path / name)
    loaded(tmp_path, ward(horizon="horizon.start = 2026-03-09", contract='rest_after.night = "46h"'))
    problem = cpshift.load(tmp_path / "problem.toml", after=tmp_path / name)
    ana, ben = problem.staff
    assert [kind and kind.name for kind in ben.before] == [None, None, None, "early", None, "night", None]
    assert (ana.last_shift_end, ben.last_shift_end) == (-4 * 1440 - 600, -1080)
    assert [broken.rule for broken in cpshift.check(problem, [replace(SHIFTS[0], employee="Ben")]).violations] == [
        "rest_after"
    ]


def test_a_roster_that_does_not_state_its_days_ends_with_its_last_shift(tmp_path):
    loaded(tmp_path, ward())
    with pytest.warns(UserWarning, match="taken to end with day 6"):
        assert cpshift.load(tmp_path / "problem.toml", after=ROSTER).staff[1].days_worked_before == 2
    with pytest.raises(InputError, match="after: it has no shift of anybody among the staff"):
        cpshift.load(tmp_path / "problem.toml", after=replace(ROSTER, shifts=(replace(SHIFTS[0], employee="Zed"),)))
