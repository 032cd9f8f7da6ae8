"""A grid of people or shifts by days, as lines with a cell for each day, whichever way it is laid out.

The days may run across the top or down the side, in one block or in several, and each may have several columns.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

from cpshift.errors import InputError
from cpshift.io.tables.cells import Cell, fold
from cpshift.io.tables.day_bands import VALUE, Band, Bands, Subjects
from cpshift.io.tables.layouts import Layout
from cpshift.io.tables.matrix import Matrix, Spot
from cpshift.io.tables.page import Page
from cpshift.io.tables.table import passing


@dataclass
class DayHead:
    """The header of one day's columns."""

    spot: Spot
    labels: list[Cell]  # a weekday and a number may stand in two rows
    is_used: bool = False  # whether anything is written under it


class GridCell(NamedTuple):
    """What a line has for one day."""

    head: int  # the place of its day among the grid's heads
    parts: dict[str, Spot]  # the value; or the start, the end and the hours

    @property
    def spot(self) -> Spot:
        """The first that holds anything."""
        spots = list(self.parts.values())
        return next((spot for spot in spots if fold(spot.cell)), spots[0])


class Aside(NamedTuple):
    """A line's cell that is under no day."""

    title: str
    spot: Spot
    column: int
    head: int | None  # if it has no title and follows a day, as more names for that day do


@dataclass(eq=False)
class GridLine:
    name: Spot
    cells: list[GridCell] = field(default_factory=list)
    asides: list[Aside] = field(default_factory=list)

    def aside(self, *titles: str) -> Spot | None:
        """Its cell in the column with the first of these titles."""
        return next((aside.spot for title in titles for aside in self.asides if aside.title == fold(title)), None)


class _Frame(NamedTuple):
    """Where a page has its first days, and its names."""

    matrix: Matrix
    band: Band
    known: int  # how many of its lines are about somebody known

    @property
    def merit(self) -> tuple[bool, bool, int]:
        """Some cells of a grid may look like days, as "9-12" and "M" do, but seldom a whole row of them."""
        written = sum(map(bool, self.matrix.folded[self.band.rows.start][1:]))
        return self.band.is_sure, 2 * len(self.band.labels) > written, self.known


def grid_layout(subjects: Subjects, needs: str) -> Layout:
    def find(page: Page) -> int | None:
        if (frame := _frame(page, subjects)) is None:
            return None
        number = frame.matrix.row_number(frame.band.rows.start, min(frame.band.labels) - 1)
        return next(k for k, row in enumerate(page.grid) if row.number == number)

    return Layout(needs, find)


def _frame(page: Page, subjects: Subjects) -> _Frame | None:
    """Some line must have a known name; but where the days run across, a usual header for the names will do."""
    frames = []
    for is_turned in False, True:
        matrix = Matrix(page, is_turned)
        if (band := Bands(matrix, subjects).first()) is None:
            continue
        before_days = range(min(band.labels))
        below = range(band.rows.stop, len(matrix.cells))
        known = max(_known_in(matrix, subjects, below, column) for column in before_days)
        is_titled = any(matrix.folded[row][column] in subjects.titles for row in band.rows for column in before_days)
        if known or (is_titled and not is_turned):
            frames.append(_Frame(matrix, band, known))
    return max(frames, key=lambda frame: frame.merit, default=None)


def _known_in(matrix: Matrix, subjects: Subjects, rows: range, column: int) -> int:
    return sum(subjects.is_known(matrix.cells[row][column]) for row in rows if matrix.folded[row][column])


