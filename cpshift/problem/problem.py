"""A problem as plain data, whatever file it came from."""

from dataclasses import KW_ONLY, dataclass
from datetime import date

import numpy as np

from cpshift.graph.symbols import Bools, Floats, Ints
from cpshift.problem.joint import Cover, Pair
from cpshift.problem.roster import Segment, Shift
from cpshift.problem.rules import ANY, DAY, SUNDAY, WORK, Contract, Limit, Premium, ShiftType
from cpshift.problem.service import Service, Traffic


@dataclass(frozen=True, eq=False)
class Activity:
    """Each array has an entry per period of the horizon. With n at work, a period costs

    under * max(demand - n, 0) + rate * n + over * surplus + over_squared * surplus ** 2,

    where surplus = max(n - enough, 0).
    """

    name: str
    demand: Ints
    enough: Ints  # at least the demand, and usually just that
    floor: Ints  # hard: the least number at work; at most the demand
    barred: Bools  # hard: nobody works on this activity
    under: Floats
    over: Floats
    rate: Floats
    over_squared: float = 0.0
    stretch: Limit = ANY
    calls: tuple[Traffic, Service] | None = None  # what the demand was worked out from, if it was


def plain_work(periods: int) -> Activity:
    """The activity of a problem that names none. Any amount of it is free."""
    none, free = np.zeros(periods, np.int64), np.zeros(periods)
    return Activity(WORK, none, none, none, np.zeros(periods, np.bool_), free, free, free)


@dataclass(frozen=True)
class Request:
    """A price per period on shift between two times, in minutes from day 0; negative for a wish to work.

    A wish is charged for each of its periods not on shift, so that no cost is negative.
    """

    start: int
    end: int
    price: float


@dataclass(frozen=True)
class ShiftRequest:
    """The price of starting one of some shift types on a day; or for a wish to `work` one, of not doing so."""

    day: int
    types: frozenset[str]
    work: bool
    price: float


@dataclass(frozen=True, eq=False)
class Staff:
    """One employee, or several identical ones."""

    name: str
    contract: Contract
    skills: tuple[str, ...]
    count: int | None = 1  # None: as many as pays, each of them optional
    optional: bool = False
    work_days: frozenset[int] | None = None
    days_worked_before: int = 0
    last_shift_end: int | None = None  # in minutes from day 0, so usually negative
    unavailable: tuple[tuple[int, int], ...] = ()  # no shift overlaps these spans, in minutes from day 0
    requests: tuple[Request, ...] = ()  # a period counts if any part of it overlaps; never with count None
    numbered_from: int = 1
    anonymous: bool = False  # a roster may give these employees any names, and each shift is a person of its own
    tags: frozenset[str] = frozenset()
    before: tuple[ShiftType | None, ...] = ()  # the days up to day -1. The last shift ended at `last_shift_end`
    carried: tuple[tuple[str, int], ...] = ()  # a quota's measure, and the amount that it begins with
    leave: tuple[tuple[int, int], ...] = ()  # a day without a shift, and the minutes that it counts as
    shift_requests: tuple[ShiftRequest, ...] = ()  # never with count None
    absent: frozenset[int] = frozenset()  # the days that `excuse` was given
    segments_before: tuple[tuple[Segment, ...], ...] = ()  # for each day of `before`, where a roster gave them

    def member(self, k: int) -> str:
        """The name of the k-th of these employees, from 0."""
        return self.name if self.count == 1 else f"{self.name} #{self.numbered_from + k}"


@dataclass(frozen=True)
class Earlier:
    """An earlier roster that the new one is tied to. Each employee in it has a Staff entry with a count of 1."""

    shifts: tuple[Shift, ...]
    pinned: frozenset[tuple[str, int]] = frozenset()  # (employee, day): the same shift, or none, as before
    change_cost: float = 0.0  # per employee and day that differs in any way
    keep_times: bool = False  # everybody works the same times as before; only what is inside the shifts is free


