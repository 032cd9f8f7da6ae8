"""Whole solution sets, with their least costs, against brute force."""

import math
import random
import subprocess
import sys

import pytest
import random_grammars
from cp_solutions import every, least, solved, solved_by_hint
from ortools.sat.python.cp_model import CpModel
from small_automata import least_cost, random_automaton, words

from cpshift import Automaton, Grammar, Production, Resource
from cpshift.constraints.parses import Parse
from cpshift.constraints.plugins import add_cost_regular, add_grammar, add_regular
from cpshift.languages.patterns import stretch_rule

pytestmark = pytest.mark.filterwarnings("ignore:the language is empty")


def sequence(model, rng, n, symbols):
    """Random kinds of xs over two symbols, and what each position can hold."""
    xs, domains = [], []
    for _ in range(n):
        kind, x = rng.randrange(9), model.new_bool_var("")
        fixed = rng.randrange(2)
        if kind == 0:
            model.add(x == 0)
        xs.append([fixed, ~x, dict(zip(symbols, (~x, x)))][kind] if kind < 3 else x)
        domains.append([symbols[fixed]] if kind == 0 else symbols)
        if kind == 0:
            model.add_hint(x, 0)
    return xs, domains


def compare(rng, n, symbols, post, meaning):
    """`meaning(word)` is the least cost, or infinity. Also hints each solution, which must be complete."""
    model, conditional = CpModel(), rng.random() < 0.5
    xs, domains = sequence(model, rng, n, symbols)
    switch = ~model.new_bool_var("") if conditional else True
    handle = post(model, xs, only_if=switch if conditional else None)
    possible = [word for word in words(symbols, n) if all(s in domain for s, domain in zip(word, domains))]
    expected = {(word, True): meaning(word) for word in possible if meaning(word) < math.inf}
    expected |= {(word, False): 0 for word in possible if conditional}

    def read(solution):
        word, active = handle.word(solution), solution.boolean_value(switch)
        assert [[s for s in row if solution.value(row[s])] for row in handle.literals] == [[s] for s in word]
        assert (handle.parse(solution) is not None) == active
        return (word, active), solution.value(handle.scaled_cost) / handle.scale

    assert least(every(model, read)) == expected
    for word, active in rng.sample(sorted(expected), min(2, len(expected))):
        handle.hint(word, active=active)
        assert read(solved_by_hint(model)) == ((word, active), expected[word, active])


def random_costs(rng, n, symbols):
    return [{s: rng.choice([-1, 0, 2, 3, 0.25, 1, 5, 4, math.inf]) for s in symbols} for _ in range(n)]


def paid(costs, word):
    return sum(row[symbol] for row, symbol in zip(costs, word))


@pytest.mark.parametrize("horizon", ["closed", "open", "continued", "cyclic"])
@pytest.mark.parametrize("change_cost", [None, 3])
@pytest.mark.parametrize("seed", range(25))
def test_automata(horizon, change_cost, seed):
    rng = random.Random(f"{horizon}{change_cost}{seed}")
    symbols, n = rng.choice(["ab", (0, 1)]), rng.randint(0, 3 if change_cost else 4)
    automaton, raw = random_automaton(rng, symbols, priced=seed % 3)
    history = rng.choices(symbols, k=rng.randint(0, 2)) if horizon in ("open", "continued") else ()
    costs = random_costs(rng, n, symbols) if seed % 2 else None
    legal = {word: least_cost(automaton, word, horizon, history, raw) for word in words(symbols, n)}

    def post(model, xs, **options):
        options |= {"horizon": horizon, "history": history, "change_cost": change_cost}
        if costs is None:
            return add_regular(model, xs, automaton, **options)
        return add_cost_regular(model, xs, automaton, costs, **options)

    def meaning(word):
        if change_cost is None:
            return legal[word] + paid(costs or [], word)
        repairs = (cost + change_cost * sum(a != b for a, b in zip(word, other)) for other, cost in legal.items())
        return min(repairs) + paid(costs or [], word)

    compare(rng, n, symbols, post, meaning)


