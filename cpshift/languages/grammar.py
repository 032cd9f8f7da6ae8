"""Context-free grammars, with limits and costs on their productions."""

from collections import defaultdict
from collections.abc import Iterable
from numbers import Integral

from cpshift import limits
from cpshift.errors import InputError, suggestion
from cpshift.graph.graph import Graph
from cpshift.graph.symbols import Symbol, alphabet
from cpshift.languages import cyk
from cpshift.languages.normal import normalize
from cpshift.languages.production import Production, Run

__all__ = ["Grammar", "Production"]


class Grammar:
    """The words that `start` derives. A symbol that heads no production is a terminal."""

    def __init__(self, start: Symbol, productions: Iterable[Production]) -> None:
        given = list(productions)
        for k, production in enumerate(given):
            if not isinstance(production, Production):
                raise InputError(f"productions[{k}] must be a Production, not {production!r}")
        self.start = start
        self.productions = tuple(dict.fromkeys(given))
        heads = {p.head for p in given}
        if start not in heads:
            raise InputError(f"start: {start!r} heads no production{suggestion(start, heads)}")
        self.symbols = terminals(given)
        self._form = normalize(start, self.productions)

    @classmethod
    def parse(cls, text: str, *, symbols: Iterable[Symbol] = ()) -> "Grammar":
        """Read a grammar from text, whose first rule names the start. `symbols` declares further terminals."""
        from cpshift.languages.notation import read

        return cls(*read(text, symbols))

    def __repr__(self) -> str:
        return f"<Grammar for {self.start!r}: {len(self.productions)} productions over {self.symbols}>"

    def accepts(self, word: Iterable[Symbol]) -> bool:
        """Whether `start` derives the word."""
        word = tuple(word)
        if not word:
            return self._form.empty_cost is not None
        limits.refuse_above(limits.WORD_LENGTH, len(word), "positions")
        positions: dict[Symbol, int] = defaultdict(int)
        for t, symbol in enumerate(word):
            positions[symbol] |= 1 << t
        return bool(cyk.chart(self._form, len(word), positions)[0].get(len(word), 0) & 1)

    def unroll(self, n: int) -> Graph:
        """The graph of the words of length n. If there is none, it is empty and says why."""
        if not isinstance(n, Integral | int) or n < 0:
            raise InputError(f"n must be a whole number from 0, not {n!r}")
        limits.refuse_above(limits.WORD_LENGTH, n, "positions")
        return cyk.unroll(self._form, self.productions, self.symbols, int(n))


def terminals(productions: list[Production]) -> tuple[Symbol, ...]:
    """The alphabet of some productions."""
    heads = {p.head for p in productions}
    return alphabet(s.symbol if isinstance(s, Run) else s for p in productions for s in p.body if s not in heads)
