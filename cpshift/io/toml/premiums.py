"""Premiums, from their tables."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from cpshift import limits
from cpshift.io.toml.calendar import Calendar
from cpshift.io.toml.places import at
from cpshift.io.toml.schema_pay import PremiumTable
from cpshift.problem.rules import DAY, Premium, ShiftType


def premiums(tables: Sequence[PremiumTable], calendar: Calendar, kinds: Collection[ShiftType]) -> Iterator[Premium]:
    """They go on past the horizon, for as long as a shift of its last day can last."""
    more = 0 if calendar.cyclic else min(-(-max(kind.length.max for kind in kinds) // DAY), limits.DAYS)
    longer = replace(calendar, days=calendar.days + more)
    for k, table in enumerate(tables):
        with at("premiums", k):
            calendar.spans(table)  # which refuses the number of a day outside the horizon
            yield from (Premium(start, end, float(table.factor)) for start, end in longer.spans(table))