@pytest.mark.parametrize("seed", range(100))
def test_a_plain_rule_has_the_same_solutions_with_the_builtin_underneath(seed):
    rng, model = random.Random(seed), CpModel()
    automaton, n = random_automaton(rng, (0, 1, 3))[0].determinize(), rng.randint(1, 4)
    options = {"horizon": rng.choice(["closed", "open"]), "history": rng.choices([0, 1], k=seed % 2)}
    x, y = (model.new_int_var(-1, 3, "") for _ in range(2))
    xs = [x, *rng.choices([x, y, y, 1, 3 - y], k=n - 1)]
    costs = [{s: rng.randint(-2, 2) for s in (0, 1, 3)} for _ in xs]
    limit = Resource({1: 1, 3: 2}, max=4, groups=[[0], range(n)] if seed % 3 else None)
    handle = add_cost_regular(model, xs, automaton, costs, resources=[limit], builtin=True, **options)
    assert (
        any(constraint.has_automaton() for constraint in model.proto.constraints)
        != automaton.unroll(n, **options).is_empty
    )
    other = CpModel()
    x2, y2 = (other.new_int_var(-1, 3, "") for _ in range(2))
    twins = [x2 if v is x else y2 if v is y else 1 if isinstance(v, int) else 3 - y2 for v in xs]
    flow = add_cost_regular(other, twins, automaton, costs, resources=[limit], **options)

    def reader(h):
        return lambda s: (h.word(s), s.value(h.cost), s.value(h.totals[0]), tuple(h.parse(s)))

    found = set(every(model, reader(handle)))
    assert found == set(every(other, reader(flow)))
    for solution in sorted(found)[:1]:
        model.add_hint(y, 0)
        handle.hint(solution[0])
        assert reader(handle)(solved_by_hint(model)) == solution


@pytest.mark.parametrize("seed", range(100))
def test_grammars(seed):
    rng, grammar = random.Random(seed), random_grammars.random_grammar(seed)
    costs = random_costs(rng, n := rng.randint(0, 4), "ab")
    compare(
        rng,
        n,
        "ab",
        lambda model, xs, **options: add_grammar(model, xs, grammar, costs, symbols="ab", **options),
        lambda word: random_grammars.least_cost(grammar, word) + paid(costs, word),
    )


@pytest.mark.parametrize("seed", range(40))
def test_resources(seed):
    rng = random.Random(seed)
    automaton, raw = random_automaton(rng, priced=True)
    table = [[rng.randint(-1, 2) for _ in "ab"] for _ in range(4)]
    resources = [
        Resource({"a": 7.5, "b": 1}, min=10.5, max=24),
        Resource(table, max=4),
        Resource({"b": 1}, max=1 + seed % 2, groups=[(0, 1), (3,)]),
        Resource(lambda _, move: move.source != move.target, max=2),
    ]

    def meaning(word):
        hours, weekends = 4 + 6.5 * word.count("a"), ("b" in word[:2]) + (word[3] == "b")
        if not 10.5 <= hours <= 24 or paid(table, map("ab".index, word)) > 4 or weekends > 1 + seed % 2:
            return math.inf
        ends = {(0, 0, 0)}
        for x in word:
            ends = {(q, k + (p != q), was + c) for at, k, was in ends for p, s, q, c in raw if (p, s) == (at, x)}
        return min((cost for q, moves, cost in ends if q in automaton.accepting and moves <= 2), default=math.inf)

    compare(
        rng, 4, "ab", lambda model, xs, **more: add_regular(model, xs, automaton, resources=resources, **more), meaning
    )


def test_values_outside_the_alphabet_are_excluded_or_changed():
    rule = Automaton.from_regex("5 7*")
    model = CpModel()
    xs = [model.new_int_var(4, 8, "") for _ in range(2)]
    handle = add_regular(model, xs, rule)
    assert every(model, handle.word) == [(5, 7)]
    model = CpModel()
    xs = [model.new_int_var(5, 6, ""), 9]
    handle = add_cost_regular(model, xs, rule, [{6: 100}, {}], change_cost=10)
    assert least(every(model, lambda s: (handle.word(s), s.value(handle.cost)))) == {(5, 9): 10, (6, 9): 120}


