"""Each global that the solver's library keeps whole has the solutions of MiniZinc's own decomposition under Gecode."""

import random

import pytest
from flatzinc_runs import SEPARATOR, flattened, gecode_solutions, our_solutions, printed
from minizinc_runs import current_flatzinc


class Draw:
    """Random arguments, as MiniZinc text."""

    def __init__(self, seed):
        self.rng = random.Random(seed)

    def numbers(self, length, low, high):
        return [self.rng.randint(low, high) for _ in range(length)]

    def subset(self, low, high):
        return {value for value in range(low, high + 1) if self.rng.random() < 0.8} or {low}

    def table(self, rows, columns, low, high, first=1):
        return f"array2d(1..{rows}, {first}..{first + columns - 1}, {self.numbers(rows * columns, low, high)})"

    def automaton(self, symbols="3", first=1):
        return f"3, {symbols}, {self.table(3, 3, 0, 3, first)}, 1, {self.subset(1, 3)}"

    def nondeterministic(self, symbols, first):
        cells = ", ".join(str(set(self.numbers(2, 1, 3))) for _ in range(6))
        return f"3, {symbols}, array2d(1..3, {first}..{first + 1}, [{cells}]), 1, {self.subset(2, 3)}"

    def diagram(self, overlap=0):
        """All but the targets, which are DIAGRAM_TARGETS."""
        cuts = self.numbers(3, 0, 2)
        labels = ", ".join(f"-1..{cut + overlap}, {cut + 1}..3" for cut in cuts)
        return f"3, [1, 2, 2], 6, [1, 1, 2, 2, 3, 3], [{labels}]"

    def transitions(self):
        """A start, the accepting states, and seven transitions, of which some may be rivals or repeats."""
        return f"0, {{0, 1}}, {self.numbers(7, 0, 1)}, {self.numbers(7, -1, 2)}, {self.numbers(7, 0, 1)}"


SEED = 8  # with which each has some solutions
DIAGRAM_TARGETS = [2, 3, 0, 0, 0, 0]
GRAMMAR = "9, [| 9, 1, 9, 2 | 9, 9, 9, <> | 9, 0, <>, <> | 9, 2, <>, <> |]"
FREE = "[0..9 | p in 1..4], [0..9 | p in 1..4]"

