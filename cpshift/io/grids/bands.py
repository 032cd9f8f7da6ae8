"""The rows of a grid that head its columns with days. Weeks that are stacked have such a band of rows each."""

import re
from collections.abc import Callable, Collection
from itertools import pairwise
from typing import NamedTuple

from cpshift.io.grids.captions import names_period
from cpshift.io.grids.labels import INITIALS, ORDERS, DayLabel, day_label
from cpshift.io.grids.matrix import Matrix
from cpshift.io.tables.cells import Cell
from cpshift.io.tables.dates import weekdays
from cpshift.io.tables.header import TITLE_ROWS

LONGEST_STEP = 7  # in days, from one column to the next, where they are not headed by dates

# What each of a day's columns may hold.
VALUE = "value"
START = "start"
END = "end"
HOURS = "hours"
PARTS = (
    dict.fromkeys(["start", "starts", "start time", "from", "in", "time in", "clock in", "begin", "on"], START)
    | dict.fromkeys(["end", "ends", "end time", "to", "out", "time out", "clock out", "finish", "until"], END)
    | dict.fromkeys(["hours", "hrs", "hrs.", "hr", "h", "total", "total hours", "duration"], HOURS)
    | dict.fromkeys(["shift", "code", "duty", "type"], VALUE)
)
_WITH_PART = re.compile(rf"(.+?)[-.:( ]+({'|'.join(map(re.escape, PARTS))})\)?")
_DAY_TITLES = {"date", "day", "dates", "days", "weekday"}


class Subjects(NamedTuple):
    """What the lines of a grid are about: people or shifts."""

    titles: Collection[str]  # the usual headers of their column
    is_known: Callable[[Cell], bool]
    takes_ranges: bool = False  # whether a column may stand for several weekdays, as "mon-fri" does
    is_in_cell: Callable[[Cell], bool] | None = None  # whether a cell names people, if the lines may be shifts


class Band(NamedTuple):
    rows: range
    labels: dict[int, list[tuple[int, Cell]]]  # by column: each cell that names its day, after the cell's row
    parts: dict[int, str | None]  # by column, if the days have several: one of the four, or None for any other
    is_titled: bool  # whether a usual title stands before its days, such as "Name", or "Date" in a turned grid
    is_clear: bool  # whether its days could be nothing else

    @property
    def is_sure(self) -> bool:
        return self.is_titled or self.is_clear


