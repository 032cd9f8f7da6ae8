"""A roster as a ward's planner sees it: people by days, with a code in each cell, and the cover underneath."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cpshift.checker.check import Audit
from cpshift.checker.joint import Staffing
from cpshift.checker.placing import refused_days
from cpshift.checker.tour import TypedShift, counted_minutes, refused
from cpshift.io.codes import ABSENT, LEAVE, REFUSED, UNAVAILABLE, type_codes
from cpshift.io.layout import COLOURS, Look, times
from cpshift.problem.clock import format_limit
from cpshift.problem.problem import Problem, Staff
from cpshift.problem.roster import Roster
from cpshift.problem.rules import DAY, UNBOUNDED, ShiftType

MARKS = {LEAVE: "leave", ABSENT: "absent", UNAVAILABLE: "unavailable", REFUSED: "request refused"}
COVER_TITLE = "Cover"
TOTALS = "Hours", "Nights", "Weekends"


class DayCell(NamedTuple):
    code: str  # a type's, a mark, or nothing
    colour: str | None
    is_refused: bool
    note: str

    @property
    def text(self) -> str:
        return self.code + REFUSED * self.is_refused


class PersonLine(NamedTuple):
    name: str
    cells: list[DayCell]
    totals: tuple[float, int, int]  # as in TOTALS. The hours include leave


class CoverCell(NamedTuple):
    text: str = ""  # as "2/3": the people there, of those needed
    state: str = ""  # "short", "over" or "broken"
    note: str = ""


class WardGrid(NamedTuple):
    people: list[PersonLine]
    covers: dict[str, list[CoverCell]]
    looks: dict[str, Look]  # by shift type
    key: dict[str, str]  # what each code and mark in use means
    covered: float | None  # the share of the people wanted who are there


def has_grid(problem: Problem) -> bool:
    return bool(problem.covers or problem.rotation)


def grid_says_all(problem: Problem) -> bool:
    """Whether a type's code fixes everything about a shift."""
    breaks = (rule for kind in problem.shift_types for rule in kind.breaks)
    is_placed = all(
        b.length.min == b.length.max and (b.after.min == b.after.max or b.at.min == b.at.max) for b in breaks
    )
    is_fixed = all(k.times(problem.period) and not (k.free_breaks or k.language) for k in problem.shift_types)
    return len(problem.activities) == 1 and is_placed and is_fixed


def type_looks(problem: Problem) -> dict[str, Look]:
    codes = type_codes([kind.name for kind in problem.shift_types], dict(problem.codes))
    return {name: Look(code, COLOURS[k % len(COLOURS)], False) for k, (name, code) in enumerate(codes.items())}


def ward_grid(problem: Problem, roster: Roster) -> WardGrid:
    audit, looks = Audit(problem, roster), type_looks(problem)
    people = [_line(problem, looks, *person) for person in audit.tours]
    by_name = defaultdict[str, dict[int, list[Staffing]]](lambda: defaultdict(list))
    for count in audit.counts:
        by_name[count.cover.name][count.need.day].append(count)
    covers = {name: [_cover_cell(own[day]) for day in range(problem.days)] for name, own in by_name.items()}
    shown = {part for line in people for cell in line.cells for part in (cell.code, REFUSED * cell.is_refused)}
    key = {looks[kind.name].code: _described(problem, kind) for kind in problem.shift_types}
    key |= {mark: words for mark, words in MARKS.items() if mark in shown and mark not in key}
    wanted = sum((count.need.want or 0) * len(count.heads) for count in audit.counts)
    return WardGrid(people, covers, looks, key, 1 - sum(c.short for c in audit.counts) / wanted if wanted else None)


def _described(problem: Problem, kind: ShiftType) -> str:
    return f"{kind.name} {times(*fixed)}" if (fixed := kind.times(problem.period)) else kind.name


def _line(problem: Problem, looks: dict[str, Look], who: str, staff: Staff, tour: Sequence[TypedShift]) -> PersonLine:
    against = {wish.day for wish in refused(staff, tour)} | refused_days(problem, staff, [duty.shift for duty in tour])
    shifts, marks = {duty.day: duty for duty in tour}, dict(_marks(staff))
    cells = []
    for day in range(problem.days):
        code, colour, note = marks.get(day, ""), None, MARKS.get(marks.get(day, ""), "off")
        if duty := shifts.get(day):
            code, colour, _ = looks.get(duty.kind.name, Look("?", COLOURS[0], False))
            note = f"{duty.kind.name} {times(duty.shift.start, duty.shift.length)}"
        cells.append(DayCell(code, colour, day in against, note + f", {MARKS[REFUSED]}" * (day in against)))
    minutes = sum(counted_minutes(problem, staff, duty.shift) for duty in tour) + sum(
        credit for _, credit in staff.leave
    )
    weekends = {duty.day - problem.weekday(duty.day) for duty in tour if problem.weekday(duty.day) >= 5}
    return PersonLine(who, cells, (round(minutes / 60, 2), sum(duty.kind.night for duty in tour), len(weekends)))


def _marks(staff: Staff) -> Iterator[tuple[int, str]]:
    for start, end in staff.unavailable:
        yield from ((day, UNAVAILABLE) for day in range(-(-start // DAY), end // DAY))
    yield from ((day, LEAVE) for day, _ in staff.leave)
    yield from ((day, ABSENT) for day in staff.absent)


def _cover_cell(counts: Sequence[Staffing]) -> CoverCell:
    """For all that one day asks of the same people. By the clock, it shows the worst period."""
    if not counts:
        return CoverCell()
    fewest, most = min(counts[0].heads), max(counts[0].heads)
    need = max(max(count.need.want or 0, count.need.limit.min) for count in counts)
    limits = [
        format_limit(count.need.limit, "count")
        for count in counts
        if count.need.limit.min or count.need.limit.max < UNBOUNDED
    ]
    note = ", ".join([*(f"{count.need.want} wanted" for count in counts if count.need.want is not None), *limits])
    state = "short" if fewest < need else "over" if any(count.surplus for count in counts) else ""
    state = "broken" if any(any(count.faults) for count in counts) else state
    return CoverCell(f"{fewest if fewest < need or not state else most}/{need}", state, note)
