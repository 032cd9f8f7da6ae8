"""The break model allows exactly the referee's patterns, and finds the best of them."""

import json
import random
from types import SimpleNamespace

import numpy as np
import pytest
from minizinc_runs import MZN, native, require_minizinc, solutions
from models.test_add_breaks import legal, random_type

from cpshift.models.break_subproblem import BreakDuty, BreakSubproblem
from cpshift.models.subproblem import Effort
from cpshift.problem.rules import Break, FreeBreaks, Limit, ShiftType
from cpshift.zinc import breaks, dzn
from cpshift.zinc.backend import solve_breaks

HOURLY = SimpleNamespace(day=24, problem=SimpleNamespace(period=60))
ENUMERATE = f"""include {dzn.text(MZN / "models" / "parts" / "duties.mzn")};
output ["#[", join(",", [show(array1d(named)), show(array1d(start)), show(array1d(duration)), show(cover)]), "]#"];
"""


def subproblem(duties, demand=(0,) * 24):
    return BreakSubproblem(HOURLY, None, duties, np.array(demand), np.full(24, 10.0), np.full(24, 0.5))


@pytest.mark.parametrize("seed", range(25))
def test_the_patterns_are_exactly_the_referees(referee, seed):
    rng = random.Random(seed)
    kind, length, count = random_type(rng), rng.choice([6, 7, 8]), rng.choice([None, None, None, 1, 2])
    kind = ShiftType("x", Limit(0, 600), work=kind.work, breaks=kind.breaks, free_breaks=kind.free_breaks)
    sub = subproblem([BreakDuty(0, 0, 22, length, kind, (), count)])
    run = native("--all-solutions", model=ENUMERATE + dzn.assignments(breaks.parameters(sub)))
    assert [line for line in run.complaints if "model inconsistency" not in line] == []
    found = set()
    for named, start, duration, cover in (json.loads(text.split("#")[1]) for text in run.texts):
        [pauses] = breaks.pauses(sub, SimpleNamespace(named=[named], start=[start], duration=[duration]))
        worked = set(range(length)) - {t for _, at, n in pauses for t in range(at, at + n)}
        assert cover == [t in worked for t in (*range(2, length), 0, 1)]  # in the order of the clock
        found.add(tuple((name, 22 + at, n) for name, at, n in pauses))
    assert found == {pauses for *_, pauses in legal(referee, kind, 22, length) if count in (None, len(pauses))}


def test_the_predicate_takes_a_variable_span_and_a_condition():
    model = """var 3..5: span; var 0..1: taken; var 0..5: start; var 0..1: duration; var bool: holds;
        constraint holds <-> cpshift_breaks(span, taken, [start], [duration], [0], 2..3, 1..1, [], [], 9, 0, 0, 0);
        constraint cpshift_breaks_if(span, taken, [start], [duration], [0], 2..3, 1..1, [], [], 9, 0, 0, 0, holds);"""
    rows = solutions(model, "[bool2int(holds), span, taken, start, duration]")
    assert len(rows) == 3 * 2 * 6 * 2
    assert sorted(row[1:] for row in rows if row[0]) == [[3, 0, 3, 0], [5, 1, 2, 1]]


def test_breaks_go_where_the_residual_demand_is_least():
    require_minizinc()
    kind = ShiftType(
        "x", Limit(), breaks=(Break("lunch", Limit(60, 60)),), free_breaks=FreeBreaks("tea", Limit(60, 60))
    )
    demand = [0, 1, 2, 1, *[0] * 18, 2, 2]
    duties = [BreakDuty(0, 0, 22, 6, kind, (), 1), BreakDuty(1, 0, 22, 5, kind, (), 1)]
    answer = solve_breaks(subproblem(duties, [-1, *demand[1:]]), Effort(60), "gecode")
    assert answer == ([[("lunch", 2, 1)], [("lunch", 2, 1)]], True)
    assert solve_breaks(subproblem([duties[0]._replace(breaks=3)]), Effort(60), "gecode") == (None, True)
