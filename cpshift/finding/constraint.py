"""A constraint of a CP-SAT model as plain data, in which fixed variables have become constants."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

ENDLESS = 2**62
REFERENCE = re.compile(r"^(\s*(?:vars|\w*literals?|f_direct|f_inverse|index|target): )(-?\d+)$", re.MULTILINE)
_KINDS = (  # the most frequent first
    "bool_or", "linear", "at_most_one", "bool_and", "exactly_one", "lin_max", "element", "table", "all_diff",
    "automaton", "bool_xor", "int_div", "int_mod", "int_prod", "interval", "circuit", "cumulative", "inverse",
    "no_overlap", "no_overlap_2d", "reservoir", "routes",
)  # fmt: skip
_TESTS = [(kind, f"has_{kind}") for kind in _KINDS]
_COUNTS = {"bool_or": (1, ENDLESS), "at_most_one": (-ENDLESS, 1), "exactly_one": (1, 1)}
FUNCTIONS = "lin_max", "int_prod", "int_div", "int_mod", "element"  # their first expression is the target


class Expression(NamedTuple):
    variables: list[int]
    weights: list[int]
    constant: int = 0

    def terms(self) -> Iterable[tuple[int, int]]:
        return zip(self.variables, self.weights)


class PlainConstraint(NamedTuple):
    """While all its `conditions` are true literals, the values of its `expressions` keep the rule of its `form`.

    Clauses and one-ofs have the form "linear", whose `data` is a domain. `meaning.py` has the data of the other forms.
    Of the form "opaque", only the variables are known.
    """

    number: int  # its index in the model, or -1 if it follows from something else
    kind: str  # as CP-SAT calls it
    form: str
    expressions: tuple[Expression, ...]
    data: Any
    conditions: tuple[int, ...]
    variables: tuple[int, ...]  # each once

    @property
    def is_range(self) -> bool:
        """Whether it says no more than that a sum lies between two ends."""
        return self.form == "linear" and not self.conditions and len(self.data) == 2

    @property
    def is_equation(self) -> bool:
        return self.is_range and self.data[0] == self.data[1]


def stated(
    number: int, kind: str, form: str, expressions: Sequence[Expression], data: Any, conditions: Sequence[int] = ()
) -> PlainConstraint:
    named = [variable for expression in expressions for variable in expression.variables]
    named += [max(literal, ~literal) for literal in conditions]
    return PlainConstraint(number, kind, form, tuple(expressions), data, tuple(conditions), tuple(dict.fromkeys(named)))


def variables_in(text: str) -> list[int]:
    """The variables that the text of a constraint names."""
    return [max(int(reference), ~int(reference)) for _, reference in REFERENCE.findall(text)]


class ConstraintReader:
    """`fixed` has the value of each variable that has only one."""

    def __init__(self, fixed: Mapping[int, int]) -> None:
        self._fixed = fixed

    def read(self, number: int, proto: Any) -> list[PlainConstraint]:
        """Nothing for a constraint that is never enforced, and a clause for each literal of a conjunction."""
        kind = _kind_of(proto)
        body: Any = getattr(proto, kind, None)
        conditions = _listed(proto.enforcement_literal)
        if kind == "bool_or":
            return [self.clause(number, kind, _listed(body.literals), conditions)]
        if kind == "bool_and":
            return [self.clause(number, kind, [literal], conditions) for literal in _listed(body.literals)]
        if (parts := self._parts(kind, body)) is None:
            named = (0, *variables_in(str(proto)))  # the text leaves out a single reference to variable 0
            variables = tuple(variable for variable in dict.fromkeys(named) if variable not in self._fixed)
            return [PlainConstraint(number, kind, "opaque", (), None, (), variables)]
        truths = [self._truth(literal) for literal in conditions]
        if False in truths:
            return []
        conditions = [literal for literal, truth in zip(conditions, truths) if truth is None]
        return [stated(number, kind, *parts, conditions)]

    def clause(self, number: int, kind: str, literals: list[int], conditions: Sequence[int] = ()) -> PlainConstraint:
        count = self.count([*literals, *(~literal for literal in conditions)])
        return stated(number, kind, "linear", [count], (1, ENDLESS))

    def count(self, literals: list[int]) -> Expression:
        """How many of the literals are true."""
        return self.sum(literals, [1] * len(literals), sum(literal < 0 for literal in literals))

    def sum(self, references: list[int], weights: list[int], constant: int = 0) -> Expression:
        """In a sum, a negative reference stands for the variable's opposite."""
        variables, kept = [], []
        for reference, weight in zip(references, weights):
            if reference < 0:
                reference, weight = ~reference, -weight
            if reference in self._fixed:
                constant += weight * self._fixed[reference]
            elif weight:
                variables.append(reference)
                kept.append(weight)
        return Expression(variables, kept, constant)

    def _truth(self, literal: int) -> bool | None:
        value = self._fixed.get(max(literal, ~literal))
        return None if value is None else bool(value) == (literal >= 0)

    def _expression(self, proto: Any) -> Expression:
        return self.sum(_listed(proto.vars), _listed(proto.coeffs), proto.offset)

    def _sequence(self, body: Any) -> list[Expression]:
        """Older releases of OR-Tools wrote variables where newer ones write expressions."""
        if len(body.exprs):
            return [self._expression(proto) for proto in _listed(body.exprs)]
        return [self.sum([reference], [1]) for reference in _listed(getattr(body, "vars", ()))]

    def _parts(self, kind: str, body: Any) -> tuple[str, list[Expression], Any] | None:
        """The form, the expressions and the data; None for a kind that no row can hold."""
        if kind == "linear":
            return kind, [self.sum(_listed(body.vars), _listed(body.coeffs))], tuple(_listed(body.domain))
        if kind in _COUNTS:
            return "linear", [self.count(_listed(body.literals))], _COUNTS[kind]
        if kind == "bool_xor":
            return kind, [self.count(_listed(body.literals))], None
        if kind == "all_diff":
            return kind, self._sequence(body), None
        if kind == "element":
            return self._element(body)
        if kind in FUNCTIONS:
            return kind, [self._expression(body.target), *self._sequence(body)], None
        if kind == "table" and (expressions := self._sequence(body)):
            return kind, expressions, (tuple(_listed(body.values)), body.negated)
        if kind == "automaton":
            columns = map(_listed, (body.transition_tail, body.transition_label, body.transition_head))
            transitions = tuple((*transition, 0) for transition in zip(*columns))
            return kind, self._sequence(body), (body.starting_state, frozenset(body.final_states), transitions)
        return None

    def _element(self, body: Any) -> tuple[str, list[Expression], Any]:
        """The data has each constant item, and None for each that is one of the expressions."""
        if len(body.exprs):
            ends = [self._expression(body.linear_target), self._expression(body.linear_index)]
        else:
            ends = [self.sum([body.target], [1]), self.sum([body.index], [1])]
        items = self._sequence(body)
        constants = tuple(None if item.variables else item.constant for item in items)
        return "element", ends + [item for item in items if item.variables], constants


def _kind_of(proto: Any) -> str:
    for kind, test in _TESTS:
        if getattr(proto, test)():
            return kind
    return "other"


def _listed(field: Any) -> list[Any]:
    """Iterating over a repeated field ends in an exception, which costs more than reading a short one."""
    return list(islice(field, size)) if (size := len(field)) else []
