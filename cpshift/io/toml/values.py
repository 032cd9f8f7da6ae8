"""The kinds of value in a problem file, and the base of its tables."""

from datetime import date, datetime, time
from functools import partial
from typing import Annotated, Any, ClassVar, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, WithJsonSchema, model_validator

from cpshift.errors import InputError, suggestion
from cpshift.io.toml.places import KeyedError
from cpshift.limits import COST
from cpshift.problem.clock import YEARS, format_clock, format_duration, parse_minutes, whole_minutes
from cpshift.problem.rules import DAY, UNBOUNDED, Limit


class TomlTable(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, use_attribute_docstrings=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, value: Any) -> Any:
        value = cls.expand(value)
        known = [field.alias or name for name, field in cls.model_fields.items()]
        for key in value if isinstance(value, dict) else ():
            if key not in known:
                raise KeyedError(
                    (key,), "unknown key" + (suggestion(key, known) or f"; the keys are {', '.join(known)}")
                )
        return value

    @classmethod
    def expand(cls, value: Any) -> Any:
        """The table that a shorter spelling stands for."""
        return value

    @classmethod
    def short_form(cls, properties: dict[str, Any]) -> dict[str, Any] | None:
        """The JSON Schema of that shorter spelling, given those of the table's keys."""
        return None


def _minutes(value: Any, least_bare: float) -> int:
    """A bare number is minutes, unless it is below `least_bare`, where it may well be meant as hours."""
    if isinstance(value, time):
        return whole_minutes(value.hour * 3600 + value.minute * 60 + value.second + value.microsecond / 1e6, value)
    if isinstance(value, str):
        return parse_minutes(value)
    if type(value) is int and (value == 0 or least_bare <= value <= UNBOUNDED):
        return value
    if type(value) in (int, float) and 0 < value < UNBOUNDED:
        raise InputError(f'{value} needs a unit and quotes, as in "{value}h", "{value}m" or "08:30"')
    raise InputError('must be a time such as "08:30", or a duration such as "7h30m"')


def _name(value: Any) -> Any:
    if isinstance(value, str) and (not value.strip() or any(ord(c) < 32 for c in value)):
        raise InputError("a name must not be empty, or hold a line break or a control character")
    return value


def _date(value: Any) -> Any:
    try:
        value = date.fromisoformat(value) if isinstance(value, str) else value
    except ValueError:
        raise InputError(f"{value!r} is not a date such as 2026-03-02") from None
    if isinstance(value, date) and value.year not in YEARS:
        raise InputError(f"the year must be from {YEARS[0]} to {YEARS[-1]}")
    return value


def _days(value: Any) -> list[Any]:
    days = value if isinstance(value, list) else [value]
    if any(isinstance(day, bool | datetime) or not isinstance(day, int | str | date) for day in days):
        raise InputError('a day is a number from 0, a weekday such as "mon", a date, or a range such as "mon-fri"')
    return days


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def _codes(value: Any) -> list[Any]:
    """A code may be a number, as in a sheet."""
    return [str(code) if type(code) is int else code for code in (value if isinstance(value, list) else [value])]


def _time(least_bare: float, *examples: str) -> tuple[Any, Any]:
    kind = "string" if least_bare == UNBOUNDED else ["string", "integer"]
    schema = {"type": kind, "examples": list(examples)}
    return BeforeValidator(partial(_minutes, least_bare=least_bare)), WithJsonSchema(schema)


_DURATION, _HOURS, _CLOCK = _time(15, "7h30m", "45m"), _time(240, "37h30m"), _time(UNBOUNDED, "08:30", "26:00")
_CODE = {"type": ["string", "integer"]}
_DAY = {"type": ["integer", "string"], "examples": [0, "mon-fri", "weekend", "2026-03-02"]}

Duration = Annotated[int, _DURATION[0], _DURATION[1]]
Hours = Annotated[int, _HOURS[0], _HOURS[1]]
Clock = Annotated[int, _CLOCK[0], _CLOCK[1]]
Count = Annotated[int, Field(ge=0, le=UNBOUNDED)]
Cost = Annotated[float, Field(ge=0, le=COST)]
Name = Annotated[str, BeforeValidator(_name)]
Names = Annotated[
    list[Name],
    BeforeValidator(_listed),
    WithJsonSchema({"anyOf": [{"type": "string"}, {"type": "array", "items": {"type": "string"}}]}),
]
CodeList = Annotated[
    list[str],
    BeforeValidator(_codes),
    WithJsonSchema({"anyOf": [_CODE, {"type": "array", "items": _CODE}]}),
]
Date = Annotated[date, BeforeValidator(_date)]
Days = Annotated[list[Any], BeforeValidator(_days), WithJsonSchema({"anyOf": [_DAY, {"type": "array", "items": _DAY}]})]


class Range(TomlTable):
    """One exact number, or a table with min, max or both."""

    min: Count | None = None
    max: Count | None = None
    show: ClassVar[Any] = str

    @classmethod
    def expand(cls, value: Any) -> Any:
        return value if isinstance(value, dict) else {"min": value, "max": value}

    @classmethod
    def short_form(cls, properties: dict[str, Any]) -> dict[str, Any]:
        return properties["min"]

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.limit.min > self.limit.max:
            show = type(self).show
            hint = f'; past midnight, write "{show(self.limit.max + DAY)}"' if show is format_clock else ""
            raise InputError(f"min {show(self.limit.min)} is above max {show(self.limit.max)}{hint}")
        return self

    @property
    def limit(self) -> Limit:
        return Limit(self.min or 0, UNBOUNDED if self.max is None else self.max)


class DurationRange(Range):
    """One exact duration, or a table with min, max or both."""

    min: Duration | None = None
    max: Duration | None = None
    show: ClassVar[Any] = format_duration


class HoursRange(DurationRange):
    """One exact total of hours, or a table with min, max or both."""

    min: Hours | None = None
    max: Hours | None = None


class ClockRange(Range):
    """One exact time of day, or a table with min, max or both. It wraps past midnight if it names 24:00 or later."""

    min: Clock | None = None
    max: Clock | None = None
    show: ClassVar[Any] = format_clock


class CountQuota(Range):
    """One exact number, or a table with hard limits and a preferred range inside them."""

    preferred: Range | None = None
    price: Cost | None = None
    """The cost of each day, night or weekend outside the preferred range."""


class HoursQuota(HoursRange):
    """One exact total of hours, or a table with hard limits and a preferred range inside them."""

    preferred: HoursRange | None = None
    price: Cost | None = None
    """The cost of each hour outside the preferred range."""


class Span(TomlTable):
    """The same stretch of time on each of some days."""

    days: Days | None = None
    """The days on which it starts. Default: all."""
    start: Clock = Field(default=0, alias="from")
    """Default: 00:00."""
    end: Clock = Field(default=DAY, alias="to")
    """Default: 24:00. If it is before `from`, it is on the next day."""
