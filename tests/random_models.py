"""Seeded random CP-SAT models: plug-ins with every option, and side constraints of every kind."""

import math
import random

import random_grammars
from ortools.sat.python.cp_model import CpModel, Domain
from random_resources import random_resource
from small_automata import random_automaton

from cpshift import Automaton, add_cost_regular, add_grammar, add_implicit, add_regular, add_rotation, stretch_rule

ROOMY = [
    Automaton(0, [0], [(0, "a", 0), (0, "b", 0)]),
    stretch_rule("ab", "a", 1, 2),
    stretch_rule("ab", "b", 1, 4, preferred=(2, 2), price=2),
]


class RandomModel:
    def __init__(self, seed):
        self.rng, self.model = random.Random(seed), CpModel()
        self.n = self.rng.randint(1, 5)
        self.literals, self.integers, self.costs, self.sums, self.rows = [], [], [], [], []
        self.plant = self.rng.random() < 0.8  # leave out what would make it infeasible
        for _ in range(self.rng.randint(1, 4)):
            self.rng.choice([self.word] * 5 + [self.implicit] * 2 + [self.rotation] * (seed % 5 == 0))()
        self.literals += [self.model.new_bool_var("") for _ in range(2)]
        self.integers += [self.model.new_int_var(self.rng.randint(-2, 0), 3, 'a "name"\nvars: 7')]
        for _ in range(self.rng.randint(0, 6)):
            self.side()
        self.objective = self.set_objective()

    def language(self):
        rng = self.rng
        return rng.choice(ROOMY) if self.plant else random_automaton(rng, "ab", priced=rng.random() < 0.5)[0]

    def table(self):
        prices = self.rng.choice([[0, 1, 2, 5, -3], [0, 0.25, -1.5, 2], [0, 0, 1, 3, 1, 2, math.inf]])
        return [{"a": self.rng.choice(prices), "b": self.rng.randint(-2, 3)} for _ in range(self.n)]

    def position(self):
        model, kind = self.model, self.rng.randrange(12)
        if kind == 0:
            return self.rng.choice("ab")
        if kind == 1 and self.literals:
            return self.rng.choice(self.literals)
        if kind < 5:
            x = model.new_bool_var("")
            return {"a": x, "b": ~x if kind == 2 else model.new_bool_var("")}
        self.integers.append(x := model.new_int_var(-(kind == 5), 1 + (kind == 6), ""))
        return 1 - x if kind == 7 else x

    def word(self):
        rng, model = self.rng, self.model
        xs = rng.choice(self.rows) if self.rows and rng.random() < 0.15 else [self.position() for _ in range(self.n)]
        options = {"symbols": "ab", "resources": [random_resource(rng, self.n, "ab") for _ in range(rng.randrange(4))]}
        if rng.random() < 0.25:
            self.literals.append(model.new_bool_var(""))
            options["only_if"] = rng.choice([self.literals[-1], ~self.literals[-1], rng.choice(self.literals)])
        if rng.random() < 0.2:
            grammar = random_grammars.random_grammar(rng.randrange(1000))
            if set(grammar.symbols) != {"a", "b"} or (self.plant and grammar.unroll(self.n).is_empty):
                return
            handle = add_grammar(model, xs, grammar, self.table(), **options)
        else:
            options["horizon"] = rng.choice(["closed", "closed", "open", "cyclic", "infix"])
            options["history"] = rng.choices("ab", k=rng.randrange(2)) if options["horizon"] != "cyclic" else ()
            options |= {"change_cost": 2 if rng.random() < 0.15 else None, "builtin": rng.random() < 0.5}
            if rng.random() < 0.3:
                handle = add_regular(model, xs, self.language(), **options)
            else:
                handle = add_cost_regular(model, xs, self.language(), self.table(), **options)
        self.rows.append(xs)
        self.literals += [x for row in handle.literals for x in row.values()]
        self.costs.append(handle.cost)
        self.sums += [handle.scaled_cost, handle.changes, *(total for total in handle.totals if total.is_integer())]

    def count(self):
        self.integers.append(k := self.model.new_int_var(self.rng.randrange(2), self.rng.randint(1, 4), ""))
        return self.rng.choice([k, k, k + 1, 2 * k, self.rng.randrange(4)])

    def implicit(self):
        rng, table = self.rng, self.table()
        language = random_grammars.random_grammar(rng.randrange(1000)) if rng.random() < 0.3 else self.language()
        if set(language.symbols) == {"a", "b"}:
            wrap = rng.choice([None, None, rng.randint(1, self.n)])
            handle = add_implicit(self.model, language, self.n, self.count(), table[:wrap], wrap=wrap)
            self.sums += [cell for row in handle.cover for cell in row.values()]
            self.integers += rng.sample(handle.flows, min(2, len(handle.flows)))
            self.costs.append(handle.cost)

    def rotation(self):
        handle = add_rotation(self.model, self.language(), self.n, self.count(), self.table())
        self.sums += [cell for row in handle.cover for cell in row.values()]
        self.costs.append(handle.cost)

    def some(self, pool, most=3):
        return [self.rng.choice(pool) for _ in range(self.rng.randint(1, most))]

    def clause(self, most=3):
        return [self.rng.choice([x, ~x]) for x in self.some(self.literals, most)]

    def sum(self):
        pool = self.rng.choice([self.literals, self.literals[:6], self.integers, self.sums or self.literals])
        return sum(self.rng.choice([1, 1, 1, -1, 2]) * x for x in self.some(pool, 4))

    def new(self, low, high, price=0):
        variable = self.model.new_int_var(low, high, "")
        self.costs.append(price * variable)
        if self.rng.random() < 0.3:
            self.integers.append(variable)
        return variable

    def side(self):
        rng, m, k = self.rng, self.model, self.rng.randint(0, 2)
        x, y = rng.choice(self.integers), rng.choice(self.integers)
        enforceable = [
            lambda: m.add(self.sum() <= k + 1),
            lambda: m.add(self.sum() >= k - 1),
            lambda: m.add(self.sum() == k),
            lambda: m.add(self.sum() != k),
            lambda: m.add(x != k),
            lambda: m.add(10**7 * x + y <= 10**7),
            lambda: m.add_linear_expression_in_domain(self.sum(), Domain.from_values([-1, 0, 1, 3])),
            lambda: m.add_bool_or(self.clause()),
            lambda: m.add_bool_and(self.clause(2)),
            lambda: m.add_at_most_one(self.clause()),
            lambda: m.add_exactly_one(self.clause()),
        ]
        plain = [
            lambda: m.add(self.sum() + self.new(0, 4, rng.randint(-1, 9)) - self.new(0, 9, rng.randint(0, 3)) == k),
            lambda: m.add(self.sum() + rng.randint(1, 3) * self.new(rng.randint(-1, 0), 4, 5) >= k + 1),
            lambda: m.add(self.new(-3, 4, rng.randint(-2, 2)) == self.sum()),
            self.distance,
            self.narrow,
            self.narrow,
            lambda: m.add_max_equality(self.new(0, 1, rng.randint(-3, 3)), self.some(self.literals[: 2 * self.n])),
            lambda: m.add_max_equality(self.new(-3, 9, 2), [self.sum(), self.sum()]),
            lambda: m.add_min_equality(self.new(-9, 9, rng.randint(-2, 2)), [self.sum(), x]),
            lambda: m.add_abs_equality(self.new(0, 9, rng.randint(-1, 3)), self.sum() - k),
            lambda: m.add_multiplication_equality(self.new(-9, 9, rng.randint(-2, 2)), [x, y]),
            lambda: m.add_division_equality(self.new(-9, 9, 1), x, 2),
            lambda: m.add_modulo_equality(self.new(-2, 2, -1), x, 2),
            lambda: m.add_all_different([x, self.new(0, 1, 3), y + 2]),
            lambda: m.add_element(x, [3, y, 0, 2], self.new(0, 9, 1)),
            lambda: m.add_allowed_assignments([x, y], [(0, 0), (1, 1), (0, 1), (2, 1)]),
            lambda: m.add_forbidden_assignments([x, y], [(1, 1)]),
            lambda: m.add_bool_xor(self.clause()),
            lambda: m.add_automaton([x, y], 0, [0, 1], [(0, 0, 0), (0, 1, 1), (1, 0, 0)]),
            lambda: m.add_inverse([x, self.new(0, 1)], [self.new(0, 1, 2), self.new(0, 1)]),
            lambda: m.add_circuit([(0, 1, a := self.clause()[0]), (1, 0, a), (0, 0, ~a), (1, 1, self.clause()[0])]),
            lambda: m.add_no_overlap([self.interval(x), self.interval(y + 1)]),
            lambda: m.add_no_overlap_2d([self.interval(x), self.interval(y)], [self.interval(0), self.interval(x)]),
            lambda: m.add_cumulative([self.interval(x), self.interval(y)], [1, 2], self.new(1, 3, 2)),
            lambda: m.add_reservoir_constraint_with_active([x, y], [1, -1], [self.clause()[0]] * 2, 0, 1),
            lambda: m.add_assumption(self.clause()[0]),
        ]
        if rng.random() < 0.45:
            constraint = rng.choice(enforceable)()
            if rng.random() < 0.5:
                constraint.only_enforce_if(self.clause(2))
        else:
            rng.choice(plain[:10] if rng.random() < 0.5 else plain)()

    def interval(self, start):
        return self.model.new_optional_fixed_size_interval_var(start, 1, self.clause()[0], "")

    def distance(self):
        total, outside = self.sum(), self.new(self.rng.randint(-1, 1), 5, self.rng.randint(0, 4))
        self.model.add(total + self.rng.randint(1, 2) * outside >= self.rng.randint(0, 2))
        self.model.add(total - outside <= self.rng.randint(0, 2))

    def narrow(self):
        """Take a value from the domain of any variable of the model, after the calls."""
        variable = self.rng.choice(list(self.model.proto.variables))
        values = Domain.from_flat_intervals(list(variable.domain))
        if values.size() > 1:
            gone = Domain(*[self.rng.choice([values.min(), values.max(), values.min() + 1])] * 2)
            variable.domain.clear()
            variable.domain.extend(values.intersection_with(gone.complement()).flattened_intervals())

    def set_objective(self):
        """Returns the objective in a unit near 1, what that was multiplied by, and its sense; or None."""
        if self.rng.random() < 0.08:
            return None
        cost = sum(self.costs) + self.sum() + self.rng.randint(-5, 5)
        factor, sign = self.rng.choice([1, 1, 1, 3, 0.1, 1 / 3, 1e-9, 1e6]), self.rng.choice([1, 1, -1])
        sign, factor = (sign, factor * sign) if self.rng.random() < 0.8 else (-sign, factor * sign)
        (self.model.minimize if sign > 0 else self.model.maximize)(factor * cost)
        return cost, factor, sign
