"""Problems from text, mappings, arrays, records and data frames; rosters as records; and pickling."""

import copy
import csv
import dataclasses
import pickle
import re
import tomllib
import warnings
from datetime import date, time, timedelta

import numpy as np
import pandas as pd
import pytest
from cli_cases import ROOT, cli, python
from hypothesis import given
from hypothesis import strategies as st
from random_problems import random_problem
from random_wards import random_ward, toml
from rule_cases import CASES, loaded, shifts

import cpshift
from cpshift import Automaton, Grammar, InputError, Roster, parse
from cpshift.io.example_ward import SHEETS

pytestmark = pytest.mark.filterwarnings("error")

INSTANCES = ROOT / "instances"
SHOP = {
    "horizon": {"days": 2, "period": "6h", "start": "2026-03-02"},
    "activities": {"till": {"demand": [[0, 1, 2, 0], [0, 3, 4, 0]]}},
    "shifts": {"day": {"length": "6h"}},
    "staff": [{"name": "Ana", "skills": ["till"], "count": 2}, {"name": "Ben"}],
}
HEADS = [0, 1, 2, 0, 0, 3, 4, 0]
TIMES = pd.date_range("2026-03-02", periods=8, freq="6h")


def contents(value):
    """All that a problem holds, in a form that can be compared."""
    if isinstance(value, Automaton | Grammar):
        return value.transitions if isinstance(value, Automaton) else value.productions
    if dataclasses.is_dataclass(value):
        return {field.name: contents(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if isinstance(value, tuple):
        return list(map(contents, value))
    return value.tolist() if isinstance(value, np.ndarray) else value


def with_demand(demand):
    return SHOP | {"activities": {"till": {"demand": demand}}}


def file_of(name):
    return tomllib.loads((INSTANCES / name).read_text(encoding="utf-8"))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(12))
def test_text_a_mapping_frames_and_a_pickle_give_what_the_file_does(seed, tmp_path):
    text = random_problem(seed, pay=True) if seed % 2 else toml(random_ward(seed, 7, 3, flexible=True, pay=True))
    source, wanted = tomllib.loads(text), contents(problem := loaded(tmp_path, text))
    framed = source | {
        key: pd.DataFrame(source[key]) for key in ("staff", "cover", "pairs", "premiums") if key in source
    }
    before = copy.deepcopy(source)
    for other in parse(text), parse(source), parse(framed), pickle.loads(pickle.dumps(problem)):
        assert contents(other) == wanted
    assert source == before


@pytest.mark.filterwarnings("ignore")
def test_a_problem_with_any_rule_can_be_pickled():
    for text, *_ in CASES.values():
        problem = parse(text)
        assert contents(pickle.loads(pickle.dumps(problem))) == contents(problem)


def test_another_process_checks_a_pickled_roster(tmp_path):
    source = SHOP | {
        "shifts": {"a": {"length": "12h", "pattern": "till+"}, "b": {"length": "6h", "grammar": "S is till"}}
    }
    roster = cpshift.solve(problem := parse(source), workers=1, iterations=1, method="dp")
    assert pickle.loads(pickle.dumps(roster)) == roster
    (path := tmp_path / "both").write_bytes(pickle.dumps((problem, roster)))
    code = f"import cpshift, pickle; print(cpshift.check(*pickle.load(open({str(path)!r}, 'rb'))).objective)"
    assert float(python(code)) == roster.objective


@pytest.mark.parametrize(
    "demand",
    [
        np.array(HEADS),
        np.array(HEADS, np.float32).reshape(2, 4) * 0.9,
        list(np.array(HEADS, np.uint8).reshape(2, 4)),
        pd.Series(HEADS),
        pd.Series(HEADS, TIMES),
        pd.Series(HEADS, TIMES.to_period("6h")),
        pd.Series(HEADS, TIMES.tz_localize("Asia/Tokyo"), dtype="Int64"),
        pd.DataFrame(np.reshape(HEADS, (2, 4))),
        pd.DataFrame(np.reshape(HEADS, (2, 4)), TIMES[::4], [time(hour) for hour in range(0, 24, 6)]),
        pd.DataFrame({"Mon": HEADS[:4], "Tue": HEADS[4:]}, ["00:00", "06:00", "12:00", "18:00"]),
        pd.DataFrame({"till": HEADS}, TIMES),
        pd.DataFrame({"date": TIMES.normalize(), "time": TIMES - TIMES.normalize(), "count": HEADS}),
        pd.DataFrame({"date": TIMES.date, "time": TIMES.time, "count": HEADS}).set_index(["date", "time"]),
        [{"timestamp": when, "count": n} for when, n in zip(TIMES.to_numpy(), np.array(HEADS))],
        np.rec.fromarrays([TIMES.to_numpy(), HEADS], names="time,count"),
        pd.DataFrame(
            [
                {"days": p // 4, "from": time(p % 4 * 6), "to": time(p % 4 * 6 + 6), "count": HEADS[p]}
                for p in (1, 2, 5, 6)
            ]
        ),
        {"file": pd.DataFrame({"t": TIMES, "n": [None, *HEADS[1:]], "site": "N"}), "gaps": "zero"}
        | {"columns": {"time": "t", "count": "n"}, "where": {"site": ("N", "S")}},
    ],
)
def test_the_forms_of_demand(demand):
    assert parse(with_demand(demand)).activities[0].demand.tolist() == HEADS


@pytest.mark.parametrize("form", [pd.read_csv, lambda path: pd.read_csv(path).to_dict("records"), "text"])
@pytest.mark.parametrize("name", ["week.toml", "call_centre_calls.toml"])
def test_tables_give_what_their_files_do(name, form):
    def table(entry):
        path = INSTANCES / entry["file"]
        return list(csv.DictReader(path.read_text("utf-8").splitlines())) if form == "text" else form(path)

    source = file_of(name)
    for entry in (entry for entry in (source["demand"], *source["staff"]) if "file" in entry):
        entry["file"] = table(entry)
    assert contents(parse(source, folder=None)) == contents(cpshift.load(INSTANCES / name))


@pytest.mark.parametrize("form", [lambda frame: frame, lambda frame: frame.to_dict("records")])
def test_a_wards_sheets_as_tables(form, tmp_path):
    cli("example", "--ward", tmp_path / "ward.xlsx")
    source = tomllib.loads((tmp_path / "ward.toml").read_text(encoding="utf-8"))
    wanted = contents(parse(source, folder=tmp_path))
    source |= {name.lower(): form(pd.DataFrame(rows, columns=list(header))) for name, _, header, rows in SHEETS}
    assert contents(parse(source, folder=None)) == wanted
    assert not any(staff.leave for staff in parse(source | {"leave": form(pd.DataFrame())}).staff)


@pytest.mark.parametrize(
    "changed",
    [
        {"staff": pd.DataFrame({"skills": ["till", None], "count": [2, None]}, ["Ana", "Ben"])},
        {"staff": [pd.DataFrame({"Employee": ["Ana"], "Count": [2], "till": [True]}), {"name": np.str_("Ben")}]},
        {"staff": ({"name": "Ana", "skills": {"till"}, "count": np.int64(2)}, {"name": "Ben", "tags": None})},
        {"horizon": {"days": np.int8(2), "period": pd.Timedelta("6h"), "start": TIMES[0], "cyclic": np.False_}},
        {"horizon": {"days": 2, "period": timedelta(hours=6), "start": np.datetime64("2026-03-02")}, "costs": None},
    ],
)
def test_pythons_values_stand_for_tomls(changed):
    assert contents(parse(SHOP | changed)) == contents(parse(SHOP))


LOOP = {}
LOOP["costs"] = LOOP


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("shop.toml", "source must be TOML text or a mapping, not 'shop.toml'; a file is read by cpshift.load"),
        (b"format = 1", "source must be TOML text or a mapping, not bytes"),
        (LOOP, "costs: too many levels of nesting"),
        (SHOP | {"shifts": {1: {}}}, "shifts: a key must be text, not 1"),
        (with_demand(np.ones(7)), "activities.till.demand: has 7 numbers, but needs one for each period of the 2 days"),
        (with_demand(np.ones((4, 2))), "activities.till.demand: has 4 rows, but needs one for each of the 2 days"),
        (with_demand(np.full(8, np.nan)), "activities.till.demand[0][0]: must be a finite number, not nan"),
        (
            with_demand([{"dyas": "mon", "count": 1}]),
            "activities.till.demand[0].dyas: unknown key; did you mean 'days'",
        ),
        (with_demand(pd.Series([1, -1], TIMES[:2])), "the table for activities.till.demand, row 2, column 'count': "),
        (with_demand(pd.Series([1, None], TIMES[:2])), "row 2, column 'count': a gap: the cell is empty"),
        (with_demand("demand.csv"), "activities.till.demand: 'demand.csv' is a file, and none may be read here"),
        (
            SHOP | {"demand": [{"a": 1}], "activities": {"till": {}}},
            "demand: the table for demand: no header has a time",
        ),
        (SHOP | {"staff": pd.DataFrame({"name": ["Ana"], "skils": "till"})}, "staff[0].skils: unknown key; did you"),
        (SHOP | {"staff": [{"Name": "Ana", "skills": "tlil"}]}, "the table for staff, row 1: unknown activity 'tlil'"),
        (SHOP | {"leave": [{"name": "Ben", "days": [0, 1], "hours": 8}]}, "leave: each cell must be one value"),
    ],
)
def test_a_mistake_is_placed(source, message):
    with pytest.raises(InputError, match=re.escape(message)):
        parse(source, folder=None)


