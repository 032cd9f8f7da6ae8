"""Every output names a shift's type, and the sheets give it back."""

from dataclasses import replace

import pytest
from cli_cases import kiosk, shift
from icalendar import Calendar
from openpyxl import load_workbook

import cpshift
from cpshift import InputError, Roster, read_roster, write_roster

ROSTER = Roster("feasible", None, None, (replace(shift("Ana", 0, 9), type="short"), shift("Ben", 0, 13)))
ROWS = "day,employee,start,end,activity,Shift_Type\n0,Ana,9:00,11:00,till,{}\n0,Ana,11:00,13:00,till,{}\n"


@pytest.fixture
def problem(tmp_path):
    return cpshift.load(kiosk(tmp_path, horizon="start = 2026-03-02"))


def test_the_type_is_shown_and_read_back(problem, tmp_path):
    for extension in ("csv", "xlsx", "ics", "html"):
        write_roster(problem, ROSTER, tmp_path / f"r.{extension}")
    assert [read_roster(problem, tmp_path / name).shifts for name in ("r.csv", "r.xlsx")] == [ROSTER.shifts] * 2
    book = load_workbook(tmp_path / "r.xlsx")
    for sheet in ("Timeline", "Overview"):
        assert {"09:00-13:00 short", "13:00-17:00"} <= {value for row in book[sheet].values for value in row}
    events = Calendar.from_ical((tmp_path / "r.ics").read_bytes()).walk("VEVENT")
    assert [event["summary"] for event in events] == ["Ana: Kiosk (short)", "Ben: Kiosk"]
    assert (tmp_path / "r.html").read_text(encoding="utf-8").count(">short<") == 2  # by week and by day


@pytest.mark.parametrize(
    ("cells", "kind", "legal"),
    [(("", " SHORT "), "short", True), (("", ""), None, True), (("long", ""), "long", False), (("x", "x"), "x", False)],
)
def test_one_row_can_name_the_type_and_the_checker_holds_the_shift_to_it(problem, tmp_path, cells, kind, legal):
    (tmp_path / "r.csv").write_text(ROWS.format(*cells))
    roster = read_roster(problem, tmp_path / "r.csv")
    assert ([s.type for s in roster.shifts], cpshift.check(problem, roster).legal) == ([kind], legal)


def test_rows_that_disagree_are_named(problem, tmp_path):
    (tmp_path / "r.csv").write_text(ROWS.format("short", "long"))
    with pytest.raises(InputError, match="'short' in row 2 and 'long' in row 3"):
        read_roster(problem, tmp_path / "r.csv")