class DayGrid:
    """Of a page that has the `grid_layout`. Columns and lines with a title in `ignore` are left unread."""

    def __init__(self, page: Page, subjects: Subjects, ignore: Collection[str] = ()) -> None:
        frame = _frame(page, subjects)
        assert frame is not None
        self.place = page.place
        self.is_turned = frame.matrix.is_turned
        self.heads: list[DayHead] = []
        self.lines: list[GridLine] = []
        self.captions: list[Spot] = []  # titles, which may name the month or the week
        self.strays: list[Spot] = []  # the names of lines that stand above the first days
        self.name_title = ""
        self._matrix = frame.matrix
        self._subjects = subjects
        self._ignored = set(map(fold, ignore))
        self._read(Bands(frame.matrix, subjects).following(frame.band))

    def keep(self, wanted: Mapping[str, Any]) -> None:
        """Only the lines that have, in each of these columns, the value or one of the values."""
        for title, values in wanted.items():
            spots = [line.name if fold(title) == self.name_title else line.aside(title) for line in self.lines]
            if not any(spots):
                raise InputError(f"{self.place}: no column {title!r}")
            kept = passing(self.place, title, values, [spot and spot.cell for spot in spots])
            self.lines = [line for line, is_kept in zip(self.lines, kept) if is_kept]

    def _read(self, bands: list[Band]) -> None:
        self._note_captions(range(bands[0].rows.start))
        ends = [band.rows.start for band in bands[1:]] + [len(self._matrix.cells)]
        under_last_heads: set[tuple[str, ...]] = set()
        last: tuple[Band, dict[int, int]] | None = None
        for band, end in zip(bands, ends):
            rows = range(band.rows.stop, end)
            if end < len(self._matrix.cells):
                rows = self._without_captions(rows, band)
            if not rows and last:
                continue  # the header again, at the foot
            self._refuse_overflow(band, rows)
            subjects = self._subjects_in(band, rows)
            # The same header over other people is a new page or team. Over the same people it is the next week.
            if last and _texts(last[0]) == _texts(band) and under_last_heads.isdisjoint(subjects):
                heads = last[1]
            else:
                heads = self._add_heads(band)
                under_last_heads.clear()
            under_last_heads |= subjects
            last = band, heads
            self._add_lines(band, rows, heads)

    def _note_captions(self, rows: range) -> None:
        matrix = self._matrix
        for row in rows:
            spots = [matrix.spot(row, column, "", "") for column, text in enumerate(matrix.folded[row]) if text]
            self.captions += spots
            if len({fold(spot.cell) for spot in spots}) > 1 and self._subjects.is_known(spots[0].cell):
                self.strays.append(spots[0])

    def _without_captions(self, rows: range, band: Band) -> range:
        """A title such as "Week 2" before the next days is no line."""
        if not rows:
            return rows
        texts = set(filter(None, self._matrix.folded[rows[-1]]))
        if len(texts) > 1 or any(map(self._subjects.is_known, texts)):
            return rows
        if not any(self._matrix.folded[rows[-1]][: min(band.labels)]) and texts:
            return rows
        self._note_captions(range(rows[-1], rows.stop))
        return rows[:-1]

    def _refuse_overflow(self, band: Band, rows: range) -> None:
        """In a CSV file, a comma without quotes moves the rest of its row to other days."""
        matrix = self._matrix
        if not matrix.page.delimiter:
            return
        if matrix.is_turned:
            width = max(matrix.written_width(0, column) for column in range(min(band.labels)))
            beyond = ((row, column) for row in rows if row >= width for column in band.labels)
        else:
            width = max(matrix.written_width(row, 0) for row in band.rows)
            beyond = ((row, column) for row in rows for column in range(width, matrix.written_width(row, 0)))
        for row, column in beyond:
            if matrix.folded[row][column]:
                hint = "; a value with a comma needs quotes" * (matrix.page.delimiter == ",")
                cause = f"{matrix.written_width(row, column)} cells, under a header of {width}{hint}"
                raise InputError(f"{self.place}, row {matrix.row_number(row, column)}: {cause}")

    def _subjects_in(self, band: Band, rows: range) -> set[tuple[str, ...]]:
        openings = (tuple(self._matrix.folded[row][: min(band.labels)]) for row in rows)
        return {opening for opening in openings if any(map(self._subjects.is_known, opening))}

    def _title(self, band: Band, column: int) -> str:
        texts = (self._matrix.folded[row][column] for row in band.rows)
        written = list(dict.fromkeys(filter(None, texts)))
        return " ".join(written[-1:] if column < min(band.labels) else written)  # above "Name" stands a caption

    def _add_heads(self, band: Band) -> dict[int, int]:
        """The head of each column that names a day. A day may be named over each of its columns."""
        heads: dict[int, int] = {}
        for column, labels in band.labels.items():
            if self._title(band, column) in self._ignored:
                continue
            cells = [cell for _, cell in labels]
            is_repeat = column - 1 in heads and self.heads[-1].labels == cells
            if not is_repeat or (len(fold(cells[0])) == 1 and len(cells) == 1 and not band.parts):  # as in "S, S"
                row = labels[0][0]
                spot = self._matrix.spot(
                    row, column, self._matrix.folded[row][min(band.labels) - 1], self._title(band, column)
                )
                self.heads.append(DayHead(spot, cells))
            heads[column] = len(self.heads) - 1
        corner = ((row, column) for row in band.rows for column in range(min(band.labels)))
        self.captions += [self._matrix.spot(row, column, "", "") for row, column in corner]
        return heads

    def _add_lines(self, band: Band, rows: range, heads: dict[int, int]) -> None:
        titles = [self._title(band, column) for column in range(len(self._matrix.cells[0]))]
        for name_column, columns in self._panels(band, rows, titles):
            self.name_title = self.name_title or titles[name_column]
            roles = dict(self._roles(band, heads, columns, titles))
            roles.pop(name_column, None)
            for row in rows:
                if self._matrix.folded[row][name_column] not in self._ignored:
                    self._add_line(row, name_column, roles, titles)

    def _panels(self, band: Band, rows: range, titles: list[str]) -> list[tuple[int, range]]:
        """Each column of names, and the columns that go with it. Weeks side by side may list the names anew."""
        matrix = self._matrix

        def merit(column: int) -> tuple[int, bool, bool]:
            is_titled = any(matrix.folded[row][column] in self._subjects.titles for row in band.rows)
            return (
                _known_in(matrix, self._subjects, rows, column),
                is_titled,
                any(matrix.folded[row][column] for row in rows),
            )

        first = max(range(min(band.labels)), key=merit)
        names = {matrix.folded[row][first] for row in rows} - {""}
        starts = [first]
        for column in range(min(band.labels), max(band.labels)):
            if column not in band.labels and 2 * len(names & {matrix.folded[row][column] for row in rows}) > len(names):
                starts.append(column)
        edges = [0, *starts[1:], len(titles)]
        return [(start, range(*edge)) for start, edge in zip(starts, pairwise(edges))]

    def _roles(
        self, band: Band, heads: dict[int, int], columns: range, titles: list[str]
    ) -> Iterator[tuple[int, tuple[int | None, str | None]]]:
        """Each column's day and the part that it holds. A column aside has no part."""
        head = None
        taken: set[tuple[int | None, str | None]] = set()
        for column in columns:
            if titles[column] in self._ignored:
                continue
            is_merged = column > 0 and self._matrix.continues(band.rows.start, column)
            if column in heads:
                head = heads[column]
            elif self._matrix.folded[band.rows.start][column] and not is_merged:
                head = None
            if band.parts:
                role = head, band.parts.get(column)
                yield column, (None, None) if head is None or role[1] is None or role in taken else role
                taken.add(role)
            elif column in heads or (is_merged and head is not None):
                yield column, (head, VALUE)
            else:
                yield column, (None if titles[column] else head, None)

    def _add_line(
        self, row: int, name_column: int, roles: dict[int, tuple[int | None, str | None]], titles: list[str]
    ) -> None:
        matrix = self._matrix
        name = matrix.folded[row][name_column]
        line = GridLine(matrix.spot(row, name_column, name, titles[name_column]))
        is_subject = not name or self._subjects.is_known(line.name.cell)  # a sum has a 0 under an unused day
        for column, (head, part) in roles.items():
            spot = matrix.spot(row, column, name, titles[column])
            is_merged = matrix.continues(row, column)
            if is_merged and matrix.folded[row][column] == name:  # a heading across the whole grid
                spot = spot._replace(cell=None)
            if head is None or part is None:
                line.asides.append(Aside(titles[column], spot, column, head))
                continue
            is_same_day = bool(line.cells) and line.cells[-1].head == head
            if is_same_day and part not in line.cells[-1].parts:
                line.cells[-1].parts[part] = spot
            elif not (is_same_day and (is_merged or not fold(spot.cell))):
                line.cells.append(GridCell(head, {part: spot}))
            if fold(spot.cell) and is_subject:
                self.heads[head].is_used = True
        if name or any(matrix.folded[row][column] for column in roles):
            self.lines.append(line)


def _texts(band: Band) -> dict[int, list[str]]:
    return {column: [fold(cell) for _, cell in labels] for column, labels in band.labels.items()}