ODD = st.sampled_from([None, -1, 0.5, np.nan, "", "x", b"x", 1j, object, pd.NA, pd.NaT, TIMES[1], timedelta(-1), {1}])
KEYS = st.sampled_from(["name", "file", "count", "time", "days", "shift", "Mon", "skills", "hours", "want", 0, None])
RECORDS = st.lists(st.dictionaries(KEYS, ODD | st.lists(ODD, max_size=2), max_size=3), max_size=2)
VALUES = (
    ODD | RECORDS | RECORDS.map(pd.DataFrame) | st.lists(ODD).map(lambda v: np.array(v, object)) | st.just(np.array(2))
)


@given(VALUES)
def test_any_value_gives_a_problem_or_an_input_error(value):
    sources = [SHOP | {key: value} for key in ("horizon", "staff", "cover", "leave", "requests", "activities")]
    for source in *sources, with_demand(value), with_demand({"file": value}), SHOP | {"staff": [{"file": value}]}:
        try:
            with warnings.catch_warnings(action="ignore"):  # a mark would lose to the module's
                assert parse(source, folder=None).days == 2
        except InputError as error:
            assert str(error)


def test_parsing_needs_no_pandas():
    code = f"import sys; sys.modules['pandas'] = None; import cpshift; print(cpshift.parse({SHOP!r}))"
    assert python(code) == "<Problem 'problem' days=2 period=360m activities=1 staff=2>\n"


