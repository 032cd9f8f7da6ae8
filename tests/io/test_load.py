import re
from pathlib import Path

import pytest
from rule_cases import CASES, loaded, problem
from sample_files import contents, multiday, retail

from cpshift.checker.check import check
from cpshift.errors import InputError
from cpshift.io.example import write_example
from cpshift.io.load import load, sources
from cpshift.io.roster_json import read
from cpshift.problem.rules import Limit

INSTANCES = Path(__file__).parents[2] / "instances"


def test_retail(tmp_path):
    day = loaded(tmp_path, retail())
    first, second = day.activities
    assert (first.demand[39:41].tolist(), first.barred[39:41].tolist()) == ([0, 2], [True, False])
    assert (first.rate[40], first.over[40], second.under[40]) == (2.5, 2.5, 50)
    assert [(staff.name, staff.count, len(staff.contract.shifts)) for staff in day.staff] == [("employee", None, 4)]


def test_multiday(tmp_path):
    week = loaded(tmp_path, multiday(2, ["7,600,900", "8,600,900", "9,0,900"], cover="1,3"))
    (task,) = week.activities
    assert week.days == 3
    assert week.closed.tolist() == [True] * 24 + [False] * 192 + [True] * 72
    assert (task.floor[24], task.demand[24], task.enough[24], task.enough[23]) == (1, 1, 3, 0)
    assert week.staff[0].contract is week.staff[1].contract is not week.staff[2].contract
    assert week.staff[0].contract.quotas[0].limit == Limit(600, 900)


WEEK = multiday(1, ["a,0,900"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file is empty"),
        ("time,count\n8:00,1", "not a TOML problem, a retail file or a multi-day file"),
        ("\0\1\2\3\4\5\6\7abc", "not a text file"),
        (retail()[:500], "line 54: table 'demand': it breaks off after 49 of 96 rows"),
        (retail()[: retail().index("undercost")], "the table 'undercost' is missing"),
        (retail().replace("1.2, 1", "1.2", 1), "line 46: table 'demand': a row has 1 numbers, for 2 activities"),
        (retail().replace("50", "nan", 1), "table 'undercost': 'nan' is not a number"),
        (retail().replace("\t[0, 0],\n", "", 1), "it has 95 rows, for 96 periods"),
        (WEEK[: WEEK.index("2,05:45")], "no row for task 1 at day 2 05:45; is the file cut short?"),
        (WEEK[: WEEK.index("SECTION_COVER")], "SECTION_COVER is missing"),
        (WEEK.replace("a,0,900", "a,900"), "line 9: a row of SECTION_STAFF must hold id, least minutes, most minutes"),
        (WEEK.replace("a,0,900", "a,0,9\na,0,9"), "line 10: the employee 'a' is given twice"),
        (WEEK.replace("a,0,900", "a,901,900"), "line 9: the most minutes must be a whole number from 901"),
        (WEEK.replace("06:15-06:30", "06:00-06:15"), "line 13: day 1, 06:00-06:15 is given twice"),
        (WEEK.replace("1,06:00-06:15", "1,05:00-05:15"), "line 12: day 1, 05:00-05:15 is outside the horizon"),
        (WEEK.replace("_TASKS", "_TASK"), "line 5: unknown section 'TASK'; did you mean 'TASKS'?"),
    ],
    ids=range(16),
)
def test_a_damaged_file(text, message, tmp_path):
    with pytest.raises(InputError, match=r"problem\.toml.*" + re.escape(message)):
        loaded(tmp_path, text)


def test_what_cannot_be_read(tmp_path):
    for path in (tmp_path / "missing", tmp_path):
        with pytest.raises(InputError, match="cannot be read"):
            load(path)


@pytest.mark.parametrize("text", [retail(), WEEK, problem().replace("Ana", "Zoë")], ids=["retail", "multiday", "toml"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_any_encoding_and_line_ends(text, encoding, tmp_path):
    (tmp_path / "saved").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert contents(load(tmp_path / "saved")) == contents(loaded(tmp_path, text))


def test_native_times_and_bare_minutes(tmp_path):
    text = CASES["split opening hours"].text
    native = re.sub(r'"(\d\d:\d\d)"', r"\1:00", text).replace('"4h"', "240").replace('"1h"', "01:00:00")
    assert contents(loaded(tmp_path, native)) == contents(loaded(tmp_path, text))


def test_a_span_reaches_in_from_the_day_before(tmp_path):
    (staff,) = loaded(tmp_path, problem(staff='unavailable = [{ days = "sun", from = "22:00", to = "06:00" }]')).staff
    assert staff.unavailable == ((0, 360),)


def test_the_shared_problems_load(shared):
    paths = [*shared.glob("cases/*.toml"), *shared.glob("data/*/*_1"), *shared.glob("data/*/*_1.t*")]
    assert len(paths) > 20
    assert all(problem.activities[0].demand.any() or problem.covers for problem in map(load, paths))


def test_the_instances_load():
    sizes = {
        path.stem: (p.days, len(p.activities), len(p.staff)) for path in INSTANCES.glob("*.toml") if (p := load(path))
    }
    wards = {"ward": (28, 1, 30), "rotation": (7, 1, 1)}
    assert sizes == {
        "shop": (1, 4, 11),
        "week": (7, 3, 12),
        "call_centre": (5, 1, 1),
        "call_centre_calls": (5, 2, 1),
        **wards,
    }
    assert [path.name for path in sources(INSTANCES / "week.toml")] == [
        "week.toml",
        "week_demand.csv",
        "week_staff.csv",
    ]


def test_the_call_centres_shifts_lack_only_their_breaks():
    report = check(load(INSTANCES / "call_centre.toml"), read(INSTANCES / "call_centre.shifts.json"))
    assert {violation.rule for violation in report.violations} == {"work", "breaks", "free_breaks.total"}


@pytest.mark.parametrize(
    ("name", "workbook", "written", "staff"),
    [
        ("a.toml", False, ["a.toml"], 4),
        ("é's.xlsx", False, ["é's.toml", "é's.xlsx"], 6),
        ("c.toml", True, ["c.toml", "c.xlsx"], 6),
    ],
)
def test_an_example_loads_and_is_never_overwritten(name, workbook, written, staff, tmp_path):
    paths = write_example(tmp_path / name, workbook=workbook)
    assert [path.name for path in paths] == written
    assert len(load(paths[0]).staff) == staff
    paths[-1].write_text("mine")
    with pytest.raises(InputError, match="exists already"):
        write_example(tmp_path / name, workbook=workbook)
    assert paths[-1].read_text() == "mine"
