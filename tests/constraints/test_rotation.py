"""A rotation's covers and costs against brute force, and its words against the cyclic horizon."""

import math
import random
import runpy
from collections import Counter

import pytest
from cp_solutions import every, least, solved, solved_by_hint
from ortools.sat.python.cp_model import INFEASIBLE, CpModel, CpSolver
from small_automata import least_cost, random_automaton, words

from cpshift import Automaton, EmptyLanguageWarning, InputError, add_regular, add_rotation, stretch_rule

BLOCKS = stretch_rule("ow", "w", 3, 5) & stretch_rule("ow", "o", 2, 3)


def cover_of(word, n):
    return frozenset(Counter((t % n, symbol) for t, symbol in enumerate(word)).items())


@pytest.mark.filterwarnings("ignore:the language is empty")
@pytest.mark.parametrize("seed", range(150))
def test_covers_and_costs_are_those_of_the_cyclic_words(seed):
    rng, model = random.Random(seed), CpModel()
    automaton, raw = random_automaton(rng, priced=seed % 5)
    n = rng.randint(1, 3)
    costs = [{s: rng.choice([-1, 0, 0.25, 2, 3, 4, 5, math.inf]) for s in "ab"} for _ in range(n)] if seed % 2 else None
    top = 5 - n
    k, values = [
        lambda: (top, [top]),
        lambda: (model.new_int_var(0, top, ""), range(top + 1)),
        lambda: (2 * ~model.new_bool_var(""), [0, 2]),
    ][seed % 3]()
    handle = add_rotation(model, automaton, n, k, costs)
    price = {
        word: least_cost(automaton, word, "cyclic", (), raw) + sum(costs[t % n][s] for t, s in enumerate(word) if costs)
        for laps in values
        for word in words("ab", n * laps)
    }
    legal = {word: cost for word, cost in price.items() if cost < math.inf}

    def read(solution):
        counts = {(t, s): solution.value(x) for t, row in enumerate(handle.cover) for s, x in row.items()}
        cover, word = frozenset((+Counter(counts)).items()), handle.word(solution)
        cost = solution.value(handle.scaled_cost) / handle.scale
        assert len(word) == n * solution.value(k) and cover_of(word, n) == cover and legal[word] <= cost
        return cover, cost

    assert least(every(model, read)) == least((cover_of(word, n), cost) for word, cost in legal.items())
    for word in rng.sample(sorted(price), min(len(price), 8)) + rng.sample(sorted(legal), min(len(legal), 3)):
        if word in legal:
            handle.hint(word)
            assert read(solved_by_hint(model)) == (cover_of(word, n), legal[word])
        else:
            with pytest.raises(InputError, match="breaks the rule"):
                handle.hint(word)


@pytest.mark.parametrize("k", [1, 2, 3])
def test_the_covers_are_those_of_a_cyclic_regular(k):
    model, plain = CpModel(), CpModel()
    handle = add_rotation(model, BLOCKS, 7, k)
    regular = add_regular(plain, [plain.new_bool_var("") for _ in range(7 * k)], BLOCKS, horizon="cyclic")
    found, legal = set(every(model, handle.word)), set(every(plain, regular.word))
    assert found <= legal and {cover_of(word, 7) for word in found} == {cover_of(word, 7) for word in legal}


def test_two_separate_cycles_are_not_a_rotation():
    model = CpModel()
    # Passing between a and b, either way, takes a c.
    handle = add_rotation(model, Automaton.from_regex("(a+ c b+ c)*"), 2, 4)
    for row in handle.cover:
        model.add(row["a"] == 2)
        model.add(row["b"] == 2)
    assert CpSolver().solve(model) == INFEASIBLE


def test_the_size_does_not_depend_on_k():
    sizes = set()
    for k in (2, 5000):
        handle = add_rotation(model := CpModel(), BLOCKS, 7, k)
        sizes.add((len(model.proto.variables), len(model.proto.constraints)))
    assert len(sizes) == 1
    handle.hint(word := handle.word(solved(model)))
    assert len(word) == 35000 and cover_of(handle.word(solved_by_hint(model)), 7) == cover_of(word, 7)


def test_a_fractional_cost_is_minimized_in_its_own_unit():
    model = CpModel()
    handle = add_rotation(model, BLOCKS, 5, 3, [[0, 0.25]] * 5, scale=4)
    model.minimize(handle.cost)
    assert solved(model).objective_value == 2.25 and handle.scale == 4


@pytest.mark.parametrize(("regex", "costs"), [("a{,9}", None), ("(a b)*", [{"b": math.inf}] * 2)])
def test_a_rule_without_a_cycle_warns_and_leaves_only_no_laps(regex, costs):
    model = CpModel()
    with pytest.warns(EmptyLanguageWarning, match="unless k is 0") as caught:
        handle = add_rotation(model, Automaton.from_regex(regex), 2, model.new_int_var(0, 3, ""), costs)
    assert caught[0].filename == __file__ and every(model, handle.word) == [()]


@pytest.mark.parametrize(
    ("changed", "message"),
    [
        ({"model": None}, "model"),
        ({"automaton": BLOCKS.unroll(7)}, "automaton must"),
        ({"n": 0}, "n must"),
        ({"n": 7.0}, "n must"),
        ({"n": 10**9}, "too many positions"),
        ({"k": -1}, "k counts laps"),
        ({"k": 1.5}, "k must"),
        ({"k": CpModel().new_int_var(0, 2, "")}, "another model"),
        ({"k": 2**60}, "k: .* overflow"),
        ({"costs": [{}] * 14}, "14 rows, for 7"),
        ({"costs": [{"x": 1}] * 7}, "unknown symbol"),
        ({"costs": [{"w": math.nan}] * 7}, "not a cost"),
        ({"costs": [{"w": 1e15}] * 7, "k": 1000}, "costs: .* overflow"),
        ({"scale": 0}, "scale"),
    ],
)
def test_a_bad_argument_is_named_and_the_model_untouched(changed, message):
    model = CpModel()
    with pytest.raises(InputError, match=message):
        add_rotation(**{"model": model, "automaton": BLOCKS, "n": 7, "k": 2} | changed)
    assert not str(model.proto)


def test_the_handle_refuses_a_word_of_the_wrong_length_and_a_solver_without_a_solution():
    handle = add_rotation(model := CpModel(), BLOCKS, 7, 2)
    for word in ("wwwwwoo", "wwwoo" * 3):
        with pytest.raises(InputError, match="7 times a value of k"):
            handle.hint(word)
    model.add(handle.cover[0]["w"] == 3)
    (solver := CpSolver()).solve(model)
    with pytest.raises(InputError, match="no solution"):
        handle.word(solver)


@pytest.mark.parametrize(("name", "feasible"), [("example_15", True), ("example_20", True), ("example_1174", False)])
def test_published_problems(shared, name, feasible):
    script = runpy.run_path(shared / "rotating_model.py")
    problem, model, solver = script["read"](shared / "data" / "rotating" / f"{name}.json"), CpModel(), CpSolver()
    handle = add_rotation(model, script["automaton"](problem), 7, problem["employees"])
    for shift, demand in problem["demand"].items():
        for row, wanted in zip(handle.cover, demand):
            model.add(row[shift] == wanted)
    solver.parameters.num_workers = 1
    assert (solver.solve(model) != INFEASIBLE) == feasible
    if feasible:
        script["judge"](problem, list(handle.word(solver)))
