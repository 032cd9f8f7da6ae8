"""The names in a roster that was read, as the problem spells them. Unknown ones are left to the checker."""

import re
import warnings
from collections.abc import Iterable
from dataclasses import replace

from cpshift.checker.shift import break_names
from cpshift.errors import suggestion
from cpshift.io.printable import printable
from cpshift.io.tables.cells import Cell, fold, shown
from cpshift.io.tables.page import listed
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster, Segment, Shift

NAME_TITLES = "name", "employee", "employee name", "staff", "staff name", "staff member", "nurse", "person", "id"
_BETWEEN_NAMES = r"[;|\n]", r",", r"[/&+]| and "  # the surest first, since a name may be "Smith, Jo"
FORMULA_STARTS = ("=", "+", "-", "@")
# Where a cell would begin with a formula. Some spreadsheets split at semicolons, whatever the quotes.
_FORMULA = re.compile(rf"""(^|;)(?=[\s'"]*[{re.escape("".join(FORMULA_STARTS))}])""")


def defused(name: str) -> str:
    """The name, behind an apostrophe if a spreadsheet would take it for a formula."""
    return _FORMULA.sub(r"\1'", printable(name))


class Spelling:
    """Finds a name whatever its letter case, spaces and Unicode form, and as a sheet shows it."""

    def __init__(self, known: Iterable[str], pools: Iterable[str] = ()) -> None:
        """`pools` are the names of staff of count "any", whose members may have any number."""
        names = list(known)
        self._pools = set(pools)
        self.known = {show(name): name for show in (defused, printable, str) for name in names}
        self.folded = {fold(written): name for written, name in self.known.items()}

    def __call__(self, written: str) -> str:
        if found := self.known.get(written) or self.folded.get(fold(written)):
            return found
        if (member := re.fullmatch(r"(.+?) ?(#\d+)", written)) and fold(member[1]) in self.folded:
            return f"{self.folded[fold(member[1])]} {member[2]}"
        return written

    def knows(self, written: str) -> bool:
        name = self(written)
        return name in self.known or name.rpartition(" #")[0] in self._pools

    def listed_in(self, cell: Cell, level: int = 0) -> list[str]:
        """The names in a cell that may have several. A known name is never split."""
        written = shown(cell)
        if not written or self.knows(written):
            return [written] if written else []
        if level < len(_BETWEEN_NAMES):
            parts = re.split(_BETWEEN_NAMES[level], cell if isinstance(cell, str) else written)
            return [name for part in parts for name in self.listed_in(part, level + 1)]
        return written.split() if all(map(self.knows, written.split())) else [written]


def warn_of_strangers(place: str, people: Spelling, shifts: Iterable[Shift], where: str) -> None:
    """They may have left the staff, or be misspelt."""
    strangers = [who for who in dict.fromkeys(shift.employee for shift in shifts) if not people.knows(who)]
    if strangers:
        hinted = [f"{who!r}{suggestion(who, people.known)}" for who in strangers[:20]] + strangers[20:]
        fault = f"the shifts {where} of those who are not among the staff are left out"
        warnings.warn(f"{place}: {fault}: {listed(hinted)}", stacklevel=2)


class Names:
    def __init__(self, problem: Problem) -> None:
        members = [staff.member(k) for staff in problem.staff for k in range(staff.count or 0)]
        kinds = [kind for staff in problem.staff for kind in staff.contract.shifts]
        breaks = {name for kind in kinds for name in break_names(kind)}
        pools = [staff.name for staff in problem.staff if staff.count is None]
        self.employee = Spelling([*members, *(staff.name for staff in problem.staff)], pools)
        self.segment = Spelling([*(activity.name for activity in problem.activities), *sorted(breaks)])
        self.type = Spelling(kind.name for kind in kinds)
        self.words = [*self.employee.known, *self.segment.known, *self.type.known]

    def respelled(self, roster: Roster) -> Roster:
        return replace(
            roster,
            shifts=tuple(map(self._shift, roster.shifts)),
            absent=tuple((self.employee(who), day) for who, day in roster.absent),
            cancelled=tuple((self.employee(who), day) for who, day in roster.cancelled),
        )

    def _shift(self, shift: Shift) -> Shift:
        segments = tuple(Segment(self.segment(name), minutes) for name, minutes in shift.segments)
        kind = shift.type and self.type(shift.type)
        return replace(shift, employee=self.employee(shift.employee), segments=segments, type=kind)
