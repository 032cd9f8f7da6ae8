"""What the days before day 0 leave a person with."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from cpshift.problem.problem import Staff
from cpshift.problem.rules import DAY, ShiftType


def with_history(staff: Staff, before: Sequence[ShiftType | None], last_shift_end: int | None, period: int) -> Staff:
    """The person after these days. If its end is not given, the last shift ended as early as its type allows."""
    worked = [(day, kind) for day, kind in enumerate(before, -len(before)) if kind]
    if worked and last_shift_end is None:
        day, kind = worked[-1]
        last_shift_end = day * DAY + kind.earliest_end(period)
    run = len(list(takewhile(bool, reversed(before))))
    return replace(staff, before=tuple(before), days_worked_before=run, last_shift_end=last_shift_end)
