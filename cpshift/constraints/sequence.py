"""The user's sequence `xs`, as a literal for each position and symbol."""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import CpModel, LinearExpr

from cpshift.constraints.variables import Hint, Solution, Term, read_literal, read_term
from cpshift.errors import InputError, suggestion
from cpshift.graph.symbols import Bools, Costs, Floats, Symbol, Word, codes, cost_table
from cpshift.languages.automaton import hashables

Position = Term | dict[Symbol, Term]


class Coding:
    """The integer that stands for each symbol. The language's own symbols come first in `symbols`."""

    def __init__(self, own: Word, order: Iterable[Symbol] | None) -> None:
        self.order = None if order is None else hashables(order, "symbols")
        self.plain = self.order is None and list(own) == codes(own)  # every integer stands for itself
        self.code = dict(zip(own, codes(own)))
        if self.order is not None:
            if len(set(self.order)) < len(self.order):
                raise InputError(f"symbols names a symbol twice: {self.order}")
            if missing := [symbol for symbol in own if symbol not in self.order]:
                raise InputError(f"symbols lacks {missing[0]!r}, which the language uses")
            self.code.update({symbol: k for k, symbol in enumerate(self.order)})

    @property
    def symbols(self) -> Word:
        return tuple(self.code)

    def learn(self, symbol: Any, argument: str) -> int:
        """A symbol's integer. Where integers stand for themselves, one that the language never uses is a symbol too."""
        if self.plain and isinstance(symbol, Integral):
            return self.code.setdefault(int(symbol), int(symbol))
        return self.of(symbol, argument)

    def of(self, symbol: Any, argument: str) -> int:
        if self.plain and isinstance(symbol, Integral):
            return int(symbol)
        if hashables([symbol], argument)[0] not in self.code:
            raise InputError(f"{argument} names the unknown symbol {symbol!r}{suggestion(symbol, self.code)}")
        return self.code[symbol]

    def learn_priced(self, costs: Any) -> None:
        """Learn the further integers that a table of costs prices."""
        for row in costs if self.plain and isinstance(costs, Iterable) else ():
            for symbol in row if isinstance(row, Mapping) else range(np.size(row)):
                self.learn(symbol, "costs")

    def table(self, costs: Costs, n: int, argument: str) -> Floats:
        """A table with a column for each of `symbols`."""
        if self.order is None:
            return cost_table(costs, n, self.symbols, argument)
        if not isinstance(costs, Iterable):
            raise InputError(f"{argument} must hold a number for each position and symbol")
        rows = [self._by_code(row, f"{argument}[{t}]") for t, row in enumerate(costs)]
        return cost_table(rows, n, tuple(range(len(self.order))), argument)[:, list(self.code.values())]

    def _by_code(self, row: Any, place: str) -> Any:
        if isinstance(row, Mapping):
            return {self.of(symbol, place): cost for symbol, cost in row.items()}
        if np.size(row) != len(self.code):
            raise InputError(f"{place} has {np.size(row)} columns, for {len(self.code)} symbols")
        return row


class Sequenced:
    """`xs`, checked. Nothing is added to the model before `channel`."""

    def __init__(self, model: CpModel, xs: Sequence[Any], coding: Coding) -> None:
        self.model, self.coding = model, coding
        self.positions = [self._read(x, f"xs[{t}]") for t, x in enumerate(xs)]
        self.literals: list[dict[Symbol, Any]] = []

    def _read(self, x: Any, place: str) -> Position:
        if isinstance(x, Mapping):
            for symbol in x:
                self.coding.learn(symbol, place)
            return {symbol: read_literal(self.model, x[symbol], f"{place}[{symbol!r}]") for symbol in x}
        if not isinstance(x, LinearExpr | Integral):
            return Term(None, 0, self.coding.of(x, place))
        term = read_term(self.model, x, place)
        if isinstance(x, Integral) and not self.coding.plain and x not in self.coding.code.values():
            raise InputError(f"{place} is {x}, which stands for none of the symbols {self.coding.code}")
        return term

    def allowed(self) -> Bools:
        """Whether each position can hold each symbol, by the domains."""
        code = self.coding.code
        rows = [
            [x.allows(code[s]) if isinstance(x, Term) else s in x and x[s].allows(1) for s in code]
            for x in self.positions
        ]
        return np.array(rows, np.bool_).reshape(len(rows), len(code))

    def channel(self, wanted: Bools) -> list[range]:
        """Make the literals: constant false for a symbol that is not wanted at a position.

        Returns the constraints that tie them to the integer variables of `xs`.
        """
        false, constraints, channels = self.model.new_constant(0), self.model.proto.constraints, []
        for x, row in zip(self.positions, wanted.tolist()):
            if isinstance(x, Term):
                before = len(constraints)
                made = {s: self._equals(x, code) for (s, code), keep in zip(self.coding.code.items(), row) if keep}
                channels.append(range(before, len(constraints)))
            else:
                made = {s: literal.as_variable(self.model) for s, literal in x.items()}
            self.literals.append({symbol: made.get(symbol, false) for symbol in self.coding.code})
        return channels

    @property
    def cells(self) -> list[list[int]]:
        """The indices of the user's variables at each position."""
        terms = ([x] if isinstance(x, Term) else x.values() for x in self.positions)
        return [[term.variable.index for term in cell if term.variable is not None] for cell in terms]

    def _equals(self, x: Term, value: int) -> Any:
        if x.variable is None:
            return self.model.new_constant(1)
        literal = self.model.new_bool_var("")
        self.model.add(x.expression == value).only_enforce_if(literal)
        self.model.add(x.expression != value).only_enforce_if(~literal)
        return literal

    def check(self, word: Iterable[Symbol]) -> Word:
        """The word, if `xs` can spell it."""
        word = hashables(word, "word")
        if len(word) != len(self.positions):
            raise InputError(f"word has {len(word)} symbols, for {len(self.positions)} positions")
        for t, (x, symbol) in enumerate(zip(self.positions, word)):
            code = self.coding.of(symbol, f"word[{t}]")
            if not (x.allows(code) if isinstance(x, Term) else symbol in x and x[symbol].allows(1)):
                raise InputError(f"word[{t}] is {symbol!r}, which xs[{t}] cannot hold")
        return word

    def hint(self, word: Word) -> Hint:
        values: Hint = {}
        for x, literals, symbol in zip(self.positions, self.literals, word):
            values |= {literal.index: 0 for literal in literals.values()}
            if symbol in literals:
                values[literals[symbol].index] = 1
            if isinstance(x, Term):
                values |= x.hint(self.coding.of(symbol, "word"))
            else:
                for own, literal in x.items():
                    values |= literal.hint(int(own == symbol))
        return values | {self.model.new_constant(0).index: 0}

    def read(self, solver: Solution) -> Word:
        """The symbols of a solution, with None where `xs` holds none."""
        names = {code: symbol for symbol, code in self.coding.code.items()}

        def symbol(x: Position) -> Symbol:
            if not isinstance(x, Term):
                return next((s for s, literal in x.items() if solver.value(literal.expression)), None)
            value = solver.value(x.expression)
            return value if self.coding.plain else names.get(value)

        return tuple(map(symbol, self.positions))
