import csv
import json
import os
import random
import re
import shutil
from dataclasses import replace
from datetime import date, datetime
from io import StringIO
from pathlib import Path
from zipfile import ZipFile

import pytest
from cli_cases import QUICK, cli, full_cover, kiosk, shift, times
from icalendar import Calendar
from openpyxl import load_workbook

import cpshift
from cpshift import InputError, Roster, read_roster, write_roster
from cpshift.io import roster_json
from cpshift.io.atomic import write_atomically
from cpshift.lns.progress import Earnings, Progress

FORMAT_1 = Path(__file__).parent / "format_1"
AWKWARD = ["=1+1", "+A1", "-2", "@SUM(A1)", " =2", "'=3", "a;=4", 'Zoë "Z", 李', "#N/A", "Total"]
NIGHT = shift("Ana", 0, 22, ("till", 1), ("tea", 1), ("till", 3))


@pytest.fixture
def problem(tmp_path):
    return cpshift.load(kiosk(tmp_path, horizon="start = 2026-03-02"))


def rows_read(problem, tmp_path, text, encoding="utf-8"):
    (path := tmp_path / "edited.csv").write_text(text, encoding=encoding)
    return read_roster(problem, path)


@pytest.mark.parametrize("name", ["roster.json", "roster.csv", "roster.xlsx"])
def test_files_of_format_1_open_for_ever(name):
    """The files in format_1 are never written again: a change that fails here breaks users' files."""
    problem = cpshift.load(FORMAT_1 / "problem.toml")
    roster = read_roster(problem, FORMAT_1 / name)
    report = cpshift.check(problem, roster)
    assert (report.legal, report.objective, roster.absent) == (True, 58.0, (("Ben", 1),))
    assert ("Zoë", 0, 22 * 60, (("desk", 120), ("tea", 30), ("phone", 150))) in times(roster)


def test_json_of_format_1_is_written_as_it_was():
    stored = json.loads((FORMAT_1 / "roster.json").read_text())
    written = roster_json.to_dict(roster_json.from_dict(stored), cpshift.load(FORMAT_1 / "problem.toml"))
    assert {key: written[key] for key in stored} == stored


def test_json_keeps_all_that_a_roster_holds(tmp_path):
    roster = Roster(
        "feasible",
        12.5,
        None,
        (replace(NIGHT, type="long"), shift("李", 1, 0)),
        "a remark",
        (Progress(0.5, None, 1.0), Progress(1.0, 12.5, None)),
        (Earnings("dp", 3, 1, 2.5, 0.25),),
        2,
        (("Ben", 1),),
        (("Ben", 1), ("Cy", 0)),
    )
    roster_json.write(roster, tmp_path / "r.json")
    assert roster_json.read(tmp_path / "r.json") == roster


def test_json_needs_only_shifts_and_ignores_unknown_keys():
    data = {"later": 1, "shifts": [{"employee": 7, "day": 0, "start": "9:00", "segments": [], "note": ""}]}
    assert times(roster_json.from_dict(data)) == [("7", 0, 540, ())]


