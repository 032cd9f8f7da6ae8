"""Shifts that run into a day of leave."""

import warnings

import pytest
from cli_cases import cli

import cpshift
from cpshift import Segment, Shift


def on_call(length, contract="", horizon="", leave=2, more=""):
    """Ana is wanted on day 1, from 18:00."""
    return f"""
        horizon = {{ days = 3 {horizon} }}
        shifts.call = {{ start = "18:00", length = {length} {more} }}
        cover = [{{ shift = "call", days = 1, want = 1 }}]
        contracts.all = {{ {contract} }}
        staff = [{{ name = "Ana", leave = [{{ days = {leave}, hours = "8h" }}] }}]
    """


SPLIT = ', breaks = [{ name = "gap", after = "28h", length = "3h", off_duty = true }]'


@pytest.mark.filterwarnings("ignore:a shift runs")
@pytest.mark.parametrize(
    ("text", "hours"),
    [
        (on_call('"29h"'), [29]),
        (on_call('"30h"'), []),
        (on_call('"32h"', more=SPLIT), []),
        (on_call('{ min = "29h", max = "40h" }'), [29]),
        (on_call('"7h"', "clear_leave = true"), []),
        (on_call('{ min = "6h", max = "9h" }', "clear_leave = true"), [6]),
        (on_call('"54h"', leave=0), [54]),
        (on_call('"54h"', leave=0, horizon=", cyclic = true"), []),
    ],
)
def test_the_shift_that_leave_allows(text, hours):
    roster = cpshift.solve(cpshift.parse(text), workers=1)
    assert roster.status == "optimal" and [shift.length // 60 for shift in roster.shifts] == hours


@pytest.mark.parametrize(
    ("hours", "contract", "broken", "warned"),
    [(6, "", [], 0), (12, "", [], 1), (12, "clear_leave = true", ["clear_leave"], 0), (30, "", ["leave"], 0)],
)
def test_what_the_checker_says(hours, contract, broken, warned):
    problem = cpshift.parse(on_call(f'"{hours}h"', contract))
    with warnings.catch_warnings(record=True, action="always") as said:
        report = cpshift.check(problem, [Shift("Ana", 1, 18 * 60, (Segment("work", 60 * hours),))])
    assert [violation.rule for violation in report.violations] == broken
    assert ["clear_leave" in str(warning.message) for warning in said] == [True] * warned


def test_a_conflict_names_the_leave():
    text = on_call('"30h"').replace("want = 1", "min = 1")
    assert "Ana: leave on day 2, with no shift through a whole day of it" in cpshift.explain(cpshift.parse(text)).text


@pytest.mark.filterwarnings("default")
def test_the_command_warns_once(tmp_path):
    (tmp_path / "call.toml").write_text(on_call('"12h"'))
    done = cli("solve", tmp_path / "call.toml", "--workers", "1", "--report", tmp_path / "call.html")
    assert done.status == 0 and done.err.count("Ana until 06:00 on day 2") == 1
