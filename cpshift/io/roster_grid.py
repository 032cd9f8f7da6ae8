"""A roster from a grid of people or shifts by days."""

import warnings
from dataclasses import replace
from itertools import count, takewhile

from cpshift import limits
from cpshift.errors import InputError
from cpshift.io.codes import Codes, Mark
from cpshift.io.grids.day_grid import DayGrid, grid_layout
from cpshift.io.grids.leftovers import warn_of_days
from cpshift.io.grids.period import Period
from cpshift.io.grids.placing import placed_days
from cpshift.io.roster_lines import Assignment, RosterLines, roster_subjects
from cpshift.io.roster_names import Names, warn_of_strangers
from cpshift.io.roster_shifts import GridShifts
from cpshift.io.tables.page import Page
from cpshift.io.ward_grid import grid_says_all
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster, Shift

SHEET = "Grid"
_NEEDS = "a column of names and one for each day"


class GridReader:
    """If the grid `is_earlier`, only its days before day 0 are read."""

    def __init__(self, problem: Problem, is_earlier: bool = False) -> None:
        self.problem = problem
        self.is_earlier = is_earlier
        self.codes = Codes(problem.shift_types, problem.codes)
        self._people = Names(problem).employee
        self._subjects = roster_subjects(self._people, self.codes)
        self.layout = grid_layout(self._subjects, _NEEDS)

    def assignments(self, page: Page) -> tuple[range, list[tuple[int, Assignment]]]:
        """The days that are read, and what the grid says on each."""
        problem = self.problem
        grid = DayGrid(page, self._subjects)
        period = Period(problem.start_date, problem.days, "the day before" if self.is_earlier else "every day")
        days = placed_days(grid, period)
        lead_in = len(list(takewhile(set(days).__contains__, count(-1, -1))))
        if problem.rotation and not self.is_earlier:
            lead_in = 0  # a rotation follows itself
        read = range(-min(lead_in, limits.DAYS), 0 if self.is_earlier else problem.days)
        warn_of_days(grid, days, read, "from day 0 on" if self.is_earlier else "outside the horizon")
        day_of = {head: day for head, day in enumerate(days) if day is not None and day in read}
        sum_words = [*self.codes.kinds, *(cover.name for cover in problem.covers)]
        found = RosterLines(grid, set(day_of), self._people, self.codes, sum_words).assignments()
        if not found:
            raise InputError(f"{page.place}: no row under row {grid.heads[0].spot.row} names an employee")
        _refuse_repeated_days(found, day_of)
        return read, [(day_of[one.head], one) for one in found]

    def roster(self, page: Page) -> Roster:
        days, assignments = self.assignments(page)
        maker = GridShifts(self.problem, self.codes)
        shifts = [shift for day, one in assignments if (shift := maker.shift(one.who, day, one.entry))]
        before = [replace(shift, day=shift.day - days.start) for shift in shifts if shift.day < 0]
        earlier = Roster("feasible", None, None, tuple(before), days=-days.start)
        if self.is_earlier:
            return earlier
        marks = [(day, one, one.entry.meaning(self.codes)) for day, one in assignments if day >= 0]
        self._warn_of_leave([(day, one) for day, one, mark in marks if mark is Mark.LEAVE])
        if not grid_says_all(self.problem):
            fault = "a grid has no activities or breaks; some legal ones are assumed"
            warnings.warn(f"{page.place}: {fault}", stacklevel=2)
        return Roster(
            "feasible",
            None,
            None,
            tuple(shift for shift in shifts if shift.day >= 0),
            absent=tuple((one.who, day) for day, one, mark in marks if mark is Mark.ABSENT),
            days=self.problem.days,
            start_date=self.problem.start_date,
            lead_in=self._history(earlier, page.place),
        )

    def _warn_of_leave(self, marked: list[tuple[int, Assignment]]) -> None:
        staff = self.problem.staff
        leave = {(one.member(k), day) for one in staff for day, _ in one.leave for k in range(one.count or 0)}
        for day, one in marked:
            if (one.who, day) not in leave:
                fault = f"{one.who} has no leave on day {day} in the problem, so it and any like it count as days off"
                warnings.warn(f"{one.name.page}, row {one.entry.spot.row}: {fault}", stacklevel=2)
                return

    def _history(self, earlier: Roster, place: str) -> Roster | None:
        """The lead-in days of those whose history the problem does not state."""
        staff = self.problem.staff
        stated = {one.member(k): one.before for one in staff for k in range(one.count or 0) if one.before}
        warn_of_strangers(place, self._people, earlier.shifts, "before day 0")

        def differs(shift: Shift) -> bool:
            day = shift.day - (earlier.days or 0)
            before = stated[shift.employee]
            return -day > len(before) or (kind := before[day]) is None or shift.type not in (None, kind.name)

        if other := next((s.employee for s in earlier.shifts if s.employee in stated and differs(s)), None):
            fault = f"the days before day 0 differ from those that the problem has for {other}, which hold"
            warnings.warn(f"{place}: {fault}", stacklevel=2)
        shifts = (s for s in earlier.shifts if s.employee not in stated and self._people.knows(s.employee))
        earlier = replace(earlier, shifts=tuple(shifts))
        return earlier if earlier.shifts else None


def _refuse_repeated_days(found: list[Assignment], day_of: dict[int, int]) -> None:
    """Two heads may have one date, as over two teams, but not for the same person."""
    heads: dict[tuple[str, int], Assignment] = {}
    for one in found:
        first = heads.setdefault((one.who, day_of[one.head]), one)
        if first.head != one.head:
            other = first.entry.spot
            fault = f"this day of {one.who} is given twice, also in row {other.row}, column {other.column}"
            raise InputError(f"{one.entry.spot.place}: {fault}")