def test_a_source_follows_a_roster():
    earlier = Roster("feasible", None, None, tuple(shifts("Ben 1 18:00 till:6")), days=2)
    assert parse(SHOP, after=earlier).staff[-1].last_shift_end == 0


def test_records_are_rows_that_can_be_read_back(tmp_path):
    roster = Roster("feasible", None, None, tuple(shifts("Ben 1 22:00 till:3 rest:1; Ana 0 06:00 till:6")))
    records = roster.records(date(2026, 3, 2))
    own = {"employee": "Ben", "day": 1, "start": "01:00", "end": "02:00", "minutes": 60, "activity": "rest"}
    assert roster.records()[1] == own | {"shift_type": None} and records[1]["date"] == date(2026, 3, 3)
    pd.DataFrame(records).to_csv(tmp_path / "roster.csv", index=False)
    assert cpshift.read_roster(parse(SHOP), tmp_path / "roster.csv").shifts == roster.shifts


def test_a_notebook_shows_people_by_days():
    worked = shifts("<b> 1 22:00 till:4")
    page = Roster("optimal", 1200.5, 1200.5, tuple(worked), absent=(("Ben", 0),))._repr_html_()
    assert [re.findall("<t[hd]>(.*?)<", row) for row in page.split("<tr>")[1:]] == [
        ["", "Day 0", "Day 1"],
        ["&lt;b&gt;", "", "22:00-02:00"],
        ["Ben", "absent", ""],
    ]
    assert "optimal, cost 1,200.5, bound 1,200.5<" in page
    assert "infeasible: no tour<" in Roster("infeasible", None, None, (), "no tour")._repr_html_()
    many = tuple(dataclasses.replace(worked[0], employee=str(k), day=k) for k in range(100))
    assert "the first 60 of 100 people, and 35 of 100 days" in Roster("feasible", 0, 0, many)._repr_html_()
