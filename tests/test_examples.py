"""The examples run as printed, and their rosters keep the rules that they state."""

import re
import subprocess
import sys
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"


def run(name):
    """The output, and the roster in it with a letter a position."""
    output = subprocess.check_output([sys.executable, EXAMPLES / f"{name}.py"], text=True)
    return output, [row.replace(" ", "") for row in re.findall(r"^(?:[A-Z.] )+[A-Z.]", output, re.MULTILINE)]


def runs(letters, row):
    return {len(found) for found in re.findall(f"[{letters}]+", row)}


def check_nurse(row):
    assert runs("ELN", row) <= {2, 3, 4, 5} and runs(".", row) <= {2, 3, 4} and runs("N", row) <= {2, 3}
    assert not re.search("LE|NE|NL", row)
    assert 60 <= 8 * (14 - row.count(".")) + 2 * row.count("N") <= 80 and row.count("N") <= 4
    assert ".." in (row[5:7], row[12:14])


def test_nurse_rostering():
    output, rows = run("nurse_rostering")
    assert output.startswith(("optimal", "feasible")) and "rows: 8" in output and len(rows) == 8
    for row in rows:
        check_nurse(row)


def test_rotating_roster():
    output, weeks = run("rotating_roster")
    assert output.startswith("OPTIMAL, 9 teams") and len(weeks) == 9
    assert [column.count("E") for column in zip(*weeks)] == [2, 2, 2, 3, 3, 3, 2]
    cycle = "".join(weeks)
    cut = re.search(r"\.[DEN]", cycle).start() + 1
    row = cycle[cut:] + cycle[:cut]
    assert runs("DEN", row) <= {4, 5, 6, 7} and runs(".", row) <= {2, 3, 4} and runs("N", row) <= {2, 3, 4}
    assert not re.search("ND|NE|ED", row)


def test_multi_activity_day():
    output, rows = run("multi_activity_day")
    assert output.startswith("OPTIMAL") and rows
    assert all(re.fullmatch(r"\.*([TF]{6,8}|[TF]{4,8}LL[TF]{4,8})\.*", row) for row in rows)


def test_lns_with_a_side_constraint():
    output, rows = run("lns_side_constraint")
    assert "unhappiest:" in output and len(rows) == 12
    assert all(trainee in (".", mentor) for trainee, mentor in zip(rows[0], rows[1]))
    for row in rows:
        check_nurse(row)
