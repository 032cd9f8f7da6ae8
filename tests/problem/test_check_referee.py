"""The checker and the referee give the same verdict and cost, on random rules and rosters and on real files."""

import json
import random
import tomllib
from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import pytest
from rule_cases import loaded
from sample_files import multiday

from cpshift.checker.check import check
from cpshift.io.load import load
from cpshift.problem.clock import format_clock
from cpshift.problem.roster import Segment, Shift


def agree(judge, referee, text, problem, shifts):
    """Compare the two, and say whether the roster is legal."""
    written = [
        {
            "employee": s.employee,
            "day": s.day,
            "start": format_clock(s.start),
            "segments": [p._asdict() for p in s.segments],
        }
        for s in shifts
    ]
    report = check(problem, shifts)
    try:
        cost = judge(text, {"shifts": written})
    except referee.Illegal as error:
        assert not report.legal, (text, shifts, error)
    else:
        assert report.violations == (), (text, shifts)
        assert report.objective == pytest.approx(cost)
    return report.legal


def random_problem(rng):
    def maybe(line, chance=0.17):
        return line if rng.random() < chance else ""

    def limit(low, high, unit='"{}h"'):
        least, most = (unit.format(n) for n in sorted(rng.randint(low, high) for _ in range(2)))
        return rng.choice(
            [least, f"{{ min = {least} }}", f"{{ min = {least}, max = {most} }}", *[f"{{ max = {most} }}"] * 3]
        )

    clock = '"{}:00"'
    lines = ['[horizon]\ndays = 3\nperiod = "1h"', maybe("cyclic = true", 0.5), "[costs]\nunder = 3\nover = 0.5"]
    lines += [maybe("distinct_shift = 7"), maybe("wages = 0.25"), maybe("budget = 90")]
    for name in "ab":
        demand = [[int(rng.random() < 0.02) * rng.randint(1, 3) for _ in range(24)] for _ in range(3)]
        lines += [f"[activities.{name}]\ndemand = {demand}", maybe(f"stretch = {limit(1, 4)}"), maybe("under = 5")]
        lines += [maybe("at_least = 1", 0.03)]
    for name in "xy":
        lines += [f'[shifts.{name}]\nlength = {{ min = "{rng.randint(1, 3)}h", max = "{rng.randint(5, 12)}h" }}']
        lines += [maybe(f"start = {limit(0, 30, clock)}", 0.4), maybe(f'end_by = "{rng.randint(18, 36)}:00"', 0.4)]
        lunch = maybe(f", after = {limit(1, 4)}") + maybe(f", at = {limit(0, 30, clock)}", 0.5)
        lines += [maybe(f"work = {limit(1, 4)}"), maybe(f'breaks = [{{ name = "lunch", length = "1h"{lunch} }}]', 0.4)]
        if rng.random() < 0.6:
            steps = ", ".join(f'{{ from = "{rng.randint(2, 8)}h", time = "{rng.randint(0, 2)}h" }}' for _ in range(2))
            lines += [
                f'[shifts.{name}.free_breaks]\nname = "rest"\nlength = {limit(1, 2)}',
                maybe(f"total = [{steps}]"),
            ]
            lines += [maybe('first_after = "2h"'), maybe('last_before_end = "3h"')]
            lines += [maybe('after_long_work = { work = "2h", length = "2h" }')]
    lines += ["[contracts.c]\nwage = 9.5", maybe('shifts = ["x"]'), maybe(f"days = {limit(0, 3, '{}')}")]
    lines += [maybe(f"hours = {limit(0, 12)}"), maybe(f"max_consecutive_days = {rng.randint(0, 2)}", 0.5)]
    lines += [maybe(f'min_rest = "{rng.randint(8, 30)}h"'), maybe("repeat_activities = false")]
    for name, counts in (("P", [1]), ("Q", [0, 2, '"any"'])):
        lines += [f'[[staff]]\nname = "{name}"\ncontract = "c"\ncount = {rng.choice(counts)}', maybe('skills = ["a"]')]
        lines += [maybe("optional = true", 0.9), maybe(f"work_days = {rng.sample(range(3), rng.randint(0, 2))}", 0.1)]
        lines += [maybe(f"days_worked_before = {rng.randint(1, 3)}")]
    return "\n".join(lines)


