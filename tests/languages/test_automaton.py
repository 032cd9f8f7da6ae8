import math
import random

import pytest
from small_automata import least_cost, random_automaton, words

from cpshift import Automaton, InputError
from cpshift.graph.derivations import derive

SHORT = [word for n in range(6) for word in words("ab", n)]


@pytest.mark.parametrize("horizon", ["closed", "open", "continued", "infix", "cyclic"])
def test_the_graph_holds_the_legal_words_at_their_costs(horizon):
    rng = random.Random(horizon)
    for _ in range(80):
        automaton, raw = random_automaton(rng, priced=True)
        history = rng.choices("ab", k=rng.randint(0, 2)) if horizon in ("open", "continued", "infix") else ()
        graph = automaton.unroll(n := rng.randint(0, 4), horizon=horizon, history=history)
        for word in words("ab", n):
            arcs = derive(graph, word)
            cost = math.inf if arcs is None else graph.cost[arcs].sum()
            assert cost == least_cost(automaton, word, horizon, history, raw)
        assert bool(graph.why) == graph.is_empty
        assert {*graph.left, *graph.right, graph.root, 0} == set(range(graph.nodes))
        assert (graph.left < graph.head).all() and (graph.right < graph.head).all()


def test_an_infix_is_any_stretch_of_an_accepted_word():
    rng = random.Random(3)
    for _ in range(25):
        automaton, _ = random_automaton(rng)
        # With four states, three symbols lead to any live one, and three more to an accepting one.
        accepted = ["".join(word) for n in range(10) for word in words("ab", n) if automaton.accepts(word)]
        graph = automaton.unroll(3, horizon="infix")
        for word in words("ab", 3):
            assert (derive(graph, word) is not None) == any("".join(word) in whole for whole in accepted)


def test_operations_agree_with_brute_force():
    rng = random.Random(1)
    for _ in range(60):
        (a, _), (b, _) = random_automaton(rng, priced=True), random_automaton(rng, priced=True)
        both, either, other = a & b, a | b, ~a
        for word in SHORT[:31]:
            x, y = least_cost(a, word), least_cost(b, word)
            assert (least_cost(both, word), least_cost(either, word)) == (x + y, min(x, y))
            assert a.accepts(word) == (x < math.inf) != other.accepts(word)


def test_minimizing_keeps_the_words_and_leaves_no_two_states_alike():
    rng = random.Random(2)
    for _ in range(100):
        automaton, _ = random_automaton(rng)
        small = automaton.minimize()
        assert small.is_deterministic and automaton.determinize().is_deterministic
        assert small.unroll(5).count() == sum(map(automaton.accepts, words("ab", 5)))
        assert list(map(small.accepts, SHORT)) == list(map(automaton.accepts, SHORT))
        futures = [Automaton(q, small.accepting, small.transitions) for q in small.states]
        assert len({tuple(map(future.accepts, SHORT)) for future in futures}) == len(futures)


def test_determinizing_keeps_costs():
    early = Automaton(0, [2], [(0, "a", 1, 5), (1, "b", 2, 0), (2, "a", 1, 5)])
    late = Automaton(0, [1, 2], [(0, "a", 1, 6.5), (1, "b", 2, -4), (1, "a", 2, 1)])
    either = early | late
    for result in (either.determinize(), either.minimize()):
        assert result.is_deterministic
        assert [least_cost(result, word) for word in SHORT] == [least_cost(either, word) for word in SHORT]


def test_states_and_symbols_are_any_hashables():
    automaton = Automaton(None, [(1, 2)], [(None, ("x", 1), (1, 2)), ((1, 2), 3, (1, 2)), ((1, 2), 3, (1, 2))])
    assert automaton.minimize().unroll(3).sample(0) == (("x", 1), 3, 3)
    assert automaton.unroll(3).count() == 1
    assert automaton.complement(["new"]).accepts(["new"])


@pytest.mark.parametrize(
    ("regex", "options", "why"),
    [
        ("a{2,3}", {}, "at most 3 symbols"),
        ("a{7,}", {}, "needs 2 more"),
        ("a* b", {"history": "ba"}, "begins with the history"),
        ("a* b", {"history": "ba", "horizon": "infix"}, "contains the history"),
        ("a b{3}", {"horizon": "infix"}, "at most 4 symbols"),
        ("(a b)*", {"horizon": "cyclic"}, "returns to the state"),
        ("a [^a]", {}, "no accepting state"),
    ],
)
def test_an_empty_language_says_why(regex, options, why):
    assert why in Automaton.from_regex(regex).unroll(5, **options).why


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Automaton(0, 0, []), "accepting"),
        (lambda: Automaton([], [], []), "start"),
        (lambda: Automaton(0, [0], None), "transitions"),
        (lambda: Automaton(0, [0], [(0, "a")]), r"transitions\[0\]"),
        (lambda: Automaton(0, [0], [(0, "a", 0), (0, [], 0)]), r"transitions\[1\]"),
        (lambda: Automaton(0, [0], [(0, "a", 0, math.nan)]), "finite"),
        (lambda: Automaton(0, [0], []).unroll(-1), "n must"),
        (lambda: Automaton(0, [0], []).unroll(10**9), "too many positions"),
        (lambda: Automaton(0, [0], []).unroll(1, horizon="round"), "horizon"),
        (lambda: Automaton.from_regex("day").unroll(1, history=["dya"]), r"history\[0\].*'day'"),
        (lambda: Automaton(0, [0], []) & "a", "only with another"),
    ],
)
def test_bad_arguments_are_named(build, message):
    with pytest.raises(InputError, match=message):
        build()
