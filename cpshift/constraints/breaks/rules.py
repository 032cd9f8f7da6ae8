"""A shift type's break rules on a grid of periods, and the room that they leave for each break."""

from dataclasses import dataclass
from numbers import Integral

from ortools.sat.python.cp_model import Domain

from cpshift.errors import InputError
from cpshift.problem.rules import DAY, Break, FreeBreaks, Limit, ShiftType


@dataclass(frozen=True)
class Grid:
    """The type's rules for shifts that start and last within these ranges of periods."""

    type: ShiftType
    period: int
    starts: range
    lengths: range

    def span(self, limit: Limit, least: int = 1) -> tuple[int, int]:
        """A limit in whole periods."""
        low, high = limit.periods(self.period)
        return max(low, least), min(high, self.lengths[-1])

    def periods(self, minutes: int) -> int:
        """The fewest periods that last so long."""
        return -(-minutes // self.period)

    @property
    def ends(self) -> range:
        return range(self.starts[0] + self.lengths[0], self.starts[-1] + self.lengths[-1] + 1)

    def on_clock(self, limit: Limit) -> Domain:
        """The periods that begin at a time of day within the limit."""
        periods = range(self.starts[0], self.ends[-1])
        return Domain.from_values([t for t in periods if limit.readings(t * self.period % DAY)])

    def longest(self, start: int) -> int:
        """The longest shift that may start in this period, or 0."""
        day, clock = divmod(start * self.period, DAY)
        readings = self.type.start.readings(clock)
        if not readings or (self.type.days is not None and day not in self.type.days):
            return 0
        return max(min(self.span(self.type.length)[1], (self.type.end_by - readings[0]) // self.period), 0)

    def total(self, length: int) -> int | None:
        """The minutes of break in a shift of this many periods, if they are set."""
        return self.type.free_breaks.total_for(length * self.period) if self.type.free_breaks else None

    @property
    def break_lengths(self) -> tuple[int, int]:
        """The shortest and the longest of any break."""
        kinds: list[Break | FreeBreaks | None] = [*self.type.breaks, self.type.free_breaks]
        spans = [self.span(kind.length) for kind in kinds if kind]
        return min((low for low, _ in spans), default=1), max((high for _, high in spans), default=0)

    def windows(self) -> list[tuple[int, int]]:
        """For each break that a shift can have, in order, its earliest and latest start after the shift's."""
        free, named = self.type.free_breaks, self.type.breaks
        (least_work, most_work), (shortest, longest) = self.span(self.type.work), self.break_lengths
        totals = [self.total(length) for length in self.lengths]
        budget = max(self.lengths[-1] if total is None else total // self.period for total in totals)
        spare = budget - sum(self.span(one.length)[0] for one in named)
        most = len(named) + (max(spare, 0) // self.span(free.length)[0] if free else 0)
        first = max(least_work, self.periods(free.first_after) if free else 0)
        last = self.lengths[-1] - max(shortest + least_work, self.periods(free.last_before_end) if free else 0)
        windows = []
        for k in range(most if shortest <= longest else 0):
            earliest = first + k * (shortest + least_work)
            latest = min(last, (k + 1) * most_work + min(k * longest, budget - shortest))
            if earliest > latest:
                break
            windows.append((earliest, latest))
        return windows


def check_rules(shift_type: ShiftType, period: int) -> None:
    if not isinstance(period, Integral) or period < 1 or DAY % period:
        raise InputError(f"period must be a number of minutes that divides a day, not {period!r}")
    if not isinstance(shift_type, ShiftType):
        raise InputError(f"shift_type must be a ShiftType, not {type(shift_type).__name__}")
    if shift_type.language is not None:
        raise InputError(f"shift_type {shift_type.name!r} is given as a language: use add_regular or add_grammar")
    free = shift_type.free_breaks
    bounds = {name: getattr(shift_type, name) for name in ("length", "start", "work")}
    for k, one in enumerate(shift_type.breaks):
        if not isinstance(one, Break) or (free and one.name == free.name):
            raise InputError(f"shift_type.breaks[{k}] must be a Break, named otherwise than the free breaks")
        bounds |= {f"breaks[{k}].{name}": getattr(one, name) for name in ("length", "after", "at")}
    for place, limit in (bounds | ({"free_breaks.length": free.length} if free else {})).items():
        if not (isinstance(limit, Limit) and isinstance(limit.min + limit.max, Integral) and limit.min <= limit.max):
            raise InputError(f"shift_type.{place} must be a Limit(min, max) in whole minutes, not {limit!r}")
