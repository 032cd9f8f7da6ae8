import threading

import pytest
from rule_cases import CASES, loaded, shifts

import cpshift
from cpshift.checker.check import check


@pytest.mark.parametrize("name", CASES)
def test_the_best_roster_is_legal_at_the_known_cost(name, tmp_path):
    report = check(loaded(tmp_path, CASES[name].text), shifts(CASES[name].best))
    assert report.violations == ()
    assert report.objective == pytest.approx(CASES[name].cost)


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if case.broken])
def test_a_cheaper_roster_breaks_the_rule(name, tmp_path):
    case = CASES[name]
    report = check(loaded(tmp_path, case.text), shifts(case.tempting))
    assert {violation.rule for violation in report.violations} == {case.broken}
    assert report.objective < case.cost


@pytest.mark.parametrize("name", CASES)
def test_the_search_reaches_the_known_cost(name, tmp_path):
    problem, reached = loaded(tmp_path, CASES[name].text), threading.Event()

    def watch(progress):
        if progress.objective is not None and progress.objective <= CASES[name].cost + 1e-6:
            reached.set()

    roster = cpshift.solve(problem, time_limit=30, workers=1, on_progress=watch, stop=reached)
    assert roster.objective == pytest.approx(CASES[name].cost)
    assert roster.bound is None or roster.bound <= CASES[name].cost + 1e-6
    assert check(problem, roster).violations == ()
