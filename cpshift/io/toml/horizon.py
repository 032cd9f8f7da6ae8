"""The horizon's keys that depend on the rest of the file."""

import math
from collections.abc import Iterator
from typing import Any

from cpshift import limits
from cpshift.io.toml.places import KeyedError, at
from cpshift.io.toml.schema import ProblemFile
from cpshift.problem.clock import format_duration
from cpshift.problem.rules import DAY


def settle_horizon(file: ProblemFile) -> None:
    """Check it, and give it the period that follows from the shifts, if it has none."""
    horizon = file.horizon
    with at("horizon", "days"):
        limits.refuse_above(limits.DAYS, horizon.days, "days")
    if not file.activities and not file.cover:
        raise KeyedError((), "the key `activities` is missing; a problem needs [activities] with demand, or [[cover]]")
    if "period" not in horizon.model_fields_set:
        if file.activities or any(table.pattern or table.grammar for table in file.shifts.values()):
            raise KeyedError(("horizon",), "the key `period` is missing")
        horizon.period = math.gcd(60, *(time for table in file.shifts.values() for time in _times(table.model_dump())))
    if horizon.period == 0 or DAY % horizon.period:
        raise KeyedError(("horizon", "period"), f"{format_duration(horizon.period)} does not divide the day")
    if horizon.wrap_rules and (horizon.rotation or not horizon.cyclic):
        cause = "does not go with a rotation, whose rules hold all the way round"
        raise KeyedError(("horizon", "wrap_rules"), cause if horizon.rotation else "needs `cyclic = true`")
    with at("activities"):
        limits.refuse_above(limits.ACTIVITIES, len(file.activities), "activities")
        cells = horizon.days * DAY // horizon.period * len(file.activities)
        limits.refuse_above(limits.CELLS, cells, "periods times activities")


def _times(value: Any) -> Iterator[int]:
    """Every number in a shift type's table, but for its days, is a time."""
    if isinstance(value, dict):
        value = [inner for key, inner in value.items() if key != "days"]
    if isinstance(value, list):
        yield from (time for inner in value for time in _times(inner))
    elif type(value) is int:
        yield value
