"""A team's tours as one graph over days, whose symbols are classes of shifts that no rule over days tells apart.

Its automaton is the product of the team's. To keep it small, the spacing is tested at a few times a day only, and the
gaps by type, the clearings, and an echo with too many ways to place its marks are left out.
"""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from cpshift.compiler.day import DayGraph
from cpshift.compiler.instance import Instance
from cpshift.compiler.primitives import Echo
from cpshift.compiler.team import Team
from cpshift.graph.graph import Graph
from cpshift.graph.symbols import Floats, Ints
from cpshift.languages.automaton import Automaton
from cpshift.models.shapes import shape_of

_CUTS = 6  # the most times in a day at which the spacing is tested
_MARKINGS = 48  # the most ways to place an echo's marks on a day
Marking = frozenset[tuple[int, int]]  # of (symbol, position)


class Shifts(NamedTuple):
    """A class of shifts. It follows one whose `ready` is at most its `start`; both count the cuts so far."""

    type: int  # -1 for a day off
    length: int = 0  # or 0 if no resource counts periods
    start: int = 0
    ready: int = 0
    marks: tuple[Any, ...] = ()  # by echo; None where the day is not one of its own


class TourDay(NamedTuple):
    shape: DayGraph
    bans: list[Floats]  # tables that each leave one marking, by position and the graph's symbol
    symbol: Ints  # [ban, option]: its class, or -1 if it has no such shift


