"""The text notation for grammars, which reads aloud:

symbols: till, break, off
Day is maybe some off then Shift then maybe some off
Shift is Work then break then Work, lasting 13 to 24, starting at least 32
Work is at least 4 of till
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

from lark import Lark, Token, UnexpectedCharacters, UnexpectedInput, UnexpectedToken

from cpshift import limits
from cpshift.errors import InputError, suggestion
from cpshift.graph.symbols import Symbol
from cpshift.languages.production import Production, Range, Run

Tree = Any  # a lark.Tree, whose children are trees or tokens as the syntax says
_SYNTAX = r"""
    start: _END? (_line _END)+
    _line: symbols | rule
    symbols: "symbols" ":" _symbol ("," _symbol)*
    rule: _name "is" way ("or" way)*
    way: body ("," (lasting | starting | costing))*
    body: "nothing" | item ("then" item)*
    item: (maybe | some | maybe_some | _range "of")? _symbol
    maybe: "maybe"
    some: "some"
    maybe_some: "maybe" "some"
    lasting: "lasting" _range
    starting: "starting" _range
    costing: "costing" NUMBER
    _range: exactly | between | at_least | at_most
    exactly: NUMBER
    between: NUMBER "to" NUMBER
    at_least: "at" "least" NUMBER
    at_most: "at" "most" NUMBER
    _symbol: _name | NUMBER
    _name: NAME | QUOTED
    NAME: /[^\W\d][\w-]*/
    QUOTED: /"[^"\n]+"/
    NUMBER: /-?[0-9]{1,15}(\.[0-9]+)?(?![0-9])/
    _END: /\n\s*/
    %ignore /[^\S\n]+/
"""
_COMMENT = re.compile(r'("[^"\n]*")|#.*')
_CONTINUATION = re.compile(r"(?<!\s)\s+(?=(or|then)(?![\w-]))")
_REPEATS: dict[str, Range] = {"maybe": (0, 1), "some": (1, None), "maybe_some": (0, None)}
_WORDS = {"_END": "the end of the line", "NAME": "a name", "QUOTED": "a name", "NUMBER": "a number"}


@dataclass(frozen=True)
class Repeat:
    """The nonterminal for a symbol repeated."""

    symbol: Symbol
    least: int
    most: int | None

    def __repr__(self) -> str:
        return f"{f'at least {self.least}' if self.most is None else f'{self.least} to {self.most}'} of {self.symbol}"


@cache
def _parser() -> Lark:
    return Lark(_SYNTAX, parser="lalr", lexer="basic")


def read(text: str, symbols: Iterable[Symbol]) -> tuple[Symbol, list[Production]]:
    """The start symbol and the productions of a text."""
    return _Reader(text, symbols).read()


class _Reader:
    def __init__(self, text: str, symbols: Iterable[Symbol]) -> None:
        if not isinstance(text, str):
            raise InputError(f"text must be a string, not {type(text).__name__}")
        self.text = _COMMENT.sub(lambda match: match[1] or "", text.removeprefix("\ufeff")) + "\n"
        self.terminals = set(symbols)
        self.heads: dict[Symbol, None] = {}
        self.repeats: dict[Repeat, list[Production]] = {}

    def read(self) -> tuple[Symbol, list[Production]]:
        lines = self._parse().children
        rules = [line for line in lines if line.data == "rule"]
        if not rules:
            raise self._error(0, "there is no rule, such as: Day is some work")
        self.terminals |= {self._symbol(token) for line in lines if line.data == "symbols" for token in line.children}
        for name, *_ in (rule.children for rule in rules):
            if self._symbol(name) in self.terminals:
                raise self._error(name, f"{self._symbol(name)!r} is declared as a symbol, so it cannot head a rule")
            self.heads[self._symbol(name)] = None
        productions = [self._production(rule.children[0], way) for rule in rules for way in rule.children[1:]]
        return next(iter(self.heads)), productions + [p for own in self.repeats.values() for p in own]

    def _parse(self) -> Tree:
        joined = _CONTINUATION.sub(lambda match: " " * len(match[0]), self.text)  # keeps every offset
        try:
            return _parser().parse(joined)
        except UnexpectedCharacters as error:
            raise self._error(error.pos_in_stream or 0, f"unexpected {error.char!r}") from None
        except UnexpectedInput as error:
            assert isinstance(error, UnexpectedToken)
            spelt = {t.name: _WORDS.get(t.name, repr(t.pattern.value)) for t in _parser().terminals}
            wanted = " or ".join(sorted({spelt[name] for name in error.expected if name in spelt}))
            found = repr(error.token.value) if error.token.value.strip() else _WORDS["_END"]
            raise self._error(error.token, f"expected {wanted}, but found {found}") from None

    def _production(self, name: Token, way: Tree) -> Production:
        body, *clauses = way.children
        given = {}
        for clause in clauses:
            if clause.data in given:
                raise self._error(name, f"'{clause.data}' is given twice")
            given[str(clause.data)] = clause.children[0]
        length, start = (self._range(given[key]) if key in given else None for key in ("lasting", "starting"))
        items = [self._item(item) for item in body.children]
        production = Production(self._symbol(name), items, length, start, float(given.get("costing", 0)))
        production.__dict__["line"] = self.text.count("\n", 0, name.start_pos) + 1
        return production

    def _item(self, item: Tree) -> Symbol:
        *count, token = item.children
        symbol = self._symbol(token)
        if symbol not in self.terminals and symbol not in self.heads:
            hint = suggestion(symbol, [*self.terminals, *self.heads])
            raise self._error(token, f"{symbol!r} heads no rule and is not declared after 'symbols:'{hint}")
        if not count:
            return symbol
        least, most = _REPEATS.get(count[0].data) or self._range(count[0])
        if max(least, most or 0) > limits.WORD_LENGTH:
            raise self._error(token, f"too many repeats: the limit is {limits.WORD_LENGTH:,}")
        return self._repeat(Repeat(symbol, least, most))

    def _repeat(self, whole: Repeat) -> Repeat:
        """Add the productions for a repeat, each count with one derivation."""
        repeat = whole
        while repeat not in self.repeats:
            symbol, least, most = repeat.symbol, repeat.least, repeat.most
            own = self.repeats[repeat] = [] if least else [Production(repeat, ())]
            if most != 0 and symbol in self.terminals:
                own.append(Production(repeat, (Run(symbol),), (least, most)))
            elif most != 0:
                rest = Repeat(symbol, max(least - 1, 0), most and most - 1)
                own.append(Production(repeat, (symbol, rest)))
                repeat = rest
        limits.refuse_above(limits.STATES, len(self.repeats), "repeats")
        return whole

    def _range(self, tree: Tree) -> Range:
        first, last = self._whole(tree.children[0]), self._whole(tree.children[-1])
        if first > last:
            raise self._error(tree.children[0], f"the range {first} to {last} is empty")
        return 0 if tree.data == "at_most" else first, None if tree.data == "at_least" else last

    def _whole(self, token: Token) -> int:
        if not token.isdigit():
            raise self._error(token, f"expected a whole number from 0, but found {token.value}")
        return int(token)

    def _symbol(self, token: Token) -> Symbol:
        return self._whole(token) if token.type == "NUMBER" else str(token).strip('"')

    def _error(self, place: Token | int, cause: str) -> InputError:
        offset = place if isinstance(place, int) else place.start_pos or 0
        line, column = self.text.count("\n", 0, offset) + 1, offset - self.text.rfind("\n", 0, offset)
        return InputError(f"grammar, line {line}, column {column}: {cause}")
