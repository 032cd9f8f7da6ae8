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

_MOST_STEPS = 60_000


class _Sum(NamedTuple):
    total: int = 0
    is_held: bool = False  # whether the group at hand has counted
    is_known: bool = True  # not so if it began before the start state, which therefore lies on no cycle


_State = tuple[int, int, tuple[_Sum, ...]]


def whole_lap(instance: Instance) -> Automaton | None:
    """None unless the members are alike, the types say all that the rules read, and the automaton is small enough."""
    team = instance.teams[0]
    is_fixed = all(kind.times(instance.problem.period) for kind in team.types)
    is_fixed &= all(tally.measure.days for tally in team.rules.tallies)
    is_alike = instance.is_round and len(instance.teams) == 1 and instance.problem.earlier is None
    if is_alike and is_fixed and not (team.rules.reads_times or team.rules.uses_caps or team.no_return):
        return _Lap(instance, team.rules.tallies).automaton()
    return None


def loose_lap(instance: Instance) -> Automaton | None:
    """A relaxation, without the resources and the times."""
    return _Lap(instance, ()).automaton()


class _Lap:
    def __init__(self, instance: Instance, tallies: tuple[Tally, ...]) -> None:
        team, period = instance.teams[0], instance.problem.period
        self._rules = team.rules
        self._days = instance.days
        self._steps = 0
        # Each resource, with each number of laps since it began.
        self._open = [(tally, age) for tally in tallies for age in range(-(-tally.measure.end // instance.days))]
        self._lengths = [kind.length.max // period for kind in team.types]

    def automaton(self) -> Automaton | None:
        sums = tuple(_Sum(is_known=not age) for _, age in self._open)
        found = Automaton.from_steps((0, 0, sums), self._moves)
        return found.minimize() if self._steps <= _MOST_STEPS else None

    def _moves(self, state: _State) -> Iterator[tuple[tuple[int, int], _State, float]]:
        (day, q, sums), rules = state, self._rules
        kinds = [-1] * bool(rules.must[day] <= 0) + list(range(len(self._lengths))) * bool(rules.must[day] >= 0)
        self._steps += len(kinds)
        for kind in kinds if self._steps <= _MOST_STEPS else ():
            symbol = kind + 1 or int(rules.idle[day])
            if (target := rules.table[q, symbol]) >= 0 and day == self._days - 1:
                target = rules.table[target, SEAM]
            steps = [
                self._added(tally, own, age * self._days + day, kind) for (tally, age), own in zip(self._open, sums)
            ]
            if target >= 0 and None not in steps:
                then, due = tuple(step[0] for step in steps if step), sum(step[1] for step in steps if step)
                if day == self._days - 1:
                    then = self._aged(then)
                yield (day, symbol), ((day + 1) % self._days, int(target), then), float(rules.charge[q, symbol] + due)

    def _aged(self, sums: tuple[_Sum, ...]) -> tuple[_Sum, ...]:
        """Across the seam each total is a lap older, and the next member begins new ones."""
        return tuple(sums[place - 1] if age else _Sum() for place, (_, age) in enumerate(self._open))

    def _added(self, tally: Tally, own: _Sum, day: int, kind: int) -> tuple[_Sum, float] | None:
        """The sum after a day, and the price that falls due; None if it cannot end within its limits."""
        measure, (total, is_held, is_known) = tally.measure, own
        if day not in measure.days:
            return own, 0.0
        (_, weight, group), *later = measure.weighted[measure.days.index(day) :]
        if not is_known:
            return own if later else _Sum(), 0.0
        if kind >= 0 and not is_held:
            total += weight * (measure.by_type[kind] + measure.rate * self._lengths[kind])
        if later:
            is_over = total > tally.limit.max and not measure.weights
            return None if is_over else (_Sum(total, later[0][2] == group and (is_held or kind >= 0)), 0.0)
        return (_Sum(), tally.price * int(tally.beyond(total))) if total in tally.limit else None
