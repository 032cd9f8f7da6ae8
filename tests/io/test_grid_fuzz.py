"""A damaged grid is read, or raises InputError with the file's name."""

import os
import random
from datetime import date, datetime, time, timedelta

import pytest
from grid_cases import as_csv, saved, small_ward, with_sheet
from sample_files import merged

import cpshift

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "30"))
SHEETS = [
    "Name,1 Jun,2 Jun,3 Jun\nAna,E,0,N\nBen,1,7-15,",
    "June,Mon,Tue\nName,1,2\nAna,E,\nWeek 2\nName,Wed 3\nAna,AL",
    "Date,Early,Night\n2026-06-01,Ana,\n2026-06-02,Ben,\n2026-06-03,,Ana",
    "Shift,Kind,mon-fri,weekend\nearly,min,1,2",
    "Day,Early,Night\nMon,1,2\nTue,0,1",
    ",Mon,,Tue,,Wed,\nName,Start,End,Start,End,Start,End\nAna,7:00,15:00,,,22,6",
    ",Ana,\nDate,Start,End\n1/6,7:00,15:00\n2/6,,\n3/6,off,",
    "Name,Start,End,Days,Hours\nAna,2026-06-01,2026-06-02,2,8",
    "Name,Day,From,To\nAna,Mon,9:00,12:00",
]
CELLS = ["", "Name", "Ana", "Start", "End", "Total", "S", "all", "Sun", "x", "#REF!", "=A1", "²", "٣", "*", "no E"]
CELLS += ["31 Jun", "0 Jun", "29 Feb", "31/12/2999", "9999-12-31", "999", "-1", "1e9", "25-99", "9-5", "0-0", "w/c 1/6"]
CELLS += [True, 0.5, 31, 46174, time(0), date(2026, 6, 2), datetime(2026, 6, 1, 9), timedelta(900), "Mon Start"]


def damaged(rng):
    rows = [line.split(",") for line in rng.choice(SHEETS).split("\n")]
    for _ in range(rng.randint(0, 3)):
        row = rng.choice(rows)
        at = rng.randrange(len(row) + 1)
        row[at : at + rng.choice([0, 1, 1, 1])] = [rng.choice(CELLS)]
    if rng.random() < 0.15:
        return merged(rows, rng.choice(["A1:A2", "B1:C1", "A2:C2", "B2:B3"]))
    return as_csv(rows)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("kind", ["roster", "after", "cover", "leave", "requests", "availability"])
def test_no_other_error(kind, tmp_path):
    rng = random.Random(kind)
    refused = 0
    for _ in range(ROUNDS):
        data = damaged(rng)
        start = rng.choice(["2026-06-04" if kind == "after" else "2026-06-01"] * 3 + [None])
        try:
            if kind == "roster":
                cpshift.read_roster(small_ward(start=start), saved(tmp_path, data))
            elif kind == "after":
                small_ward(start=start, after=saved(tmp_path, data))
            else:
                with_sheet(tmp_path, kind, data, {"price": 1} if kind == "requests" else {}, start=start)
        except cpshift.InputError as error:
            assert "sheet.csv" in str(error)
            refused += 1
    assert 0 < refused < ROUNDS
