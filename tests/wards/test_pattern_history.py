"""A contract's pattern goes on from the days before."""

import random
import re
from itertools import product

import pytest

import cpshift
from cpshift import Roster, Segment, Shift

DAYS = 5
PATTERNS = [
    "([^n] | n{2,3} o)*",
    "(o | e){0,2} (n{1,2} o+)* n{0,2}",
    "(e{3} o{2})*",
    "e{3} o{2}",
    "(. . . o o)*",
    "[^n]* n? [^n]*",
]


def problem_with(pattern, past):
    return cpshift.parse(f"""
        horizon.days = {DAYS}
        shifts.e = {{ start = "06:00", length = "8h" }}
        shifts.n = {{ start = "14:00", length = "8h" }}
        cover = [{{ shift = "n", want = 1, under = 10 }}, {{ shift = "e", want = 1, under = 3 }}]
        contracts.all.pattern = "{pattern.replace("o", "off")}"
        staff = [{{ name = "Ana", {past} }}]
    """)


def tour(word):
    starts = {"e": 360, "n": 840}
    return [Shift("Ana", day, starts[s], (Segment("work", 480),), s) for day, s in enumerate(word) if s != "o"]


def legal_words(pattern, before):
    """Those that match after the longest end of the history that any word does."""
    expression = re.compile(pattern.replace(" ", ""))
    words = ["".join(word) for word in product("eno", repeat=DAYS)]
    for first in range(len(before) + 1):
        if legal := {word for word in words if expression.fullmatch(before[first:] + word)}:
            return legal
    return set()


@pytest.mark.parametrize("seed", range(6))
def test_the_checker_and_the_search_agree_with_a_regular_expression(seed):
    rng = random.Random(seed)
    pattern = PATTERNS[seed % len(PATTERNS)]
    before = rng.choices("enno", k=rng.randint(1, 6))
    problem = problem_with(pattern, f"before = {['off' if day == 'o' else day for day in before]}")
    reports = {"".join(word): cpshift.check(problem, tour(word)) for word in product("eno", repeat=DAYS)}
    legal = legal_words(pattern, "".join(before))
    assert {word for word, report in reports.items() if report.legal} == legal
    assert cpshift.solve(problem, workers=1).objective == min(reports[word].objective for word in legal)


def test_days_of_unknown_type_count_as_any_shift():
    problem = problem_with("o* ([e n]{1,3} o+)* [e n]{0,3}", "days_worked_before = 2")
    assert cpshift.check(problem, tour("noeee")).legal
    assert not cpshift.check(problem, tour("neoee")).legal


def test_an_absent_day_may_stand_for_the_shift_that_history_asks_for():
    problem = problem_with(PATTERNS[0], 'before = ["off", "n"]')
    assert not cpshift.check(problem, tour("ooeee")).legal
    assert cpshift.check(problem, Roster("feasible", None, None, tuple(tour("ooeee")), absent=(("Ana", 0),))).legal
