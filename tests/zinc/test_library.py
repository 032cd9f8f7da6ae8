"""The library's predicates on random small languages, against brute force and the CP-SAT plug-ins.

A condition lets one model hold many cases: the variable `pick` makes one of them active.
"""

import itertools
import math
import random
from collections import Counter

import cp_solutions
import pytest
import random_grammars
import small_automata
from minizinc_runs import current, native, solutions
from ortools.sat.python.cp_model import CpModel

from cpshift.constraints.plugins import add_cost_regular, add_grammar
from cpshift.zinc.data import to_minizinc
from cpshift.zinc.dzn import literal

SYMBOLS = (1, 2)
N = 4
WORDS = small_automata.words(SYMBOLS, N)
X = f"array[5..{N + 4}] of var 1..2: x;\n"
ARGUMENTS = {
    "regular": "{0}_start, {0}_accepting, {0}_from, {0}_symbol, {0}_to",
    "grammar": "{0}_start, {0}_productions, {0}_lengths, {0}_starts",
    "graph": "{0}_graph",
}
KINDS = list(ARGUMENTS)


class Case:
    """A random language with random costs per position, as data and by brute force."""

    def __init__(self, kind, seed, n=N):
        rng = random.Random(seed)
        self.kind, self.name = kind, f"r{seed}"
        self.table = [{s: rng.randint(-3, 5) for s in SYMBOLS} for _ in range(n)]
        self.is_automaton = kind == "regular" or (kind == "graph" and seed % 2)
        if self.is_automaton:
            self.language = small_automata.random_automaton(rng, SYMBOLS, priced=True)[0]
            least_cost = small_automata.least_cost
        else:
            self.language, least_cost = random_grammars.random_grammar(seed, SYMBOLS), random_grammars.least_cost
        costs = {word: least_cost(self.language, word) for word in small_automata.words(SYMBOLS, n)}
        self.own = {word: cost for word, cost in costs.items() if cost < math.inf}
        self.priced = {w: cost + sum(row[s] for row, s in zip(self.table, w)) for w, cost in self.own.items()}
        self.data = to_minizinc(self.language.unroll(n) if kind == "graph" else self.language, self.name, declare=True)
        self.arguments = ARGUMENTS[kind].format(self.name)
        prices = f"array2d(5..{n + 4}, 1..2, {literal([row[s] for row in self.table for s in SYMBOLS])})"
        self.costs = prices if kind == "graph" else f"{self.name}_cost, {prices}"

    @property
    def graph(self):
        maker = {"regular": "cpshift_automaton_graph", "grammar": "cpshift_grammar_graph"}.get(self.kind)
        return f"{maker}({len(self.table)}, {self.arguments}, {self.name}_cost)" if maker else self.arguments

    def by_plugin(self):
        model = CpModel()
        xs = [model.new_int_var(1, 2, "") for _ in self.table]
        handle = (add_cost_regular if self.is_automaton else add_grammar)(model, xs, self.language, self.table)
        return cp_solutions.least(cp_solutions.every(model, lambda s: (tuple(map(s.value, xs)), s.value(handle.cost))))


def batch(cases, constraint, head=X):
    lines = [f"{case.data}constraint {constraint(k, case)};\n" for k, case in enumerate(cases)]
    variables = f"var 0..{len(cases)}: pick; array[0..{len(cases) - 1}] of var -999..999: cost;\n"
    return head + variables + "".join(lines) + "solve :: int_search([pick], input_order, indomain_min) satisfy;"


def least_by_case(rows, count):
    """From rows of (pick, cost, word...), each case's least cost per word."""
    return [cp_solutions.least([(tuple(row[2:]), row[1]) for row in rows if row[0] == k]) for k in range(count + 1)]


@pytest.mark.filterwarnings("ignore:.*infeasible")
@pytest.mark.parametrize("kind", KINDS)
def test_least_costs_equal_brute_force_and_the_plugin(kind):
    cases = [case for seed in range(14) if (case := Case(kind, seed)).own][:5]
    for case in cases:
        model = f"{X}{case.data}var int: cost; constraint cpshift_cost_{kind}(x, {case.arguments}, {case.costs}, cost);"
        found = cp_solutions.least([(tuple(row[1:]), row[0]) for row in solutions(model, "[cost] ++ array1d(x)")])
        assert found == case.priced == case.by_plugin()


