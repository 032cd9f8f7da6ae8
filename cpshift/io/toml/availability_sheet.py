"""When people can come, from a list with a row for each window, or from a grid of people by days."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from cpshift.errors import InputError
from cpshift.io.codes import Codes, Mark, ambiguous, key_of
from cpshift.io.tables.cells import NO, YES, Cell, fold, shown, text
from cpshift.io.tables.hours import split_times, start_and_end
from cpshift.io.toml.calendar import Calendar
from cpshift.io.toml.person_grid import Marked, PersonGrid
from cpshift.io.toml.person_rows import PersonRows, dated_layout
from cpshift.io.toml.schema_sheets import PersonSheet
from cpshift.io.toml.sheets import Sheets
from cpshift.io.toml.staff import Payroll
from cpshift.io.toml.staff_hours import ALL_DAY, CANNOT_COME, window
from cpshift.problem.rules import DAY, ShiftType

_HEADERS = {
    "from": ["from"],
    "to": ["to"],
    "times": ["times", "time", "hours", "window"],
    "available": ["available", "availability", "status"],
    "unavailable": ["unavailable"],
}
_WHOLE_DAY = 0, DAY

Span = tuple[int, int]  # in minutes


@dataclass
class _Times:
    """On the days that are `limited`, a person can come only in the `open` spans. They never can in the `barred`."""

    limited: set[int] = field(default_factory=set)
    open: list[Span] = field(default_factory=list)
    barred: list[Span] = field(default_factory=list)

    def unavailable(self, calendar: Calendar) -> Iterator[Span]:
        opened = sorted(part for span in self.open for part in calendar.clip(*span))
        for start, end in ((day * DAY, (day + 1) * DAY) for day in self.limited):
            for first, past in (span for span in opened if span[0] < end and span[1] > start):
                if start < first:
                    yield start, first
                start = max(start, past)
            if start < end:
                yield start, end
        yield from (part for span in self.barred for part in calendar.clip(*span))


def add_availability(source: PersonSheet, sheets: Sheets, payroll: Payroll) -> None:
    grid = PersonGrid(source, sheets, payroll)
    found = sheets.find(source, [dated_layout(source, barred=["want"]), grid.layout], payroll.words, "Availability")
    if found.layout is grid.layout:
        people = _from_grid(grid, grid.read(found.page))
    else:
        people = _from_rows(PersonRows(source, found, sheets, payroll, _HEADERS))
    for who, times in people.items():
        payroll.calendar.spend(len(times.limited) + len(times.open) + len(times.barred))
        place = payroll.place_of(who)
        spans = {*payroll.staff[place].unavailable, *times.unavailable(payroll.calendar)}
        payroll.staff[place] = replace(payroll.staff[place], unavailable=tuple(sorted(spans)))


def _on(days: Iterable[int], spans: list[Span]) -> list[Span]:
    return [(day * DAY + start, day * DAY + end) for day in days for start, end in spans]


def _from_rows(rows: PersonRows) -> dict[str, _Times]:
    """Whoever has a window in which they can come, can come in no others."""
    calendar = rows.payroll.calendar
    readers: dict[str, Callable[[Cell], Any]] = dict.fromkeys(["from", "to", "times"], lambda cell: cell)
    readers["available"] = _is_available
    readers["unavailable"] = lambda cell: fold(cell) != "unavailable" and not _is_available(cell)
    people: defaultdict[str, _Times] = defaultdict(_Times)
    for row, who, values in rows.read(readers):
        with rows.table.at(row):
            spans = _windows(values)
        # Under "Unavailable", a row without a tick still names a time when the person cannot come.
        can_come = (
            bool(spans)
            and values.get("available", True)
            and values.get("unavailable", "unavailable" not in rows.columns)
        )
        placed = _on(calendar.select(values["days"]), spans or [_WHOLE_DAY])
        if can_come:
            people[who].limited.update(range(calendar.days))
            people[who].open += placed
        else:
            people[who].barred += placed
    return people


def _is_available(cell: Cell) -> bool:
    word = text(cell).lower()
    if word not in {*YES, *NO, *CANNOT_COME, "available"}:
        raise InputError(f"{text(cell)[:40]!r} is neither available nor unavailable")
    return word in {*YES, "available"}


def _windows(values: dict[str, Any]) -> list[Span]:
    """A row without times is about the whole day. One that says "off" has no window."""
    if "times" in values and not values.keys() & {"from", "to"}:
        rest, times = split_times(values["times"])
        if times and not rest:
            return [start_and_end(*span) for span in times]
        if fold(rest) not in ALL_DAY | CANNOT_COME:
            raise InputError(f'{shown(values["times"])[:40]!r} is no span of time such as "9-17"')
        return [_WHOLE_DAY] if fold(rest) in ALL_DAY else []
    if not values.keys() & {"from", "to"}:
        return [_WHOLE_DAY]
    span = window(values.get("from"), values.get("to"))
    return [span] if span else []


def _from_grid(grid: PersonGrid, cells: list[Marked]) -> dict[str, _Times]:
    codes = grid.codes
    written = [cell for cell in cells if cell.entry.times or fold(cell.entry.code) or "" in codes.own]
    plain = ALL_DAY | CANNOT_COME
    coded = (cell.entry for cell in written if cell.tick is None and fold(cell.entry.code) not in plain)
    grid.refuse_unknown([entry for entry in coded if not codes.listed(entry.code)], Mark.UNAVAILABLE)
    _refuse_unclear(written, codes)
    windows = {id(cell): _cell_windows(cell, codes, grid.payroll.calendar.period) for cell in written}
    people: defaultdict[str, _Times] = defaultdict(_Times)
    blank: list[Span] | None = None
    for cell in cells:
        if id(cell) not in windows and blank is None:
            blank = _blank_windows(cell, [(one, windows[id(one)]) for one in written], codes)
        spans = windows.get(id(cell), blank or [])
        times = people[cell.who]
        if cell.entry.times and _marks_time_off(cell, codes):
            times.barred += _on(cell.days, [start_and_end(*span) for span in cell.entry.times])
        times.limited.update(cell.days)
        times.open += _on(cell.days, spans)
    return people


def _marks_time_off(cell: Marked, codes: Codes) -> bool:
    """As "unavailable 9-12" does."""
    meaning = cell.entry.meaning(codes)
    return isinstance(meaning, Mark) and meaning is not Mark.AVAILABLE


def _refuse_unclear(cells: list[Marked], codes: Codes) -> None:
    """An x is a tick to some and a cross to others, and an N is "no" or a night. Other cells may show which."""
    words = {fold(cell.entry.code) for cell in cells}
    for cell in cells:
        word = fold(cell.entry.code)
        if word in codes.own:
            continue
        with cell.entry.spot.at():
            if word == "x" and cell.tick and words.isdisjoint(YES - {"x"}):
                raise ambiguous(cell.entry.code, [Mark.UNAVAILABLE, Mark.AVAILABLE])
            if word == "n" and cell.tick is None and words == {"n"} and "n" not in map(fold, codes.kinds):
                raise ambiguous(cell.entry.code, [*map(key_of, codes.choices(word)), Mark.UNAVAILABLE])


def _cell_windows(cell: Marked, codes: Codes, period: int) -> list[Span]:
    entry = cell.entry
    word = fold(entry.code)
    if cell.tick is not None:
        return [_WHOLE_DAY] if cell.tick and word != "x" else []  # beside other ticks, an x is a cross
    if not codes.choices(word) and word in ALL_DAY | CANNOT_COME:
        return [_WHOLE_DAY] if word in ALL_DAY else []
    if entry.times:
        is_off = _marks_time_off(cell, codes)
        with entry.spot.at():
            spans = [start_and_end(*span) for span in entry.times]
        return [_WHOLE_DAY] if is_off else spans
    with entry.spot.at():
        if shifts := codes.listed(entry.code):
            return [_reach(codes.kinds[codes.type_name(code)], period) for code in shifts]
    return [_WHOLE_DAY] if entry.meaning(codes) is Mark.AVAILABLE else []


def _reach(kind: ShiftType, period: int) -> Span:
    """From the type's earliest start to its latest end."""
    starts = [time for start in kind.starts(period) for time in kind.start.readings(start)[:1]] or [0]
    return min(starts), min(max(starts) + kind.length.max, kind.end_by)


def _blank_windows(blank: Marked, written: list[tuple[Marked, list[Span]]], codes: Codes) -> list[Span]:
    """An empty cell says the opposite of the others. Leave is marked in sheets of either kind."""
    away = [Mark.LEAVE], [Mark.ABSENT]
    telling = [(cell, spans) for cell, spans in written if codes.choices(cell.entry.code) not in away]
    says_yes = {bool(spans) and not (cell.entry.times and _marks_time_off(cell, codes)) for cell, spans in telling}
    if len(says_yes) > 1:
        with blank.entry.spot.at():
            raise ambiguous("", [Mark.AVAILABLE, Mark.UNAVAILABLE])
    return [] if True in says_yes else [_WHOLE_DAY]
