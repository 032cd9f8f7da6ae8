"""The shift that a grid's entry stands for."""

import warnings

from cpshift.compiler.contents import GivenContents
from cpshift.errors import InputError
from cpshift.io.codes import Codes, Mark, ambiguous
from cpshift.io.grid_entries import Entry
from cpshift.io.layout import times
from cpshift.io.tables.cells import fold, text
from cpshift.io.tables.hours import clock_readings, minutes_of_hours
from cpshift.problem.clock import format_duration
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Segment, Shift
from cpshift.problem.rules import DAY, ShiftType

_ROUNDING = 3  # minutes, by which hours with one decimal may be off


class GridShifts:
    def __init__(self, problem: Problem, codes: Codes) -> None:
        self.problem = problem
        self.codes = codes
        self._contents = GivenContents(problem)
        self._contracts = {one.member(k): one.contract for one in problem.staff for k in range(one.count or 0)}
        self._fixed = {kind.name: kind.times(problem.period) for kind in problem.shift_types}
        self._has_warned = False

    def shift(self, who: str, day: int, entry: Entry) -> Shift | None:
        meaning = entry.meaning(self.codes)
        with entry.spot.at():
            if isinstance(meaning, Mark):
                self._refuse_work(entry, meaning)
                return None
            kinds = [meaning] if meaning else list(self.problem.shift_types)
            start, length = self._times(entry, kinds, day)
            fitting = kinds if meaning else self._fitting(who, kinds, start, length)
            if len(fitting) > 1 and self.problem.tells_types:
                raise ambiguous(entry.spot.cell, [kind.name for kind in fitting])
            shift = self._shift(who, day, start, length, fitting)
            if len(entry.times) > 1:
                self._refuse_other_gaps(entry, shift)
        self._check_hours(entry, shift)
        return shift

    def _refuse_work(self, entry: Entry, mark: Mark) -> None:
        if entry.times:
            raise InputError(f"{text(entry.code)!r} means {mark}, but there are times beside it; keep one")
        if entry.hours and not fold(entry.code) and any(digit in fold(entry.hours.cell) for digit in "123456789"):
            raise InputError(f"the day has {text(entry.hours.cell)} hours, but no start and end")

    def _times(self, entry: Entry, kinds: list[ShiftType], day: int) -> tuple[int, int]:
        """The start and the length. Where "7-3" has no am or pm, it is what the shift types allow."""
        if not entry.times:
            if (fixed := self._fixed[kinds[0].name]) is None:
                fix = f'add them, as in "{text(entry.code)} 07:00-15:00"'
                raise InputError(f"the times of {kinds[0].name!r} can vary; {fix}")
            return fixed
        readings = clock_readings(entry.times[0][0], entry.times[-1][1])
        literal = readings[0]
        is_plain = len(readings) == 1 or sum(literal) <= DAY
        allowed = [one for one in readings if any(_fits(kind, *one) for kind in kinds)]
        allowed = [one for one in allowed if self._is_open(day, *one)] or allowed
        if is_plain and (literal in allowed or not allowed):
            return literal
        if len(allowed) != 1:
            likely = allowed or [(start, length) for start, length in readings if length <= DAY // 2] or readings
            choices = " or ".join(times(*one) for one in likely)
            raise InputError(f"the times could be {choices}; write one of those, or add am and pm")
        return allowed[0]

    def _is_open(self, day: int, start: int, length: int) -> bool:
        period = self.problem.period
        first = (max(day, 0) * DAY + start) // period
        return not self.problem.closed[first : first + length // period].any()

    def _fitting(self, who: str, kinds: list[ShiftType], start: int, length: int) -> list[ShiftType]:
        """Those of the person's contract, if any of them has these times."""
        fitting = [kind for kind in kinds if _fits(kind, start, length)]
        own = {kind.name for kind in self._contracts[who].shifts} if who in self._contracts else ()
        return [kind for kind in fitting if kind.name in own] or fitting

    def _shift(self, who: str, day: int, start: int, length: int, kinds: list[ShiftType]) -> Shift:
        """Times that no type has make a shift too, which the checker will fault."""
        if not kinds:
            return Shift(who, day, start, (Segment(self.problem.activities[0].name, length),))
        segments = self._contents.segments(who, kinds[0], start, length)
        return Shift(who, day, start, segments, kinds[0].name if len(kinds) == 1 else None)

    def _refuse_other_gaps(self, entry: Entry, shift: Shift) -> None:
        """Several spans make a split shift, if its type has an off-duty break in just those gaps."""
        edges = [shift.start]
        clock = shift.start
        for name, minutes in shift.segments:
            edges += [clock, clock + minutes] if name in self.problem.off_duty else []
            clock += minutes
        edges.append(clock)
        worked = [(start % DAY, end - start) for start, end in zip(edges[::2], edges[1::2])]
        is_same = (span in clock_readings(*written) for span, written in zip(worked, entry.times))
        if len(worked) != len(entry.times) or not all(is_same):
            fix = "give such a shift as rows, with the columns day, employee, start, end and activity"
            raise InputError(f"no shift type has a fixed off-duty break between these times; {fix}")

    def _check_hours(self, entry: Entry, shift: Shift) -> None:
        """The hours may be with the breaks or without."""
        if entry.hours is None or self._has_warned:
            return
        with entry.hours.at():
            stated = minutes_of_hours(entry.hours.cell)
        activities = {activity.name for activity in self.problem.activities}
        at_work = sum(minutes for name, minutes in shift.segments if name in activities)
        if not at_work - _ROUNDING <= stated <= shift.length + _ROUNDING:
            fault = f"it says {format_duration(stated)}, but the shift is {times(shift.start, shift.length)}"
            warnings.warn(f"{entry.hours.place}: {fault}; here and elsewhere, the times hold", stacklevel=2)
            self._has_warned = True


def _fits(kind: ShiftType, start: int, length: int) -> bool:
    return length in kind.length and any(time + length <= kind.end_by for time in kind.start.readings(start)[:1])
