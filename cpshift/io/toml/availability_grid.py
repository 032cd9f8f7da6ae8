"""When people can come, from a grid of people by days."""

from collections import defaultdict

from cpshift.io.codes import Codes, Mark, ambiguous, key_of
from cpshift.io.tables.cells import YES, fold
from cpshift.io.tables.hours import start_and_end
from cpshift.io.toml.openings import WHOLE_DAY, Minutes, Openings, on_days, shift_windows
from cpshift.io.toml.person_grid import Marked, PersonGrid
from cpshift.io.toml.staff_hours import ALL_DAY, CANNOT_COME


def grid_openings(grid: PersonGrid, cells: list[Marked]) -> dict[str, Openings]:
    """Each cell limits its own days. A day without a column has no limit."""
    codes = grid.codes
    written = [cell for cell in cells if not _is_empty(cell, codes)]
    empty = [cell for cell in cells if _is_empty(cell, codes)]
    plain = ALL_DAY | CANNOT_COME
    coded = (cell.entry for cell in written if cell.tick is None and fold(cell.entry.code) not in plain)
    grid.refuse_unknown([entry for entry in coded if not codes.listed(entry.code)], Mark.UNAVAILABLE)
    _refuse_unclear(written, codes)
    windows = [(cell, _cell_windows(cell, codes, grid.payroll.calendar.period)) for cell in written]
    if empty:
        spans = _blank_windows(empty[0], windows, codes)
        windows += [(cell, spans) for cell in empty]
    people: defaultdict[str, Openings] = defaultdict(Openings)
    for cell, spans in windows:
        openings = people[cell.who]
        openings.limited.update(cell.days)
        openings.open += on_days(cell.days, spans)
        if cell.entry.times and _marks_time_off(cell, codes):
            openings.barred += on_days(cell.days, [start_and_end(*span) for span in cell.entry.times])
    return people


def _is_empty(cell: Marked, codes: Codes) -> bool:
    """An empty cell that [codes] gives a meaning counts as written."""
    return not (cell.entry.times or fold(cell.entry.code) or "" in codes.own)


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


def _cell_windows(cell: Marked, codes: Codes, period: int) -> list[Minutes]:
    entry = cell.entry
    word = fold(entry.code)
    if cell.tick is not None:
        return [WHOLE_DAY] if cell.tick and word != "x" else []  # beside other ticks, an x is a cross
    if not codes.choices(word) and word in ALL_DAY | CANNOT_COME:
        return [WHOLE_DAY] if word in ALL_DAY else []
    if entry.times:
        is_off = _marks_time_off(cell, codes)
        with entry.spot.at():
            spans = [start_and_end(*span) for span in entry.times]
        return [WHOLE_DAY] if is_off else spans
    if codes.listed(entry.code):
        with entry.spot.at():
            return shift_windows(entry.code, codes, period)
    return [WHOLE_DAY] if entry.meaning(codes) is Mark.AVAILABLE else []


def _blank_windows(blank: Marked, written: list[tuple[Marked, list[Minutes]]], codes: Codes) -> list[Minutes]:
    """An empty cell says the opposite of the others. Leave is marked in sheets of either kind."""
    away = [Mark.LEAVE], [Mark.ABSENT]
    telling = [(cell, spans) for cell, spans in written if codes.choices(cell.entry.code) not in away]
    says_yes = {bool(spans) and not (cell.entry.times and _marks_time_off(cell, codes)) for cell, spans in telling}
    if len(says_yes) > 1:
        with blank.entry.spot.at():
            raise ambiguous("", [Mark.AVAILABLE, Mark.UNAVAILABLE])
    return [] if True in says_yes else [WHOLE_DAY]
