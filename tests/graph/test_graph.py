import math
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from random_grammars import language, random_grammar

from cpshift import EmptyLanguageError, Grammar, InputError
from cpshift.graph import derivations

GRAPH = Grammar.parse("symbols: off, work\nDay is maybe some off then 2 to 3 of work then maybe some off").unroll(5)


def test_sampling_is_uniform_and_seeded():
    drawn = Counter(GRAPH.sample(seed) for seed in range(2100))
    assert len(drawn) == GRAPH.count() == 7
    assert all(240 < times < 360 for times in drawn.values())
    assert GRAPH.sample(np.random.default_rng(1)) == GRAPH.sample(np.random.default_rng(1))


def test_costs_as_arrays_lists_and_mappings():
    work = [1, -2, -2, math.inf, -9]
    expected = (-4, ("off", "work", "work", "off", "off"))
    assert GRAPH.cheapest([{"work": cost} for cost in work]) == expected
    assert GRAPH.cheapest([[0, cost] for cost in work]) == expected
    assert GRAPH.cheapest(np.array([[0, cost] for cost in work])) == expected


def test_integer_symbols_index_the_costs():
    graph = Grammar.parse("symbols: 1, 3\nS is 1 or 3").unroll(1)
    assert graph.cheapest([[-9, 5, -9, 4]]) == (4, (3,))


@pytest.mark.parametrize(
    ("costs", "message"),
    [
        ([[0, 0]] * 4, "4 rows, for 5"),
        ([[0]] * 5, r"costs\[0\] has 1 columns"),
        ([{"wrok": 1}] * 5, "did you mean 'work'"),
        ([[0, math.nan]] * 5, r"costs\[0\]\['work'\] is nan"),
        ([[0, "x"]] * 5, "must hold a number"),
    ],
)
def test_bad_costs(costs, message):
    with pytest.raises(InputError, match=message):
        GRAPH.cheapest(costs)


def test_all_words_forbidden():
    with pytest.raises(EmptyLanguageError, match="infinite"):
        GRAPH.cheapest([{"work": math.inf}] * 5)


@pytest.mark.parametrize("seed", range(60))
def test_filter_and_restrict(seed):
    grammar = random_grammar(seed)
    graph, words = grammar.unroll(4), language(grammar, 4)
    table = np.random.default_rng(seed).integers(0, 4, (4, len(graph.symbols)))
    totals = {w: cost + sum(table[t, graph.symbols.index(s)] for t, s in enumerate(w)) for w, cost in words.items()}
    filtered = graph.filter(table, 1)
    assert all(derivations.derive(filtered, w) for w, total in totals.items() if total <= min(totals.values()) + 1)
    assert filtered.is_empty == (not words)
    restricted = graph.restrict(["a", "ab", "b", "ab"])
    assert {w for w in words if derivations.derive(restricted, w)} == {w for w in words if w[::2] == ("a", "b")}


def test_a_flow_splits_into_as_many_words():
    words = [GRAPH.sample(seed) for seed in range(9)]
    flow = np.bincount([a for word in words for a in derivations.derive(GRAPH, word)], minlength=GRAPH.arcs)
    split = [derivations.spell(GRAPH, arcs) for arcs in derivations.split(GRAPH, flow)]
    assert [Counter(column) for column in zip(*split)] == [Counter(column) for column in zip(*words)]


def test_networkx_export():
    exported = GRAPH.to_networkx()
    assert nx.is_directed_acyclic_graph(exported)
    assert nx.descendants(exported, exported.graph["root"]) == set(exported) - {exported.graph["root"]}
    kinds = Counter(kind for _, kind in exported.nodes(data="kind"))
    assert kinds == {"and": GRAPH.arcs, "leaf": GRAPH.leaves - 1, "or": GRAPH.nodes - GRAPH.leaves}
