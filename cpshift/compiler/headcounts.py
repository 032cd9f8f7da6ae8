"""The head counts of a problem as arrays, and what shifts add to them."""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from cpshift import limits
from cpshift.compiler.primitives import Headcount
from cpshift.graph.graph import Graph
from cpshift.graph.symbols import Bools, Floats, Ints
from cpshift.problem.rules import UNBOUNDED

_LIMITS = np.dtype([(name, np.float64) for name in Headcount._fields[2:]], align=True)
_FIELDS = "group", "day", "link", "type", "amount", "first_start", "last_start", "first_end", "last_end"
_CATCH = np.dtype([(name, np.int32) for name in _FIELDS], align=True)
_LAPSE = np.dtype([(name, np.int32) for name in ("group", "day", "link", "position")], align=True)


class Headcounts:
    """`limits` has a record for each link. The `catches` of group g on a day are those from first[g, day] to the next.

    A catch's type is its place in `types`, or -1 for any. `groups[team]` lists a team's groups.

    A *lapse* takes 1 off again for a shift that has one of the symbols `away` at its position.
    """

    def __init__(
        self, links: Iterable[Headcount], members: Sequence[Collection[Hashable]], types: Sequence[str], days: int,
        keep: Callable[[str], bool], away: range,
    ) -> None:  # fmt: skip
        self.words, rules, catches = list[tuple[str, str]](), list[Any](), list[Any]()
        self.away, lapses = away, list[Any]()
        groups, number = dict[Hashable, int](), {name: k for k, name in enumerate(types)}
        for link in links:
            low = link.low if link.low > -UNBOUNDED and keep(link.words[0]) else -UNBOUNDED
            high = link.high if link.high < UNBOUNDED and keep(link.words[1]) else UNBOUNDED
            for group, day, kind, starts, ends, amount, position in link.catches:
                if kind is None or kind in number:
                    own = len(rules), -1 if kind is None else number[kind], amount, *starts, *ends
                    catches.append((groups.setdefault(group, len(groups)), day, *own))
                    lapses += [(groups[group], day, len(rules), position)] * (position is not None and bool(away))
            self.words.append(link.words)
            rules.append((low, high, *link[4:]))
            limits.refuse_above(limits.RULES, len(catches), "terms in covers and pairs")
        self.limits, self.catches = np.array(rules, _LIMITS), np.array(sorted(catches), _CATCH)
        places = np.arange(len(groups))[:, None] * days + np.arange(days + 1)
        self.lapses = np.array(sorted(lapses), _LAPSE)
        self.first, self.first_lapse = (
            np.searchsorted(own["group"].astype(np.int64) * days + own["day"], places)
            for own in (self.catches, self.lapses)
        )
        self.groups = [tuple(sorted(groups[group] for group in own if group in groups)) for own in members]

    def __len__(self) -> int:
        return len(self.limits)

    @property
    def is_hard(self) -> bool:
        return bool((self.limits["low"] > -UNBOUNDED).any() or (self.limits["high"] < UNBOUNDED).any())

    def of_team(self, team: int, day: int | None = None) -> Any:
        """The catches of a team's groups, on one day or on all."""
        return self._of_team(self.catches, self.first, team, day)

    def lapses_of(self, team: int, day: int | None = None) -> Any:
        return self._of_team(self.lapses, self.first_lapse, team, day)

    def _of_team(self, records: Any, first: Ints, team: int, day: int | None) -> Any:
        ends = (first[g, [0, -1] if day is None else [day, day + 1]] for g in self.groups[team])
        return np.concatenate([records[:0], *(records[begin:end] for begin, end in ends)])

    def is_lapse(self, positions: Ints, starts: Any, lengths: Any, words: Ints) -> Bools:
        """Whether shifts are away at positions. All is broadcast, but for the last axis of the words."""
        offsets = positions - starts
        places = np.clip(offsets, 0, words.shape[-1] - 1)[..., None]
        symbols = np.take_along_axis(np.broadcast_to(words, (*offsets.shape, words.shape[-1])), places, -1)[..., 0]
        return np.asarray((offsets >= 0) & (offsets < lengths) & (symbols >= self.away.start))

    def marks_away(self, graph: Graph) -> Bools:
        return np.array([symbol in self.away for symbol in graph.symbols], np.bool_)

    def lapsed(self, team: int, day: int, graph: Graph) -> tuple[Ints, Ints]:
        """On a day's graph over the instance's symbols: for each lapse that an arc makes, its link and that arc."""
        if not len(own := self.lapses_of(team, day)) or graph.is_empty:
            return np.zeros(0, np.int64), np.zeros(0, np.int64)
        is_away = np.zeros(graph.nodes, np.bool_)
        is_away[1 : graph.leaves] = self.marks_away(graph)[graph.label[1 : graph.leaves]]
        children = np.append(graph.left, graph.right)
        runs = children[places := np.flatnonzero(is_away[children])]
        offsets = own["position"] - graph.start[runs, None]
        run, lapse = np.nonzero((offsets >= 0) & (offsets < graph.length[runs, None]))
        return own["link"][lapse], places[run] % graph.arcs

    def caught(self, team: int, day: int, types: Ints, starts: Ints, lengths: Ints) -> tuple[Ints, Ints, Ints]:
        """What some shifts of a team add: for each addition its link, the shift's place, and the amount."""
        own = self.of_team(team, day)
        shift, catch = np.nonzero(holds(own, types[:, None], starts[:, None], lengths[:, None]))
        return own["link"][catch], shift, own["amount"][catch]

    def costs(self, totals: Ints) -> Floats:
        own = self.limits
        steps = np.ceil(np.maximum(totals - own["enough"], 0) / own["step"])
        return np.asarray(own["under"] * np.maximum(own["demand"] - totals, 0) + own["over"] * steps)

    def missed(self, totals: Ints) -> Floats:
        """How far each total lies outside its hard range."""
        return np.asarray(np.maximum(np.maximum(self.limits["low"] - totals, totals - self.limits["high"]), 0))

    def extent(self, heads: Sequence[int]) -> tuple[Floats, Floats]:
        """No total lies outside these, with so many people in each team."""
        sizes = np.zeros(len(self.first))
        for groups, count in zip(self.groups, heads):
            sizes[list(groups)] += count
        amounts, link = self.catches["amount"] * sizes[self.catches["group"]], self.catches["link"]
        least, most = (
            np.bincount(link, side(amounts, 0), len(self)).astype(np.float64) for side in (np.minimum, np.maximum)
        )
        return least, most


def holds(catches: Any, types: Any, starts: Any, lengths: Any) -> Any:
    """Whether catches hold shifts, with the arrays broadcast."""
    found = (catches["type"] == types) | (catches["type"] < 0)
    found = found & (catches["first_start"] <= starts) & (starts <= catches["last_start"])
    return found & (catches["first_end"] <= starts + lengths) & (starts + lengths <= catches["last_end"])
