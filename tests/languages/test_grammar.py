import itertools
import random

import numpy as np
import pytest
from random_grammars import language, random_grammar

from cpshift import EmptyLanguageError, Grammar, InputError, Production
from cpshift.graph import derivations


@pytest.mark.parametrize("seed", range(250))
def test_graph_equals_brute_force(seed):
    grammar, n = random_grammar(seed), seed % 6
    words, graph = language(grammar, n), grammar.unroll(n)
    for word in itertools.product(grammar.symbols, repeat=n):
        arcs = derivations.derive(graph, word)
        assert grammar.accepts(word) == (word in words) == (arcs is not None)
        if arcs:
            assert derivations.spell(graph, arcs) == word
            assert graph.cost[arcs].sum() == words[word]
    assert graph.possible() == [{word[t] for word in words} for t in range(n)]
    assert graph.count() >= len(words)
    assert graph.is_empty == (not words)
    if words:
        costs = [{s: random.Random(f"{seed}{t}{s}").randint(-5, 5) for s in grammar.symbols} for t in range(n)]
        totals = {word: cost + sum(costs[t][s] for t, s in enumerate(word)) for word, cost in words.items()}
        cost, word = graph.cheapest(costs)
        assert cost == totals[word] == min(totals.values())
        assert graph.sample(seed) in words
        pruned = graph.subgraph(np.ones(graph.arcs, bool))
        assert (pruned.nodes, pruned.arcs) == (graph.nodes, graph.arcs)


def test_counts_of_known_languages():
    balanced = Grammar("S", [Production("S", ()), Production("S", "( S ) S")])
    assert [balanced.unroll(n).count() for n in (0, 1, 2, 6, 80)] == [1, 0, 1, 5, 2622127042276492108820]
    trees = Grammar("S", [Production("S", "a"), Production("S", "S S")])
    assert trees.unroll(5).count() == 14


def test_unit_cycles_and_diamonds_count_once():
    rules = [("S", "A"), ("S", "B"), ("A", "C"), ("B", "C"), ("C", "S"), ("C", "x y")]
    assert Grammar("S", [Production(*rule) for rule in rules]).unroll(2).count() == 1


def test_unit_cycle_that_no_span_can_take():
    rules = [("S", "A", (1, 2)), ("A", "B", (2, 3)), ("B", "S", (3, 4)), ("B", "x x")]
    assert Grammar("S", [Production(*rule) for rule in rules]).unroll(2).count() == 1


@pytest.mark.parametrize("body", ["a A", "A a"])
def test_a_run_is_one_leaf(body):
    assert Grammar("A", [Production("A", "a"), Production("A", body)]).unroll(50).arcs == 1


@pytest.mark.parametrize(
    "rules",
    [
        [("S", "A", None, None, -2), ("A", "S", None, None, 1), ("A", "a")],
        [("S", "S S", None, None, -1), ("S", ""), ("S", "a")],
        [("S", "E S E"), ("E", "", None, None, -1), ("S", "a")],
    ],
)
def test_negative_cycle_is_named(rules):
    with pytest.raises(InputError, match=r"productions\[0\]: S is .*negative cost"):
        Grammar("S", [Production(*rule) for rule in rules])


def test_empty_language_says_why():
    graph = Grammar("S", [Production("S", "a Lunch"), Production("Lunch", "b b", length=3)]).unroll(3)
    assert graph.count() == 0
    with pytest.raises(EmptyLanguageError, match=r"length 3.*'Lunch' cannot be derived"):
        graph.sample()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Production("S", "a", length=(3, 2)), "'S': length: the least"),
        (lambda: Production("S", "a", start=-1), "'S': start must be"),
        (lambda: Production("S", "a", cost=float("nan")), "finite"),
        (lambda: Production("S", [["a"]]), "hashable"),
        (lambda: Grammar("Dai", [Production("Day", "a")]), "did you mean 'Day'"),
        (lambda: Grammar("S", [("S", "a")]), r"productions\[0\]"),
        (lambda: Grammar("S", [Production("S", "a")]).unroll(-1), "n must be"),
        (lambda: Grammar("S", [Production("S", "a")]).unroll(10**9), "too many positions"),
        (lambda: Grammar("S", [Production("S", "a"), Production("S", "S S")]).unroll(600), "too many graph arcs"),
    ],
)
def test_bad_arguments(make, message):
    with pytest.raises(InputError, match=message):
        make()
