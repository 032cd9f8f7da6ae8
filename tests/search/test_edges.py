"""Problems at the edges of what the format allows."""

import pytest
from rule_cases import loaded, problem

import cpshift

NOBODY = problem(staff="count = 0")
EDGES = {
    "no staff": (NOBODY, 40),
    "no demand": (problem().replace("count = 1 }", "count = 0 }"), 0),
    "nothing costs anything": (problem(till="under = 0\nover = 0"), 0),
    "no skills": (problem(staff="skills = []"), 40),
    "never available": (problem(staff='unavailable = [{ days = "all" }]'), 40),
    "huge prices": (problem(till="under = 1e12", shift='length = "3h"'), 1e12),
    "tiny prices": (problem(till="under = 1e-3\nover = 1e-4", shift='length = "5h"'), 1e-4),
    "a floor at a high wage": (problem(till="at_least = 1", costs="wages = 1", contract="wage = 5000"), 20000),
    "a floor at a high cost per employee": (
        problem(till="at_least = 1", contract="employee_cost = 1e4", staff='count = "any"'),
        1e4,
    ),
    "a crowd": (problem(staff='count = "any"').replace("count = 1 }", "count = 400 }"), 0),
    "a shift round the clock": (problem("00:00-24:00", horizon="cyclic = true", shift='length = "24h"'), 0),
    "a year": (problem("mon-fri 09:00-13:00", days=364, contract="per_week = { days = 5 }"), 0),
}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("method", ["mix", "dp", "cp", "exact"])
@pytest.mark.parametrize("name", EDGES)
def test_known_cost(name, method, tmp_path):
    text, cost = EDGES[name]
    roster = cpshift.solve(loaded(tmp_path, text), method=method, workers=1, iterations=12, time_limit=20)
    assert roster.objective is not None, roster.message
    assert roster.bound <= cost * (1 + 1e-9) <= roster.objective * (1 + 2e-9)
    if method != "cp":
        assert roster.objective == pytest.approx(cost)
