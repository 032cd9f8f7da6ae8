"""The keys of covers and pairs, and of what a person brings into the horizon."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, WithJsonSchema

from cpshift.errors import InputError
from cpshift.io.toml.schema_sheets import Sheet
from cpshift.io.toml.values import Clock, Cost, Count, Days, Hours, Name, Names, TomlTable
from cpshift.limits import HEADS
from cpshift.problem.rules import DAY

_HEADS = {"type": "integer", "minimum": 0, "maximum": HEADS}


def _by_day(value: Any) -> Any:
    for heads in value if isinstance(value, list) else [value]:
        if not (type(heads) is int and 0 <= heads <= HEADS):
            raise InputError(f"must be a whole number from 0 to {HEADS:,}, or a list of those, not {heads!r:.40}")
    return value


ByDay = Annotated[
    Any, BeforeValidator(_by_day), WithJsonSchema({"anyOf": [_HEADS, {"type": "array", "items": _HEADS}]})
]


class CoverTable(Sheet):
    """A head count by shift or by the clock. With `file`, a row each; the other keys then fill in empty cells."""

    shift: Names | None = None
    """Count those who start this type, or one of these, on the day."""
    start: Clock = Field(default=0, alias="from")
    """Without `shift`: count those on shift in each period from this time. Default: 00:00."""
    end: Clock = Field(default=DAY, alias="to")
    """Default: 24:00. If it is before `from`, it is on the next day."""
    days: Days | None = None
    """Default: all."""
    tag: Name | None = None
    """Count only people with this tag."""
    want: ByDay = None
    """Soft: one number, or one for each of the days."""
    min: ByDay = None
    """Hard: one number, or one for each of the days."""
    max: ByDay = None
    """Hard: one number, or one for each of the days."""
    under: Cost | None = None
    """Per person below `want`, and shift or period. Default: that under [costs]."""
    over: Cost | None = None
    """Per person above `want`, and shift or period. Default: that under [costs]."""


class PairTable(TomlTable):
    staff: Annotated[list[Name], Field(min_length=2, max_length=2)]
    rule: Literal["together", "apart"]
    """Each shift of the first lies within one of the second; or overlaps none."""
    price: Cost | None = None
    """Per shift of the first that breaks the rule. Without a price it is hard."""


class LeaveTable(TomlTable):
    days: Days
    hours: Hours = 0
    """What each day counts as in the quotas on hours."""


class Carried(TomlTable):
    """Totals that are added to the quotas over the horizon."""

    days: Count = 0
    hours: Hours = 0
    nights: Count = 0
    weekends: Count = 0