def test_json_finds_names_as_the_sheets_do(tmp_path):
    problem, text = cpshift.load(FORMAT_1 / "problem.toml"), (FORMAT_1 / "roster.json").read_text(encoding="utf-8")
    text = json.dumps(json.loads(text) | {"format": "1"}, ensure_ascii=False)
    for old, new in {"Zoë": "Zoe\u0308", "Ben": "BEN", "desk": " Desk ", "night": "Night"}.items():
        assert f'"{old}"' in text
        text = text.replace(f'"{old}"', f'"{new}"')
    (tmp_path / "r.json").write_text(text, encoding="utf-8")
    assert read_roster(problem, tmp_path / "r.json") == roster_json.read(FORMAT_1 / "roster.json")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"shifts": [\n{"employee"', "line 2, column 12: not JSON"),
        ("[]", "not a roster"),
        ("[" * 100_000, "nests too deeply"),
        ('{"format": 2, "shifts": []}', "reads format 1, not 2"),
        ('{"format": 1}', "shifts: is missing"),
        ('{"shifts": [3]}', "shifts[0]: must be an object"),
        ('{"shifts": [], "objective": NaN}', "objective: must be a finite number"),
        (
            '{"shifts": [{"employee": "A", "day": 0, "start": "x", "segments": []}]}',
            "shifts[0].start: 'x' is not",
        ),
        ('{"shifts": [{"employee": "A", "day": 0.5, "start": "9:00", "segments": []}]}', "shifts[0].day: must be"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_json_roster_is_told_by_place_and_cause(text, message):
    with pytest.raises(InputError, match=f"^r.json.*{re.escape(message)}"):
        roster_json.parse(text, "r.json")


@pytest.mark.parametrize("name", ["roster.json", "roster.csv"])
def test_a_damaged_file_is_judged_or_refused_but_never_crashes(tmp_path, name):
    text = (FORMAT_1 / name).read_text(encoding="utf-8")
    junk = ["", "-", "0", "99999999", "1e999", ",", '"', "\n", ":", "[", "null", "é", "\\ud800", "24:00"]
    outcomes = set()
    for seed in range(60):
        rng = random.Random(seed)
        at = rng.choice([match.start() for match in re.finditer(r"\d|\b\w", text)])
        (tmp_path / name).write_text(text[:at] + rng.choice(junk) + text[at + rng.randrange(3) :], encoding="utf-8")
        done = cli("report" if seed % 10 == 0 else "check", FORMAT_1 / "problem.toml", tmp_path / name)
        outcomes.add(done.status)
    assert outcomes == {0, 1, 2}


@pytest.mark.parametrize("extension", ["json", "csv", "xlsx"])
def test_awkward_names_nights_and_absences_come_back(tmp_path, extension):
    problem = cpshift.load(kiosk(tmp_path, staff=AWKWARD))
    shifts = tuple(replace(NIGHT, employee=who) for who in AWKWARD)
    write_roster(problem, Roster("feasible", None, None, shifts, absent=(("=1+1", 2),)), tmp_path / f"r.{extension}")
    back = read_roster(problem, tmp_path / f"r.{extension}")
    assert (back.shifts, back.absent) == (shifts, (("=1+1", 2),))


def test_no_name_becomes_a_formula_or_a_line_of_a_calendar(tmp_path):
    problem = replace(
        cpshift.load(kiosk(tmp_path, staff=AWKWARD, horizon="start = 2026-03-02")), name="=x\r\nBEGIN:VTODO\x00"
    )
    roster = Roster("feasible", None, None, tuple(shift(who, 0, 9) for who in AWKWARD))
    for extension in ("csv", "xlsx", "ics"):
        write_roster(problem, roster, tmp_path / f"r.{extension}")
    for delimiter in ",;":
        rows = csv.reader(StringIO((tmp_path / "r.csv").read_text(encoding="utf-8")), delimiter=delimiter)
        assert not [cell for row in rows for cell in row if cell.strip().startswith(tuple("=+-@"))]
    with ZipFile(tmp_path / "r.xlsx") as book:
        assert not any(b"<f>" in book.read(part) for part in book.namelist())
    cells = [cell for sheet in load_workbook(tmp_path / "r.xlsx") for row in sheet.iter_rows() for cell in row]
    assert [cell.data_type for cell in cells if cell.value in ("=1+1", "#N/A")] == ["s"] * 6
    calendar = Calendar.from_ical((tmp_path / "r.ics").read_bytes())
    assert [part.name for part in calendar.walk()] == ["VCALENDAR"] + ["VEVENT"] * len(AWKWARD)
    assert b"\nBEGIN:VTODO" not in (tmp_path / "r.ics").read_bytes()


def test_the_grid_colours_exactly_the_hours_worked(problem, tmp_path):
    write_roster(problem, Roster("feasible", None, None, (NIGHT, shift("Ben", 0, 20))), tmp_path / "r.xlsx")
    book = load_workbook(tmp_path / "r.xlsx")
    rows = {row[0].value: row[2:] for row in book["Timeline"].iter_rows()}
    assert [cell.value for cell in rows["Mon 2026-03-02"]] == [f"{hour % 24:02}:00" for hour in range(20, 27)]
    blue, grey, none = "77AADD", "DDDDDD", "000000"
    assert [cell.fill.fgColor.rgb[2:] for cell in rows["Ana"]] == [none, none, blue, grey, blue, blue, blue]
    assert [cell.value for cell in rows["Ana"]] == [None, None, "till", "tea", "till", None, None]
    assert list(book["Overview"].values)[1] == ("Ana", 5, "22:00-03:00", None, None)


def test_a_calendar_event_spans_midnight_and_keeps_its_id_when_it_moves(problem, tmp_path):
    def event(of):
        write_roster(problem, Roster("feasible", None, None, (of,)), tmp_path / "r.ics")
        return Calendar.from_ical((tmp_path / "r.ics").read_bytes()).walk("VEVENT")[0]

    night = event(NIGHT)
    assert (night.start, night.end) == (datetime(2026, 3, 2, 22), datetime(2026, 3, 3, 3))
    assert night["description"] == "till 22:00-23:00\ntea 23:00-00:00\ntill 00:00-03:00"
    assert night["uid"] == event(shift("Ana", 0, 9))["uid"] != event(shift("Ana", 1, 9))["uid"]


def test_a_calendar_without_a_start_date_begins_on_the_coming_monday_and_says_so(tmp_path):
    done = cli("solve", kiosk(tmp_path), *QUICK, "-o", tmp_path / "r.ics")
    first = min(event.start.date() for event in Calendar.from_ical((tmp_path / "r.ics").read_bytes()).walk("VEVENT"))
    assert first.weekday() == 0
    assert -1 <= (first - date.today()).days < 7
    assert f"warning: the calendar begins on Monday {first}" in done.err


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_rows_survive_a_spreadsheet_and_its_user(problem, tmp_path, encoding):
    text = (
        "Week 10\n\nActivity;Employee;Start;End;Date;Day;Note\n"
        "TILL; ana ;12:00 AM;3:00:00;03/02/2026;0;café\n;;;;;;\n"
        "till;Ana;10:00 PM;23:00;02/03/2026;;\n"
        "Tea;ANA;23:00;24:00;;0.0;\n"
    )
    assert rows_read(problem, tmp_path, text, encoding).shifts == (NIGHT,)


def test_a_gap_between_rows_is_named_and_breaks_a_rule(problem, tmp_path):
    with pytest.warns(UserWarning, match="row 2 ends at 11:00 and row 3 starts at 12:00"):
        roster = rows_read(
            problem, tmp_path, "day,employee,start,end,activity\n0,Cy,9:00,11:00,till\n0,Cy,12:00,14:00,till"
        )
    assert "one shift a day" in [violation.rule for violation in cpshift.check(problem, roster).violations]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("0,2026-03-03,Ana,9:00,13:00,till", "column 'day': it is 0, but the date is day 1"),
        (",2026-04-03,Ana,9:00,13:00,till", "column 'date': '2026-04-03' is not a date from 2026-03-02 to 2026-03-04"),
        (",,Ana,9:00,13:00,till", "column 'day': the cell is empty"),
        ("0,,,9:00,13:00,till", "column 'employee': the cell is empty"),
        ("0,,Ana,9:00,soon,till", "column 'end': 'soon' is not a time"),
    ],
)
def test_a_bad_row_is_told_by_place_and_cause(problem, tmp_path, row, message):
    with pytest.raises(InputError, match=re.escape(f"edited.csv, row 2, {message}")):
        rows_read(problem, tmp_path, f"day,date,employee,start,end,activity\n{row}")


def test_a_date_that_could_be_two_days_of_the_horizon_is_refused(tmp_path):
    problem = cpshift.load(kiosk(tmp_path, days=40, horizon="start = 2026-03-02"))
    with pytest.raises(InputError, match="could be day 2 or day 32"):
        rows_read(problem, tmp_path, "date,employee,start,end,activity\n03/04/2026,Ana,9:00,13:00,till")


def test_an_illegal_roster_is_not_written(problem, tmp_path):
    with pytest.raises(InputError, match=r"breaks a rule: Ana, day 0: lasts 1h"):
        write_roster(problem, replace(full_cover(), shifts=(shift("Ana", 0, 9, ("till", 1)),)), tmp_path / "r.json")
    assert not (tmp_path / "r.json").exists()


def test_a_write_that_fails_midway_leaves_the_old_file_and_no_other(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "r.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"r\.json: cannot be written: No space left"):
        write_atomically(path, "new")
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


def test_a_write_keeps_a_link_and_the_mode(tmp_path):
    target = Path(shutil.copy(FORMAT_1 / "roster.json", tmp_path))
    target.chmod(0o600)
    (link := tmp_path / "latest.json").symlink_to(target)
    write_atomically(link, "new")
    assert (link.is_symlink(), target.read_text(), target.stat().st_mode & 0o777) == (True, "new", 0o600)
