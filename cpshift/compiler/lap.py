"""A rotation's rules as one automaton, which every member goes through once.

Its symbols are pairs of a day and that day's symbol. A state holds the day, the state of the rules' automaton, and the
totals of the resources, so this suits short horizons. A resource that runs on into later members has a total for each
earlier member who began it.
"""

from collections.abc import Iterator
from typing import NamedTuple

from cpshift.compiler.instance import Instance
from cpshift.compiler.primitives import SEAM, Tally
from cpshift.languages.automaton import Automaton

_MOST_WORK = 1_200_000  # in steps of one total, which take about a microsecond
_MOVE_WORK = 10  # for a move's own bookkeeping


class _Sum(NamedTuple):
    total: int = 0
    is_held: bool = False  # whether the group at hand has counted
    is_known: bool = True  # not so if it began before the start state, which therefore lies on no cycle


class _Entry(NamedTuple):
    """What one day means to one of a state's totals."""

    place: int  # of the total
    tally: Tally
    uses: tuple[int, ...]  # by type
    group_goes_on: bool
    is_last: bool


_State = tuple[int, int, tuple[_Sum, ...]]


def whole_lap(instance: Instance) -> Automaton | None:
    """None unless the members are alike, the types say all that the rules read, and the automaton is small enough."""
    return _Lap(instance, instance.teams[0].rules.tallies).automaton() if _types_decide(instance) else None


def loose_lap(instance: Instance) -> Automaton | None:
    """A relaxation: without the resources that run on into later members, or else without any, and the times."""
    rules = instance.teams[0].rules
    has_inner_lap = rules.inner_tallies != rules.tallies and _types_decide(instance)
    inner = _Lap(instance, rules.inner_tallies).automaton() if has_inner_lap else None
    return inner or _Lap(instance, ()).automaton()


def _types_decide(instance: Instance) -> bool:
    team = instance.teams[0]
    is_fixed = all(kind.times(instance.problem.period) for kind in team.types)
    is_fixed &= all(tally.measure.days for tally in team.rules.tallies)
    is_alike = instance.is_round and len(instance.teams) == 1 and instance.problem.earlier is None
    return is_alike and is_fixed and not (team.rules.reads_times or team.rules.uses_caps or team.no_return)


class _Lap:
    def __init__(self, instance: Instance, tallies: tuple[Tally, ...]) -> None:
        team = instance.teams[0]
        self._rules = team.rules
        self._days = instance.days
        self._lengths = [kind.length.max // instance.problem.period for kind in team.types]
        self._work = 0
        self._ages: list[int] = []  # for each total: the laps since it began
        self._entries: list[list[_Entry]] = [[] for _ in range(instance.days)]
        for tally in tallies:
            self._open(tally)

    def _open(self, tally: Tally) -> None:
        measure = tally.measure
        weighted = measure.weighted
        uses = [use + measure.rate * length for use, length in zip(measure.by_type, self._lengths)]
        for k, (position, weight, group) in enumerate(weighted):
            age, day = divmod(position, self._days)
            is_last = k == len(weighted) - 1
            goes_on = not is_last and weighted[k + 1][2] == group
            entry = _Entry(len(self._ages) + age, tally, tuple(weight * use for use in uses), goes_on, is_last)
            self._entries[day].append(entry)
        self._ages += range(-(-measure.end // self._days))

    def automaton(self) -> Automaton | None:
        sums = tuple(_Sum(is_known=not age) for age in self._ages)
        found = Automaton.from_steps((0, 0, sums), self._moves)
        return found.minimize() if self._work <= _MOST_WORK else None

    def _moves(self, state: _State) -> Iterator[tuple[tuple[int, int], _State, float]]:
        (day, q, sums), rules = state, self._rules
        kinds = [-1] * bool(rules.must[day] <= 0) + list(range(len(self._lengths))) * bool(rules.must[day] >= 0)
        self._work += len(kinds) * (_MOVE_WORK + len(self._entries[day]))
        for kind in kinds if self._work <= _MOST_WORK else ():
            symbol = kind + 1 or int(rules.idle[day])
            if (target := rules.table[q, symbol]) >= 0 and day == self._days - 1:
                target = rules.table[target, SEAM]
            if target >= 0 and (stepped := self._after_day(sums, day, kind)):
                then, due = stepped
                yield (day, symbol), ((day + 1) % self._days, int(target), then), float(rules.charge[q, symbol] + due)

    def _after_day(self, sums: tuple[_Sum, ...], day: int, kind: int) -> tuple[tuple[_Sum, ...], float] | None:
        """The totals after a day, and the prices that fall due; None if one cannot end within its limits."""
        then = list(sums)
        due = 0.0
        for place, tally, uses, group_goes_on, is_last in self._entries[day]:
            total, is_held, is_known = sums[place]
            if is_known and kind >= 0 and not is_held:
                total += uses[kind]
            if is_last:
                if is_known and total not in tally.limit:
                    return None
                if is_known and tally.price:
                    due += tally.price * int(tally.beyond(total))
                then[place] = _Sum()
            elif is_known:
                if total > tally.limit.max and not tally.measure.weights:
                    return None
                then[place] = _Sum(total, group_goes_on and (is_held or kind >= 0))
        if day == self._days - 1:
            # Across the seam each total is a lap older, and the next member begins new ones.
            then = [then[place - 1] if age else _Sum() for place, age in enumerate(self._ages)]
        return tuple(then), due
