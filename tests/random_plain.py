"""Seeded random rostering models without plug-ins: days in several styles, and rules and links of every kind."""

import random
from itertools import pairwise

from ortools.sat.python.cp_model import CpModel, Domain


class PlainModel:
    """Everybody has the same kinds of rule. `day[p][d]` is a shift's number, and `on[p][d][s]` its literal."""

    def __init__(self, seed):
        self.rng, self.model = random.Random(seed), CpModel()
        rng = self.rng
        self.people, self.days, self.shifts = rng.randint(4, 6), rng.choice([8, 9, 11, 12]), rng.randint(2, 3)
        self.costs, self.penalties = [], []
        style = rng.choice([self.one_of, self.optional, self.integer, self.both])
        cells = [[style() for _ in range(self.days)] for _ in range(self.people)]
        self.day = [[day for day, _ in row] for row in cells]
        self.on = [[on for _, on in row] for row in cells]
        rules = [self.long_runs, *rng.sample(self.rules(), rng.randint(1, 4))]
        for rule in rules:
            numbers = rng.random()
            for p in range(self.people):
                rule(self.day[p], self.on[p], random.Random(numbers if rng.random() < 0.8 else rng.random()))
        self.cover()
        for link in rng.sample(self.links(), rng.randint(0, 2)):
            link()
        self.set_objective()

    def new(self, low=0, high=1, price=0):
        variable = self.model.new_int_var(low, high, "")
        self.costs.append(price * variable)
        return variable

    def one_of(self):
        on = [self.new() for _ in range(self.shifts)]
        self.model.add_exactly_one(on)
        return self.number_of(on), on

    def optional(self):
        on = [self.new() for _ in range(self.shifts)]
        self.model.add(sum(on[1:]) <= 1)
        self.model.add_max_equality(on[0], on[1:])
        on[0] = ~on[0]
        return self.number_of(on), on

    def number_of(self, on):
        day = self.new(0, self.shifts - 1)
        self.model.add(day == sum(s * x for s, x in enumerate(on)))
        return day

    def integer(self):
        day, on = self.new(0, self.shifts - 1), [self.new() for _ in range(self.shifts)]
        for s, x in enumerate(on):
            self.model.add(day == s).only_enforce_if(x)
            self.model.add(day != s).only_enforce_if(~x)
        return day, on

    def both(self):
        day, on = self.integer()
        self.model.add(sum(on) == 1)
        return day, on

    def rules(self):
        return [
            self.priced_pattern, self.table, self.automaton, self.total, self.window, self.contract, self.weekends,
            self.counter, self.hours, self.changes, self.fixed, self.arithmetic, self.logic, self.reservoir,
        ]  # fmt: skip

    def long_runs(self, day, on, rng):
        most = rng.randint(2, 4)
        for d in range(self.days - most):
            self.model.add_bool_or(cell[0] for cell in on[d : d + most + 1])

    def priced_pattern(self, day, on, rng):
        pattern, price = [rng.randrange(self.shifts) for _ in range(rng.randint(2, 3))], rng.randint(-1, 5)
        for d in range(self.days - len(pattern) + 1):
            self.penalties.append(seen := self.new(price=price))
            self.model.add_bool_or(seen, *(~on[d + k][s] for k, s in enumerate(pattern)))

    def table(self, day, on, rng):
        pairs = [(a, b) for a in range(self.shifts) for b in range(self.shifts)]
        banned, is_negated = rng.choice(pairs[1:]), rng.random() < 0.5
        for pair in pairwise(day):
            if is_negated:
                self.model.add_forbidden_assignments(pair, [banned])
            else:
                self.model.add_allowed_assignments(pair, [one for one in pairs if one != banned])

    def automaton(self, day, on, rng):
        moves = [(q, s, rng.randrange(3)) for q in range(3) for s in range(self.shifts) if not s or rng.random() < 0.8]
        self.model.add_automaton(day[:: rng.choice([1, 1, -1])], 0, [0, 1, 2][: rng.randint(2, 3)], moves)

    def total(self, day, on, rng):
        off, wanted = sum(cell[0] for cell in on), rng.randint(2, self.days // 2)
        outside = self.new(0, rng.choice([2, 1000]), rng.randint(0, 4))
        self.model.add(off + outside >= wanted)
        self.model.add(off - outside <= wanted + 1)
        if rng.random() < 0.3:
            self.model.add_linear_expression_in_domain(off, Domain.from_values([1, 3, 4, 6]))

    def window(self, day, on, rng):
        length, price = rng.randint(3, 5), rng.randint(-1, 3)
        for d in range(0, self.days - length + 1, rng.choice([1, length])):
            count, excess = self.new(0, 200), self.new(0, 500, price)
            self.model.add(count == sum(cell[-1] for cell in on[d : d + length]))
            self.model.add_max_equality(excess, [count - 1, 0])

    def contract(self, day, on, rng):
        hired, full = self.new(price=self.rng.randint(0, 9)), self.new(price=self.rng.randint(0, 3))
        works = sum(~cell[0] for cell in on)
        self.model.add(works <= 3).only_enforce_if(~full)
        self.model.add(works >= 4).only_enforce_if(hired, full)
        for cell in on:
            self.model.add_implication(~cell[0], hired)

    def weekends(self, day, on, rng):
        worked = [self.new(price=rng.randint(-1, 2)) for _ in range(0, self.days - 1, 3)]
        for k, weekend in enumerate(worked):
            self.model.add_max_equality(weekend, [~cell[0] for cell in on[3 * k : 3 * k + 2]])
        self.model.add(sum(worked) <= len(worked) - rng.randrange(2))

    def counter(self, day, on, rng):
        run, price = 0, rng.randint(0, 1)
        for cell in on:
            longer = self.new(0, 3, price)
            self.model.add(longer == run + 1).only_enforce_if(~cell[0])
            self.model.add(longer == 0).only_enforce_if(cell[0])
            run = longer

    def hours(self, day, on, rng):
        minutes = [self.new(0, 1000) for _ in day]
        for index, value in zip(day, minutes):
            self.model.add_element(index, [0, 480, 600][: self.shifts], value)
        self.model.add_linear_constraint(sum(minutes), 480, 400 * self.days)
        self.model.add_element(day[0], [day[1], 2, day[2] + 1][: self.shifts], self.new(0, 3, 1))

    def changes(self, day, on, rng):
        for a, b in pairwise(day):
            self.model.add_abs_equality(self.new(0, 2, 1), a - b)
        self.model.add_min_equality(self.new(0, 2, rng.randint(-2, 2)), day[1:4])

    def fixed(self, day, on, rng):
        self.model.add(day[self.rng.randrange(self.days)] == 0)
        self.model.add_assumption(~on[self.rng.randrange(self.days)][1])

    def arithmetic(self, day, on, rng):
        d = rng.randrange(self.days - 2)
        self.model.add_multiplication_equality(self.new(-9, 300, rng.randint(-2, 2)), [day[d] - 1, day[d + 1]])
        self.model.add_division_equality(self.new(-3, 3, 1), 2 * day[d] - 3, day[d + 2] + 1)
        self.model.add_modulo_equality(self.new(-2, 2, -1), day[d + 1] - 2, 2)

    def logic(self, day, on, rng):
        d = rng.randrange(self.days - 2)
        self.model.add_bool_xor(on[d][0], ~on[d + 1][1], self.new(price=2))
        self.model.add_all_different(day[d], day[d + 2] + 1)
        self.model.add_bool_and(on[d][0], on[d + 1][0]).only_enforce_if(self.new(price=-3))
        self.model.add_forbidden_assignments(day[:2], [(1, 1)]).only_enforce_if(self.new(price=-1))

    def reservoir(self, day, on, rng):
        active = [cell[d % 2] for d, cell in enumerate(on[:4])]
        self.model.add_reservoir_constraint_with_active(range(4), [1, -1, 1, -1], active, -1, 1)

    def cover(self):
        rng, model, kind = self.rng, self.model, self.rng.randrange(5)
        for d in range(self.days):
            for s in range(1, self.shifts):
                present, wanted = sum(row[d][s] for row in self.on), rng.randint(1, 2)
                if kind == 0:
                    model.add(present >= (s == 1))
                elif kind == 1:
                    model.add_abs_equality(self.new(0, 9, 4), present - wanted)
                else:
                    short = self.new(0, 2, 6 * (kind == 2))
                    model.add(present + short >= wanted)
                if kind == 3:
                    model.add_multiplication_equality(self.new(0, 4, 4), [short, short])
                elif kind == 4:
                    model.add_element(short, [0, rng.randint(2, 9), 10], self.new(0, 10, 1))

    def links(self):
        return [self.pair, self.spread, self.cap, self.load, self.square]

    def pair(self):
        for first, second in zip(*self.on[:2]):
            self.model.add_bool_or(~first[1], ~second[1])

    def spread(self):
        totals = [sum(cell[-1] for cell in row) for row in self.on]
        self.model.add_max_equality(self.new(0, self.days, 3), totals)
        self.model.add_min_equality(self.new(0, self.days, -3), totals)

    def load(self):
        most = self.new(0, self.days, 2)
        for row in self.on:
            self.model.add((total := self.new(0, self.days)) == sum(~cell[0] for cell in row))
            self.model.add(total <= most)

    def square(self):
        for row in self.on:
            self.model.add((total := self.new(-3, self.days)) == sum(cell[1] for cell in row) - 3)
            self.model.add_multiplication_equality(self.new(0, 200, self.rng.choice([1, 1, -1])), [total, total])

    def cap(self):
        if self.penalties:
            total = sum(self.penalties)
            self.model.add(self.rng.choice([total <= 2, total <= 5, total == 3, total >= 4]))

    def set_objective(self):
        rng = self.rng
        wishes = (rng.randint(-2, 3) * rng.choice(rng.choice(row)) for row in self.on for _ in range(self.days))
        cost = sum(self.costs) + sum(wishes) + 7
        if rng.random() < 0.3:
            total = self.model.new_int_var(rng.choice([-(10**5), -(10**5), 20]), rng.choice([10**6, 60]), "")
            self.model.add(total == cost)
            cost = total
        factor = rng.choice([1, 1, 1, -2, 0.1])
        (self.model.minimize if factor > 0 else self.model.maximize)(factor * cost)
        self.sign = 1 if factor > 0 else -1
