import math

import pytest

from cpshift.lns.best import Score, Search
from cpshift.lns.loop import Neighbourhood, run


def descending(turn):
    turn.offer("better", Score(0, turn.search.score.cost - 1))
    return True


def started(**options):
    search = Search(600, **options)
    search.offer("first", Score(0, 1000))
    return search


def test_turns_and_size_follow_success():
    earning = Neighbourhood("earns", descending, sizes=(1, 50))
    failing = Neighbourhood("fails", lambda turn: False, size=40, sizes=(2, 50))
    search = started(iterations=200)
    earns, fails = run(search, [earning, failing], 1, 0)
    assert earns.calls + fails.calls == 200
    assert earns.calls > 5 * fails.calls > 0
    assert earns.gain == earns.improvements == 1000 - search.score.cost
    assert earning.size == 50
    assert failing.size < 20


def test_stops_at_the_rounded_bound():
    search = started()
    search.grain = 1
    search.raise_bound(989.2)
    run(search, [Neighbourhood("earns", descending)], 1, 0)
    assert (search.score.cost, search.bound, search.is_proved) == (990, 990, True)


def test_a_legal_solution_beats_any_cheaper_illegal_one():
    search = started()
    assert search.offer("illegal", Score(1, -math.inf)) == 0
    assert search.best == "first"


def test_a_worker_s_error_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        run(started(), [Neighbourhood("broken", lambda turn: 1 / 0)], 2, 0)
