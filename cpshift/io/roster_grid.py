"""A roster from a table of people by days, with a shift type's name or code in each cell."""

import re
import warnings
from os import PathLike

from cpshift.compiler.contents import GivenContents
from cpshift.errors import InputError, suggestion
from cpshift.io import ward_grid
from cpshift.io.roster_names import Names
from cpshift.io.tables.cells import Cell, fold, text
from cpshift.io.tables.day_columns import day_columns, names_day
from cpshift.io.tables.grid import GridRow
from cpshift.io.tables.table import Table, read_table
from cpshift.problem.clock import parse_minutes
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster, Shift
from cpshift.problem.rules import DAY, OFF, ShiftType

SHEET = "Grid"
NEEDS = "a column of names and one for each day"
_NAMES = "employee", "name", "employee name", "staff", "nurse", "id"
_MEANINGS = (
    dict.fromkeys(
        ["", "-", "\u2013", "\u2014", ".", "\u00b7", "/", "0", "o", "off", "free", "rest", ward_grid.UNAVAILABLE], OFF
    )
    | dict.fromkeys([ward_grid.LEAVE, "leave", "al", "a/l", "annual leave", "holiday", "vacation"], ward_grid.LEAVE)
    | dict.fromkeys([ward_grid.ABSENT, "absent", "sick"], ward_grid.ABSENT)
)
_TIMES = re.compile(r"(\d\d?:\d\d) ?[-\u2013] ?(\d\d?:\d\d)")


def _fits(names: list[str]) -> bool:
    days = [k for k, name in enumerate(names) if names_day(name)]
    return bool(days) and days[0] > 0 and "shift" not in names and (len(days) > 1 or not {*_NAMES}.isdisjoint(names))


def grid_table(problem: Problem, path: str | PathLike[str]) -> Table:
    return read_table(path, _fits, needs=NEEDS, words=Names(problem).words, usual=SHEET)


class GridReader:
    """Rows that name nobody of the staff and hold no shift, such as sums and notes, are passed over.

    If the table `is_earlier`, it ends with day -1.
    """

    def __init__(self, problem: Problem, table: Table, is_earlier: bool = False) -> None:
        self.problem, self.table, self._spelling = problem, table, Names(problem).employee
        named = table.column(*_NAMES)
        found = day_columns(table, [named or 0], problem.start_date, is_earlier=is_earlier)
        self.days = range(min([*found.values(), -1]), 0) if is_earlier else range(problem.days)
        self._columns, self._name = {k: day for k, day in found.items() if day in self.days}, named or 0
        place, dated = f"{table.place}, row {table.header.number}", problem.start_date is not None
        if missing := set(self.days).difference(found.values()):
            raise InputError(f"{place}: no column stands for day {min(missing)}" + " by its date" * dated)
        if len(found) > len(self._columns) and not dated:
            raise InputError(f"{place}: {len(found)} columns stand for days, but the horizon has {problem.days}")
        looks, kinds = ward_grid.type_looks(problem), {kind.name: kind for kind in problem.shift_types}
        initials = [fold(name)[:1] for name in kinds]
        self._codes: dict[str, str | ShiftType] = dict(_MEANINGS)
        self._codes |= {
            initial: kind
            for initial, kind in zip(initials, kinds.values())
            if initials.count(initial) == 1 and initial not in _MEANINGS
        }
        self._codes |= {fold(looks[name].code): kind for name, kind in kinds.items()}
        self._codes |= {fold(name): kind for name, kind in kinds.items()} | kinds
        self._contents = GivenContents(problem)

    def cells(self) -> dict[tuple[str, int], tuple[GridRow, int, str | ShiftType]]:
        """For each employee and day: the place, and the shift's type or what stands for none."""
        found, seen = {}, dict[str, int]()
        for row in self.table.rows:
            with self.table.at(row, self._name):
                who = self._spelling(text(row.cells[self._name]))
            is_known = who in self._spelling.known
            if who == ward_grid.COVER_TITLE and not is_known:
                break
            if not is_known and not self._has_shifts(row):
                continue
            with self.table.at(row, self._name):
                if not who or seen.setdefault(who, row.number) != row.number:
                    raise InputError(f"{who!r} is given twice, also in row {seen[who]}" if who else "the cell is empty")
            for k, day in self._columns.items():
                with self.table.at(row, k):
                    found[who, day] = row, k, self._meaning(row.cells[k])
        if not found:
            raise InputError(f"{self.table.place}: no row under row {self.table.header.number} names an employee")
        return found

    def roster(self) -> Roster:
        shifts, cells = [], self.cells()
        for (who, day), (row, k, meaning) in cells.items():
            if isinstance(meaning, ShiftType):
                with self.table.at(row, k):
                    shifts.append(self._shift(who, day, meaning, text(row.cells[k])))
        leave = {(s.member(k), day) for s in self.problem.staff for day, _ in s.leave for k in range(s.count or 0)}
        for (who, day), (row, _, meaning) in cells.items():
            if meaning == ward_grid.LEAVE and day >= 0 and (who, day) not in leave:
                fault = f"{who} has no leave on day {day} in the problem, so it and any like it count as days off"
                warnings.warn(f"{self.table.place}, row {row.number}: {fault}", stacklevel=2)
                break
        if self.days.start == 0 and not ward_grid.grid_says_all(self.problem):
            warnings.warn(
                f"{self.table.place}: a grid has no activities or breaks; some legal ones are assumed", stacklevel=2
            )
        absent = tuple(cell for cell, (*_, meaning) in cells.items() if meaning == ward_grid.ABSENT)
        return Roster("feasible", None, None, tuple(shifts), absent=absent, days=len(self.days))

    def _has_shifts(self, row: GridRow) -> bool:
        """A second row of headers has none, whatever letters its weekdays share with the codes."""
        cells = [row.cells[k] for k in self._columns]
        is_header = fold(row.cells[self._name]) in ("", *_NAMES) and all(map(names_day, cells))
        return not is_header and any(isinstance(self._codes.get(fold(_code(cell))), ShiftType) for cell in cells)

    def _meaning(self, cell: Cell) -> str | ShiftType:
        for code in (text(cell), fold(cell), _code(cell), fold(_code(cell))):
            if code in self._codes and (code or not _TIMES.search(text(cell))):
                return self._codes[code]
        known = {
            kind.name: look.code
            for kind, look in zip(self.problem.shift_types, ward_grid.type_looks(self.problem).values())
        }
        listed = ", ".join(name if name == code else f"{name} or {code}" for name, code in list(known.items())[:12])
        raise InputError(
            f"{text(cell)[:40]!r} names no shift type{suggestion(text(cell), known) or f'; there is {listed}'}"
        )

    def _shift(self, who: str, day: int, kind: ShiftType, written: str) -> Shift:
        times = kind.times(self.problem.period)
        if found := _TIMES.search(written):
            start, end = (parse_minutes(time) % DAY for time in found.groups())
            times = start, (end - start) % DAY or DAY
        if times is None:
            raise InputError(f'the times of {kind.name!r} can vary; add them, as in "{written} 07:00-15:00"')
        return Shift(who, day, times[0], self._contents.segments(who, kind, *times), kind.name)


def _code(cell: Cell) -> str:
    """Without its times, and the mark of a refused request."""
    return _TIMES.sub("", text(cell)).strip().rstrip(ward_grid.REFUSED + "*").strip()