@pytest.mark.parametrize(
    ("kind", "release", "bounds"),
    [*((kind, "installed", False) for kind in KINDS), ("regular", "installed", True), ("regular", "current", True)],
)
def test_a_false_condition_binds_nothing_and_costs_nothing(kind, release, bounds):
    cases = [Case(kind, seed) for seed in range(100, 120)]
    model = batch(cases, lambda k, c: f"cpshift_cost_{kind}_if(x, {c.arguments}, {c.costs}, cost[{k}], pick = {k})")
    model += f"cpshift_cost_bounds = {literal(bounds)};"
    found = least_by_case(solutions(model, "[pick, sum(cost)] ++ array1d(x)", release), len(cases))
    assert found == [*(case.priced for case in cases), dict.fromkeys(WORDS, 0)]


@pytest.mark.parametrize("kind", KINDS)
def test_a_weighted_predicate_may_follow_an_implication(kind):
    case = next(case for seed in range(200, 300) if 2 < len((case := Case(kind, seed)).own) < 12)
    model = f"""include "cpshift.mzn"; {X}{case.data} var -99..99: cost; var bool: waived;
        constraint not waived -> cpshift_cost_{kind}(x, {case.arguments}, {case.costs}, cost);
        solve minimize cost + 1000 * waived; output [show(cost)];"""
    assert native(model=model) == ([str(min(case.priced.values()))], "OPTIMAL_SOLUTION", [])


@pytest.mark.parametrize("n", [0, 1, 3, 5])
@pytest.mark.parametrize("kind", KINDS)
def test_words_of_each_length(kind, n):
    cases = [Case(kind, seed, n) for seed in range(300, 320)]
    rule = "cpshift_{0}_if(x, {c.arguments}, pick = {k}) /\\ cost[{k}] = 0"
    model = batch(cases, lambda k, c: rule.format(kind, k=k, c=c), f"array[1..{n}] of var 1..2: x;")
    found = least_by_case(solutions(model, "[pick, 0] ++ x"), len(cases))
    assert [set(words) for words in found[:-1]] == [set(case.own) for case in cases]


@pytest.mark.parametrize(("kind", "release"), [*((kind, "installed") for kind in KINDS), ("grammar", "current")])
def test_reification_is_exact(kind, release):
    cases = [Case(kind, seed) for seed in range(410, 418)]
    model = batch(cases, lambda k, c: f"cost[{k}] = 1 - bool2int(not cpshift_{kind}(x, {c.arguments})) /\\ pick = 0")
    found = {tuple(row) for row in solutions(model, "array1d(x) ++ array1d(cost)", release)}
    assert found == {(*word, *(word in case.own for case in cases)) for word in WORDS}


@pytest.mark.parametrize("kind", KINDS)
def test_plain_predicates_on_wider_domains(kind):
    case = next(case for seed in range(500, 600) if 2 < len((case := Case(kind, seed)).own) < 12)
    model = f"array[1..{N}] of var -1..9: x; {case.data} constraint cpshift_{kind}(x, {case.arguments});"
    assert set(map(tuple, solutions(model, "x"))) == set(case.own)


def test_cyclic_words():
    cases = [Case("regular", seed) for seed in range(600, 630)]
    rule = "cpshift_cyclic_regular_if(x, {0}_from, {0}_symbol, {0}_to, pick = {1}) /\\ cost[{1}] = 0"
    found = least_by_case(solutions(batch(cases, lambda k, c: rule.format(c.name, k)), "[pick, 0] ++ array1d(x)"), 30)
    for case, words in zip(cases, found):
        moves = [(*transition, 0) for transition in case.language.transitions]
        assert set(words) == {w for w in WORDS for q in range(4) if (q, 0) in small_automata.runs(moves, q, w)}


@pytest.mark.parametrize("release", ["installed", "current"])
@pytest.mark.parametrize(
    "rule",
    [
        "cpshift_regular_if(x, 1, {1}, [1, 2], [1, 2], [2, 1], true)",
        "cpshift_cyclic_regular(x, [1, 2], [1, 2], [2, 1]) /\\ x[1] = 1",
        "cpshift_cost_regular(x, 1, {1}, [1, 1], [1, 2], [1, 1], [0, 0], [|0, 1|5, 2|], 2)",
        "cpshift_rotation([|x[1]|x[2] - 1|], 1, [1], [1], [1])",
    ],
)
def test_an_implication_binds_only_where_it_applies(rule, release):
    found = solutions(f"array[1..2] of var 1..2: x; var 0..1: on; constraint on = 1 -> {rule};", "[on] ++ x", release)
    assert set(map(tuple, found)) == {(1, 1, 2), *((0, *word) for word in small_automata.words(SYMBOLS, 2))}