def test_named_symbols_follow_the_order_given():
    model = CpModel()
    xs = [model.new_int_var(0, 2, ""), "night", model.new_int_var(0, 2, "")]
    rule = Automaton.from_regex("off night+ off?")
    handle = add_cost_regular(model, xs, rule, [[1, 0, 2]] * 3, symbols=["off", "day", "night"])
    found = every(model, lambda s: (s.value(xs[0]), s.value(xs[2]), s.value(handle.cost)))
    assert sorted(found) == [(0, 0, 4), (0, 2, 5)]


def test_fractional_costs_add_up_across_handles_of_different_scales():
    model, rule = CpModel(), Automaton.from_regex("a")
    handles = [add_cost_regular(model, ["a"], rule, [[cost]]) for cost in (2, 0.1, 1.375, 1 / 3)]
    assert [handle.scale for handle in handles] == [1, 10, 1000, 10**6]
    model.minimize(sum(handle.cost for handle in handles))
    assert solved(model).objective_value == pytest.approx(3.475 + 1 / 3, abs=1e-6)
    rounded = add_cost_regular(model, ["a"], rule, [[1.26]], scale=10)
    assert solved(model).value(rounded.scaled_cost) == 13


def test_parses():
    grammar = Grammar("S", [Production("S", "r W b W"), Production("W", "w"), Production("W", "w W")])
    model = CpModel()
    tree, run = add_grammar(model, "rwwbw", grammar), add_regular(model, "ab", Automaton.from_regex("a b"))
    solver = solved(model)
    assert run.parse(solver) == [(0, "a", 1), (1, "b", 2)]
    root = tree.parse(solver)
    assert (root.symbol, root.production) == ("S", grammar.productions[0])
    assert [child[:3] for child in root.children] == [("r", 0, 1), ("W", 1, 2), ("b", 3, 1), ("W", 4, 1)]
    assert root.children[1].children == (Parse("w", 1, 2),)


def test_hints_of_several_rules_share_variables_and_survive_clearing():
    model = CpModel()
    xs, switch = [model.new_bool_var("") for _ in range(4)], model.new_bool_var("")
    hard = add_regular(model, xs, stretch_rule([0, 1], 1, 1, 3, preferred=(2, 2), price=5))
    optional = add_regular(model, xs, stretch_rule([0, 1], 0, 2), only_if=switch)
    for word, cost, kept in [((1, 1, 0, 0), 0, 1), ((1, 0, 1, 1), 5, 0), ((0, 0, 0, 1), 5, 1)]:
        hard.hint(word)
        optional.hint(word)
        solver = solved_by_hint(model)
        assert (hard.word(solver), solver.value(hard.cost), solver.value(switch)) == (word, cost, kept)
        if not kept:
            model.clear_hints()
            model.add_hint(xs[3], 0)


def test_a_filtered_graph_stands_for_its_language():
    costs = [{"a": 1, "b": 0}, {"a": 5, "b": 0}]
    graph = Automaton.from_regex("[a b]*").unroll(2).filter(costs, 1)
    model = CpModel()
    handle = add_cost_regular(model, [model.new_bool_var("") for _ in range(2)], graph, costs)
    assert sorted(every(model, handle.word)) == [("a", "b"), ("b", "b")]


def test_embedding_loads_no_compiler_search_or_reader():
    script = """
import sys
from ortools.sat.python.cp_model import CpModel
from cpshift import Automaton, Grammar, Production, add_grammar, add_implicit, add_regular
model = CpModel()
add_regular(model, [model.new_bool_var(""), 1], Automaton.from_regex("0 1*"), change_cost=1).hint([1, 1])
add_grammar(model, "ab", grammar := Grammar("S", [Production("S", "a b")])).hint("ab")
add_implicit(model, grammar, 2, 3).hint(["ab"] * 3)
heavy = "numba", "networkx", "cpshift.search", "cpshift.io", "cpshift.problem", "cpshift.models"
print([name for name in heavy if name in sys.modules])
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