class Bands:
    def __init__(self, matrix: Matrix, subjects: Subjects) -> None:
        self.matrix = matrix
        self.subjects = subjects

    def first(self) -> Band | None:
        """A title may have a date or two in it, so a row with more days, or with a sure sign, is preferred."""
        height = len(self.matrix.cells)
        fallback = None
        for row in range(min(height, 1 if self._has_header_first else TITLE_ROWS)):
            labels = self._labels(row)
            if not labels:
                continue
            is_titled = self._is_titled(row, min(labels))
            if not (is_titled or _is_clear(labels) or self._is_run(row, labels)):
                continue
            if is_titled or len(labels) > 2 or self._is_line(row + 1, min(labels)):
                return self._band(row, labels, top=0)
            fallback = fallback or self._band(row, labels, top=0)
        return fallback

    def following(self, first: Band) -> list[Band]:
        """The first band and all those under it."""
        bands = [first]
        corners = {"", *(self._corner(row, min(first.labels)) for row in first.rows)}
        for row in range(first.rows.stop, len(self.matrix.cells)):
            if row < bands[-1].rows.stop or not (labels := self._labels(row)):
                continue
            if self._heads_block(row, labels, corners):
                bands.append(self._band(row, labels, top=bands[-1].rows.stop))
        return bands

    def _heads_block(self, row: int, labels: dict[int, Cell], corners: set[str]) -> bool:
        """Among the lines, a row needs more to be a header: sums may run 1, 2, 3, and somebody may be called Sun."""
        first_day = min(labels)
        is_alike = self._corner(row, first_day) in corners
        if not _is_clear(labels):
            return is_alike and self._is_run(row, labels) and (len(labels) > 1 or self._is_titled(row, first_day))
        written = sum(map(bool, self.matrix.folded[row][first_day:]))
        is_of_days = len(labels) > 1 and 2 * len(labels) > written
        return (is_alike or is_of_days) and not all(map(self.subjects.is_known, labels.values()))

    @property
    def _has_header_first(self) -> bool:
        return self.matrix.page.has_header_first and not self.matrix.is_turned

    def _labels(self, row: int) -> dict[int, Cell]:
        """The cells of a row that name days. A row that is about somebody known has none, whatever its codes."""
        labels: dict[int, Cell] = {}
        ranges: dict[int, Cell] = {}
        texts = self.matrix.folded[row]
        for column, cell in enumerate(self.matrix.cells[row]):
            if not texts[column] or self.matrix.continues(row, column):
                continue
            if with_part := _WITH_PART.fullmatch(texts[column][:60]):
                cell = with_part[1] if day_label(with_part[1]) or weekdays(with_part[1]) else cell
            if column and day_label(cell):
                labels[column] = cell
            elif column and self.subjects.takes_ranges and isinstance(cell, str) and weekdays(cell.lower().strip()):
                ranges[column] = cell
            elif not (labels or ranges) and self.subjects.is_known(cell) and not self._is_day_title(row, column):
                return {}
        if ranges and _fill_a_week(ranges, labels):
            return dict(sorted((labels | ranges).items()))
        return labels

    def _is_day_title(self, row: int, column: int) -> bool:
        """A shift type may be called "Day" too. The word heads the days if they follow, or if it stands first."""
        if self.matrix.folded[row][column] not in _DAY_TITLES:
            return False
        following = (day_label(cell) for cell in self.matrix.cells[row][column + 1 : column + 2])
        return row == 0 or any(label and label.is_clear for label in following)

    def _is_titled(self, row: int, first_day: int) -> bool:
        titles = _DAY_TITLES if self.matrix.is_turned else self.subjects.titles
        return any(text in titles for text in self.matrix.folded[row][:first_day])

    def _is_line(self, row: int, first_day: int) -> bool:
        return row < len(self.matrix.cells) and any(map(self.subjects.is_known, self.matrix.cells[row][:first_day]))

    def _corner(self, row: int, first_day: int) -> str:
        """What stands before the days, but for titles that change from week to week."""
        return " ".join(text for text in self.matrix.folded[row][:first_day] if text and not names_period(text))

    def _is_run(self, row: int, labels: dict[int, Cell]) -> bool:
        """Whether letters or numbers follow each other as days do."""
        for order in ORDERS:
            read = [label for cell in labels.values() if (label := day_label(cell, order))]
            numbers = [label.number for label in read if label.number is not None]
            if len(read) < len(labels):
                continue
            if not numbers:
                letters = "".join(INITIALS[label.weekdays[0]] for label in read)
                return any(letters in week * len(letters) * 2 for week in (INITIALS, INITIALS[:5]))
            if self._parts(row + 1, min(labels)):
                numbers = [number for k, number in enumerate(numbers) if numbers[k - 1 : k] != [number]]
            if all(0 < b - a < LONGEST_STEP or 0 < b + 31 - a < LONGEST_STEP for a, b in pairwise(numbers)):
                return True
        return False

    def _band(self, row: int, labels: dict[int, Cell], top: int) -> Band:
        """With the rows beside it that name the same days in another way, and the one that names each day's parts."""
        rows = {row: labels}
        for step in -1, 1:
            other = row + step
            if top <= other < len(self.matrix.cells) and not self._has_header_first:
                beside = self._labels(other)
                if _name_the_same_days(labels, beside) and self._may_join(other, beside, row):
                    rows[other] = beside
        by_column: dict[int, list[tuple[int, Cell]]] = {}
        for own_row, own in sorted(rows.items()):
            for column, cell in own.items():
                by_column.setdefault(column, []).append((own_row, cell))
        first_day = min(by_column)
        past = max(rows) + 1
        parts = self._parts(past, first_day)
        if parts or self._has_only_titles(past, first_day):
            past += 1
        for column in by_column:
            if with_part := _WITH_PART.fullmatch(self.matrix.folded[by_column[column][0][0]][column][:60]):
                parts[column] = PARTS[with_part[2]]
        span = range(min(rows), past)
        is_titled = any(self._is_titled(own_row, first_day) for own_row in span)
        return Band(span, dict(sorted(by_column.items())), parts, is_titled, any(map(_is_clear, rows.values())))

    def _may_join(self, row: int, labels: dict[int, Cell], header: int) -> bool:
        """Numbers or letters beside a header may be the first line of data, which has a name of its own."""
        first_day = min(labels)
        is_unnamed = self._corner(row, first_day) in {"", self._corner(header, first_day), *_DAY_TITLES}
        return _is_clear(labels) or ((is_unnamed or self._is_titled(row, first_day)) and self._is_run(row, labels))

    def _parts(self, row: int, first_day: int) -> dict[int, str | None]:
        """Of a row such as "Start, End, Hours, Start, End, Hours"; nothing for any other."""
        if row >= len(self.matrix.cells) or self._is_line(row, first_day):
            return {}
        texts = enumerate(self.matrix.folded[row])
        parts = {column: PARTS.get(text) for column, text in texts if text and column >= first_day}
        return parts if {START, END} <= {*parts.values()} or {VALUE, HOURS} <= {*parts.values()} else {}

    def _has_only_titles(self, row: int, first_day: int) -> bool:
        """Whether the row says "Name" under the days, and nothing of them."""
        if row >= len(self.matrix.cells):
            return False
        return self._is_titled(row, first_day) and not self.matrix.folded[row][first_day]


def _is_clear(labels: dict[int, Cell]) -> bool:
    read = [day_label(cell) or DayLabel() for cell in labels.values()]
    return 2 * sum(label.is_clear for label in read) > len(read)


def _fill_a_week(ranges: dict[int, Cell], labels: dict[int, Cell]) -> bool:
    """Whether headers such as "weekend" stand for days that no other column has. If not, they head totals."""
    read = [day_label(cell) or DayLabel() for cell in labels.values()]
    if any(label.number is not None for label in read):
        return False
    named = {day for label in read for day in label.weekdays}
    return named.isdisjoint(day for cell in ranges.values() for day in weekdays(cell.lower().strip()))


def _name_the_same_days(labels: dict[int, Cell], others: dict[int, Cell]) -> bool:
    """Whether one row has the weekdays of the other's numbers or dates, or is merged with it."""
    shared = labels.keys() & others.keys()
    if 2 * len(shared) <= max(len(labels), len(others)):
        return False
    if all(labels[column] == others[column] for column in shared):
        return True
    column = min(shared)
    own, other = (day_label(cells[column]) or DayLabel() for cells in (labels, others))
    return (own.number is None) != (other.number is None)
