import math

import pytest
from cp_solutions import every
from ortools.sat.python.cp_model import CpModel, CpSolver

from cpshift import Automaton, Grammar, InputError, Production, Resource
from cpshift.constraints.flow import EmptyLanguageWarning
from cpshift.constraints.implicit import add_implicit
from cpshift.constraints.plugins import add_cost_regular, add_grammar, add_regular

RULE = Automaton.from_regex("day+ off*")
GRAMMAR = Grammar("S", [Production("S", "day off")])
STRANGER = CpModel().new_bool_var("")

CALLS = [
    (lambda m, xs: add_regular(None, xs, RULE), "model"),
    (lambda m, xs: add_regular(m, xs[0], RULE), "xs must"),
    (lambda m, xs: add_regular(m, xs, "day+"), "automaton must"),
    (lambda m, xs: add_regular(m, xs, RULE.unroll(3)), "xs has 2 positions"),
    (lambda m, xs: add_regular(m, [xs[0], STRANGER], RULE), r"xs\[1\] .* another model"),
    (lambda m, xs: add_regular(m, [xs[0], {"day": ~STRANGER}], RULE), r"xs\[1\]\['day'\] .* another model"),
    (lambda m, xs: add_regular(m, [xs[0], {"day": xs[1]}], RULE), r"xs\[1\]\['day'\] must be a literal"),
    (lambda m, xs: add_regular(m, [xs[0], {"dya": True}], RULE), r"xs\[1\] .* did you mean 'day'"),
    (lambda m, xs: add_regular(m, [xs[0], "night"], RULE), r"xs\[1\] .* unknown"),
    (lambda m, xs: add_regular(m, [xs[0], 1.5], RULE), r"xs\[1\]"),
    (lambda m, xs: add_regular(m, [xs[0], [1]], RULE), r"xs\[1\]"),
    (lambda m, xs: add_regular(m, [xs[0], 2], RULE), r"xs\[1\] is 2"),
    (lambda m, xs: add_regular(m, [xs[0] + xs[1]], RULE), r"xs\[0\]"),
    (lambda m, xs: add_regular(m, xs, RULE, only_if=~STRANGER), "only_if .* another model"),
    (lambda m, xs: add_regular(m, xs, RULE, only_if=xs[0]), "only_if must be a literal"),
    (lambda m, xs: add_regular(m, xs, RULE, symbols=["day"]), "symbols lacks 'off'"),
    (lambda m, xs: add_regular(m, xs, RULE, change_cost=-1), "change_cost"),
    (lambda m, xs: add_regular(m, xs, RULE, history=["x"]), r"history\[0\]"),
    (lambda m, xs: add_regular(m, xs, RULE.unroll(2), horizon="open"), "horizon"),
    (lambda m, xs: add_regular(m, xs, RULE, resources=[Resource({"dya": 1})]), r"resources\[0\].use"),
    (lambda m, xs: add_regular(m, xs, RULE, resources=[Resource({}, 2, 1)]), r"resources\[0\]: min"),
    (lambda m, xs: add_regular(m, xs, RULE, resources=[Resource({}, groups=[[2]])]), r"groups\[0\]"),
    (lambda m, xs: add_regular(m, xs, RULE, resources=[Resource(lambda *_: None)]), "must return a number"),
    (lambda m, xs: add_cost_regular(m, xs, RULE, [[1, 2]]), "costs has 1 rows"),
    (lambda m, xs: add_cost_regular(m, xs, RULE, [[1, 2], [1]]), r"costs\[1\]"),
    (lambda m, xs: add_cost_regular(m, xs, RULE, [[1, 2], [1]], symbols=["off", "day"]), r"costs\[1\]"),
    (lambda m, xs: add_cost_regular(m, xs, RULE, [{}, {"of": 1}]), r"costs\[1\] .* 'off'"),
    (lambda m, xs: add_cost_regular(m, xs, RULE, [[1, math.nan]] * 2), "costs"),
    (lambda m, xs: add_cost_regular(m, xs, RULE, [[1e300, 0]] * 2), "costs: .* overflow"),
    (lambda m, xs: add_cost_regular(m, xs, RULE, [[1e13, 0.001]] * 2), "costs: .* overflow"),
    (lambda m, xs: add_cost_regular(m, xs * 200, RULE, [[4e15, 0]] * 400), "costs: .* overflow"),
    (lambda m, xs: add_cost_regular(m, xs, RULE, [[1, 0]] * 2, scale=0), "scale"),
    (lambda m, xs: add_grammar(m, xs, GRAMMAR, [[1, 0]]), "costs"),
    (lambda m, xs: add_implicit(m, GRAMMAR, 2, STRANGER), "k .* another model"),
    (lambda m, xs: add_implicit(m, GRAMMAR, 2, -1), "k counts"),
    (lambda m, xs: add_implicit(m, GRAMMAR, 2, 10**9, [[1e12, 0]] * 2), "costs: .* overflow"),
    (lambda m, xs: add_implicit(m, GRAMMAR.unroll(2), 3, 1), "n is 3"),
    (lambda m, xs: add_implicit(m, GRAMMAR, 2, 1, wrap=3), "wrap"),
]


def fresh():
    model = CpModel()
    return model, [model.new_int_var(0, 2, "") for _ in range(2)]


@pytest.mark.parametrize(("call", "message"), CALLS)
def test_a_bad_argument_is_named_and_the_model_is_untouched(call, message):
    model, xs = fresh()
    before = str(model.proto)
    with pytest.raises(InputError, match=message):
        call(model, xs)
    assert str(model.proto) == before


@pytest.mark.parametrize(
    ("word", "message"), [(["day"], "1 symbols"), (["day", "x"], "unknown"), (["off"] * 2, "breaks")]
)
def test_a_bad_hint_is_refused(word, message):
    model, xs = fresh()
    with pytest.raises(InputError, match=message):
        add_regular(model, xs, RULE).hint(word)
    assert not model.proto.solution_hint.vars


def test_an_empty_language_warns_at_the_call_and_says_why():
    model, xs = fresh()
    switch = model.new_bool_var("")
    with pytest.warns(EmptyLanguageWarning, match="only_if must be false: .* needs 1 more") as caught:
        add_regular(model, xs, Automaton.from_regex("day{3}"), only_if=switch)
    assert caught[0].filename == __file__
    assert every(model, lambda solution: solution.value(switch)) == [0] * 9
    with pytest.warns(EmptyLanguageWarning, match=r"infeasible: xs\[0\] must be one of \['day'\]"):
        add_regular(model, ["off", xs[1]], RULE)
    assert not every(model, str)


def test_a_solver_without_a_solution_cannot_be_read():
    (model, xs), solver = fresh(), CpSolver()
    one, many = add_regular(model, xs, RULE), add_implicit(model, RULE, 2, 3)
    model.add(xs[0] == 1)
    solver.solve(model)
    for read in (one.word, one.parse, many.words):
        with pytest.raises(InputError, match="no solution"):
            read(solver)


def test_a_cost_that_rounds_to_nothing_warns():
    with pytest.warns(UserWarning, match="rounds to 0"):
        add_cost_regular(*fresh(), RULE, [[1e-9, 1]] * 2)
