"""The cheapest word under resources, against brute force, by each of the methods behind it."""

import math
import random

import pytest
import random_grammars
from random_resources import price_of, random_resource
from small_automata import least_cost, random_automaton, words

from cpshift import Automaton, EmptyLanguageError, Grammar, InputError, Resource, stretch_rule
from cpshift.pricing import cheapest, integer, sums

METHODS = {
    "table": {},
    "unfolded": {(sums, "_SHORT"): 0},
    "beam": {(sums, "_SHORT"): 0, (cheapest, "_WORK"): 0},
    "narrow beam": {(sums, "_SHORT"): 0, (cheapest, "_WORK"): 0, (cheapest, "_WIDTHS"): (1, 1, 2, 3)},
    "no room to fold": {(sums, "_GROWTH"): 0, (sums, "_SPARE_ARCS"): 0},
}


@pytest.fixture(params=METHODS)
def method(request, monkeypatch):
    for (module, name), value in METHODS[request.param].items():
        monkeypatch.setattr(module, name, value)


def compare(rng, graph, own):
    """`own` has the cost of each word's cheapest derivation."""
    costs = [{s: rng.choice([-3, -1, 0, 2, 0.25, 1, 5, 4, 7, math.inf]) for s in graph.symbols} for _ in range(graph.n)]
    resources = [random_resource(rng, graph.n, graph.symbols) for _ in range(rng.randint(1, 4))]
    true = {
        word: cost + sum(row[s] for row, s in zip(costs, word)) + sum(price_of(r, word) for r in resources)
        for word, cost in own.items()
        if cost < math.inf
    }
    if min(true.values(), default=math.inf) == math.inf:
        with pytest.raises(EmptyLanguageError):
            graph.cheapest(costs, resources=resources)
    else:
        cost, word = graph.cheapest(costs, resources=resources)
        assert cost == pytest.approx(min(true.values())) == true[word]


@pytest.mark.parametrize("seed", range(12))
def test_automata(seed, method):
    rng = random.Random(seed)
    for _ in range(20):
        automaton, n = random_automaton(rng, "ab", priced=True)[0], rng.randint(0, 7)
        horizon = rng.choice(["closed", "open", "cyclic"])
        own = {word: least_cost(automaton, word, horizon) for word in words("ab", n)}
        compare(rng, automaton.unroll(n, horizon=horizon), own)


@pytest.mark.parametrize("seed", range(8))
def test_a_language_of_many_words(seed, method):
    rng, rule = random.Random(seed), stretch_rule("abc", "a", 1, 3)
    own = {word: 0 for word in words("abc", 6) if rule.accepts(word)}
    for _ in range(8):
        compare(rng, rule.unroll(6), own)


@pytest.mark.parametrize("seed", range(12))
def test_grammars(seed):
    rng = random.Random(seed)
    for k in range(20):
        graph = random_grammars.random_grammar(20 * seed + k).unroll(n := rng.randint(0, 6))
        if not graph.symbols:
            continue
        single = {word: graph.restrict([{s} for s in word]) for word in words(graph.symbols, n)}
        compare(rng, graph, {word: one.cheapest([{}] * n).cost for word, one in single.items() if not one.is_empty})


def test_a_use_may_depend_on_the_transition():
    rule = Automaton("a", "ab", [(p, q, q) for p in "ab" for q in "ab"])
    changes = Resource(lambda _, step: step.source != step.target, max=1)
    costs = [{"a": 5}, {"b": 1}, {"a": 2}, {"b": 2}, {"a": 1}]
    assert rule.unroll(5).cheapest(costs, resources=[changes]) == (3, tuple("bbbbb"))


def test_a_resource_too_fine_for_a_table_is_kept_exactly(monkeypatch):
    rng, rule = random.Random(0), stretch_rule("ab", "a", 1, 4)
    use = [{"a": rng.randrange(10**9)} for _ in range(14)]
    costs = [{"a": -row["a"] - rng.randrange(10**7)} for row in use]
    legal = (word for word in words("ab", 14) if rule.accepts(word))
    sums_of = ([sum(row.get(s, 0) for row, s in zip(table, word)) for table in (costs, use)] for word in legal)
    best = min(cost for cost, used in sums_of if used <= 3 * 10**9)
    monkeypatch.delattr(integer, "by_cp_sat")
    assert rule.unroll(14).cheapest(costs, resources=[Resource(use, max=3 * 10**9)]).cost == best


@pytest.mark.parametrize(
    ("resource", "message"),
    [
        (Resource({"x": 1}), r"resources\[0\].use"),
        (Resource({"a": 1}, start=math.nan), r"resources\[0\].start"),
        (Resource({"a": 1}, preferred=3), r"resources\[0\].preferred must be two"),
        (Resource({"a": 1}, 0, 2, preferred=(3, 4)), "outside the hard one"),
        (Resource({"a": 1}, preferred=(1, 2), price=-1), r"resources\[0\].price"),
        (Resource(lambda *_: 1), "a grammar has no transitions"),
        ("hours", "must be a Resource"),
    ],
)
def test_a_bad_resource_is_named(resource, message):
    with pytest.raises(InputError, match=message):
        Grammar.parse("symbols: a\nS is some a").unroll(3).cheapest([{}] * 3, resources=[resource])
