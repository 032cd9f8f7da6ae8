"""A model's variables, grouped into choices. A choice takes one of a few values, and that settles all its variables.

A person's day is one choice, whether it was written as a Boolean for each shift or as an integer; and so is whatever
follows from that day alone, such as its hours or its price.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import product

import numpy as np

from cpshift.finding.constraint import FUNCTIONS, Expression, PlainConstraint
from cpshift.finding.diagram import DEAD, Diagram, Shape, TooLargeError, Values
from cpshift.finding.meaning import in_domain, quotient
from cpshift.finding.reading import Reading, uses_of
from cpshift.graph.symbols import Bools

MOST_VALUES = 128
_FEW_VALUES = 16  # a domain this small is not worth narrowing
_MOST_TERMS = 48  # of a constraint that narrows a domain


class Grouping:
    """A choice goes by the index of its first variable.

    `choice_of` has the choice of each variable, `members` the variables of each choice, and `values` what a variable is
    for each value of its choice. A variable with too many values has none listed.
    """

    def __init__(self, reading: Reading, taken: Collection[int]) -> None:
        """The `taken` variables are decided elsewhere."""
        self.reading = reading
        self.uses = uses_of(reading.constraints)
        self.choice_of = {variable: variable for variable in self.uses}
        self.members = {variable: [variable] for variable in self.uses}
        self.values: dict[int, Values] = {}
        self.one_ofs: set[int] = set()
        self._diagrams: dict[Shape, Diagram | None] = {}
        variables = [variable for variable in self.uses if variable not in taken]
        for variable, low, high in zip(variables, reading.low[variables].tolist(), reading.high[variables].tolist()):
            ends = reading.holes.get(variable, (low, high))
            if len(ends) == 2 and high - low < MOST_VALUES:
                self.values[variable] = tuple(range(low, high + 1))
            elif sum(ends[1::2]) - sum(ends[::2]) + len(ends) // 2 <= MOST_VALUES:
                self.values[variable] = tuple(v for a, b in zip(ends[::2], ends[1::2]) for v in range(a, b + 1))
        self._unlisted = {v for v in variables if v not in self.values or len(self.values[v]) > _FEW_VALUES}

    def scope(self, constraint: PlainConstraint) -> set[int]:
        return {self.choice_of[variable] for variable in constraint.variables}

    def is_readable(self, constraint: PlainConstraint) -> bool:
        return constraint.form != "opaque" and all(map(self.values.__contains__, constraint.variables))

    def is_alone(self, variable: int) -> bool:
        return variable in self.values and len(self.members[self.choice_of[variable]]) == 1

    def costs(self, choice: int) -> Values:
        """What each value of a choice adds to the objective."""
        total = [0] * len(self.values[choice])
        for variable in self.members[choice]:
            if price := int(self.reading.costs[variable]):
                total = [paid + price * value for paid, value in zip(total, self.values[variable])]
        return tuple(total)

    def diagram(
        self, constraint: PlainConstraint, order: Sequence[int], private: Sequence[int] = (), leaning: int = 0
    ) -> Diagram | None:
        """The constraint as it reads its choices in order, and then its private ones. None if it is too large."""
        rank = {choice: k for k, choice in enumerate([*order, *private])}
        choice_of, values = self.choice_of, self.values
        expressions = tuple(
            (tuple([(rank[choice_of[v]], values[v], weight) for v, weight in zip(variables, weights)]), constant)
            for variables, weights, constant in constraint.expressions
        )
        conditions = tuple(
            (rank[choice_of[variable := max(literal, ~literal)]], values[variable], int(literal >= 0))
            for literal in constraint.conditions
        )
        sizes = tuple([len(values[choice]) for choice in rank])
        private_costs = tuple(map(self.costs, private))
        shape = Shape(constraint.form, constraint.data, sizes, expressions, conditions, private_costs, leaning)
        try:
            return self._diagrams[shape]
        except KeyError:
            return self._diagrams.setdefault(shape, _diagram_of(shape))

    def allowed(self, constraint: PlainConstraint, choice: int) -> Bools:
        """The values of a choice that keep a constraint on it alone."""
        diagram = self.diagram(constraint, [choice])
        assert diagram is not None
        return diagram.layers[0].next[0] != DEAD

    def add_one_of(self, literals: Sequence[int], may_be_none: bool) -> None:
        """Make one choice of some literals, unless one of them already belongs to another."""
        variables = [max(literal, ~literal) for literal in literals]
        if not all(self.is_alone(variable) and self.values[variable] == (0, 1) for variable in variables):
            return
        size = len(literals) + may_be_none
        for k, (variable, literal) in enumerate(zip(variables, literals)):
            usual = int(literal < 0)
            self.values[variable] = (usual,) * k + (1 - usual,) + (usual,) * (size - k - 1)
        for variable in variables[1:]:
            self._join(variables[0], variable)
        self.one_ofs.add(variables[0])

    def _join(self, choice: int, variable: int) -> None:
        del self.members[variable]
        self.choice_of[variable] = choice
        self.members[choice].append(variable)
        self._unlisted.discard(variable)

    def add_functions(self) -> None:
        """Add to each choice the variables that it settles, until there are no more."""
        constraints = self.reading.constraints
        lone = (variable for variable in self.uses if len(self.members.get(variable, ())) == 1)
        changed = list(lone)
        while changed:
            places = sorted({place for variable in changed for place in self.uses[variable]})
            changed = self._narrow(constraints[place] for place in places)
            for pair, binding in self._pairs(places).items():
                changed += self._add_function(pair, binding)

    def _pairs(self, places: list[int]) -> dict[tuple[int, ...], list[PlainConstraint]]:
        """For each pair of choices that one of some constraints binds, all the constraints on just those two."""
        constraints = self.reading.constraints
        scopes = (self.scope(constraints[place]) for place in places)
        pairs = {tuple(sorted(scope)) for scope in scopes if len(scope) == 2}
        found = {}
        for pair in sorted(pairs):
            if lone := [choice for choice in pair if self.is_alone(choice)]:
                near = (constraints[place] for place in min((self.uses[choice] for choice in lone), key=len))
                within = {variable for choice in pair for variable in self.members[choice]}
                found[pair] = [one for one in near if within.issuperset(one.variables) and self.is_readable(one)]
        return dict(sorted(found.items(), key=lambda item: max(map(self._standing, item[0])), reverse=True))

    def _standing(self, choice: int) -> tuple[bool, bool, int]:
        """Of two choices that settle each other, the one that stands higher takes in the other."""
        return len(self.members[choice]) > 1, self.values.get(choice) != (0, 1), len(self.uses[choice])

    def _add_function(self, pair: tuple[int, ...], binding: list[PlainConstraint]) -> list[int]:
        """Returns the variable that joins the other choice, if either is a function of the other."""
        binding = [constraint for constraint in binding if len(self.scope(constraint)) == 2]
        if not binding or any(choice not in self.members for choice in pair):
            return []
        if len(binding) == 1 and binding[0].form == "linear" and not binding[0].is_equation:
            return []
        higher, lower = sorted(pair, key=self._standing, reverse=True)
        for choice, variable in (higher, lower), (lower, higher):
            if self.is_alone(variable) and (table := self._function(choice, variable, binding)):
                self.values[variable] = table
                self._join(choice, variable)
                return [variable]
        return []

    def _function(self, choice: int, variable: int, binding: list[PlainConstraint]) -> Values | None:
        """Where a value of the choice allows none, any will do, since the constraints still forbid it."""
        allowed = np.ones((len(self.values[choice]), len(self.values[variable])), np.bool_)
        for constraint in binding:
            if (diagram := self.diagram(constraint, [choice, variable])) is None or not len(diagram.layers[1].next):
                return None
            states = diagram.layers[0].next[0]
            allowed &= (states != DEAD)[:, None] & (diagram.layers[1].next[states] != DEAD)
        if allowed.sum(axis=1).max() > 1:
            return None
        return tuple(self.values[variable][k] for k in allowed.argmax(axis=1).tolist())

    def _narrow(self, constraints: Iterable[PlainConstraint]) -> list[int]:
        """List the values of variables with wide domains, from the constraints that define them. Returns those."""
        narrowed = []
        for constraint in constraints:
            if constraint.conditions or len(constraint.variables) > _MOST_TERMS + MOST_VALUES:
                continue
            for variable in self._unlisted.intersection(constraint.variables):
                if len(self.members.get(variable, ())) == 1 and (values := self._possible(constraint, variable)):
                    self.values[variable] = values
                    self._unlisted.remove(variable)
                    narrowed.append(variable)
        return narrowed

    def _possible(self, constraint: PlainConstraint, variable: int) -> Values | None:
        if not (constraint.is_equation or constraint.form in FUNCTIONS):
            return None
        first, *arguments = constraint.expressions
        weight = sum(weight for named, weight in first.terms() if named == variable)
        if not weight or any(variable in argument.variables for argument in arguments):
            return None
        sums = [self._sums(expression, variable) for expression in constraint.expressions]
        if not all(sums) or not (results := _results(constraint, sums[1:])):
            return None
        values = {(result - rest) // weight for result in results for rest in sums[0] if (result - rest) % weight == 0}
        domain = self.reading.domain(variable)
        inside = tuple(sorted(value for value in values if in_domain(value, domain)))
        return inside if len(inside) <= MOST_VALUES else None

    def _sums(self, expression: Expression, without: int) -> set[int]:
        """The values of an expression without one variable's term. None are given if they are too many."""
        amounts: dict[int, list[tuple[int, ...]]] = defaultdict(list)
        for variable, weight in expression.terms():
            if variable == without:
                continue
            if variable not in self.values:
                return set()
            amounts[self.choice_of[variable]].append(tuple(weight * value for value in self.values[variable]))
        if len(amounts) > _MOST_TERMS:
            return set()
        sums = {expression.constant}
        for columns in amounts.values():
            steps = set(map(sum, zip(*columns)))
            sums = {total + step for total in sums for step in steps}
            if len(sums) > MOST_VALUES:
                return set()
        return sums


def _diagram_of(shape: Shape) -> Diagram | None:
    try:
        return Diagram(shape)
    except TooLargeError:
        return None


def _results(constraint: PlainConstraint, arguments: list[set[int]]) -> set[int]:
    """All that the first expression of an equation or a function may have to be, and perhaps more."""
    if constraint.form == "linear":
        return {constraint.data[0]}
    if constraint.form == "lin_max":
        floor = max(map(min, arguments), default=0)
        return {value for values in arguments for value in values if value >= floor}
    if constraint.form == "element":
        return {constant for constant in constraint.data if constant is not None}.union(*arguments[1:])
    if len(arguments) != 2:
        return set()
    pairs = list(product(*arguments))
    if constraint.form == "int_prod":
        is_square = constraint.expressions[1] == constraint.expressions[2]
        return {a * b for a, b in pairs if a == b or not is_square}
    if constraint.form == "int_div":
        return {quotient(a, b) for a, b in pairs if b}
    return {a - b * quotient(a, b) for a, b in pairs if b}
