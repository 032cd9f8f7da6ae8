"""The keys of shift types and contracts."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from cpshift.errors import InputError
from cpshift.io.toml.schema_pay import OvertimeTable
from cpshift.io.toml.values import (
    Clock,
    ClockRange,
    Cost,
    Count,
    CountQuota,
    Days,
    Duration,
    DurationRange,
    Hours,
    HoursQuota,
    Name,
    TomlTable,
)
from cpshift.limits import COST


def _flag_or_price(value: Any) -> Any:
    if not (isinstance(value, int | float) and 0 <= value <= COST):
        raise InputError(f"must be true, false, or a price from 0 to {COST:,.0f}")
    return value


class BreakTable(TomlTable):
    name: Name
    length: DurationRange
    after: DurationRange | None = None
    """When it starts, from the shift's start."""
    at: ClockRange | None = None
    """When it starts, by the clock."""
    off_duty: bool = False
    """It splits the shift: it is never paid, and counts in no hours and no cover."""


class TotalStep(TomlTable):
    start: Duration = Field(alias="from")
    """The shift length from which this step holds."""
    time: Duration
    """The exact time in breaks, named ones too."""


class LongWork(TomlTable):
    """After at least so much work, any break lasts at least this long."""

    work: Duration
    length: Duration


class FreeBreaksTable(TomlTable):
    """Any number of breaks, anywhere the rules allow."""

    name: Name
    length: DurationRange
    total: list[TotalStep] = Field(default_factory=list)
    """The last step that the shift's length reaches holds."""
    after_long_work: LongWork | None = None
    first_after: Duration = 0
    """No break, named or free, starts sooner after the shift's start."""
    last_before_end: Duration = 0
    """No break, named or free, starts closer than this to the shift's end."""


class ShiftTable(TomlTable):
    start: ClockRange | None = None
    length: DurationRange
    """Breaks included."""
    end_by: Clock | None = None
    """On the clock of the start: 06:00 next morning is 30:00."""
    days: Days | None = None
    """The days on which it may start. Default: all."""
    night: bool = False
    """Counts as a night in a contract's rules."""
    work: DurationRange | None = None
    """Each run between breaks, over all activities."""
    breaks: list[BreakTable] = Field(default_factory=list)
    """Each exactly once, in this order."""
    free_breaks: FreeBreaksTable | None = None
    pattern: str | None = None
    """A regular expression over activities and breaks, a symbol a period, in place of work and the breaks."""
    grammar: str | None = None
    """A grammar over activities and breaks, a symbol a period, in place of work and the breaks."""
    break_names: list[Name] | None = None
    """The breaks that `pattern` or `grammar` may use. Default: break and lunch."""


class Quotas(TomlTable):
    days: CountQuota | None = None
    """The days with a shift."""
    hours: HoursQuota | None = None
    """The time on duty. Unpaid breaks count unless `hours_are` is "paid"."""
    nights: CountQuota | None = None
    """The shifts of a type with night = true."""
    weekends: CountQuota | None = None
    """The weekends with a shift that starts on Saturday or Sunday."""
    by_shift: dict[Name, CountQuota] = Field(default_factory=dict)
    """For each of some shift types, the shifts of that type."""


class Rolling(Quotas):
    window: Annotated[int, Field(ge=1)]
    """The limits hold in every run of this many days."""


class ContractTable(Quotas):
    shifts: list[Name] | None = None
    """The shift types allowed. Default: all."""
    per_week: Quotas | None = None
    """Limits for each week from Monday to Sunday."""
    rolling: list[Rolling] = Field(default_factory=list)
    max_consecutive_days: Count | None = None
    min_rest: Duration = 0
    """Between the end of a shift and the start of the next."""
    repeat_activities: bool = True
    """If false, a shift never returns to an activity that it has left."""
    wage: Cost = 0
    """Per paid hour."""
    hours_are: Literal["present", "paid"] = "present"
    """With "paid", every quota of hours leaves out the unpaid breaks."""
    overtime: OvertimeTable | None = None
    employee_cost: Cost = 0
    """Per employee with at least one shift."""
    pattern: str | None = None
    """A regular expression over shift types and `off`, a symbol a day, that the whole horizon must match."""
    min_adjacent_days_off: Count = 1
    """The least run of days off between two shifts."""
    banned_successions: list[Annotated[list[Name], Field(min_length=2)]] = Field(default_factory=list)
    """Lists of shift types, or `off`, that may not stand on adjacent days."""
    runs: dict[Name, CountQuota] = Field(default_factory=dict)
    """The days in a row of `work`, of `off`, or of a shift type."""
    rest_after: dict[Name, Hours] = Field(default_factory=dict)
    """For each of some shift types, the rest before the next shift, unless that is the same type on the next day."""
    weekly_rest: Hours = 0
    """One unbroken rest inside each whole week from Monday to Sunday."""
    clear_leave: bool = False
    """If true, no shift runs into a day of leave."""
    days_off_after_nights: Count = 0
    """The least days off between a night and a next shift that is no night."""
    whole_weekends: Annotated[bool | Cost, BeforeValidator(_flag_or_price)] = False
    """True: both days of a weekend are worked, or neither. A number: the price of a weekend with just one."""
    same_start: Days | None = None
    """The shifts on these days start at one time."""
    same_breaks: Days | None = None
    """On these days, the named breaks are at the same times."""
