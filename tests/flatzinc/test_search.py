"""The standard flags, the annotations of the solve item, and the size of the translation."""

import re

from flatzinc_runs import COMPLETE, SEPARATOR, flattened, our_solutions, printed

from cpshift.flatzinc.parser import parse
from cpshift.flatzinc.translation import translate

PAIR = "var 1..3: x :: output_var; var 1..3: y :: output_var; constraint int_lt(x, y);"
KNAPSACK = """
    array [1..6] of var 0..3: x; var 0..999: value :: output_var;
    constraint int_lin_le([3, 5, 7, 9, 11, 13], x, 40);
    constraint int_lin_eq([4, 7, 9, 13, 15, 17, -1], [x[1], x[2], x[3], x[4], x[5], x[6], value], 0);
    solve maximize value;"""


def test_one_solution_is_the_default_and_claims_nothing_more():
    assert re.fullmatch(rf"x = \d;\ny = \d;\n{SEPARATOR}", printed(PAIR + "solve satisfy;"))


def test_a_number_of_solutions_is_complete_only_if_there_are_fewer():
    two = printed(PAIR + "solve satisfy;", solutions=2)
    assert two.count(SEPARATOR) == 2 and two.endswith(SEPARATOR)
    five = printed(PAIR + "solve satisfy;", solutions=5)
    assert five.count(SEPARATOR) == 3 and five.endswith(COMPLETE)


def test_hidden_variables_do_not_multiply_the_solutions():
    assert len(our_solutions(PAIR + "array [1..40] of var 1..5: hidden; solve satisfy;")) == 3


def test_only_the_best_is_printed_unless_each_better_one_is_asked_for():
    assert printed(KNAPSACK) == "value = 57;\n" + SEPARATOR + COMPLETE
    values = [int(value) for value in re.findall(r"value = (\d+)", printed(KNAPSACK, intermediate=True))]
    assert values == sorted(set(values)) and values[-1] == 57


def test_each_solution_on_the_way_has_values_from_the_domains():
    items = ", ".join(f"x[{k}]" for k in range(1, 301))
    text = f"""
        array [1..300] of var 0..1: x :: output_array([1..300]); var int: taken;
        constraint int_lin_eq({[1] * 300 + [-1]}, [{items}, taken], 0); solve maximize taken;"""
    arrays = re.findall(r"\[(.*)\]", printed(text, intermediate=True))
    assert arrays and {value for array in arrays for value in array.split(", ")} <= {"0", "1"}


def test_statistics_follow_the_last_line():
    _, statistics = printed(KNAPSACK, statistics=True).split(COMPLETE)
    assert re.fullmatch(r"(%%%mzn-stat: \w+=[\d.]+\n)+%%%mzn-stat-end\n", statistics)
    assert "objective=57\n" in statistics and "objectiveBound=57\n" in statistics


def test_a_search_annotation_chooses_the_solution():
    def first(order):
        return printed(PAIR + f"solve :: int_search([x, y], input_order, {order}, complete) satisfy;")

    assert first("indomain_max") == "x = 2;\ny = 3;\n" + SEPARATOR
    assert first("indomain_min") == "x = 1;\ny = 2;\n" + SEPARATOR


def test_a_warm_start_becomes_a_hint():
    translation = translate(parse(PAIR + "solve :: warm_start([x, y], [1, 3]) maximize x;", "model.fzn"))
    assert list(translation.encoder.model.proto.solution_hint.values) == [1, 3]


def test_a_roster_has_one_literal_for_each_cell_and_value_and_no_other_variable():
    model = r"""
        array[1..2, 1..4] of var 1..3: x;
        constraint forall(p in 1..2, d in 1..3)(x[p, d] = 2 -> x[p, d + 1] != 1);
        constraint forall(p in 1..2)(sum(d in 1..4)([8, 12, 0][x[p, d]]) <= 30 /\ x[p, 1] != x[p, 4]);
        constraint forall(d in 1..4)(count(p in 1..2)(x[p, d] != 3) >= 1);
        solve minimize sum(p in 1..2, d in 1..4)([p, d, 0][x[p, d]]);"""
    proto = translate(parse(flattened(model), "model.fzn")).encoder.model.proto
    assert [list(variable.domain) for variable in proto.variables] == [[0, 1]] * (2 * 4 * 3)
    assert len(proto.objective.vars) > 1