class TourGraph:
    """`classes` are the symbols of `graph`, and the first is a day off."""

    def __init__(self, instance: Instance, team: Team, spend: Callable[[int], None]) -> None:
        """`spend` is told of the steps taken, and may raise."""
        self._spend = spend
        self._instance, self._rules, self._numbers = instance, team.rules, {Shifts(-1): 0}
        self._shapes = shapes = [shape_of(instance, team, day) for day in range(instance.days)]
        found = {echo: [_markings(shapes[day].graph, echo) for day in sorted(echo.days)] for echo in team.rules.echoes}
        self._echoes = {echo: dict(zip(sorted(echo.days), own)) for echo, own in found.items() if all(own)}
        self._cuts, self._floors = self._find_cuts()
        self.days = [self._day(day, shape) for day, shape in enumerate(shapes)]
        self.classes = list(self._numbers)
        self._offered = [np.setdiff1d(day.symbol, -1).tolist() for day in self.days]
        start = 0, 0, 0, (None,) * len(self._echoes)
        automaton = Automaton.from_steps(start, self._steps, self._ends, symbols=range(len(self.classes)))
        self.graph = automaton.unroll(instance.days)

    def _find_cuts(self) -> tuple[Ints, Ints]:
        """Some of the starts that a gap just allows; and for each day, the cuts up to the first start after it."""
        day, never = self._instance.day, np.iinfo(np.int32).max
        begins = [d * day + shape.starts.astype(np.int64) for d, shape in enumerate(self._shapes)]
        later = np.minimum.accumulate([never, *(own.min(initial=never) for own in begins[:0:-1])])[::-1]
        ready = [own + shape.lengths + self._rules.gap for own, shape in zip(begins, self._shapes)]
        starts = np.unique(np.concatenate([*begins, [never]]))
        binding = np.concatenate([own[own > first] for own, first in zip(ready, later)])
        cuts = np.unique(starts[starts.searchsorted(np.minimum(binding, never))])
        every = -(-len(cuts) // (_CUTS * len(begins))) or 1
        self._starts, cuts = starts, cuts[every // 2 :: every]
        return cuts, cuts.searchsorted(later, "right")

    def _day(self, day: int, shape: DayGraph) -> TourDay:
        rules, graph, begins = self._rules, shape.graph, day * self._instance.day + shape.starts.astype(np.int64)
        ready = self._starts[self._starts[:-1].searchsorted(begins + shape.lengths + rules.gap)]
        start, ready = (self._cuts.searchsorted(times, "right") for times in (begins, ready))
        lengths = shape.lengths * any(tally.measure.rate for tally in rules.tallies)
        columns = np.array(rules.like)[shape.types], lengths, start, np.maximum(ready, self._floors[day]), shape.starts
        options, bans, symbols = list(zip(*(column.tolist() for column in columns))), [], []
        ways: list[Any] = [own.get(day, [None]) for own in self._echoes.values()]
        for markings in product(*ways) if options and rules.must[day] >= 0 else ():
            bans.append(
                sum(map(_ban, [graph] * len(ways), self._echoes, markings), np.zeros((graph.n, len(graph.symbols))))
            )
            self._spend(len(options) + graph.arcs // 1000)
            symbols.append(row := np.full(len(options), -1))
            times = [t for marking in markings for _, t in marking or ()]
            holds = (shape.starts <= min(times, default=graph.n)) & (
                max(times, default=-1) < shape.starts + shape.lengths
            )
            for k in np.flatnonzero(holds & (graph.values(bans[-1])[shape.options] < np.inf)).tolist():
                *facts, time = options[k]
                marks = (m if m is None or echo.symbols else time for echo, m in zip(self._echoes, markings))
                row[k] = self._numbers.setdefault(Shifts._make([*facts, tuple(marks)]), len(self._numbers))
        return TourDay(shape, bans, np.array(symbols, np.int64).reshape(len(bans), len(options)))

    def _steps(self, state: tuple[int, int, int, tuple[Any, ...]]) -> Iterator[tuple[int, Any, float]]:
        """A state is the day, the automaton's state, the earliest next start, and the marks that each echo holds."""
        (day, q, ready, held), rules = state, self._rules
        if day == self._instance.days:
            return
        self._spend(len(self._offered[day]))
        goes_on, floor = [day < max(echo.days) for echo in self._echoes], int(self._floors[day])
        for number in [0] * int(rules.must[day] <= 0) + self._offered[day]:
            kind, _, start, then, marks = self.classes[number]
            marks = marks or (None,) * len(held)
            repeats = all(old is None or new is None or old == new for old, new in zip(held, marks))
            symbol = kind + 1 or rules.idle[day]
            if (target := int(rules.table[q, symbol])) >= 0 and repeats and (not number or start >= ready):
                kept = (None if not on else old if new is None else new for on, old, new in zip(goes_on, held, marks))
                yield (
                    number,
                    (day + 1, target, then if number else max(ready, floor), tuple(kept)),
                    rules.charge[q, symbol],
                )

    def _ends(self, state: tuple[Any, ...]) -> bool:
        return state[0] == self._instance.days and bool(self._rules.accepting[state[1]])


def _markings(graph: Graph, echo: Echo) -> list[Marking] | None:
    """markings[v] = the unions of one of left's and one of right's, over v's arcs; or None if they are too many."""
    if not echo.symbols or graph.is_empty:
        return [frozenset()]
    spans = zip(*(column[: graph.leaves].tolist() for column in (graph.label, graph.start, graph.length)))
    runs = ((graph.symbols[label], range(start, start + length)) for label, start, length in spans)
    found: list[set[Any]] = [{frozenset((s, t) for t in times if s in echo.symbols)} for s, times in runs]
    found += [set() for _ in range(graph.leaves, graph.nodes)]
    for head, left, right in zip(graph.head.tolist(), graph.left.tolist(), graph.right.tolist()):
        found[head].update(a | b for a in found[left] for b in found[right])
        if len(found[head]) > _MARKINGS:
            return None
    return sorted(found[-1], key=sorted)


def _ban(graph: Graph, echo: Echo, marking: Marking | None) -> Floats:
    """Infinite wherever a symbol would not make the marking."""
    wanted, symbols = np.full((graph.n, 1), -1), np.array(graph.symbols)
    for symbol, t in marking or ():
        wanted[t] = symbol
    is_wrong = np.where(np.isin(symbols, echo.symbols), symbols, -1) != wanted
    return np.where(is_wrong & (marking is not None), np.inf, 0.0)
