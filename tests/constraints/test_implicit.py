import itertools
import math
import random
from collections import Counter

import pytest
import random_grammars
from cp_solutions import every, least, solved, solved_by_hint
from ortools.sat.python.cp_model import CpModel
from small_automata import least_cost, random_automaton, words

from cpshift import Automaton, InputError
from cpshift.constraints.implicit import add_implicit
from cpshift.constraints.windows import WindowShift, break_windows


def cover_of(chosen, rows):
    return frozenset(Counter((t % rows, s) for word in chosen for t, s in enumerate(word)).items())


@pytest.mark.filterwarnings("ignore:the language is empty")
@pytest.mark.parametrize("seed", range(120))
def test_covers_and_costs_are_those_of_k_words(seed):
    rng, model = random.Random(seed), CpModel()
    n, options = rng.randint(1, 3), {}
    if seed % 2:
        language = random_grammars.random_grammar(seed)
        own = {word: random_grammars.least_cost(language, word) for word in words("ab", n)}
    else:
        language, options = random_automaton(rng, priced=True)[0], {"horizon": rng.choice(["closed", "cyclic"])}
        own = {word: least_cost(language, word, **options) for word in words("ab", n)}
    rows = rng.randint(max(n - 1, 1), n)
    costs = [{s: rng.choice([-1, 0, 0.5, 2, 3, 4, math.inf]) for s in language.symbols} for _ in range(rows)]
    price = {w: c + sum(costs[t % rows][s] for t, s in enumerate(w)) for w, c in own.items() if c < math.inf}
    legal = [word for word in price if price[word] < math.inf]
    kind = seed % 3
    k = 2 if kind == 0 else model.new_int_var(0, 2, "") if kind == 1 else ~model.new_bool_var("")
    handle = add_implicit(model, language, n, k, costs, wrap=rows, **options)

    def read(solution):
        counts = {(t, s): solution.value(x) for t, row in enumerate(handle.cover) for s, x in row.items()}
        cover, chosen = frozenset((+Counter(counts)).items()), handle.words(solution)
        assert len(chosen) == solution.value(k) and set(chosen) <= set(legal) and cover_of(chosen, rows) == cover
        return cover, solution.value(handle.scaled_cost) / handle.scale

    teams = [team for size in [[2], [0, 1, 2], [0, 1]][kind] for team in itertools.product(legal, repeat=size)]
    assert least(every(model, read)) == least((cover_of(team, rows), sum(map(price.get, team))) for team in teams)
    for team in rng.sample(teams, min(2, len(teams))):
        handle.hint(team)
        assert read(solved_by_hint(model)) == (cover_of(team, rows), sum(map(price.get, team)))


def test_the_size_does_not_depend_on_k_and_a_chain_needs_no_variables():
    sizes = []
    for k in (2, 5000):
        model = CpModel()
        handle = add_implicit(model, Automaton.from_regex("a{20} | b{20}"), 20, k)
        sizes.append((len(model.proto.variables), len(model.proto.constraints)))
    assert sizes == [(3, 1)] * 2
    solver = solved(model)
    assert len(handle.words(solver)) == solver.value(handle.through(handle.graph.root)) == 5000
    with pytest.raises(InputError, match="not a value of k"):
        handle.hint(["a" * 20])


def placements(shift, start, n):
    for offsets in itertools.product(*(range(earliest, latest + 1) for _, earliest, latest in shift.breaks)):
        inside = ["work"] * shift.length
        for offset, (length, _, _) in zip(offsets, shift.breaks):
            inside[offset : offset + length] = ["break"] * length
        if len(list(itertools.groupby(inside))) == 2 * len(offsets) + 1 and start + shift.length <= n:
            yield ("rest",) * start + tuple(inside) + ("rest",) * (n - start - shift.length)


@pytest.mark.parametrize("cyclic", [False, True])
def test_break_windows_hold_exactly_the_shifts(cyclic):
    thompson = [WindowShift(3, cost=3), WindowShift(12, [(2, 4, 6)], starts=[0, 1, 5], cost=10)]
    aykin = WindowShift(11, [(1, 1, 3), (2, 4, 5), (1, 7, 9)], starts=range(0, 12, 2), cost=7)
    day = break_windows(shifts := [*thompson, aykin], 12, cyclic=cyclic)
    expected = [(w, s.cost) for s in shifts for t in s.starts or range(12) for w in placements(s, t, day.n)]
    model = CpModel()
    handle = add_implicit(model, day.grammar, day.n, 1, wrap=day.wrap)
    assert sorted(every(model, lambda s: (*handle.words(s), s.value(handle.cost)))) == sorted(expected)


def test_a_shift_wraps_past_midnight():
    day, model = break_windows([WindowShift(5, [(1, 2, 2)])], 8, cyclic=True), CpModel()
    handle = add_implicit(model, day.grammar, day.n, model.new_int_var(0, 9, ""), wrap=day.wrap)
    for row, demand in zip(handle.cover, [0, 3, 3, 0, 0, 0, 3, 3], strict=True):
        model.add(row["work"] == demand)
    assert [word.index("work") for word in handle.words(solved(model))] == [6] * 3


@pytest.mark.parametrize(
    ("shift", "message"),
    [
        (WindowShift(9), "length"),
        (WindowShift(4, starts=[8]), "starts"),
        (WindowShift(4, [(1, 1)]), r"breaks\[0\] must"),
        (WindowShift(6, [(2, 1, 1), (1, 2, 3)]), r"breaks\[1\].* no room"),
    ],
)
def test_bad_windows_are_named(shift, message):
    with pytest.raises(InputError, match=message):
        break_windows([shift], 8)


def test_each_word_has_its_parse():
    model = CpModel()
    staff = add_implicit(model, Automaton.from_regex("off* work{2} off*"), 4, 2)
    model.add(staff.cover[0]["work"] + staff.cover[3]["work"] == 2)
    solver = solved(model)
    assert [tuple(step.symbol for step in run) for run in staff.parses(solver)] == staff.words(solver)
