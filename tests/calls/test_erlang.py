"""The queue's formulas, against known answers, the textbook's recursion and a simulation."""

import heapq
import math
from datetime import time, timedelta

import numpy as np
import pandas as pd
import pytest

from cpshift import InputError, people_needed, service_level

pytestmark = pytest.mark.filterwarnings("error")

QUEUE = {"period": "30m", "handle_time": "3m", "within": "20s"}


@pytest.mark.parametrize(
    ("calls", "more", "people"),
    [
        (100, {}, 14),
        (100, {"max_occupancy": 0.7}, 15),
        (100, {"shrinkage": 0.3}, 20),
        (5000, {"handle_time": "5m"}, 848),
        (165, {}, 21),
        (165, {"shrinkage": 0.3}, 30),
        (210, {"max_occupancy": 0.7}, 30),
        (0, {"shrinkage": 0.3, "patience": "1m", "handle_time": 0}, 0),
        (0.001, {}, 1),
        (100, {"period": 1800, "handle_time": timedelta(minutes=3), "within": 20}, 14),
        (100, {"handle_time": "3:00", "within": "0:00:20"}, 14),
    ],
)
def test_known_head_counts(calls, more, people):
    assert (found := people_needed(calls, level=0.8, **QUEUE | more)) == people and type(found) is int


def textbook_level(people, load, within):
    if people <= load:
        return 0
    blocked = 1.0
    for n in range(1, people + 1):
        blocked = load * blocked / (n + load * blocked)
    waits = people * blocked / (people - load * (1 - blocked))
    return 1 - waits * math.exp((load - people) * within)


def test_erlang_c_is_the_textbooks():
    rng = np.random.default_rng(0)
    calls, seconds = 10 ** rng.uniform(-1, 3.7, 300), rng.uniform(30, 900, 300)
    needed = people_needed(calls, period="30m", handle_time=seconds, level=0.9, within=15)
    levels = service_level(calls, people=needed, period="30m", handle_time=seconds, within=15)
    for n, offered, handled, level in zip(needed, calls, seconds, levels):
        less, enough = (textbook_level(k, offered * handled / 1800, 15 / handled) for k in (n - 1, n))
        assert less < 0.9 <= enough == pytest.approx(level)


@pytest.mark.parametrize("patience", ["1s", "45s", "20m", "1000h"])
@pytest.mark.parametrize("level", [0.05, 0.8, 0.999])
def test_the_people_needed_are_the_fewest_that_give_the_level(patience, level):
    rng = np.random.default_rng(1)
    calls = 10 ** rng.uniform(-3, 6, (20, 10))
    queue = QUEUE | {"handle_time": rng.uniform(40, 600, 10), "patience": patience, "shrinkage": 0.3}
    needed = people_needed(calls, level=level, **queue)
    assert (service_level(calls, people=needed, **queue) >= level).all()
    assert (service_level(calls, people=needed - 1, **queue) < level).all()


def simulated_level(people, calls, patience, n=150_000):
    """Each call in turn takes the first person to come free, unless its patience ends before."""
    rng = np.random.default_rng(2)
    arrivals = np.cumsum(rng.exponential(1800 / calls, n)).tolist()
    free, in_time = [0.0] * people, 0
    for now, talk, limit in zip(arrivals, rng.exponential(180, n).tolist(), rng.exponential(patience, n).tolist()):
        if (wait := max(free[0] - now, 0)) <= limit:
            heapq.heapreplace(free, now + wait + talk)
            in_time += wait <= 20
    return in_time / n


@pytest.mark.parametrize(("people", "calls", "patience"), [(12, 100, 120), (8, 100, 40), (1, 6, 600), (95, 1000, 60)])
def test_erlang_a_agrees_with_a_simulation(people, calls, patience):
    level = service_level(calls, people=people, patience=patience, **QUEUE)
    assert 0.3 < level < 0.9 and level == pytest.approx(simulated_level(people, calls, patience), abs=0.012)


@pytest.mark.parametrize(("people", "calls"), [(14, 100), (11, 100), (510, 5000), (9, 100)])
def test_erlang_a_tends_to_erlang_c(people, calls):
    limit = service_level(calls, people=people, **QUEUE)
    gaps = [abs(service_level(calls, people=people, patience=10**k, **QUEUE) - limit) for k in (2, 3, 4, 8)]
    assert gaps[:3] == sorted(gaps[:3], reverse=True) and gaps[-1] < 1e-4


def test_the_ends_of_the_service_level():
    assert service_level([0, 0, 100, 100], people=[0, 3, 0, 10], **QUEUE).tolist() == [1, 1, 0, 0]
    assert service_level(50_000, people=3, patience="2m", **QUEUE) == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"level": 80}, "level: must be a share, not 80; for 80%, write 0.8"),
        ({"level": 1}, "level: must be above 0 and below 1"),
        ({"handle_time": 0}, "handle_time: must be above 0"),
        ({"handle_time": 3}, 'handle_time: 3 could be seconds or minutes; write "3s" or "3m"'),
        ({"period": 30}, "period: 30 could be seconds or minutes"),
        ({"contacts": [1, -1]}, "contacts: must be from 0"),
        ({"contacts": math.nan}, "contacts: must be from 0"),
        ({"contacts": "many"}, "contacts: "),
        ({"contacts": [1, 2], "handle_time": [90, 90, 90]}, r"their shapes are \(2,\) and \(3,\)"),
        ({"contacts": 1e9}, "too many people needed"),
    ],
)
def test_a_wrong_argument_is_named(wrong, message):
    with pytest.raises(InputError, match=message):
        people_needed(**QUEUE | {"contacts": 100, "level": 0.8} | wrong)


@pytest.mark.parametrize(
    "typed", [time(3, 5), timedelta(hours=3, minutes=5), "3:05:00", pd.Series(pd.to_timedelta(["3:05:00", None]))]
)
def test_minutes_that_a_spreadsheet_took_for_hours_are_refused(typed):
    with pytest.raises(InputError, match=r"handle_time: .*3:05:00 is hours long"):
        people_needed(**QUEUE | {"contacts": 100, "level": 0.8, "handle_time": typed})


def test_hours_that_are_spelt_out_are_believed():
    assert people_needed(**QUEUE | {"contacts": 100, "level": 0.8, "handle_time": "3h5m"}) == 643


@pytest.mark.parametrize(
    ("contacts", "handle_time"),
    [
        ([100, None], [180, None]),
        (pd.Series([100, pd.NA], dtype=object), pd.Series([180, pd.NA], dtype=object)),
        (pd.Series([100, None], dtype="Int64"), pd.Series(["3:00", None])),
        (["100", ""], [time(0, 3), 0]),
    ],
)
def test_a_missing_value_is_a_quiet_period(contacts, handle_time):
    assert people_needed(contacts, **QUEUE | {"level": 0.8, "handle_time": handle_time}).tolist() == [14, 0]


@pytest.mark.parametrize(
    ("handle_time", "message"), [([180, None], "must be above 0"), ([3, None], "could be seconds or minutes")]
)
def test_contacts_need_a_clear_handle_time_in_an_object_column(handle_time, message):
    with pytest.raises(InputError, match=message):
        people_needed([100, 100], **QUEUE | {"level": 0.8, "handle_time": handle_time})
