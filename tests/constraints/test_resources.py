"""Resources with a start and a price, on automata and on grammars, against their meaning."""

import math
import random

import pytest
from ortools.sat.python.cp_model import OPTIMAL, CpModel, CpSolver
from random_resources import price_of, random_resource, total_of
from small_automata import words

from cpshift import Grammar, add_cost_regular, add_grammar, stretch_rule
from cpshift.constraints import flow

N = 4
RULE = stretch_rule("ab", "a", 1, 3, preferred=(2, 2), price=2)
GRAMMAR = Grammar.parse("symbols: a, b\nS is a then S or b then S or a")


@pytest.mark.parametrize("seed", range(30))
def test_each_word_pays_its_price_and_its_hint_is_whole(seed, monkeypatch):
    monkeypatch.setattr(flow, "_POOL", 1)
    rng = random.Random(seed)
    resources = [random_resource(rng, N, "ab") for _ in range(2)]
    add, language = (add_grammar, GRAMMAR) if seed % 2 else (add_cost_regular, RULE)
    for word in filter(language.accepts, words("ab", N)):
        model = CpModel()
        handle = add(model, [model.new_int_var(0, 1, "") for _ in word], language, [{}] * N, resources=resources)
        model.add_bool_and(handle.literal(t, symbol) for t, symbol in enumerate(word))
        model.minimize(handle.cost)
        own = language.unroll(N).restrict([{symbol} for symbol in word]).cheapest([{}] * N).cost
        cost, solver = own + sum(price_of(resource, word) for resource in resources), CpSolver()
        if cost < math.inf:
            handle.hint(word)
            assert len(model.proto.solution_hint.vars) == len(model.proto.variables)
            solver.parameters.fix_variables_to_their_hinted_value = True
        solver.parameters.num_workers = 1
        assert (solver.solve(model) == OPTIMAL) == (cost < math.inf)
        if cost < math.inf:
            assert solver.objective_value == pytest.approx(cost)
            assert list(map(solver.float_value, handle.totals)) == [total_of(one, word) for one in resources]
