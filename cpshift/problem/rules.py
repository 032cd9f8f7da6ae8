"""Work rules as plain data. Times are minutes, and days are numbered from 0."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from cpshift.languages.automaton import Automaton
    from cpshift.languages.grammar import Grammar

DAY = 1440
UNBOUNDED = 10**9
SATURDAY = 5
SUNDAY = 6
LONGEST_HISTORY = 10_000  # of `days_worked_before`, no more days are read
OFF = "off"  # the symbol for a period, or a day, without a shift
WORK = "work"  # in a rule on runs, a day with any shift; and the one activity of a problem that names none


@dataclass(frozen=True)
class Limit:
    """A range with both ends included."""

    min: int = 0
    max: int = UNBOUNDED

    def __contains__(self, value: float) -> bool:
        return self.min <= value <= self.max

    def periods(self, period: int) -> tuple[int, int]:
        """The least and the most whole periods within the limit."""
        return -(-self.min // period), self.max // period

    def readings(self, clock: int) -> list[int]:
        """The ways in which a time of day meets this clock limit, which wraps only if it names 24:00 or later."""
        wraps = self.min >= DAY or DAY <= self.max < UNBOUNDED
        return [time for time in ((clock, clock + DAY) if wraps else (clock,)) if time in self]


ANY = Limit()


@dataclass(frozen=True)
class Break:
    """A break taken exactly once. `after` bounds its start from the shift's start, and `at` by the clock."""

    name: str
    length: Limit
    after: Limit = ANY
    at: Limit = ANY


@dataclass(frozen=True)
class FreeBreaks:
    """Any number of breaks. All but `name` and `length` bind the named breaks too."""

    name: str
    length: Limit
    total: tuple[tuple[int, int], ...] = ()  # (shift length from which it holds, break time); the last reached holds
    after_long_work: tuple[int, int] | None = None  # (work, least length of the next break)
    first_after: int = 0
    last_before_end: int = 0

    def total_for(self, length: int) -> int | None:
        """The break time that a shift of this length must have, if any is set."""
        return next((time for least, time in reversed(self.total) if least <= length), None)


@dataclass(frozen=True)
class ShiftType:
    """The rules of one kind of shift, in minutes, as for `add_breaks`.

    `length` includes the breaks, `start` and `end_by` are by the clock, and `work` bounds each run between breaks.
    Each of `breaks` is taken once, in order. `days` are those on which it may start.
    """

    name: str
    length: Limit
    start: Limit = ANY
    end_by: int = UNBOUNDED  # on the clock of the start's first reading
    work: Limit = ANY
    breaks: tuple[Break, ...] = ()
    free_breaks: FreeBreaks | None = None
    switch: bool = True  # whether the activity may change without a break
    days: frozenset[int] | None = None  # the days on which it may start; None for all
    night: bool = False
    # The shift's periods as a word of activity and break names, in place of work, breaks and free_breaks.
    # An automaton is also held to stretches and repeat_activities; a grammar cannot be combined with those.
    language: "Automaton | Grammar | None" = None

    def starts(self, period: int) -> list[int]:
        """The times of day, on the grid, that `start` allows."""
        return [time for time in range(0, DAY, period) if self.start.readings(time)]

    def earliest_end(self, period: int) -> int:
        return min(self.starts(period), default=0) + max(self.length.periods(period)[0], 1) * period

    def latest_end(self, period: int) -> int:
        return max(self.starts(period), default=0) + self.length.periods(period)[1] * period

    def times(self, period: int) -> tuple[int, int] | None:
        """Its start and length, if it has just one of each."""
        starts, (least, most) = self.starts(period), self.length.periods(period)
        return (starts[0], most * period) if len(starts) == 1 and max(least, 1) == most else None


@dataclass(frozen=True)
class Quota:
    """Limits on what a person works, summed over the shifts that start on some days.

    A weekend counts once if a shift starts on its Saturday or its Sunday; `days` lists both.
    """

    name: str  # as the user would know it, such as "hours" or "hours in the week from day 7"
    measure: Literal["days", "minutes", "nights", "weekends"]
    days: tuple[int, ...]
    limit: Limit = ANY
    preferred: Limit = ANY
    price: float = 0.0  # per unit of the measure outside `preferred`
    type: str | None = None  # if given, it counts the days with a shift of this type alone
    is_overall: bool = False  # whether it is the quota over the horizon, to which carried totals are added
    looks_back: int = 0  # the days before day 0 that its window or week has too
    needs_history: bool = False  # whether another quota implies it, for a person who used none of it on those days
    spent: int = 0  # what one person used of it on those days
    goes_round: bool = False  # whether `days` pass the horizon, into the cycle's next lap or a rotation's next member

    def use_of_leave(self, leave: Sequence[int]) -> int:
        """What some days of leave count as, given the minutes of each."""
        if self.measure == "minutes":
            return sum(leave)
        return len(leave) if self.measure == "days" and self.type is None else 0


@dataclass(frozen=True)
class RunRule:
    """Limits on each run of days `of` a shift type, of WORK or of OFF."""

    of: str
    limit: Limit = ANY
    preferred: Limit = ANY
    price: float = 0.0  # per day outside `preferred`


class Overtime(NamedTuple):
    """In each week from Monday to Sunday, the paid time above `after` earns a further (factor - 1) plain wages."""

    after: int
    factor: float


class Premium(NamedTuple):
    """From `start` to `end`, in minutes from day 0, a paid minute earns at least `factor` times the wage."""

    start: int
    end: int
    factor: float


@dataclass(frozen=True)
class Contract:
    """The rules of a tour. None of them binds, or charges, an optional employee without a shift."""

    name: str
    shifts: tuple[ShiftType, ...]
    quotas: tuple[Quota, ...] = ()
    max_consecutive_days: int | None = None
    min_rest: int = 0
    repeat_activities: bool = True
    wage: float = 0.0  # per hour
    employee_cost: float = 0.0  # per employee with a shift
    pattern: "Automaton | None" = None  # over shift type names and OFF, a symbol a day; accepts the whole horizon
    min_adjacent_days_off: int = 1  # the least run of days off between two shifts
    banned_successions: tuple[tuple[str, ...], ...] = ()  # shift types, or OFF, on adjacent days
    runs: tuple[RunRule, ...] = ()
    rest_after: tuple[tuple[str, int], ...] = ()  # a type, and the rest after it unless it recurs on the next day
    weekly_rest: int = 0  # unbroken, in each whole week from Monday to Sunday
    days_off_after_nights: int = 0  # the least days off between a night shift and a next shift that is none
    whole_weekends: tuple[tuple[int, int], ...] = ()  # each Saturday and Sunday on which both or neither are worked
    half_weekend_cost: float = 0.0  # if not 0, just one of them may be worked, at this price
    same_start: frozenset[int] = frozenset()  # the shifts on these days start at one time
    same_breaks: frozenset[int] = frozenset()  # and on these, each break name in `breaks` has the same clock times
    counts_paid_hours: bool = False  # its quotas of minutes leave out the unpaid breaks
    overtime: Overtime | None = None
    clear_leave: bool = False  # no shift overlaps a day of leave. Even without it, none covers a whole one
