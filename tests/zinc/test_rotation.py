"""The rotation predicate on random small automata, against brute force."""

import random

import pytest
import small_automata
from minizinc_runs import current, solutions

from cpshift import to_minizinc

SYMBOLS = (1, 2)
RULE = "{0}_from, {0}_symbol, {0}_to"


def is_cyclic(moves, word):
    return any((state, 0) in small_automata.runs(moves, state, word) for state in range(4))


def covers(moves, n, k):
    return {
        (k, *(word[t::n].count(1) for t in range(n)))
        for word in small_automata.words(SYMBOLS, n * k)
        if is_cyclic(moves, word)
    }


@pytest.mark.parametrize(("n", "release"), [(1, "installed"), (2, "installed"), (3, "installed"), (2, "current")])
def test_the_covers_are_those_of_cyclic_words(n, release):
    cases = [small_automata.random_automaton(random.Random(20 * n + seed), SYMBOLS) for seed in range(12)]
    model = f"array[3..{n + 2}, 1..1] of var 0..3: cover; var 0..3: k; var 0..12: pick;" + "".join(
        to_minizinc(automaton, f"r{j}", declare=True)
        + f"constraint cpshift_rotation_if(cover, k, {RULE.format(f'r{j}')}, pick = {j});"
        for j, (automaton, _) in enumerate(cases)
    )
    found = solutions(model, "[pick, k] ++ array1d(cover)", release)
    for j, (_, moves) in enumerate(cases):
        assert {tuple(row[1:]) for row in found if row[0] == j} == set().union(*(covers(moves, n, k) for k in range(4)))
    assert sum(row[0] == 12 for row in found) == 4 ** (n + 1)


def test_a_mip_solver_admits_the_same_covers():
    """Each case asks for one cover, and as many cases as possible hold."""
    apart = [(0, 1, 0, 0), (1, 2, 1, 0), (0, 1, 1, 0)]
    rules = [apart, *(small_automata.random_automaton(random.Random(seed), SYMBOLS)[1] for seed in range(5))]
    cases = [(moves, cover) for moves in rules for cover in [(1, 1), (0, 2), (2, 1), (3, 3)]]
    model = f'include "cpshift.mzn"; array[0..{len(cases) - 1}] of var bool: holds;' + "".join(
        f"constraint cpshift_rotation_if([|{a}|{b}|], 3, {', '.join(str([m[c] for m in moves]) for c in range(3))},"
        f"holds[{j}]);"
        for j, (moves, (a, b)) in enumerate(cases)
    )
    model += "solve maximize sum(holds); output [show([bool2int(one) | one in holds])];"
    [run] = current([["--solver", "highs", "test.mzn"]], {"test.mzn": model})
    assert run == ([str([int((3, *cover) in covers(moves, 2, 3)) for moves, cover in cases])], "OPTIMAL_SOLUTION", [])


def test_two_cycles_that_never_meet_are_no_rotation():
    model = "array[1..1, 1..2] of var 0..2: cover; constraint cpshift_rotation(cover, 2, [1, 2], [1, 2], [1, 2]);"
    assert sorted(solutions(model, "array1d(cover)")) == [[0, 2], [2, 0]]


@pytest.mark.parametrize("seed", [0, 5, 9, 11])
def test_each_flow_spells_a_cyclic_word_with_its_cover(seed):
    automaton, moves = small_automata.random_automaton(random.Random(seed), SYMBOLS)
    model = f"""{to_minizinc(automaton, declare=True)} array[1..2, 1..1] of var 0..3: cover;
        array[1..2, index_set(rule_to)] of var 0..3: flow;
        constraint cpshift_rotation(cover, 3, {RULE.format("rule")}, flow) /\\ cover[1, 1] > 0;"""
    rows = solutions(model, f"array1d(fix(cover)) ++ array1d(cpshift_rotation_word({RULE.format('rule')}, fix(flow)))")
    assert rows
    for first, second, *word in rows:
        assert is_cyclic(moves, word) and len(word) == 6
        assert (word[0::2].count(1), word[1::2].count(1)) == (first, second)
