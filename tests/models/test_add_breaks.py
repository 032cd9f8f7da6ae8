import itertools
import random

import pytest
from cp_solutions import every, solved, solved_by_hint
from ortools.sat.python.cp_model import CpModel

from cpshift import InputError
from cpshift.constraints.breaks.deviation import add_deviation
from cpshift.constraints.breaks.handle import add_breaks
from cpshift.problem.rules import UNBOUNDED, Break, FreeBreaks, Limit, ShiftType

LUNCH = ShiftType("day", Limit(240, 360), breaks=(Break("lunch", Limit(60, 60)),))


def random_type(rng):
    """For hourly periods and starts around midnight. Some limits lie off the grid."""

    def limit(low, high, chance=1.0):
        least = rng.randint(2 * low, 2 * high) * 30
        return Limit(least, least + rng.choice([30, 60, 120, 240])) if rng.random() < chance else Limit()

    named = tuple(
        Break(rng.choice(["lunch", "tea"]), limit(0, 1), limit(1, 3, 0.3), limit(23, 26, 0.3))
        for _ in range(rng.choice([0, 0, 1, 1, 2]))
    )
    free = FreeBreaks(
        "break",
        limit(0, 1),
        rng.choice([(), (), ((0, 120),), ((360, 60), (420, 180)), ((300, 90), (390, 120))]),
        rng.choice([None, (120, 120), (90, 90), (60, 60)]),
        rng.choice([0, 0, 90]),
        rng.choice([0, 0, 150]),
    )
    end_by = rng.choice([UNBOUNDED, 30 * 60])
    work = limit(0, 2, 0.6)
    return ShiftType("x", limit(5, 6), limit(22, 24, 0.4), end_by, work, named, free if rng.random() < 0.7 else None)


def as_written(kind):
    """The shift type as a problem file has it."""

    def limits(owner, *names):
        given = {name: getattr(owner, name) for name in names if getattr(owner, name) != Limit()}
        return {name: {"min": f"{limit.min}m", "max": f"{limit.max}m"} for name, limit in given.items()}

    rule = limits(kind, "start", "length", "work") | {"end_by": f"{kind.end_by}m"}
    rule["breaks"] = [{"name": one.name} | limits(one, "length", "after", "at") for one in kind.breaks]
    if free := kind.free_breaks:
        rule["free_breaks"] = limits(free, "length") | {
            "name": free.name,
            "total": [{"from": f"{length}m", "time": f"{time}m"} for length, time in free.total],
            "after_long_work": dict(zip(("work", "length"), (f"{m}m" for m in free.after_long_work or ()))),
            "first_after": f"{free.first_after}m",
            "last_before_end": f"{free.last_before_end}m",
        }
    return rule


def legal(referee, kind, start, length):
    rule, names = as_written(kind), {"break", *(one.name for one in kind.breaks)}
    for inside in itertools.product([False, True], repeat=length - 2):
        runs = [len(list(run)) for _, run in itertools.groupby([False, *inside, False])]
        for chosen in itertools.product(names, repeat=len(runs) // 2):
            segments = [(chosen[k // 2] if k % 2 else "work", 60 * run) for k, run in enumerate(runs)]
            shift = referee.Shift("", 0, start % 24 * 60, segments)
            if referee.fits(shift, rule, ["work"]):
                yield start, length, tuple((s, start + at // 60, m // 60) for s, at, m in shift.placed() if s != "work")


@pytest.mark.parametrize("seed", range(150))
def test_the_patterns_are_exactly_the_referees(referee, seed):
    rng, model = random.Random(seed), CpModel()
    kind, count = random_type(rng), rng.choice([None, None, None, 1, 2])
    starts, lengths = ([47], [7]) if seed % 3 == 0 else ([22, 23, 24], [5, 6, 7, 8])
    start, length = (model.new_int_var(v[0], v[-1], "") if len(v) > 1 else v[0] for v in (starts, lengths))
    switch = model.new_bool_var("") if seed % 2 else True
    expected = [p for s in starts for n in lengths for p in legal(referee, kind, s, n) if count in (None, len(p[2]))]
    expected += [(s, n, None) for s in starts for n in lengths if seed % 2]
    try:
        handle = add_breaks(model, kind, start, length, period=60, count=count, only_if=switch)
    except InputError as error:
        assert not expected and "allow no shift" in str(error)
        return

    def read(solution):
        s, n, breaks = solution.value(start), solution.value(length), tuple(handle.breaks(solution))
        worked = set(range(s, s + n)) - {t for _, at, m in breaks for t in range(at, at + m)}
        active = solution.boolean_value(switch)
        assert {t for t, x in handle.at_work.items() if solution.value(x)} == (worked if active else set())
        return s, n, breaks if active else None

    found = every(model, read)
    assert set(found) == set(expected) and len(found) == len(expected)
    for s, n, breaks in rng.sample(found, min(2, len(found))):
        handle.hint(breaks, start=s, length=n)
        assert read(solved_by_hint(model)) == (s, n, breaks)


def test_deviation_from_a_cyclic_residual_demand():
    model, demand = CpModel(), [2, 1, -1, 0, 0, 3, *[0] * 16, 1, 1]
    shifts = [add_breaks(model, LUNCH, start, 4, period=60) for start in (22, 23)]
    deviation = add_deviation(model, shifts, demand, under=10, over=[0.5] * 24, cyclic=True)

    def read(solution):
        work = [t % 24 for shift in shifts for t, x in shift.at_work.items() if solution.value(x)]
        cost = sum(10 * max(d - work.count(t), 0) + max(work.count(t) - d, 0) / 2 for t, d in enumerate(demand))
        assert solution.value(deviation.scaled_cost) == cost * deviation.scale
        return cost

    costs = every(model, read)
    assert len(costs) == 4
    model.minimize(deviation.cost)
    assert solved(model).objective_value == pytest.approx(min(costs)) == 31
    with pytest.raises(InputError, match="hint each"):
        deviation.hint()
    shifts[0].hint([("lunch", 24, 1)])
    shifts[1].hint([("lunch", 24, 1)])
    deviation.hint()
    assert read(solved_by_hint(model)) == 52


def test_a_shift_stays_inside_a_horizon_that_is_not_cyclic():
    model = CpModel()
    start = model.new_int_var(0, 5, "")
    add_deviation(model, [add_breaks(model, LUNCH, start, 4, period=60)], [1] * 6)
    assert set(every(model, lambda solution: solution.value(start))) == {0, 1, 2}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"period": 7}, "period"),
        ({"length": 300}, "allow no shift"),
        ({"length": 10**7}, "too many periods"),
        ({"start": -1}, "start"),
        ({"start": CpModel().new_int_var(0, 3, "")}, "start is a variable of another model"),
        ({"shift_type": ShiftType("x", (240, 300))}, "shift_type.length"),
    ],
)
def test_bad_arguments_leave_the_model_untouched(arguments, message):
    model = CpModel()
    with pytest.raises(InputError, match=message):
        add_breaks(model, **{"shift_type": LUNCH, "start": 8, "length": 5, "period": 60} | arguments)
    assert not str(model.proto)