def random_shift(rng):
    segments = [Segment(rng.choice("aab"), rng.choice([60, 120, 180]))]
    for _ in range(rng.randint(0, 2)):
        segments += [Segment(rng.choice(["lunch", "rest", "rest"]), rng.choice([60, 60, 120]))] * (rng.random() < 0.7)
        segments += [Segment(rng.choice("aab"), rng.choice([60, 120, 180]))]
    if rng.random() < 0.1:
        odd = Segment(rng.choice(["a", "rest", "lunch", "off"]), rng.choice([60, 60, 30, 0, -60]))
        segments.insert(rng.randint(0, len(segments)), odd)
    who = rng.choice(["P"] * 8 + ["Q #1"] * 4 + ["Q #2", "Q #3", "Q #x", "Q", "P #1"])
    return Shift(who, rng.choice([0, 1, 2] * 9 + [3]), rng.randint(0, 24) * 60, tuple(segments))


@pytest.mark.filterwarnings("ignore:shifts.. is never used")
def test_random_rules_and_rosters(referee, tmp_path, monkeypatch):
    monkeypatch.setattr(referee, "tomllib", SimpleNamespace(loads=cache(tomllib.loads)))
    verdicts = []
    for seed in range(200):
        rng = random.Random(seed)
        text = random_problem(rng)
        if refused(tmp_path, text):
            continue
        problem, roster = loaded(tmp_path, text), []
        for _ in range(25):
            longer = [*roster[-3:], random_shift(rng)]
            verdicts.append(agree(referee.judge_problem, referee, text, problem, longer))
            roster = longer if verdicts[-1] else roster
    assert verdicts.count(True) > 300
    assert verdicts.count(False) > 300


def refused(folder, text):
    """A problem may be refused only if no shift type is of any use."""
    try:
        loaded(folder, text)
    except ValueError as error:
        assert "no shift fits" in str(error)
        return True
    return False


def test_retail_shifts_under_any_names(referee, shared):
    path, rng = shared / "data/retail/shoe_2_1", random.Random(0)
    text, problem, roster, legal = path.read_text(), load(path), [], 0
    for _ in range(400):
        pauses = rng.choice(["b", "b", "bLb", "Lbb", "bbL", "L", "bb", "bw"])
        segments = [Segment(rng.choice("12"), 15 * rng.randint(3, 9))]
        for pause in pauses:
            segments += [{"b": Segment("break", 15), "L": Segment("lunch", 60), "w": Segment("1", 60)}[pause]]
            segments += [Segment(rng.choice("12"), 15 * rng.randint(3, 8))]
        shift = Shift(rng.choice(["7", "employee #1"]), 0, 15 * rng.randint(38, 48), tuple(segments))
        if agree(referee.judge_retail, referee, text, problem, [*roster[-2:], shift]):
            roster, legal = [*roster, shift], legal + 1
    assert legal > 20


def test_multiday_tours(referee, tmp_path):
    (path := tmp_path / "week").write_text(text := multiday(7, ["a,0,2800", "b,0,900"], tasks=2))
    rng, problem, roster, legal = random.Random(0), load(path), [], 0
    for _ in range(400):
        segments = tuple(Segment(rng.choice("12"), 15 * rng.randint(7, 16)) for _ in range(3))
        shift = Shift(
            rng.choice("aaab"), rng.randint(0, 7), 60 * rng.choice([0, 5, 6, 10, 11, 14, 18, 19, 20, 23]), segments
        )
        longer = [*(s for s in roster if rng.random() < 0.9), shift]
        if agree(referee.judge_multiday, referee, text, problem, longer):
            roster, legal = longer, legal + 1
    assert legal > 30


def test_a_large_cyclic_roster(referee, shared):
    path = shared / "data/shift_design/set1_3.toml"
    shifts = [Shift(f"worker #{k}", k % 7, (5 + k % 4) * 60, (Segment("work", 420 + k % 3 * 60),)) for k in range(3000)]
    nights = [replace(shift, start=22 * 60) for shift in shifts]
    for roster in (shifts, nights):
        assert agree(referee.judge_problem, referee, path.read_text(), load(path), roster)


def test_shifts_without_their_breaks(referee, shared):
    path = shared / "cases/design_1.toml"
    given = json.loads((shared / "cases/design_1.shifts.json").read_text())["shifts"]
    shifts = [
        Shift(s.employee, s.day, s.clock, tuple(map(Segment._make, s.segments)))
        for s in referee.read_shifts({"shifts": given}, 5)
    ]
    assert not agree(referee.judge_problem, referee, path.read_text(), load(path), shifts)
    rules = [violation.rule for violation in check(load(path), shifts).violations]
    assert rules.count("breaks") == rules.count("free_breaks.total") == rules.count("work") == len(shifts)
