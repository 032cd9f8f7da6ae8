"""The tables and keys of a problem file. The docstrings are what an editor shows."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Discriminator, Field, Tag, WithJsonSchema

from cpshift.errors import InputError
from cpshift.io.toml.schema_pay import PremiumTable
from cpshift.io.toml.schema_rules import ContractTable, ShiftTable
from cpshift.io.toml.schema_service import ServiceTable
from cpshift.io.toml.schema_sheets import DemandSheet, LeaveSheet, PersonSheet, RequestSheet, StaffSheet
from cpshift.io.toml.schema_wards import Carried, CoverTable, LeaveTable, PairTable
from cpshift.io.toml.values import (
    CodeList,
    Cost,
    Count,
    Date,
    Days,
    Duration,
    DurationRange,
    Name,
    Names,
    Span,
    TomlTable,
)
from cpshift.limits import HEADS

FORMAT = 1


class Horizon(TomlTable):
    days: Annotated[int, Field(ge=1)]
    period: Duration = 0
    """The time step, which must divide the day. Only activities and cover by the clock need it given."""
    start: Date | None = None
    """The date of day 0. Default: the first date in a demand file, or else some Monday."""
    cyclic: bool = False
    """A shift past the end covers the first day."""
    wrap_rules: bool = False
    """In a cyclic horizon, rest, consecutive days and rolling windows hold from the last day round to the first."""
    overhang: bool | None = None
    """A shift of the last day may end after the horizon. Default: true if some cover is by shift."""
    rotation: bool = False
    """The members of the one staff entry work the same cycle, each a horizon later than the one before."""
    open: list[Span] | None = None
    """Opening hours, outside which nobody is on shift. Default: always open."""


class Costs(TomlTable):
    under: Cost = 1
    """Per missing person and period."""
    over: Cost = 1
    """Per surplus person and period."""
    over_squared: Cost = 0
    """Per period, times the square of the surplus."""
    distinct_shift: Cost = 0
    """Per distinct start time and length in use."""
    switch: Cost = 0
    """Per change of activity within a shift, also across a break."""
    wages: Cost = 0
    """The weight of the wage bill in the objective."""
    budget: Cost | None = None
    """A cap on the wage bill."""
    unpaid_breaks: list[Name] = Field(default_factory=list)
    """The breaks that earn no wage."""


Heads = Annotated[float, Field(ge=0, le=HEADS)]


class DemandSpan(Span):
    """People wanted, or contacts per period, for a stretch of time. Where spans overlap, they add up."""

    count: Heads


def _demand_form(value: Any) -> str:
    if isinstance(value, dict | str):
        return "<file>"
    return "<spans>" if isinstance(value, list) and value and isinstance(value[0], dict) else "<rows>"


Demand = Annotated[
    Annotated[list[Annotated[list[Heads], Field(fail_fast=True)]], Field(fail_fast=True), Tag("<rows>")]
    | Annotated[list[DemandSpan], Field(fail_fast=True), Tag("<spans>")]
    | Annotated[DemandSheet, Tag("<file>")],
    Discriminator(_demand_form),
]


class ActivityTable(TomlTable):
    demand: Demand | None = None
    """A row a day with a number a period; or spans; or a file. Default: the file under [demand]."""
    service: ServiceTable | None = None
    stretch: DurationRange | None = None
    """The length of each unbroken run of this activity."""
    under: Cost | None = None
    over: Cost | None = None
    over_squared: Cost | None = None
    at_least: Count = 0
    """A hard floor on cover: the lesser of this and the demand."""


class RequestSpan(Span):
    """A wish to work, or not to work, at some time or on some shift types."""

    shift: Names | None = None
    """A shift type, or several, in place of `from` and `to`."""
    want: Literal["work", "off"]
    price: Cost
    """The cost of each period, or with `shift` each day, that goes against the wish."""


def _head_count(value: Any) -> Any:
    if value != "any" and not (type(value) is int and value >= 0):
        raise InputError(f'must be a whole number from 0, or "any", not {value!r}')
    return value


HeadCount = Annotated[
    Any, BeforeValidator(_head_count), WithJsonSchema({"anyOf": [{"type": "integer", "minimum": 0}, {"const": "any"}]})
]


class StaffTable(StaffSheet):
    """One employee, several identical ones, or with `file` a row each; the other keys then fill in empty cells."""

    name: Name | None = None
    contract: Name | None = None
    """May be left out if there is at most one contract."""
    skills: list[Name] | None = None
    """The activities that this person can do. Default: all."""
    count: HeadCount = 1
    """A number, or "any": as many as pays."""
    optional: bool = False
    """May be left without any shift."""
    work_days: Days | None = None
    """Works on exactly these days."""
    days_worked_before: Count = 0
    """The run of days worked just before day 0."""
    last_shift_end: Annotated[Any, WithJsonSchema({"type": "string", "examples": ["22:00", "30:00"]})] = None
    """A time on the clock of the day before day 0 (30:00 is 06:00 on day 0), or a date and time."""
    unavailable: list[Span] = Field(default_factory=list)
    """No shift overlaps these times."""
    requests: list[RequestSpan] = Field(default_factory=list)
    tags: Names = Field(default_factory=list)
    """What a cover can ask for, such as "senior"."""
    before: list[Name] = Field(default_factory=list)
    """A shift type or `off` for each of the days just before day 0, oldest first."""
    carried: Carried = Field(default_factory=Carried)
    leave: list[LeaveTable] = Field(default_factory=list)
    """Days on which no shift starts, and which count in days and hours."""


class ProblemFile(TomlTable):
    """A shift scheduling problem for cpshift."""

    format: Literal[1] = 1
    name: str | None = None
    horizon: Horizon
    costs: Costs = Field(default_factory=Costs)
    demand: DemandSheet | None = None
    """One file with the demand of every activity that has none of its own."""
    activities: Annotated[dict[Name, ActivityTable], Field(min_length=1)] = Field(default_factory=dict)
    shifts: Annotated[dict[Name, ShiftTable], Field(min_length=1)]
    contracts: dict[Name, ContractTable] = Field(default_factory=dict)
    staff: Annotated[list[StaffTable], Field(fail_fast=True)]
    cover: Annotated[list[CoverTable], Field(fail_fast=True)] = Field(default_factory=list)
    pairs: list[PairTable] = Field(default_factory=list)
    premiums: list[PremiumTable] = Field(default_factory=list)
    leave: LeaveSheet | None = None
    """A file with a row for each spell of leave, or with a grid of people by days."""
    requests: RequestSheet | None = None
    """A file with a row for each request, or with a grid of people by days."""
    availability: PersonSheet | None = None
    """A file with a row for each window in which somebody can come, or with a grid of people by days."""
    codes: dict[Name, CodeList] = Field(default_factory=dict)
    """The codes of your sheets, under what they mean: off, leave, absent, available, unavailable or a shift type."""
