"""The compiled shift rules hold exactly the shifts that the referee allows."""

import itertools
import random
import tomllib

import pytest
from rule_cases import loaded
from sample_files import retail

import cpshift

NAMES = "a", "b", "lunch", "rest"
LONGEST = 6


def random_rules(rng):
    def maybe(line, chance=0.3):
        return line if rng.random() < chance else ""

    def limit(low, high):
        least, most = sorted(rng.randint(low, high) for _ in range(2))
        below, above = rng.choices([0, 0, 20], k=2)  # limits need not be on the grid
        return f'{{ min = "{least * 60 - below}m", max = "{most * 60 + above}m" }}'

    lines = ['[horizon]\ndays = 2\nperiod = "1h"\n[costs]\nunder = 1\nover = 1']
    for name in "ab":
        lines += [f"[activities.{name}]\ndemand = {[[0] * 24] * 2}", maybe(f"stretch = {limit(1, 3)}")]
    lines += ['[shifts.noon]\nstart = "12:00"\nlength = "1h"']  # so that the reader finds a usable type
    for name in "xy":
        lines += [f'[shifts.{name}]\nlength = {{ min = "{rng.randint(1, 4)}h", max = "{LONGEST}h" }}']
        lines += [maybe('start = { min = "22:00", max = "25:00" }'), maybe(f'end_by = "{rng.randint(27, 30)}:00"')]
        at = rng.choice(['{ min = "23:00", max = "26:00" }', '{ min = "01:00", max = "03:00" }'])
        lunch = (
            f'{{ name = "lunch", length = {limit(1, 2)}{maybe(f", after = {limit(1, 3)}")}{maybe(f", at = {at}")} }}'
        )
        lines += [
            maybe(f"work = {limit(1, 4)}"),
            maybe(f"breaks = [{', '.join([lunch] * rng.choice([1, 1, 2]))}]", 0.5),
        ]
        if rng.random() < 0.7:
            steps = ", ".join(f'{{ from = "{hours}h", time = "{rng.randint(0, 3)}h" }}' for hours in (4, 6))
            lines += [
                f'[shifts.{name}.free_breaks]\nname = "rest"\nlength = {limit(1, 2)}',
                maybe(f"total = [{steps}]"),
            ]
            lines += [maybe('first_after = "1h30m"'), maybe('last_before_end = "3h"')]
            lines += [maybe('after_long_work = { work = "2h", length = "2h" }')]
    lines += ["[contracts.c]", maybe("repeat_activities = false"), '[[staff]]\nname = "P"\ncontract = "c"']
    return "\n".join([*lines, maybe('skills = ["b"]', 0.2)])


def is_legal(referee, rules, start, word):
    segments = [(name, 60 * len(list(run))) for name, run in itertools.groupby(word)]
    try:
        referee.check_employee(rules, rules["staff"][0], "P", [referee.Shift("P", 0, 60 * start, segments)])
    except referee.Illegal:
        return False
    return True


def words(graph, node):
    if node < graph.leaves:
        return {(graph.symbols[graph.label[node]],) * graph.length[node]}
    arcs = range(graph.first[node], graph.first[node + 1])
    return {a + b for arc in arcs for a in words(graph, graph.left[arc]) for b in words(graph, graph.right[arc])}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("seed", range(40))
def test_language_equals_the_legal_shifts(seed, referee, tmp_path):
    rng = random.Random(seed)
    text, start = random_rules(rng), rng.choice([0, 1, 21, 22, 23])
    graph, rules = cpshift.shift_grammar(loaded(tmp_path, text)).unroll(30), tomllib.loads(text)
    graph = graph.restrict([["off"]] * start + [NAMES] + [[*NAMES, "off"]] * (29 - start))
    held = set() if graph.is_empty else {tuple(s for s in word if s != "off") for word in words(graph, graph.root)}
    every = (word for n in range(1, LONGEST + 1) for word in itertools.product(NAMES, repeat=n))
    assert held == {word for word in every if is_legal(referee, rules, start, word)}


@pytest.mark.parametrize(("activities", "count"), [(1, 845_119), (2, 13_404_928)])
def test_retail_shift_counts(activities, count, tmp_path):
    (tmp_path / "day").write_text(retail())
    graph = cpshift.shift_grammar(cpshift.load(tmp_path / "day")).unroll(96)
    assert graph.restrict([["off", "break", "lunch", *"12"[:activities]]] * 96).count() == count


@pytest.mark.parametrize("name", ["design_1.toml", "bank_day.toml", "tour_15_3.toml", "personal_20_4.toml"])
def test_sampled_shifts_of_real_rules_are_legal(name, shared, referee):
    problem, rules = cpshift.load(shared / "cases" / name), tomllib.loads((shared / "cases" / name).read_text())
    graph = cpshift.shift_grammar(problem).unroll(problem.periods_per_day * 3 // 2)
    for seed in range(100):
        word = graph.sample(seed)
        start = next(t for t, symbol in enumerate(word) if symbol != "off") * problem.period
        segments = [(s, problem.period * len(list(run))) for s, run in itertools.groupby(word) if s != "off"]
        shift = referee.Shift("P", 0, start, segments)
        assert any(referee.fits(shift, rule, rules["activities"]) for rule in rules["shifts"].values())


def test_unknown_staff_entry(tmp_path):
    with pytest.raises(cpshift.InputError, match="no staff entry 'p'; did you mean 'P'"):
        cpshift.shift_grammar(loaded(tmp_path, random_rules(random.Random(0))), "p")
