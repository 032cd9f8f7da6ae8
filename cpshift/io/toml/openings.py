"""The times in which one person can come, and those that are left."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from cpshift.io.codes import Codes
from cpshift.io.tables.cells import Cell
from cpshift.io.toml.calendar import Calendar
from cpshift.io.toml.row_values import type_names
from cpshift.io.toml.shifts import refuse_unknown
from cpshift.problem.rules import DAY, ShiftType

WHOLE_DAY = 0, DAY

Minutes = tuple[int, int]  # a start and an end


@dataclass
class Openings:
    """On the days that are `limited`, a person can come only in the `open` spans. They never can in the `barred`."""

    limited: set[int] = field(default_factory=set)
    open: list[Minutes] = field(default_factory=list)
    barred: list[Minutes] = field(default_factory=list)

    def unavailable(self, calendar: Calendar) -> Iterator[Minutes]:
        opened = sorted(part for span in self.open for part in calendar.clip(*span))
        for start, end in ((day * DAY, (day + 1) * DAY) for day in self.limited):
            for first, past in (span for span in opened if span[0] < end and span[1] > start):
                if start < first:
                    yield start, first
                start = max(start, past)
            if start < end:
                yield start, end
        yield from (part for span in self.barred for part in calendar.clip(*span))


def on_days(days: Iterable[int], spans: list[Minutes]) -> list[Minutes]:
    return [(day * DAY + start, day * DAY + end) for day in days for start, end in spans]


def shift_windows(cell: Cell, codes: Codes, period: int) -> list[Minutes]:
    names = type_names(cell, codes)
    refuse_unknown(names, codes.kinds, "shift type")
    return [_reach(codes.kinds[name], period) for name in names]


def _reach(kind: ShiftType, period: int) -> Minutes:
    """From the type's earliest start to its latest end."""
    starts = [time for start in kind.starts(period) for time in kind.start.readings(start)[:1]] or [0]
    return min(starts), min(max(starts) + kind.length.max, kind.end_by)