@dataclass(frozen=True, eq=False)
class Problem:
    """Demand, staff and costs. Get one from `load` or `parse`. It can be pickled, and its fields are internal."""

    name: str
    days: int
    period: int
    activities: tuple[Activity, ...]
    staff: tuple[Staff, ...]
    closed: Bools  # per period: nobody is on shift, not even on a break
    cyclic: bool = False
    wrap_rules: bool = False  # rest, consecutive days and windows also hold from the last day round to the first
    start_date: date | None = None  # without one, day 0 is a Monday
    distinct_shift_cost: float = 0.0
    switch_cost: float = 0.0  # per change of activity within a shift, across a break too
    wage_weight: float = 0.0
    budget: float | None = None
    unpaid: frozenset[str] = frozenset()  # the names of the breaks that earn no wage
    off_duty: frozenset[str] = frozenset()  # those of them that count in no hours and no cover, and may lie anywhere
    earlier: Earlier | None = None
    overhang: bool = False  # a shift may end after the horizon
    rotation: bool = (
        False  # each employee's last day is followed by the next one's day 0, and the last's by the first's
    )
    covers: tuple[Cover, ...] = ()
    pairs: tuple[Pair, ...] = ()
    types: tuple[ShiftType, ...] = ()  # in the order of the file, if that names them
    premiums: tuple[Premium, ...] = ()
    _: KW_ONLY  # callers may rely on the places of the fields above, so new ones go below
    codes: tuple[tuple[str, str], ...] = ()  # each code of the user's sheets, and its key under [codes]

    def __post_init__(self) -> None:
        # In the first release, `earlier` had the place that `off_duty` has now.
        fifteenth: object = self.off_duty
        if fifteenth is None or isinstance(fifteenth, Earlier):
            object.__setattr__(self, "earlier", fifteenth or self.earlier)
            object.__setattr__(self, "off_duty", frozenset())

    def __repr__(self) -> str:
        sizes = f"days={self.days} period={self.period}m activities={len(self.activities)} staff={len(self.staff)}"
        return f"<Problem {self.name!r} {sizes}>"

    @property
    def periods_per_day(self) -> int:
        return DAY // self.period

    @property
    def periods(self) -> int:
        return self.days * self.periods_per_day

    @property
    def reach(self) -> int:
        """The latest end of a shift, in periods. On a cyclic horizon a shift may go round once."""
        if self.overhang and not self.cyclic:
            longest = max((kind.length.max for kind in self.shift_types), default=0)
            return self.periods + self.periods_per_day * -(-longest // DAY)
        return self.periods + self.periods_per_day if self.cyclic else self.periods

    @property
    def shift_types(self) -> tuple[ShiftType, ...]:
        return self.types or tuple({kind.name: kind for one in self.staff for kind in one.contract.shifts}.values())

    @property
    def tells_types(self) -> bool:
        """Whether a head count or a request depends on a shift's type, beyond its times."""
        return any(cover.types for cover in self.covers) or any(staff.shift_requests for staff in self.staff)

    def weekday(self, day: int) -> int:
        """0 for Monday to 6 for Sunday."""
        return (day + (self.start_date.weekday() if self.start_date else 0)) % 7

    def saturday_of(self, day: int) -> int:
        """The Saturday of a weekend's day, which may lie in a later lap of a cycle."""
        return day - (self.weekday(day % self.days) == SUNDAY)

    def uncounted(self, contract: Contract) -> frozenset[str]:
        """The breaks that a contract's quotas of hours leave out."""
        return self.unpaid if contract.counts_paid_hours else self.off_duty


def smallest_problem() -> Problem:
    """One person and one period."""
    ones, never = np.ones(1, np.int32), np.zeros(1, np.bool_)
    work = Activity("work", ones, ones, ones, never, np.ones(1), np.ones(1), np.ones(1))
    staff = Staff("one", Contract("any", (ShiftType("day", Limit(DAY, DAY)),)), ("work",))
    return Problem("tiny", 1, DAY, (work,), (staff,), never)
