"""The CP-SAT model under construction: its unknowns, and views of them in the forms that its constraints take."""

from collections.abc import Hashable, Iterable
from typing import Any

from ortools.sat.python.cp_model import CpModel, Domain, IntVar, LinearExpr

from cpshift.flatzinc.syntax import members
from cpshift.flatzinc.views import Truth, Unknown, View, choice_table, fixed, view_of, weighted

BOOLEAN = Domain(0, 1)


class Encoder:
    """Clauses and linear constraints are nearly all of a model, so they are written straight to its proto."""

    def __init__(self) -> None:
        self.model = CpModel()
        self.shared: dict[Hashable, View] = {}  # what has been made, by its meaning, so that it is made once
        self._choices: list[Unknown] = []
        self._tied: set[Unknown] = set()

    def boolean(self) -> Truth:
        unknown = Unknown(BOOLEAN, is_choice=True)
        self.index(unknown)
        return view_of(unknown)

    def integer(self, domain: Domain, is_choice: bool = False) -> View:
        if domain.is_empty():
            self.fail()
            return fixed(0)
        low = domain.min()
        high = domain.max()
        if low == high:
            return fixed(low)
        if domain.size() == 2:
            return weighted([high - low], [self.boolean()], low)
        unknown = Unknown(domain, is_choice=is_choice)
        if is_choice:
            self._choices.append(unknown)
        else:
            self.index(unknown)
        return view_of(unknown)

    def index(self, unknown: Unknown) -> int:
        if unknown.index is None:
            variables = self.model.proto.variables
            unknown.index = len(variables)
            variables.add().domain.extend(unknown.domain.flattened_intervals())
        return unknown.index

    def narrow(self, unknown: Unknown, allowed: Domain) -> None:
        domain = unknown.domain.intersection_with(allowed)
        if domain.is_empty():
            self.fail()
            return
        unknown.domain = domain
        if unknown.index is not None:
            written = self.model.proto.variables[unknown.index].domain
            written.clear()
            written.extend(domain.flattened_intervals())
        for value, literal in unknown.literals.items():
            if not domain.contains(value):
                self.narrow(literal, Domain(0, 0))

    def fail(self) -> None:
        self.model.add_bool_or([])

    def clause(self, literals: Iterable[Truth]) -> None:
        references = []
        for literal in literals:
            if literal.terms:
                references.append(self.reference(literal))
            elif literal.constant:
                return
        self.model.proto.constraints.add().bool_or.literals.extend(references)

    def linear(self, view: View, allowed: Domain, condition: Truth | None = None) -> None:
        constraint = self.model.proto.constraints.add()
        if condition is not None and condition.terms:
            constraint.enforcement_literal.append(self.reference(condition))
        linear = constraint.linear
        linear.vars.extend([self.index(unknown) for unknown in view.terms])
        linear.coeffs.extend(list(view.terms.values()))
        linear.domain.extend(allowed.addition_with(Domain(-view.constant, -view.constant)).flattened_intervals())

    def reference(self, literal: Truth) -> int:
        """The proto's number for a literal that is not fixed."""
        ((unknown, weight),) = literal.terms.items()
        index = self.index(unknown)
        return index if weight > 0 else -index - 1

    def single(self, view: View) -> View:
        """An equal view of at most one unknown, as most of CP-SAT's constraints want."""
        return view if len(view.terms) <= 1 else self._named(view)

    def _named(self, view: View) -> View:
        key = "named", view.key
        if key not in self.shared:
            table = choice_table(view)
            domain = Domain.from_values(list(table.results.values())) if table else Domain(view.low, view.high)
            self.shared[key] = self.integer(domain)
            self.linear(view.minus(self.shared[key]), Domain(0, 0))
        return self.shared[key]

    def expression(self, view: View) -> Any:
        """A view, for the methods of `CpModel`."""
        if view.is_fixed:
            return view.constant
        variables = [self._variable(unknown) for unknown in view.terms]
        return LinearExpr.weighted_sum(variables, list(view.terms.values())) + view.constant

    def affine(self, view: View) -> Any:
        return self.expression(self.single(view))

    def variable(self, view: View) -> IntVar:
        """A variable that equals the view."""
        if view.constant or list(view.terms.values()) != [1]:
            variable = self.model.new_int_var(view.low, view.high, "")
            self.model.add(variable == self.expression(view))
            return variable
        return self._variable(*view.terms)

    def literal(self, literal: Truth) -> Any:
        """A literal, for the methods of `CpModel`."""
        if literal.is_fixed:
            return bool(literal.constant)
        ((unknown, weight),) = literal.terms.items()
        return self._variable(unknown) if weight > 0 else ~self._variable(unknown)

    def _variable(self, unknown: Unknown) -> IntVar:
        return self.model.get_int_var_from_proto_index(self.index(unknown))

    def indicator(self, choice: Unknown, values: Iterable[int]) -> Unknown:
        """A new literal, which the caller makes true where the choice is one of the values."""
        literal = Unknown(BOOLEAN, choice=choice, values=frozenset(values))
        self.index(literal)
        return literal

    def chosen(self, choice: Unknown, value: int) -> Truth:
        """The one literal for a value of a choice."""
        if choice.domain.min() >= 0 and choice.domain.max() <= 1 and not choice.literals:
            self.index(choice)
            return view_of(choice) if value else ~view_of(choice)
        if not choice.literals:
            choice.literals = {own: self.indicator(choice, [own]) for own in members(choice.domain)}
            indices = [self.index(literal) for literal in choice.literals.values()]
            self.model.proto.constraints.add().exactly_one.literals.extend(indices)
        return View({choice.literals[value]: 1}, 0, 0, 1)

    def finish(self) -> None:
        """Give each choice a form if it has none, and tie the two forms of those that have both."""
        for choice in self._choices:
            if not choice.literals:
                self.index(choice)
            elif choice.index is not None and choice not in self._tied:
                self._tied.add(choice)
                for value, literal in choice.literals.items():
                    self.linear(view_of(choice), Domain(value, value), view_of(literal))
                    self.linear(view_of(choice), Domain(value, value).complement(), ~view_of(literal))
