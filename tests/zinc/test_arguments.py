"""The front predicates take enums and any index sets, and name what is wrong with their arguments."""

import pytest
from minizinc_runs import native, solutions

import cpshift
from cpshift import Automaton, Grammar, InputError, Production, to_minizinc

ENUMS = """
enum Symbol = {off, work, Week, Off}; enum Day = {Fri, Sat, Sun}; enum State = {fresh, tired}; enum Move = {a, b, c};
array[Day] of var off..work: x; array[1..4] of var -99..99: cost;
array[Move] of State: from = [fresh, fresh, tired]; array[Move] of State: to = [fresh, tired, tired];
array[Move] of Symbol: symbol = [off, work, off]; array[Move] of int: price = [0, 5, 0];
array[Day, off..work] of int: pay = array2d(Day, off..work, [0, 1, 0, 2, 0, 3]);
array[0..2, 1..4] of opt Symbol: rules = array2d(0..2, 1..4, [Week, Off, work, Off, Off, <>, <>, <>, Off, off, Off, <>]);
array[int, int] of opt int: table = cpshift_productions(rules);
array[0..2] of set of int: free = array1d(0..2, [0..infinity | p in 0..2]);
array[0..2] of int: own = array1d(0..2, [5, 0, 0]);
array[int, int] of int: graph = cpshift_grammar_graph(3, Week, table, free, free, own);
array[Day, work..work] of var 0..1: cover;
constraint cpshift_regular(x, fresh, {tired}, from, symbol, to) /\\ not cpshift_regular(x, tired, {tired}, from, symbol, to);
constraint cpshift_cost_regular(x, fresh, {tired}, from, symbol, to, price, pay, cost[1]);
constraint cpshift_grammar(x, Week, table) /\\ cpshift_cost_grammar(x, Week, table, free, free, own, pay, cost[2]);
constraint cpshift_graph(x, graph) /\\ cpshift_cost_graph(x, graph, pay, cost[3]);
constraint cpshift_implicit(cover, 1, cpshift_priced(cpshift_automaton_graph(3, fresh, {tired}, from, symbol, to, price), pay), cost[4]);
constraint cpshift_rotation(array2d(Day, off..work, [2, 0, 2, 0, 2, 0]), 2, [tired], [off], [tired]);
constraint forall(d in Day)(cover[d, work] = bool2int(x[d] = work));
"""  # noqa: E501


@pytest.mark.parametrize("release", ["installed", "current"])
def test_enums_and_index_sets_that_do_not_start_at_one(release):
    found = solutions(ENUMS, "array1d(cover) ++ cost", release)
    assert sorted(found) == [[0, 0, 1, 8, 8, 8, 8], [0, 1, 0, 7, 7, 7, 7], [1, 0, 0, 6, 6, 6, 6]]


GRAMMAR = "3, [|3, 1, 2|], [0..9], [0..9]"
WRONG = {
    "cpshift_regular(x, 1, {1}, [1, 1], [1], [1])": "cpshift_regular: from, symbol and to",
    "cpshift_cost_regular(x, 1, {1}, [1], [1], [1], [0, 0], [|0|0|], c)": "transition_cost must be indexed by the tra",
    "cpshift_cost_regular(x, 1, {1}, [1], [1], [1], [0], [|0|], c)": "symbol_cost must be indexed by the positions",
    "cpshift_cost_regular(x, 1, {1}, [1], [2], [1], [0], [|0|0|], c)": "symbol_cost has no column for the symbols 2",
    "cpshift_grammar(x, 4, [|3, 1, 2|])": "start heads no production",
    "cpshift_grammar(x, 3, [|3, 1|<>, 1|])": "production 2 has no head",
    "cpshift_grammar(x, 3, [|3, 1, 2|], [0..9, 0..9], [0..9])": "lengths must be indexed by the productions",
    f"cpshift_cost_grammar(x, {GRAMMAR}, [0], [|0|0|], c)": "symbol_cost has no column",
    "cpshift_cost_grammar(x, 3, [|3, <>|3, 3|], [0..9, 0..9], [0..9, 0..9], [0, -1], [|0|0|], c)": "negative cost",
    f"cpshift_graph([x[1]], cpshift_grammar_graph(2, {GRAMMAR}, [0]))": "graph does not span the 1 positions",
    f"cpshift_implicit([|c|c|], c, cpshift_grammar_graph(2, {GRAMMAR}, [0]), c)": "k must have bounds",
    "cpshift_rotation([|c|c|], c, [1], [1], [1])": "cpshift_rotation: k must have bounds",
    "cpshift_rotation([|c|c|], 2, [1], [1], [1], [|c|])": "flow must be indexed by the positions of cover",
    "cpshift_rotation([|c|], 2, [1], [1], [1], [|c, c|])": "flow must be indexed by the transitions",
    "cpshift_breaks(9, 1, x, [1], [0, 0], 1..9, 1..2, [], [], 0, 0, 0, 0)": "duration must be indexed by the slots",
}


@pytest.mark.parametrize("call", WRONG)
def test_a_wrong_argument_is_named(call):
    run = native(model=f'include "cpshift.mzn"; array[1..2] of var 1..2: x; var int: c; constraint {call};')
    assert WRONG[call] in run.complaints[0]


def test_long_words_do_not_exhaust_the_stack():
    model = """array[1..150] of var 1..2: x;
        constraint cpshift_regular(x, 1, {1}, [1, 2], [1, 2], [2, 1]);
        constraint cpshift_grammar(x, 3, [|3, 1, 2, 3|3, <>, <>, <>|]);"""
    assert solutions(model, "x") == [[1, 2] * 75]


def test_names_stay_text_and_follow_the_order_given():
    names = ['"; constraint false; %', "\\(1 div 0)", "naïve\nline"]
    data = to_minizinc(Automaton(0, [1], [(0, names[1], 1, 0.25)]), symbols=names, declare=True)
    model = f"{data} var 1..3: x; constraint cpshift_regular([x], 1, rule_accepting, rule_from, rule_symbol, rule_to);"
    assert solutions(model, "[x, rule_cost[1], rule_scale]") == [[2, 25, 100]]
    assert native(model=f'{data} output [join("|", rule_names)];').texts == ["|".join(names)]


def test_runs_in_a_grammar_are_spelt_out():
    grammar = Grammar.parse("day is some off then some work", symbols=["off", "work"])
    for language, call in (
        (grammar, "cpshift_grammar(x, rule_start, rule_productions, rule_lengths, rule_starts)"),
        (grammar.unroll(3), "cpshift_graph(x, rule_graph)"),
    ):
        model = f"{to_minizinc(language, declare=True)} array[1..3] of var 1..2: x; constraint {call};"
        assert sorted(solutions(model, "x")) == [[1, 1, 2], [1, 2, 2]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"language": "a b"}, "language must be"),
        ({"name": "x = 1; y"}, "name must be a letter"),
        ({"symbols": ["b"]}, "symbols lacks 'a'"),
        ({"symbols": ["a", "a"]}, "twice"),
        ({"scale": 10**9}, "overflow"),
    ],
)
def test_the_data_writer_refuses(arguments, message):
    with pytest.raises(InputError, match=message):
        cpshift.to_minizinc(**{"language": Grammar("S", [Production("S", "a", cost=5)])} | arguments)