def test_several_resources_are_those_of_one_run():
    for seed in range(700, 704):
        case = Case("regular", seed)
        automaton, numbers = case.language, range(len(case.language.costs))
        model = f"""{X}{case.data} enum Resource = {{Money, Steps}}; array[Resource] of var -99..99: total;
            constraint total[Steps] <= 9 /\\ cpshift_cost_regular(x, {case.arguments},
                array2d(Resource, 1..{len(numbers)}, {case.name}_cost ++ {[t % 4 for t in numbers]}),
                array3d(Resource, 5..{N + 4}, 1..2, {[row[s] for row in case.table for s in SYMBOLS] + [0, 1] * N}),
                total);"""
        moves = [(*automaton.transitions[t], int(automaton.costs[t]) * 100 + t % 4) for t in numbers]
        expected = {
            (*word, both // 100 + sum(row[s] for row, s in zip(case.table, word)), steps)
            for word in WORDS
            for end, both in small_automata.runs(moves, 0, word)
            if end in automaton.accepting and (steps := both % 100 + word.count(2)) <= 9
        }
        assert set(map(tuple, solutions(model, "array1d(x) ++ array1d(total)"))) == expected


def covers(case, k):
    """Each count of the symbol 1 per position that k words can have, with its least cost."""
    teams = itertools.combinations_with_replacement(case.own, k)
    counts = [(tuple(sum(w[t] == 1 for w in team) for t in range(3)), sum(map(case.own.get, team))) for team in teams]
    return {(k, *cover): cost for cover, cost in cp_solutions.least(counts).items()}


@pytest.mark.parametrize("kind", KINDS)
def test_implicit_form_equals_k_words(kind):
    cases = [Case(kind, seed, 3) for seed in range(800, 812)]
    head = "array[0..2, 1..1] of var 0..2: cover; var 0..2: k;"
    model = batch(cases, lambda j, c: f"cpshift_implicit_if(cover, k, {c.graph}, cost[{j}], pick = {j})", head)
    found = least_by_case(solutions(model, "[pick, sum(cost), k] ++ array1d(cover)"), len(cases))
    free = dict.fromkeys(itertools.product(range(3), repeat=4), 0)
    assert found == [*(covers(case, 0) | covers(case, 1) | covers(case, 2) for case in cases), free]


@pytest.mark.parametrize("kind", KINDS)
def test_a_flow_splits_into_its_words(kind):
    case = next(case for seed in range(900, 999) if 2 < (case := Case(kind, seed, 3)).language.unroll(3).count() < 9)
    model = f"""{case.data} array[int, int] of int: graph = {case.graph}; array[1..3, 1..2] of var 0..2: cover;
        array[index_set_1of2(graph)] of var 0..2: flow; var int: cost;
        constraint cpshift_implicit(cover, 2, graph, flow, cost);"""
    rows = solutions(model, "array1d(cpshift_words(graph, fix(flow), 3)) ++ array1d(fix(cover))")
    assert rows
    for row in rows:
        words = tuple(row[:3]), tuple(row[3:6])
        counts = Counter(cell for word in words for cell in enumerate(word))
        assert set(words) <= set(case.own)
        assert row[6:] == [counts[t, s] for t in range(3) for s in SYMBOLS]


def test_a_mip_solver_finds_the_same_least_costs():
    cases = [Case("regular", seed) for seed in range(1000, 1008)]
    rules = [
        f"{c.data}constraint cpshift_cost_regular_if(x[{k}, ..], {c.arguments}, {c.costs}, cost[{k}], active[{k}]);"
        for k, c in enumerate(cases)
    ]
    model = f"""include "cpshift.mzn"; array[0..7, 5..{N + 4}] of var 1..2: x; array[0..7] of var -99..99: cost;
        array[0..7] of var bool: active; {"".join(rules)}
        solve minimize sum(cost) - 100 * sum(active); output [show(array1d(cost))];"""
    [run] = current([["--solver", "highs", "test.mzn"]], {"test.mzn": model})
    assert run == ([str([int(min(case.priced.values(), default=0)) for case in cases])], "OPTIMAL_SOLUTION", [])
