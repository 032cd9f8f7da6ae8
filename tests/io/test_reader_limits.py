"""Inputs past a limit are refused, in a process whose memory and processor time are capped."""

import json
import subprocess
import sys

import pytest
from rule_cases import problem
from sample_files import altered, multiday, retail, workbook

from cpshift import limits

CHILD = """
import json, os, resource, sys
os.environ["OPENBLAS_NUM_THREADS"] = "1"
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
from cpshift.errors import InputError
from cpshift.io.load import load
for path in sys.argv[1:]:
    try:
        load(path)
        print(json.dumps("loaded"), flush=True)
    except InputError as error:
        print(json.dumps(str(error)), flush=True)
"""
MANY = "".join(f"[activities.a{k}]\ndemand = []\n" for k in range(100))
WINDOWS = ", ".join(["{ window = 365, days = 1, hours = 0 }"] * 50)
CASES = {
    "a billion days": (problem(days=10**9), "too many days: the limit is 731"),
    "a billion multi-day days": (multiday(1, ["a,0,9"]).replace("HORIZON\n1", f"HORIZON\n{10**9}"), "the limit of 730"),
    "a billion tasks": (multiday(1, ["a,0,9"]).replace("TASKS\n1", f"TASKS\n{10**9}"), "the limit of 1,000"),
    "a wide retail file": (retail().replace("0, 0", "0, " * 10**5, 1), "too many activities"),
    "a billion staff": (problem(staff=f"count = {10**9}"), "too many staff"),
    "a billion wanted": (problem().replace("count = 1", f"count = {10**9}"), "the limit of 1,000,000"),
    "cells": (problem(days=731, more=MANY).replace('"1h"', '"1m"'), "too many periods times activities"),
    "windows": (problem(days=731, contract=f"rolling = [{WINDOWS}]"), "too many days in spans, weeks and windows"),
    "deep arrays": ("a = " + "[" * 10**5, "too many levels of nesting"),
    "deep tables": ("a = " + "{ a = " * 150 + "1" + " }" * 150, "too many levels of nesting"),
    "a long key": ("a" + ".a" * 10**5 + " = 1", "too many levels of nesting"),
    "a long number": ("a = " + "9" * 10**5, "a number is too long"),
    "an exploding pattern": (problem(contract='pattern = ".* day .{40}"'), "too many"),
    "a billion repeats": (problem(shift='length = "4h"\npattern = "((till{1000}){1000}){1000}"'), "too many"),
    "a huge file": (problem().replace("demand = [", 'demand = "huge.csv" #'), "too many bytes in one file"),
    "commas": (problem().replace("demand = [", 'demand = "commas.csv" #'), "too many cells in a sheet"),
    "a workbook that unpacks": (problem().replace("demand = [", 'demand = "packed.xlsx" #'), "once unpacked"),
    "a far row": (problem().replace("demand = [", 'demand = "far.xlsx" #'), "too many rows in a sheet"),
}


def altered_workbook(old, new):
    return altered(workbook(Need=[["time", "count"], ["8:00", 1]]), old, new)


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    if sys.platform != "linux":
        pytest.skip("the caps are Linux's")
    folder = tmp_path_factory.mktemp("limits")
    with (folder / "huge.csv").open("wb") as file:
        file.truncate(20 * limits.FILE_BYTES)
    (folder / "commas.csv").write_text("time,count\n" + "," * 10**7)
    (folder / "packed.xlsx").write_bytes(altered_workbook(b"<sheetData>", b"<sheetData>" + b" " * limits.FILE_BYTES))
    (folder / "far.xlsx").write_bytes(altered_workbook(b'<row r="2"', b'<row r="2000000000"'))
    for name, (text, _) in CASES.items():
        (folder / name).write_text(text)
    child = subprocess.run([sys.executable, "-c", CHILD, *CASES], cwd=folder, capture_output=True, text=True)
    assert child.returncode == 0, child.stdout + child.stderr
    return dict(zip(CASES, map(json.loads, child.stdout.splitlines())))


@pytest.mark.parametrize("name", CASES)
def test_a_clear_refusal(name, outcomes):
    assert CASES[name][1] in outcomes[name]
