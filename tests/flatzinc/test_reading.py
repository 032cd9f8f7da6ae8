"""The whole of FlatZinc's syntax is read, and anything else gets its line and its cause."""

import random
import re

import pytest
from flatzinc_runs import COMPLETE, SEPARATOR, UNSATISFIABLE, printed

from cpshift.errors import InputError
from cpshift.flatzinc.parser import parse
from cpshift.flatzinc.translation import translate

EVERYTHING = """% a comment; with "quotes
predicate mine(array [int] of var int: x, set of 1..3: s);
int: three = 0x3;
float: half = 5e-1;
set of int: odd = {1, 3};
array [1..2] of int: weights = [0o2, -1];
array [1..0] of var bool: none :: output_array([1..0]) = [];
var 1..3: x :: output_var :: mzn_path("a;b%c");
var int: 'y 2' :: var_is_introduced :: is_defined_var;
var 2..9: alias :: output_var = x;
var bool: b :: output_var = true;
var set of 1..3: s :: output_var;
array [1..2] of var 0..1: old :: output_array([1..2]);
array [1..4] of var int: grid :: output_array([0..1, 3..4]) = [x, 'y 2', three, old[1]];
constraint int_lin_eq(weights, [x, 'y 2'], 1) :: defines_var('y 2') :: domain :: "named";
constraint set_in(x, odd);
constraint set_in(x, 1..infinity);
constraint set_eq(s, odd);
constraint int_lt(old[1], old[2]);
constraint cpshift_whole_regular([x, 1], 1..3, [1, 0, 1], 1, {1});
constraint cpshift_whole_graph([x], [1, 0, 0, 5, 3, 0, 1], b, 5);
constraint fzn_cumulative([x], [2], [1], 1);
solve :: seq_search([int_search([x], first_fail, indomain_min, complete), warm_start([x], [3])]) :: mine(1.5)
  maximize x;
"""


def test_every_form_of_item_is_read():
    lines = [
        "none = array1d(1..0, []);",
        "x = 3;",
        "alias = 3;",
        "b = true;",
        "s = {1, 3};",
        "old = array1d(1..2, [0, 1]);",
        "grid = array2d(0..1, 3..4, [3, 5, 3, 0]);",
    ]
    assert printed(EVERYTHING) == "\n".join(lines) + "\n" + SEPARATOR + COMPLETE


def test_an_empty_domain_has_no_solution():
    assert printed("var 1..0: x :: output_var; solve satisfy;") == UNSATISFIABLE


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("var 1..3 y;", "expected ':', but found 'y'"),
        ("var 1..3: x;", "x is already declared"),
        ("var 0.0..1.0: y;", "y is a float variable"),
        ("int: n;", "expected '=' and the value of the parameter n"),
        ("array [1..2] of int: a = [1];", "a must be given an array of 2 elements"),
        ("array [0..1] of int: a = [1, 2];", "the index set of an array must be 1..n"),
        ("bool: b = 3;", "b is declared as bool, but is given int"),
        ("var set of int: s;", "the set variable s needs a domain"),
        ("constraint int_le(x, y);", "y is not declared"),
        ("constraint int_le(x, 99999999999999999999);", "99999999999999999999 is too large"),
        ("constraint int_le(x);", "int_le: it takes 2 arguments, not 1"),
        ("constraint int_lq(x, 2);", "int_lq: cpshift has no such predicate"),
        ("constraint int_le([x], 2);", "int_le: expected an integer, but found array"),
        ("constraint bool_clause([x], []);", "bool_clause: expected a Boolean, but found the int variable x"),
        ("constraint int_lin_le([1, 2], [x], 2);", "int_lin_le: its arrays must be of one length"),
        ("constraint int_lin_le([4611686018427387904], [x], 2);", "int_lin_le: a sum may pass 2^62"),
        ("constraint int_le(x, " + "[" * 5000, "the brackets are nested too deeply"),
        ("solve find;", "expected satisfy, minimize or maximize, but found 'find'"),
    ],
    ids=lambda text: text[:40],
)
def test_a_mistake_gets_its_line_and_its_cause(line, cause):
    with pytest.raises(InputError, match=re.escape(f"model.fzn, line 3: {cause}")):
        printed(f"var 1..3: x;\n% comment\n{line}\nsolve satisfy;\n")


def damaged(seed):
    rng = random.Random(seed)
    pieces = re.findall(r"\w+|\s+|.", EVERYTHING)
    spares = [*pieces, "-1", "0", "1.5", "[]", "{}", "1..0", "4611686018427387904", "infinity", "é", "\0"]
    for _ in range(rng.randint(1, 2)):
        place = rng.randrange(len(pieces))
        pieces[place : place + rng.choice([0, 1, 1, 1, 3])] = rng.sample(spares, rng.choice([0, 1, 1]))
    return "".join(pieces)


def test_damaged_text_is_translated_or_refused_with_a_line():
    refused = 0
    for seed in range(1500):
        try:
            translate(parse(damaged(seed), "model.fzn"))
        except InputError as error:
            assert re.match(r"model\.fzn, line \d+: \S", str(error))
            refused += 1
    assert 750 < refused < 1500
