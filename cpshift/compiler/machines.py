"""The rules on the order of days, each as a start state and a step. Times are minutes."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

from cpshift.languages.automaton import Automaton
from cpshift.problem.rules import DAY, OFF, WORK

HARD = math.inf  # the price of a step that is refused
Step = tuple[Any, float]  # the next state, and the cost


class Day(NamedTuple):
    """What a rule can see of one day. Its name is that of a shift type, OFF, or "" for a shift of unknown type."""

    name: str = OFF
    night: bool = False
    start: int = 0  # at the latest
    end: int = 0  # at the earliest
    is_leave: bool = False
    is_absent: bool = False

    def is_in(self, run: str) -> bool:
        return self.name != OFF if run == WORK else self.name == run


@dataclass(frozen=True)
class Stepper:
    """Its start stands for an unknown past, and so refuses and charges nothing that some past would not."""

    start: Any

    def step(self, state: Any, day: Day) -> Step:
        raise NotImplementedError

    def accepts(self, state: Any) -> bool:
        return True

    def crosses_seam(self, state: Any) -> bool:
        return True

    def after(self, history: tuple[Day, ...]) -> "Stepper":
        """The same rule once some days have passed. What went wrong within them is neither charged nor refused."""
        state = self.start
        for day in history:
            state = self.step(state, day)[0]
        return replace(self, start=state)


@lru_cache(maxsize=1024)
def automaton_of(machine: Stepper, days: tuple[Day, ...]) -> Automaton:
    """Over the places of the days, and one more symbol for the seam. Like rules share one automaton."""

    def steps(state: Any) -> list[tuple[int, Any, float]]:
        moves = [(s, *machine.step(state, day)) for s, day in enumerate(days)]
        return [move for move in moves if move[2] < HARD] + [(len(days), state, 0)] * machine.crosses_seam(state)

    return Automaton.from_steps(machine.start, steps, machine.accepts)


@dataclass(frozen=True)
class ShortRuns(Stepper):
    """The state is the length of the run so far, up to `least`. A run that is exempt counts as long enough."""

    of: str
    least: int
    price: float = HARD

    def step(self, state: int, day: Day) -> Step:
        is_unknown = not day.name and self.of not in (WORK, OFF)
        if day.is_absent or is_unknown or (day.is_leave and self.of == OFF):
            return self.least, 0
        if day.is_in(self.of):
            return min(state + 1, self.least), 0
        return 0, self.price * (self.least - state) if 0 < state < self.least else 0


@dataclass(frozen=True)
class LongRuns(Stepper):
    """The state is the length of the run so far, up to `most`, or None if it is exempt; and the days paid for.

    Leave may yet exempt a run of days off. So up to `memory` days beyond the most are paid back then; and under a hard
    rule such a run goes on, but must not end.
    """

    of: str
    most: int
    price: float = HARD
    memory: int = 0
    is_endless: bool = False

    def step(self, state: tuple[int | None, int], day: Day) -> Step:
        length, paid = state
        if not day.is_in(self.of):
            return (0, 0), HARD if paid and self.price == HARD else 0
        if length is None or (self.memory and (day.is_leave or day.is_absent)):
            return (None, 0), -paid * self.price if paid and self.price < HARD else 0
        if length < self.most:
            return (length + 1, 0), 0
        if self.price == HARD and self.memory:
            return (length, 1), 0
        return (length, min(paid + 1, self.memory)), self.price

    def accepts(self, state: tuple[int | None, int]) -> bool:
        return self.is_endless or self.price < HARD or not state[1]

    def after(self, history: tuple[Day, ...]) -> Stepper:
        return replace(self, start=(super().after(history).start[0], 0))


@dataclass(frozen=True)
class DaysOffTogether(Stepper):
    """The state is the number of days off since the last shift, up to `least`."""

    least: int

    def step(self, state: int, day: Day) -> Step:
        return (0, HARD if 0 < state < self.least else 0) if day.is_in(WORK) else (min(state + 1, self.least), 0)


@dataclass(frozen=True)
class DaysOffAfterNights(Stepper):
    """The state is the number of days off that are still owed."""

    least: int

    def step(self, state: int, day: Day) -> Step:
        if not day.is_in(WORK):
            return max(state - 1, 0), 0
        return (self.least, 0) if day.night else (0, HARD if state else 0)


@dataclass(frozen=True)
class Successions(Stepper):
    """The state is the set of the rests of the banned words that have begun."""

    banned: frozenset[tuple[str, ...]]

    def step(self, state: frozenset[tuple[str, ...]], day: Day) -> Step:
        rests = {word[1:] for word in _beginning(self.banned, day.name)} | {w[1:] for w in state if w[0] == day.name}
        return frozenset(rests - {()}), HARD if () in rests else 0


@lru_cache(maxsize=4096)
def _beginning(words: frozenset[tuple[str, ...]], name: str) -> list[tuple[str, ...]]:
    return [word for word in words if word[0] == name]


@dataclass(frozen=True)
class Rest(Stepper):
    """The state is the earliest next start, from today's midnight, and whether the `type` may go on in spite of it.

    It takes each shift at its best times, so it is exact only for types whose times are fixed.
    """

    minutes: int
    type: str | None = None

    def step(self, state: tuple[int, bool], day: Day) -> Step:
        ready, may_go_on = state
        if not day.is_in(WORK):
            return (max(ready - DAY, 0), may_go_on and day.is_absent and ready > DAY), 0
        cost = HARD if day.start < ready and not (may_go_on and day.name == self.type) else 0
        if self.type not in (None, day.name):
            return (0, False), cost
        return (max(day.end + self.minutes - DAY, 0), self.type is not None), cost


@dataclass(frozen=True)
class WeeklyRest(Stepper):
    """The state is the weekday, the last end from today's midnight, and whether the week has had its rest.

    Like `Rest`, it takes each shift at its best times.
    """

    minutes: int

    def step(self, state: tuple[int, int, bool], day: Day) -> Step:
        weekday, free_from, has_rested = state
        if day.is_in(WORK):
            free_from, has_rested = max(day.end, free_from), has_rested or day.start - free_from >= self.minutes
        free_from, has_rested = free_from - DAY, has_rested or DAY - free_from >= self.minutes
        if weekday == 6:
            return (0, max(free_from, 0), False), 0 if has_rested else HARD
        return (weekday + 1, max(free_from, 0) if has_rested else free_from, has_rested), 0

    def crosses_seam(self, state: tuple[int, int, bool]) -> bool:
        return bool(state[0] == self.start[0])
