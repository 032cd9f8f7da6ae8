"""FlatZinc's builtins have the solutions that Gecode gives them, alone and together."""

import itertools
import random

import pytest
from flatzinc_runs import gecode_solutions, our_solutions

# The arguments of each: an int, a bool or a set, variable or not; K a fixed int, F a fixed set and T a fixed bool.
# Brackets make an array, and + one that is not empty.
COMPARISONS = {
    **dict.fromkeys(["int_eq", "int_ne", "int_le", "int_lt"], "int int"),
    **dict.fromkeys(["int_lin_eq", "int_lin_ne", "int_lin_le"], "[K] [int] K"),
    **dict.fromkeys(["bool_eq", "bool_le", "bool_lt"], "bool bool"),
    **dict.fromkeys(["set_eq", "set_ne", "set_subset", "set_superset"], "set set"),
    "set_in": "int set",
    "bool_clause": "[bool] [bool]",
}
BUILTINS = {
    **COMPARISONS,
    **{f"{name}_reif": f"{arguments} bool" for name, arguments in COMPARISONS.items()},
    **{f"int_lin_{name}_imp": "[K] [int] K bool" for name in ("eq", "ne", "le")},
    **dict.fromkeys(["int_plus", "int_times", "int_div", "int_mod", "int_min", "int_max"], "int int int"),
    **dict.fromkeys(["bool_and", "bool_or", "bool_xor"], "bool bool bool"),
    **dict.fromkeys(["set_union", "set_intersect", "set_diff", "set_symdiff"], "set set set"),
    **dict.fromkeys(["array_bool_and", "array_bool_or"], "[bool] bool"),
    **dict.fromkeys(["array_int_maximum", "array_int_minimum"], "int +[int]"),
    "int_abs": "int int",
    "bool_not": "bool bool",
    "bool2int": "bool int",
    "bool_lin_eq": "[K] [bool] int",
    "bool_lin_le": "[K] [bool] K",
    "array_bool_xor": "+[bool]",
    "set_card": "set int",
    "array_int_element": "int +[K] int",
    "array_bool_element": "int +[T] bool",
    "array_set_element": "int +[F] set",
    "array_var_int_element": "int +[int] int",
    "array_var_bool_element": "int +[bool] bool",
    "array_var_set_element": "int +[set] set",
}


class RandomModel:
    def __init__(self, rng, most_variables):
        self.rng = rng
        self.most_variables = most_variables
        self.names = {"int": [], "bool": [], "set": []}
        self.declarations = []
        self.constraints = []

    def values(self, low, high, most):
        chosen = self.rng.sample(range(low, high + 1), self.rng.randint(1, most))
        return "{" + ", ".join(map(str, sorted(chosen))) + "}"

    def constant(self, kind):
        if kind in ("set", "F"):
            return self.rng.choice(["{}", self.values(-1, 2, 3), self.values(-1, 2, 3)])
        return self.rng.choice(["true", "false"]) if kind in ("bool", "T") else str(self.rng.randint(-3, 3))

    def domain(self, kind):
        if kind == "int":
            return self.rng.choice(["0..1", "-2..3", "-7..7", self.values(-4, 5, 5), self.values(0, 4, 4)])
        return "bool" if kind == "bool" else f"set of {self.values(-1, 2, 2)}"

    def scalar(self, kind, taken):
        """No variable comes twice in one constraint, since Gecode is not exact for that."""
        if kind not in self.names or self.rng.random() < 0.15:
            return self.constant(kind)
        known = [name for name in self.names[kind] if name not in taken]
        if len(self.declarations) < self.most_variables and not (known and self.rng.random() < 0.7):
            name = f"v{len(self.declarations)}"
            self.declarations.append(f"var {self.domain(kind)}: {name} :: output_var;")
            self.names[kind].append(name)
        elif known:
            name = self.rng.choice(known)
        else:
            return self.constant(kind)
        taken.add(name)
        return name

    def add(self, predicate):
        length = self.rng.randint(0, 3)
        taken = set()
        arguments = []
        for kind in BUILTINS[predicate].split():
            if "[" in kind:
                elements = [self.scalar(kind.strip("+[]"), taken) for _ in range(length + ("+" in kind))]
                arguments.append("[" + ", ".join(elements) + "]")
            else:
                arguments.append(self.scalar(kind, taken))
        self.constraints.append(f"constraint {predicate}({', '.join(arguments)});")

    def text(self):
        return "\n".join(["var 0..0: anchor :: output_var;", *self.declarations, *self.constraints, "solve satisfy;"])


def random_model(seed, predicates):
    model = RandomModel(random.Random(f"{seed} {predicates}"), most_variables=4)
    for predicate in predicates:
        model.add(predicate)
    return model.text()


@pytest.mark.parametrize("predicate", BUILTINS)
def test_a_builtin_has_gecode_s_solutions(predicate):
    for seed in range(3):
        text = random_model(seed, [predicate])
        assert our_solutions(text) == gecode_solutions(text), text


def test_builtins_that_define_each_other_s_arguments_have_gecode_s_solutions():
    for seed in range(100):
        text = random_model(seed, random.Random(seed).sample(sorted(BUILTINS), 3))
        assert our_solutions(text) == gecode_solutions(text), text


def assignments(**values):
    return tuple(sorted(f"{name}={value};".replace(" ", "") for name, value in values.items()))


@pytest.mark.parametrize("exponents", [range(-2, 4), range(3, 4), range(-1, 0), range(1)])
def test_a_power_is_as_minizinc_defines_it(exponents):
    """Gecode has no variable exponent."""
    text = f"""
        var -3..3: x :: output_var; var {exponents[0]}..{exponents[-1]}: y :: output_var; var int: z :: output_var;
        constraint int_pow(x, y, z); solve satisfy;"""
    pairs = [(x, y) for x in range(-3, 4) for y in exponents if x or y >= 0]
    assert our_solutions(text) == {assignments(x=x, y=y, z=int(x**y)) for x, y in pairs}


@pytest.mark.parametrize(("predicate", "holds"), [("set_le", list.__le__), ("set_lt", list.__lt__)])
def test_sets_are_ordered_as_their_sorted_lists(predicate, holds):
    """Gecode has an order of its own."""
    text = f"""
        var set of 1..3: s :: output_var; var set of {{0, 2, 3}}: t :: output_var; var bool: b :: output_var;
        constraint {predicate}_reif(s, t, b); solve satisfy;"""

    def subsets(members):
        return [list(subset) for size in range(4) for subset in itertools.combinations(members, size)]

    def shown(subset):
        return "{" + ",".join(map(str, subset)) + "}"

    pairs = itertools.product(subsets([1, 2, 3]), subsets([0, 2, 3]))
    assert our_solutions(text) == {assignments(s=shown(s), t=shown(t), b=str(holds(s, t)).lower()) for s, t in pairs}


def test_a_variable_may_come_twice_and_definitions_may_form_a_cycle():
    text = """
        var -3..3: x :: output_var; var -9..9: y :: output_var; var -9..9: z;
        constraint int_times(x, x, y) :: defines_var(y);
        constraint int_lin_eq([1, -1, 1, 1], [y, z, x, x], 0) :: defines_var(z);
        constraint int_min(z, 0, x) :: defines_var(x);
        solve satisfy;"""
    assert our_solutions(text) == {assignments(x=x, y=x * x) for x in range(-3, 4) if min(x * x + 2 * x, 0) == x}
