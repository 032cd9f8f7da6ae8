"""Productions under construction. Nonterminals are named by what they mean, so equal rules share them."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby

from cpshift.graph.symbols import Symbol
from cpshift.languages.production import Production, RangeLike


@dataclass(frozen=True, eq=False)
class Part:
    """A nonterminal that no activity's name can clash with."""

    kind: str
    number: int

    def __repr__(self) -> str:
        return f"{self.kind}{self.number}"


class Parts:
    def __init__(self) -> None:
        self._parts: dict[tuple[str, Hashable], Part] = {}
        self._productions: dict[Production, None] = {}

    def __call__(self, kind: str, *meaning: Hashable) -> Part:
        if (kind, meaning) not in self._parts:
            self._parts[kind, meaning] = Part(kind, len(self._parts))
        return self._parts[kind, meaning]

    def add(
        self, head: Part, *body: Symbol, length: RangeLike = None, start: RangeLike = None, cost: float = 0
    ) -> Part:
        """Add a production, without the Nones of its body, unless its range of lengths is empty."""
        if not (isinstance(length, tuple) and length[1] is not None and (length[0] or 0) > length[1]):
            self._productions[Production(head, [s for s in body if s is not None], length, start, cost)] = None
        return head

    def productions(self) -> list[Production]:
        """A part that heads nothing gets a loop, so that it derives nothing and does not pass for a terminal."""
        heads = {p.head for p in self._productions}
        return [*self._productions, *(Production(part, [part]) for part in self._parts.values() if part not in heads)]


def ranges(numbers: Iterable[int]) -> Iterator[tuple[int, int]]:
    """The first and last of each run of consecutive numbers."""
    for _, pairs in groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0]):
        run = [number for _, number in pairs]
        yield run[0], run[-1]
