"""The break model allows exactly the referee's patterns, and finds the best of them."""

import itertools
import json
import random
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from minizinc_runs import MZN, current, native, require_minizinc, solutions
from models.test_add_breaks import legal, random_type

from cpshift.models.break_subproblem import BreakDuty, BreakSubproblem, Pause
from cpshift.models.subproblem import Effort
from cpshift.problem.rules import Break, FreeBreaks, Limit, ShiftType
from cpshift.zinc import breaks, dzn
from cpshift.zinc.backend import solve_breaks
from cpshift.zinc.break_prices import price_tables

HOURLY = SimpleNamespace(day=24, problem=SimpleNamespace(period=60))
ENUMERATE = f"""include {dzn.text(MZN / "models" / "parts" / "duties.mzn")};
output ["#[", join(",", [show(array1d(named)), show(array1d(start)), show(array1d(duration)), show(cover)]), "]#"];
"""
NO_DEMAND = dict.fromkeys(["demand", "under", "over"], (0,) * 24)


def subproblem(duties, demand=(0,) * 24):
    return BreakSubproblem(HOURLY, None, duties, np.array(demand), np.full(24, 10.0), np.full(24, 0.5))


@pytest.mark.parametrize("seed", range(25))
def test_the_patterns_are_exactly_the_referees(referee, seed):
    rng = random.Random(seed)
    kind, length, count = random_type(rng), rng.choice([6, 7, 8]), rng.choice([None, None, None, 1, 2])
    kind = ShiftType("x", Limit(0, 600), work=kind.work, breaks=kind.breaks, free_breaks=kind.free_breaks)
    sub = subproblem([BreakDuty(0, 0, 22, length, kind, (), count)])
    run = native("--all-solutions", model=ENUMERATE + dzn.assignments(breaks.parameters(sub) | NO_DEMAND))
    assert [line for line in run.complaints if "model inconsistency" not in line] == []
    found = set()
    for named, start, duration, cover in (json.loads(text.split("#")[1]) for text in run.texts):
        [pauses] = breaks.pauses(sub, SimpleNamespace(named=[named], start=[start], duration=[duration]))
        worked = set(range(length)) - {t for _, at, n in pauses for t in range(at, at + n)}
        assert cover == [(t - 22) % 24 in worked for t in range(24)]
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
    duties = [BreakDuty(0, 0, 22, 6, kind, (), 1), BreakDuty(1, 0, 10, 5, kind, (), 1)]
    demand = [int(t not in (0, 13)) for t in range(24)]
    assert solve_breaks(subproblem(duties, demand), Effort(60), "gecode") == (
        [[("lunch", 2, 1)], [("lunch", 3, 1)]],
        True,
    )
    assert solve_breaks(subproblem([duties[0]._replace(breaks=3)]), Effort(60), "gecode") == (None, True)


def test_duties_placed_apart_answer_each_other_s_hints_and_prove_nothing():
    require_minizinc()
    kind = ShiftType("x", Limit(), breaks=(Break("lunch", Limit(60, 60)),))
    duties = [BreakDuty(row, 0, 0, 4, kind, (Pause("lunch", 1 + row, 1),)) for row in (0, 1)]
    answer = solve_breaks(replace(subproblem(duties, [2, 1, 1, 2, *[0] * 20]), apart=True), Effort(60), "gecode")
    assert answer == ([list(duty.hint) for duty in duties], False)


@pytest.mark.parametrize("seed", range(4))
def test_duties_that_overlap_get_the_breaks_that_are_best_together(seed):
    require_minizinc()
    rng = random.Random(seed)
    kind = ShiftType("x", Limit(), breaks=(Break("lunch", Limit(60, 120)),))
    patterns = [Pause("lunch", at, length) for length in (1, 2) for at in range(1, 6 - length)]
    duties = [BreakDuty(row, 0, rng.randint(0, 2), 6, kind, (rng.choice(patterns),)) for row in range(3)]
    demand = np.array([rng.randint(1, 3) for _ in range(24)])

    def cost(pauses):
        surplus = -demand
        for duty, (_, at, length) in zip(duties, pauses):
            surplus[duty.start : duty.start + duty.length] += 1
            surplus[duty.start + at : duty.start + at + length] -= 1
        return np.maximum(-10 * surplus, 0.5 * surplus).sum()

    answer = solve_breaks(subproblem(duties, demand), Effort(60), "gecode")
    assert answer.proved
    assert cost([pause for (pause,) in answer.breaks]) == min(map(cost, itertools.product(patterns, repeat=3)))


def random_duties(referee, rng):
    """Three that are apart, with any hint, legal or not; and the patterns of each."""
    duties, patterns = [], []
    while len(duties) < 3:
        kind, length, start = random_type(rng), rng.choice([6, 7, 8]), 8 * len(duties)
        kind = ShiftType("x", Limit(0, 600), work=kind.work, breaks=kind.breaks, free_breaks=kind.free_breaks)
        if own := [[Pause(n, at - start, k) for n, at, k in row[-1]] for row in legal(referee, kind, start, length)]:
            duties.append(BreakDuty(0, 0, start, length, kind, tuple(rng.choice([*own, [Pause("tea", 1, 1)]]))))
            patterns.append(own)
    return duties, patterns


@pytest.mark.parametrize("seed", range(8))
def test_each_duty_gets_the_cheapest_of_the_referee_s_patterns(referee, seed):
    require_minizinc()
    rng = random.Random(seed)
    (duties, patterns), demand = random_duties(referee, rng), [rng.randint(-1, 2) for _ in range(24)]

    def cost(duty, pauses):
        return sum(10 if demand[duty.start + at + t] > 0 else -0.5 for _, at, n in pauses for t in range(n))

    answer = solve_breaks(subproblem(duties, demand), Effort(60), "gecode")
    assert answer.proved
    for duty, own, found in zip(duties, patterns, answer.breaks):
        assert found in own
        assert cost(duty, found) == min(cost(duty, pauses) for pauses in own)


def test_solvers_that_choose_their_own_order_find_the_cheapest_breaks_too():
    kind = ShiftType("x", Limit(), breaks=(Break("lunch", Limit(60, 60)),))
    sub = subproblem([BreakDuty(0, 0, 0, 8, kind, ())], [int(t != 5) for t in range(24)])
    data = breaks.parameters(sub) | price_tables(sub, within_hint=True)[0] | {"keeps_order": False}
    model = Path(breaks.__file__).with_suffix(".mzn").read_text() + dzn.assignments(data)
    model += 'include "models/parts/duty_rules.mzn"; output [show(start[1, 1])];'
    runs = current([["--solver", solver, "test.mzn"] for solver in ("chuffed", "highs")], {"test.mzn": model})
    assert [(run.texts[-1:], run.status) for run in runs] == [(["5"], "OPTIMAL_SOLUTION")] * 2, runs
