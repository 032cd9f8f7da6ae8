"""An automaton from a start state and a step function."""

import math
import random

import pytest
from small_automata import least_cost, random_automaton, words

from cpshift import Automaton, InputError


@pytest.mark.parametrize("seed", range(30))
def test_the_words_and_costs_are_those_of_the_listed_transitions(seed):
    listed, raw = random_automaton(random.Random(seed), priced=True)

    def steps(state):
        return [(s, q, cost) if cost else (s, q) for p, s, q, cost in raw if p == state]

    found = Automaton.from_steps(0, steps, lambda state: state in listed.accepting, symbols="abc")
    assert found.symbols == ("a", "b", "c")
    for word in (word for n in range(5) for word in words("ab", n)):
        assert least_cost(found, word) == least_cost(listed, word, transitions=raw)


def test_every_state_accepts_by_default_and_each_is_asked_once():
    asked = []

    def steps(state):
        asked.append(state)
        yield ("day", "ward"), (1, 2)
        yield "off", None

    automaton = Automaton.from_steps(None, steps)
    assert asked == [None, (1, 2)] and automaton.accepting == {None, (1, 2)}
    assert automaton.accepts([("day", "ward"), "off"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([], lambda _: []), "start"),
        ((0, {0: []}), "steps must be a function"),
        ((0, lambda _: [], [0]), "accepting must be a function"),
        ((0, lambda _: None), r"steps\(0\) must yield"),
        ((0, lambda _: {("a", "b"): 0}), r"steps\(0\) must yield"),
        ((0, lambda _: ("on", 0)), r"steps\(0\) gave 'on', which is neither"),
        ((0, lambda q: [("a", 1)] if q == 0 else [(q, "a", 0, 0)]), r"steps\(1\) gave .* neither"),
        ((0, lambda _: [("a", [1])]), "hashable"),
        ((0, lambda _: [("a", 0, math.inf)]), "finite"),
        ((0, lambda _: [("a", 0, 10**400)]), "finite"),
        ((0, lambda _: [(0, "a", "next")]), "finite"),
        ((0, lambda q: [("a", q + 1)]), "too many states"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        Automaton.from_steps(*arguments)


def test_an_error_in_the_step_function_is_left_as_it_is():
    with pytest.raises(TypeError, match="unsupported operand"):
        Automaton.from_steps(None, lambda state: (("a", state + step) for step in (0, 1)))
