"""One word of a language on the user's sequence: a unit of flow, tied to the sequence's literals."""

from collections.abc import Iterable

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from cpshift import scaling
from cpshift.constraints.bulk import add_balance
from cpshift.constraints.embedded import Embedded
from cpshift.constraints.enrolment import enrol
from cpshift.constraints.flow import Flow
from cpshift.constraints.hints import set_hint
from cpshift.constraints.parses import Parse, parse
from cpshift.constraints.resources import Total, cheapest_within
from cpshift.constraints.rule import Rule
from cpshift.constraints.variables import Hint, Solution, solution_values, solved
from cpshift.errors import InputError
from cpshift.graph import derivations
from cpshift.graph.symbols import Symbol, Word
from cpshift.languages.operations import Transition
from cpshift.pricing.resources import Gauge


class WordHandle:
    """What `add_regular`, `add_cost_regular` or `add_grammar` added.

    `cost` is in the unit of the costs given, and has integer coefficients if they are whole; `scaled_cost` is
    `scale` times that, and always has. `literals[position][symbol]` is true where `xs` holds the symbol.
    `totals` has the use of each resource, and `changes` counts the positions that the soft form changes.
    """

    def __init__(self, model: CpModel, rule: Rule) -> None:
        self._graph, self.scale, self._model, self._rule = rule.graph, rule.scale, model, rule
        first = len(model.proto.constraints)
        # `improve` tells a group's positions by their variables
        apart = any(gauge.groups and (gauge.table is None or rule.change_cost is not None) for gauge in rule.gauges)
        self._flow = None if rule.builtin else Flow(model, rule.graph, rule.active, apart=apart)
        self._active = self._flow.units if self._flow else model.new_constant(1)
        channels = rule.row.channel(rule.allowed)
        self.literals: list[dict[Symbol, IntVar]] = rule.row.literals
        self._held = [{symbol: self._while_active(x) for symbol, x in row.items()} for row in self.literals]
        self._changed: list[IntVar] = []
        if rule.banned.any():
            model.add_bool_and([~x for x, banned in zip(self._cells(), rule.banned.flat) if banned])
        before = len(model.proto.constraints)
        if rule.builtin:
            model.add_automaton(*rule.builtin)
        if self._flow:
            self._tie(self._flow)
        ties = range(before, len(model.proto.constraints))
        self.changes = LinearExpr.sum(self._changed)
        self._totals = [Total(model, gauge, self._uses(gauge), self._active) for gauge in rule.gauges]
        self.totals = [total.expression for total in self._totals]
        self.scaled_cost = self._price()
        self.cost = scaling.unscaled(self.scaled_cost, self.scale)
        self._enrol(channels, ties, range(first, len(model.proto.constraints)))

    def _enrol(self, channels: list[range], ties: range, added: range) -> None:
        """Tell `improve` what here follows from a derivation. In the soft form that is the flow alone."""
        rule, embedded = self._rule, Embedded.of_flow(self._graph, self._flow)
        embedded.cells = rule.row.cells
        embedded.added = added
        if rule.change_cost is None:
            embedded.define_cells(self._held)
            embedded.constraints.append(ties)
            embedded.laps = rule.laps
        if rule.change_cost is None and rule.always:
            embedded.define_sequence(rule.row)
            embedded.channels = channels
        enrol(self._model, embedded)

    def _cells(self) -> list[IntVar]:
        return [literal for row in self._held for literal in row.values()]

    def _while_active(self, literal: IntVar) -> IntVar:
        """The conjunction of a literal and `only_if`."""
        if self._rule.always:
            return literal
        both, active = self._model.new_bool_var(""), self._active
        self._model.add_bool_and(literal, active).only_enforce_if(both)
        self._model.add_bool_or(~literal, ~active, both)
        return both

    def _tie(self, flow: Flow) -> None:
        """At each position, `xs` holds what the flow spells, or in the soft form counts as changed."""
        model = self._model
        for held, spelt in zip(self._held, flow.cells(self._graph.n)):
            if self._rule.change_cost is None:
                add_balance(model, [literal.index for literal in held.values()], [self._active.index])
                for symbol, literal in held.items():
                    add_balance(model, [literal.index], spelt.get(symbol, []))
                continue
            self._changed.append(changed := model.new_bool_var(""))
            model.add_implication(changed, self._active)
            model.add(LinearExpr.sum(list(held.values())) <= self._active)
            for symbol, terms in spelt.items():
                legal = LinearExpr.sum(flow.variables(terms))
                model.add(legal <= held[symbol] + changed)
                model.add(legal + held[symbol] + changed <= 2)
        for lap in self._rule.laps:
            lap.post(model, flow)

    def _uses(self, gauge: Gauge) -> list[LinearExpr]:
        """The use at each position: on the literals if it can be, which are fewer than arcs and propagate better."""
        if self._flow and (gauge.table is None or self._changed):
            return [self._flow.weighted(use.by_arc(self._graph.arcs)) for use in gauge.uses]
        assert gauge.table is not None
        rows = zip(self._held, gauge.table.tolist())
        return [LinearExpr.sum([use * x for x, use in zip(cells.values(), row) if use]) for cells, row in rows]

    def _price(self) -> LinearExpr:
        literals = [*self._cells(), *self._changed]
        prices = scaling.whole([*self._rule.costs.flat, *[self._rule.change_cost] * len(self._changed)], self.scale)
        cost = LinearExpr.weighted_sum([x for x, p in zip(literals, prices) if p], prices[prices != 0].tolist())
        cost = sum((total.cost(self.scale) for total in self._totals if total.outside), cost)
        return cost + self._flow.priced(scaling.whole(self._graph.cost, self.scale)) if self._flow else cost

    def literal(self, position: int, symbol: Symbol) -> IntVar:
        """The literal that is true where `xs[position]` holds the symbol."""
        self._rule.row.coding.of(symbol, "symbol")
        if symbol not in self.literals[position]:
            raise InputError(f"symbol: the language never uses {symbol!r}")
        return self.literals[position][symbol]

    def hint(self, word: Iterable[Symbol], *, active: bool | None = None) -> None:
        """Hint `xs`, `only_if` and every variable added here, in place of any earlier hint of theirs.

        `active` is the value for `only_if`. By default it is true if the word is legal, and false if not.
        """
        rule = self._rule
        word = rule.row.check(word)
        arcs = self._derive(word)
        if active is None:
            active = rule.always or (arcs is not None and rule.active.allows(1))
        if not rule.active.allows(int(active)):
            raise InputError(f"active is {active}, which only_if cannot be")
        if active and arcs is None:
            raise InputError(f"word breaks the rule: {word}")
        set_hint(self._model, self._values(word, arcs if active else None))

    def _derive(self, word: Word) -> list[int] | None:
        """The cheapest derivation of the word, or in the soft form of its cheapest repair, if it keeps the rule."""
        rule = self._rule
        spelt = np.array([[s == held for s in rule.row.coding.symbols] for held in word], np.bool_)
        spelt = spelt.reshape(rule.banned.shape)
        if rule.banned[spelt].any():
            return None
        table = np.where(spelt, 0.0, np.inf if rule.change_cost is None else rule.change_cost)
        return cheapest_within(
            self._graph, table, [g.meter() for g in rule.gauges] + [lap.meter() for lap in rule.laps]
        )

    def _values(self, word: Word, arcs: list[int] | None) -> Hint:
        values = {self._active.index: int(arcs is not None)} | self._rule.active.hint(int(arcs is not None))
        if self._flow:
            values |= self._flow.hint([] if arcs is None else [arcs])
        for held, spelt in zip(self._held, word):
            values |= {x.index: int(arcs is not None and symbol == spelt) for symbol, x in held.items()}
        legal = word if arcs is None else derivations.spell(self._graph, arcs)
        values |= {changed.index: int(a != b) for changed, a, b in zip(self._changed, word, legal)}
        for total in self._totals:
            values |= total.hint(arcs)
        return values | self._rule.row.hint(word)

    def word(self, solver: Solution | None) -> Word:
        """The symbols that `xs` holds in a solution."""
        solution_values(solver := solved(solver), self._active)
        return self._rule.row.read(solver)

    def parse(self, solver: Solution | None) -> Parse | list[Transition] | None:
        """A solution's run through the automaton, or its parse tree; None if `only_if` is false.

        In the soft form, the run spells the legal word.
        """
        found = self._flow.split(solved(solver)) if self._flow else [self._derive(self.word(solver))]
        return next((parse(self._graph, arcs) for arcs in found if arcs is not None), None)
