"""Days and spans of time, as they are written, placed on the horizon."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any

from cpshift import limits
from cpshift.errors import InputError, suggestion
from cpshift.io.tables.dates import DAY_GROUPS, THROUGH, weekdays
from cpshift.io.toml.places import at
from cpshift.io.toml.values import Span
from cpshift.problem.clock import WEEKDAYS, format_clock
from cpshift.problem.rules import DAY

_END = r"(\d{4}-\d\d-\d\d|\d{1,9}|[a-z]+)"
_RANGE = re.compile(rf"{_END}(?:{THROUGH}{_END})?")


@dataclass
class Calendar:
    days: int
    period: int
    start: date | None
    cyclic: bool
    wrap_rules: bool
    rotation: bool = False
    _spent: int = 0

    def weekday(self, day: int) -> int:
        return (day + (self.start.weekday() if self.start else 0)) % 7

    def select(self, written: Iterable[Any]) -> frozenset[int]:
        """The days meant by numbers, dates, weekdays and ranges of those."""
        return frozenset(day for item in set(written) for day in self._days(item) if 0 <= day < self.days)

    def spans(self, span: Span) -> list[tuple[int, int]]:
        """What the horizon holds of the span, in minutes from day 0, with what reaches in from day -1."""
        whole = self.whole_spans(span, first_day=0 if self.cyclic else -1)
        return [part for start, end in whole for part in self.clip(start, end)]

    def whole_spans(self, span: Span, first_day: int = 0) -> list[tuple[int, int]]:
        """The span on each of its days, in minutes from day 0. The last may run past the horizon."""
        if span.start == span.end:
            raise InputError(f"from and to are both {format_clock(span.start)}; leave them out for the whole day")
        end = span.end + DAY * (span.end < span.start)
        if not span.start < end <= 2 * DAY:
            raise InputError("a span must end after it starts, and by 48:00; for a longer one, name more days")
        with at("days"):
            days = {day for item in set(["all"] if span.days is None else span.days) for day in self._days(item)}
            self.spend(len(days))
        return [(day * DAY + span.start, day * DAY + end) for day in sorted(days) if day >= first_day]

    def clip(self, start: int, end: int) -> list[tuple[int, int]]:
        """Minutes from day 0, cut at the horizon's ends, or wrapped round them if it is cyclic."""
        horizon = self.days * DAY
        parts = [(max(start - lap, 0), min(end - lap, horizon)) for lap in (0, horizon)[: 1 + self.cyclic]]
        return [(first, past) for first, past in parts if first < past]

    def spend(self, days: int) -> None:
        """Count the days that rules are spelt out for, since a short file can ask for very many."""
        self._spent += days
        limits.refuse_above(limits.RULES, self._spent, "days in spans, weeks and windows, all added up")

    def day_of(self, when: date) -> int:
        if self.start is None:
            raise InputError(f"the date {when} needs the date of day 0: set `start` under [horizon]")
        return (when - self.start).days

    def _days(self, item: Any) -> Iterable[int]:
        """From day -1, whose spans may reach into the horizon. Dates beyond it are no fault, but numbers are."""
        text = " ".join(str(item).lower().split())
        ends = [end for end in match.groups() if end] if (match := _RANGE.fullmatch(text)) else []
        if named := weekdays(text):
            return [day for day in range(-1, self.days) if self.weekday(day) in named]
        if ends and all(end[0].isdigit() for end in ends):
            first, last = self._number(ends[0]), self._number(ends[-1])
            if first > last:
                raise InputError(f"the days {item!r} end before they start")
            return range(max(first, -1), min(last + 1, self.days))
        hint = suggestion(text, [*WEEKDAYS, *DAY_GROUPS]) or '; write a number from 0, "mon", "mon-fri" or 2026-03-02'
        raise InputError(f"{item!r} is not a day{hint}")

    def _number(self, text: str) -> int:
        if "-" not in text:
            if int(text) >= self.days:
                raise InputError(f"day {text} is outside the horizon, which has days 0 to {self.days - 1}")
            return int(text)
        try:
            when = date.fromisoformat(text)
        except ValueError as error:
            raise InputError(f"{text} is not a date: {error}") from None
        return self.day_of(when)