# By name: the file to include, the predicate that must reach the solver, and a constraint on x[1..3], n and b.
GLOBALS = {
    "all_different": ("all_different", "fzn_all_different_int", lambda _: "all_different(x ++ [n])"),
    "regular": ("regular", "cpshift_whole_regular", lambda d: f"regular(x, {d.automaton()})"),
    "regular on a set": ("regular", "cpshift_whole_regular", lambda d: f"regular(x, {d.automaton('-1..1', -1)})"),
    "regular expression": (
        "regular_regexp",
        "cpshift_whole_regular",
        lambda _: 'regular([v + 2 | v in x], "2* [3 4]+")',
    ),
    "nfa": ("regular_nfa", "cpshift_whole_nfa", lambda d: f"regular_nfa(x, {d.nondeterministic('2', 1)})"),
    "nfa on a set": ("regular_nfa", "cpshift_whole_nfa", lambda d: f"regular_nfa(x, {d.nondeterministic('0..1', 0)})"),
    "cost_regular": (
        "cost_regular",
        "cpshift_whole_cost_regular",
        lambda d: f"cost_regular(x, {d.automaton()}, {d.table(3, 3, -1, 2)}, n)",
    ),
    "mdd": ("mdd", "cpshift_whole_mdd", lambda d: f"mdd(x[1..2], {d.diagram()}, {DIAGRAM_TARGETS})"),
    "mdd_nondet": (
        "mdd_nondet",
        "cpshift_whole_mdd",
        lambda d: f"mdd_nondet(x[1..2], {d.diagram(1)}, {DIAGRAM_TARGETS})",
    ),
    "cost_mdd": (
        "cost_mdd",
        "cpshift_whole_mdd",
        lambda d: f"cost_mdd(x[1..2], {d.diagram()}, {d.numbers(6, 0, 2)}, {DIAGRAM_TARGETS}, n)",
    ),
    "table": (
        "table",
        "cpshift_whole_table",
        lambda d: f"table(x, {d.table(12, 3, -1, 3)}) /\\ table([b, n > 0], [| true, false | false, true |])",
    ),
    "counts": (
        "count",
        "fzn_count_eq",
        lambda d: f"count(x, x[1], n) /\\ (b <-> count(x, {d.rng.randint(0, 2)}) = 1) /\\ count(x[1..0], n, 0)",
    ),
    "compared counts": (
        "globals",
        "fzn_count_geq",
        lambda d: (
            "count_geq(x, {}, n) /\\ count_gt(x, {}, n) /\\ count_neq(x, {}, n)".format(*d.numbers(3, -1, 3))
            + " /\\ count_leq(x, n, b) /\\ count_lt(x, x[2], n - 1)"
        ),
    ),
    "global_cardinality": (
        "globals",
        "fzn_global_cardinality",
        lambda _: "global_cardinality(x, [-1, 2], [n, b]) /\\ global_cardinality_closed(x, [-1, 1, 2], [n, _, _])",
    ),
    "cardinality limits": (
        "global_cardinality",
        "fzn_global_cardinality_low_up",
        lambda d: f"global_cardinality(x, [0, 2], {d.numbers(2, 0, 1)}, {d.numbers(2, 1, 2)})",
    ),
    "sliding_sum": (
        "sliding_sum",
        "fzn_sliding_sum",
        lambda d: f"sliding_sum({d.rng.randint(-1, 1)}, 2, {d.rng.randint(2, 3)}, x ++ [n])",
    ),
    "cumulative": (
        "cumulative",
        "fzn_cumulative",
        lambda d: f"cumulative(x, [abs(n), 2, {d.rng.randint(0, 3)}], [1, 2 * b, 2], 2 + (n > 1))",
    ),
    "disjunctive": ("disjunctive", "fzn_disjunctive", lambda d: f"disjunctive(x, [n, b, {d.rng.randint(0, 2)}])"),
    "disjunctive_strict": (
        "disjunctive_strict",
        "fzn_disjunctive_strict",
        lambda d: f"disjunctive_strict(x, [n, b, {d.rng.randint(0, 2)}])",
    ),
    "circuit": ("circuit", "cpshift_whole_circuit", lambda _: "circuit(array1d(-1..2, x ++ [n]))"),
    "inverse": (
        "inverse",
        "cpshift_whole_inverse",
        lambda _: "inverse(array1d(0..1, [abs(x[1]) + 1, x[2] + 2]), array1d(2..3, [x[3] mod 2, n - b]))",
    ),
    "cpshift_regular": ("cpshift_regular", "cpshift_whole_regular", lambda d: f"cpshift_regular(x, {d.transitions()})"),
    "cpshift_cost_regular": (
        "cpshift_cost_regular",
        "cpshift_whole_resources",
        lambda d: (
            f"cpshift_cost_regular(x, {d.transitions()}, array2d(1..2, 1..7, {d.numbers(14, 0, 1)}),"
            f" array3d(1..2, 1..3, -1..2, {d.numbers(24, -1, 1)}), [n, b])"
        ),
    ),
    "cpshift_cost_grammar_if": (
        "cpshift_grammar",
        "cpshift_whole_graph",
        lambda d: (
            f"cpshift_cost_grammar_if(x, {GRAMMAR}, {FREE}, {d.numbers(4, -1, 1)}, {d.table(3, 3, 0, 1, 0)}, n, b)"
        ),
    ),
    "reified grammar": ("cpshift_grammar", "cpshift_whole_graph", lambda _: f"b <-> cpshift_grammar(x, {GRAMMAR})"),
    "half-reified sums": (
        "count",
        "int_lin_le_imp",
        lambda d: f"sum(x) <= {d.rng.randint(-1, 2)} \\/ x[1] + 2 * n = x[2] \\/ (b /\\ x[3] - n != x[1])",
    ),
}


def parts_of(name, seed):
    """The declarations of x, n and b, and the constraint on them."""
    draw = Draw(f"{name} {seed}")
    cells = ", ".join(f"let {{ var {draw.subset(-1, 3)}: cell }} in cell" for _ in range(3))
    declarations = f"array[1..3] of var int: x = [{cells}]; var {draw.subset(-1, 3)}: n; var bool: b;"
    return f"{declarations} constraint {GLOBALS[name][2](draw)};"


def model_of(name, seed):
    shown = "array[1..5] of var -1..3: shown; constraint shown = x ++ [n, b]; output [show(shown)];"
    return f'include "{GLOBALS[name][0]}.mzn"; {parts_of(name, seed)} {shown}'


def expected(model):
    return gecode_solutions(flattened(model, "-Gstd", solver="gecode"))


@pytest.mark.parametrize("name", GLOBALS)
def test_a_global_is_kept_whole_and_has_gecode_s_solutions(name):
    model = model_of(name, SEED)
    text = flattened(model)
    assert f"constraint {GLOBALS[name][1]}(" in text
    assert our_solutions(text) == expected(model) != set()


def test_the_current_release_keeps_them_whole_too():
    """One model has them all, each on variables of its own."""
    lines = [f"constraint let {{ {parts_of(name, SEED)} }} in true;" for name in GLOBALS]
    [text] = current_flatzinc(["\n".join(['include "globals.mzn"; include "cpshift.mzn";', *lines])])
    assert [predicate for _, predicate, _ in GLOBALS.values() if f"constraint {predicate}(" not in text] == []
    assert printed(text) == SEPARATOR
