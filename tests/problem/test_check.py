import random
from dataclasses import replace
from itertools import product

import pytest
from rule_cases import BEN, CASES, NIGHT, loaded, mornings, problem, shifts

from cpshift.checker.check import check, cover
from cpshift.problem.absence import excuse
from cpshift.problem.roster import Roster, Segment, Shift
from cpshift.problem.rules import Limit


def test_every_broken_rule_is_listed_with_who_and_when(tmp_path):
    rules = problem(days=2, till="at_least = 1", contract='min_rest = "23h"\nhours = { max = "8h" }', more=BEN)
    roster = shifts("Ana 0 09:00 till:4; Ana 1 10:00 till:5; Anna 1 15:00 till:4")
    assert [(v.rule, str(v)) for v in check(loaded(tmp_path, rules), roster).violations] == [
        ("length", "Ana, day 1: lasts 5h; it must last 4h (shift type 'day')"),
        ("min_rest", "Ana, day 1: rests 21h after the last shift, but must rest 23h"),
        ("hours", "Ana: hours: 9h, but must be at most 8h"),
        ("staff", "Anna, day 1: is not among the staff; did you mean 'Ana'?"),
        ("at_least", "day 1: 'till' is below its least cover from 09:00 to 10:00: 0 at work, 1 needed"),
    ]


def test_cost_by_part(tmp_path):
    rules = problem(costs="wages = 2\ndistinct_shift = 5", contract="wage = 10\nemployee_cost = 7")
    report = check(loaded(tmp_path, rules), shifts("Ana 0 10:00 till:4"))
    assert report.costs == {"under-cover": 10, "over-cover": 1, "employees": 7, "distinct shifts": 5, "wages": 80}
    assert (report.objective, report.wage_bill) == (103, 40)


def test_cover_wraps_and_leaves_out_breaks(tmp_path):
    at_work = cover(
        loaded(tmp_path, CASES["cyclic"].text), shifts("Ana 0 22:00 till:3 tea:1 till:1; Ben 0 00:00 till:1")
    )
    assert at_work.tolist() == [[2, 0, 1, *[0] * 19, 1, 1]]


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        ({"day": -1}, "horizon"),
        ({"day": 10**30}, "horizon"),
        ({"start": 1440}, "start"),
        ({"start": 545}, "period"),
        ({"segments": ()}, "segments"),
        ({"segments": (Segment("till", -60),)}, "segments"),
        ({"segments": (Segment("till", 6 * 10**30),)}, "length"),
        ({"type": "dya"}, "shifts"),
    ],
)
def test_a_malformed_shift_is_a_violation(change, rule, tmp_path):
    shift = replace(shifts(mornings([0]))[0], **change)
    assert [v.rule for v in check(loaded(tmp_path, problem()), [shift]).violations] == [rule]


def test_a_given_type_is_held_to(tmp_path):
    rules = loaded(tmp_path, problem(contract="nights = 0", more=NIGHT))
    either = Shift("Ana", 0, 20 * 60, (Segment("till", 240),))
    assert [check(rules, [replace(either, type=kind)]).legal for kind in (None, "day", "night")] == [True, True, False]


@pytest.mark.parametrize("seed", range(25))
def test_untyped_shifts_count_as_their_best_typing(seed, tmp_path):
    rng = random.Random(seed)
    options = [
        'pattern = "(day | night night | off)*"',
        'banned_successions = [["day", "day"], ["night", "off"]]',
        "days_off_after_nights = 1",
        "nights = { min = 1, max = 4, preferred = 2, price = 3 }",
        "rolling = [{ window = 3, nights = { max = 2, preferred = { max = 1 }, price = 1 } }]",
    ]
    rules = loaded(tmp_path, problem(days=6, contract="\n".join(rng.sample(options, 2)), more=NIGHT))
    tour = shifts("; ".join(f"Ana {day} {rng.choice([9, 20, 20, 20])}:00 till:4" for day in rng.sample(range(6), 4)))
    typings = ([replace(s, type=t) for s, t in zip(tour, kinds)] for kinds in product(["day", "night"], repeat=4))
    legal = [report.objective for typed in typings if (report := check(rules, typed)).legal]
    report = check(rules, tour)
    assert report.legal == bool(legal)
    assert not legal or report.objective == pytest.approx(min(legal))


STRICT = """days = 4
hours = { min = "16h", preferred = { min = "16h" }, price = 5 }
pattern = "day{4} off"
min_adjacent_days_off = 2
banned_successions = [["off", "day"]]"""


@pytest.mark.parametrize("sick", range(4))
def test_an_absence_excuses_the_missing_shift_and_forbids_one(sick, tmp_path):
    rules = loaded(tmp_path, problem("0-3 09:00-13:00", days=5, contract=STRICT, staff='work_days = "0-3"'))
    whole, short = (tuple(shifts(mornings(days))) for days in (range(4), set(range(4)) - {sick}))
    assert check(rules, whole).legal
    assert not check(rules, short).legal
    excused = check(rules, Roster("feasible", None, None, short, absent=(("Ana", sick),)))
    assert (excused.violations, excused.objective) == ((), 40)
    assert not check(rules, Roster("feasible", None, None, whole, absent=(("Ana", sick),))).legal


def test_excuse_lowers_only_the_quotas_that_count_the_day(tmp_path):
    terms = 'per_week = { hours = { min = "20h", max = "30h" } }'
    (staff,) = loaded(tmp_path, problem(days=14, shift='length = { min = "4h", max = "6h" }', contract=terms)).staff
    assert [q.limit for q in excuse(staff, [8, 9]).contract.quotas] == [
        Limit(1200, 1800),
        Limit(480, 1800),
    ]
    assert excuse(staff, []) is staff
