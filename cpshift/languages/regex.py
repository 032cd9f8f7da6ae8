"""Regular expressions over named symbols, read into Glushkov's position automaton."""

from functools import cache
from typing import Any, NamedTuple

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken

from cpshift import limits
from cpshift.errors import InputError, suggestion
from cpshift.graph.symbols import Symbol, Word, alphabet
from cpshift.languages.operations import TRANSITIONS, Parts

SYNTAX = r"""
?choice: sequence ("|" sequence)*
?sequence: item*
?item: atom | item REPEAT -> repeat
?atom: NAME -> among | "[" NAME+ "]" -> among | "[^" NAME+ "]" -> other | "." -> other | "(" choice ")"
NAME: /\w+(-\w+)*/ | /"[^"\n]+"/ | /'[^'\n]+'/
REPEAT: /[*+?]/ | /\{ *([0-9]{1,9} *(, *[0-9]{0,9})?|, *[0-9]{1,9}) *\}/
%ignore /\s+/
"""
SIGNS = {"*": (0, None), "+": (1, None), "?": (0, 1)}
HINTS = {"{": "; a repeat is {m}, {m,n}, {m,} or {,n}", **dict.fromkeys("'\"", "; the quote is empty or never closed")}


class Fragment(NamedTuple):
    """Whether an expression matches the empty word, and the positions at which its words begin and end."""

    nullable: bool
    first: list[int]
    last: list[int]


def read(text: str, symbols: Word | None) -> tuple[Parts, Word]:
    """An automaton for the expression, and its alphabet."""
    tree = _parse(text)
    names = [leaf for node in tree.iter_subtrees() if node.data in ("among", "other") for leaf in node.children]
    meaning = {name: _symbol(name, symbols) for name in sorted(names, key=lambda name: name.start_pos)}
    builder = Positions(meaning, alphabet(meaning.values()) if symbols is None else symbols)
    whole = builder.build(tree, 0)
    builder.link([0], whole.first)
    transitions: list[Any] = [(p, symbol, q, 0) for p, q in builder.follows for symbol in builder.reads[q]]
    return (0, [*whole.last, *[0] * whole.nullable], transitions), builder.symbols


@cache
def _parser() -> Lark:
    return Lark(SYNTAX, start="choice", parser="lalr")


def _parse(text: str) -> Any:
    if not isinstance(text, str) or not text.strip():
        raise InputError(f"a regular expression must be text that names some symbols, not {text!r}")
    limits.refuse_above(limits.STATES, len(text), "characters in a regular expression")
    try:
        return _parser().parse(text)
    except UnexpectedCharacters as error:
        raise _fault(error, f"unexpected {error.char!r}{HINTS.get(error.char, '')}") from None
    except UnexpectedToken as error:
        cause = "it ends here with a bracket still open" if error.token.type == "$END" else None
        raise _fault(error, cause or f"unexpected {error.token.value!r}") from None


def _fault(place: Any, cause: str) -> InputError:
    line = f"line {place.line}, " if place.line > 1 else ""
    return InputError(f"regular expression, {line}column {place.column}: {cause}")


def _symbol(name: Token, symbols: Word | None) -> Symbol:
    """Bare digits are an integer, unless the alphabet has them as text."""
    symbol: Symbol = name.value
    if name[0] in "'\"":
        symbol = name[1:-1]
    elif name.isdecimal() and len(name) < 19 and symbol not in (symbols or ()):
        symbol = int(name)
    if symbols is not None and symbol not in symbols:
        raise _fault(name, f"unknown symbol {symbol!r}{suggestion(symbol, symbols)}")
    return symbol


def _bounds(repeat: Token) -> tuple[int, int | None]:
    if repeat in SIGNS:
        return SIGNS[repeat]
    least, comma, most = (part.strip() for part in repeat[1:-1].partition(","))
    low = int(least or 0)
    high = (int(most) if most else None) if comma else low
    if high is not None and high < low:
        raise _fault(repeat, f"the repeat {repeat} has its minimum above its maximum")
    if max(low, high or 0) >= limits.STATES:
        raise _fault(repeat, f"the repeat {repeat} needs too many states: the limit is {limits.STATES:,}")
    return low, high


class Positions:
    """Each occurrence of a symbol, with repeats written out, is a state. State 0 is the start."""

    def __init__(self, meaning: dict[Token, Symbol], symbols: Word) -> None:
        self.meaning, self.symbols = meaning, symbols
        self.reads: list[list[Symbol]] = [[]]
        self.follows: list[tuple[int, int]] = []
        self.work = 0

    def spend(self, steps: int) -> None:
        self.work += steps
        limits.refuse_above(TRANSITIONS, self.work, "steps to write out a regular expression's repeats")

    def link(self, last: list[int], first: list[int]) -> None:
        self.spend(len(last) * sum(len(self.reads[q]) or 1 for q in first))
        self.follows += [(p, q) for q in first for p in last]

    def build(self, node: Tree[Any], depth: int) -> Fragment:
        limits.refuse_above(limits.NESTING, depth, "levels of nesting in a regular expression")
        self.spend(5)  # a node takes about as long as five links
        if node.data in ("among", "other"):
            return self.position(node)
        if node.data == "repeat":
            return self.repeat(node, depth)
        parts = [self.build(child, depth + 1) for child in node.children]
        if node.data == "sequence":
            return self.chain(parts, len(parts))
        nullable, firsts, lasts = zip(*parts)
        return Fragment(any(nullable), [p for some in firsts for p in some], [p for some in lasts for p in some])

    def position(self, node: Tree[Any]) -> Fragment:
        named = [self.meaning[name] for name in node.children]  # type: ignore[index]
        self.reads.append(named if node.data == "among" else [s for s in self.symbols if s not in named])
        self.spend(len(self.reads[-1]))
        limits.refuse_above(limits.STATES, len(self.reads), "states in a regular expression")
        return Fragment(False, [len(self.reads) - 1], [len(self.reads) - 1])

    def repeat(self, node: Any, depth: int) -> Fragment:
        body, repeat = node.children
        low, high = _bounds(repeat)
        copies = [self.build(body, depth + 1) for _ in range(max(low, 1) if high is None else high)]
        if high is None:
            self.link(copies[-1].last, copies[-1].first)
        if copies and copies[0].nullable:  # empty copies may as well come last, which keeps the links linear
            low, copies = 0, [copy._replace(nullable=False) for copy in copies]
        return self.chain(copies, low)

    def chain(self, parts: list[Fragment], needed: int) -> Fragment:
        """The parts in a row. A word may stop after any of them, once it has passed the first `needed`."""
        nullable, first, last, stops = True, [], [], []  # type: bool, list[int], list[int], list[int]
        for k, part in enumerate(parts, 1):
            self.link(last, part.first)
            first += part.first if nullable else []
            last = last + part.last if part.nullable else part.last
            nullable &= part.nullable
            stops += last if k >= needed else []
        return Fragment(nullable or not needed, first, stops)
