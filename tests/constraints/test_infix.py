"""The horizon that is open at both ends, in each plug-in, against brute force."""

import itertools
import math
import random

import pytest
from cp_solutions import every, least, solved_by_hint
from ortools.sat.python.cp_model import CpModel
from small_automata import least_cost, random_automaton, words

from cpshift import add_cost_regular, add_implicit, add_regular

pytestmark = pytest.mark.filterwarnings("ignore:the language is empty")


def case(seed):
    """An automaton, a length, the options, and each legal word's cost. Half of the automata suit the built-in."""
    rng = random.Random(seed)
    automaton = (
        random_automaton(rng, (0, 1), priced=True)[0] if seed % 2 else random_automaton(rng, (0, 1))[0].minimize()
    )
    n, options = rng.randint(1, 4), {"horizon": "infix", "history": rng.choices((0, 1), k=rng.randint(0, 2))}
    costs = {word: least_cost(automaton, word, **options) for word in words((0, 1), n)}
    return automaton, n, options, {word: cost for word, cost in costs.items() if cost < math.inf}


@pytest.mark.parametrize("form", ["regular", "builtin", "flow", "soft"])
@pytest.mark.parametrize("seed", range(20))
def test_one_word(form, seed):
    (automaton, n, options, legal), model = case(seed), CpModel()
    xs = [model.new_bool_var("") for _ in range(n)]
    if form == "regular":
        handle = add_regular(model, xs, automaton, **options)
    elif form == "soft":
        handle = add_regular(model, xs, automaton, change_cost=3, **options)
        pairs = itertools.product(words((0, 1), n), legal)
        legal = least((word, legal[to] + 3 * sum(a != b for a, b in zip(word, to))) for word, to in pairs)
    else:
        handle = add_cost_regular(model, xs, automaton, [[0, 2]] * n, builtin=form == "builtin", **options)
        legal = {word: cost + 2 * sum(word) for word, cost in legal.items()}

    def read(solution):
        return handle.word(solution), solution.value(handle.cost)

    assert least(every(model, read)) == legal
    for word in sorted(legal)[-1:]:
        handle.hint(word)
        assert read(solved_by_hint(model)) == (word, legal[word])


@pytest.mark.parametrize("seed", range(20))
def test_the_implicit_model(seed):
    (automaton, n, options, legal), model = case(seed), CpModel()
    handle = add_implicit(model, automaton, n, 1, **options)
    assert least(every(model, lambda s: (*handle.words(s), s.value(handle.cost)))) == legal
