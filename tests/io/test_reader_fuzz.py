"""A damaged file loads as a problem that can be checked, or raises InputError with the file's name."""

import os
import random
import re
from datetime import date, datetime, time, timedelta

import pytest
from rule_cases import CASES, problem, shifts
from sample_files import multiday, retail, workbook

from cpshift.checker.check import check
from cpshift.errors import InputError
from cpshift.io.load import load

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "250"))
VALUES = [
    *[
        "0",
        "-1",
        "1",
        "true",
        "nan",
        "1e400",
        "9" * 25,
        "0.5",
        "[]",
        "[[]]",
        "{}",
        "[{}]",
        "[1, {}]",
        "{ min = [] }",
        '""',
    ],
    *[
        '"0m"',
        '"24:00"',
        '"99999:00"',
        '"any"',
        '"off"',
        '"²"',
        '"sun-mon"',
        '"2026-13-01"',
        '"\\u0000"',
        '"a/b"',
        '"-"',
    ],
    *["00:00:00", "23:59:59.9", "0001-01-01", "9999-12-31", "2026-03-02", "2026-03-02T08:00:00Z", '["till"]'],
]
CELLS = [
    None,
    "",
    True,
    -1,
    0,
    0.5,
    1e308,
    46083.5,
    20260302,
    "²",
    "1,250",
    "03/04",
    "31/12/9999 24:00",
    "x" * 500,
    "=A1",
]
CELLS += [
    "8:00-9:00",
    "Mon 9-5",
    "#REF!",
    "mon-fri 8:00-8:00",
    "99999:00",
    "9999-12-31",
    "till",
    "time",
    "total",
    "2026-03-02 25:00",
    "٣:٠٠",
]
CELLS += [time(0), date(2026, 3, 2), datetime(1900, 1, 1), datetime(9999, 12, 31, 23), timedelta(-1), timedelta(900)]
DEMAND = [
    [["date", "time", "activity", "count"], ["2026-03-02", "8:00", "till", 1], ["2026-03-02", "9:00", "till", "2,5"]],
    [["from", "to", "till"], ["8:00", "12:00", 1], ["22:00", "2:00", 2]],
    [["time", "Mon"], ["8:00", 1], ["8:30", 2]],
    [["day", "8:00", "9:00", "10:00"], [0, 1, 2, 3]],
    [["year", "month", "day", "hour", "count"], [2026, "June", 1, 8, 1], [2026, 6, 1, 9, 2]],
    [["activity", "Mon 0-6", "Mon 22-2"], ["till", 1, 2]],
]
STAFF = [
    [
        "name",
        "contract",
        "skills",
        "count",
        "optional",
        "work days",
        "days worked before",
        "last shift end",
        "unavailable",
        "Mon Start",
        "Mon End",
        "Tue 0-6",
    ],
    ["Bo", "standard", "till", 1, "no", "mon", 1, "22:00", "mon 8:00-9:00", "9:00", 17, "x"],
]


def damaged(data, rng):
    for _ in range(rng.randint(1, 3)):
        a = rng.randrange(len(data) + 1)
        b = min(a + rng.choice([0, 1, 1, 8, len(data)]), len(data))
        data = (
            data[:a]
            + rng.choice([b"", data[a:b] * 2, rng.randbytes(1), bytes([rng.choice(b'[]{},."\n-:=09')])])
            + data[b:]
        )
    return data


def with_other_values(text, rng):
    values = list(re.finditer(r'(?<== )(?:"[^"]*"|[\w.:-]+|\[[^\[\]\n]*\]|\{[^{}]*\})', text))
    value = rng.choice(values)
    return text[: value.start()] + rng.choice(VALUES) + text[value.end() :]


def with_other_cells(rows, rng):
    rows = [list(row) for row in rows]
    for _ in range(rng.randint(1, 2)):
        rng.choice(rows + rows[1:])[rng.randrange(len(rows[0]))] = rng.choice(CELLS)
    if rng.random() < 0.1:
        return damaged(workbook(Sheet=rows), rng) if rng.random() < 0.4 else workbook(Sheet=rows)
    data = "\n".join(rng.choice(";;;;;;;;,").join(map(str, row)) for row in rows).encode()
    return damaged(data, rng) if rng.random() < 0.2 else data


def files(kind, rng):
    """The problem's bytes, and those of the sheet that it may name."""
    toml = rng.choice(list(CASES.values())).text
    if kind == "values":
        return with_other_values(toml, rng).encode(), b""
    if kind == "demand":
        return problem().replace("demand = [", 'demand = "sheet" #').encode(), with_other_cells(rng.choice(DEMAND), rng)
    if kind == "staff":
        return problem(horizon="start = 2026-03-02", more='[[staff]]\nfile = "sheet"').encode(), with_other_cells(
            STAFF, rng
        )
    return damaged({"toml": toml, "retail": retail(), "multiday": multiday(1, ["a,0,900"])}[kind].encode(), rng), b""


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("kind", ["toml", "values", "retail", "multiday", "demand", "staff"])
def test_no_other_error(kind, tmp_path):
    rng, refused = random.Random(kind), 0
    for _ in range(ROUNDS):
        for name, data in zip(["problem", "sheet"], files(kind, rng)):
            (tmp_path / name).write_bytes(data)
        try:
            loaded = load(tmp_path / "problem")
        except InputError as error:
            assert str(error).startswith(str(tmp_path / "problem"))
            refused += 1
        else:
            assert 0 <= check(loaded, shifts("Ana 0 09:00 till:4")).objective < float("inf")
    assert 0 < refused < ROUNDS
