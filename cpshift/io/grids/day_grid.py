"""A grid of people or shifts by days, as lines with a cell for each day.

The days may run across the top or down the side, in one block or in several, and each may have several columns.
"""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from cpshift.errors import InputError
from cpshift.io.grids.bands import Band, Bands, Subjects
from cpshift.io.grids.block import GridBlock
from cpshift.io.grids.captions import names_period
from cpshift.io.grids.lines import DayHead, GridLine
from cpshift.io.grids.matrix import Matrix, Spot
from cpshift.io.tables.cells import fold
from cpshift.io.tables.layouts import Layout
from cpshift.io.tables.page import Page
from cpshift.io.tables.table import passing


class _Frame(NamedTuple):
    """Where a page has its first days."""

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
        number = frame.matrix.page_row(frame.band.rows.start, min(frame.band.labels) - 1).number
        return next(k for k, row in enumerate(page.grid) if row.number == number)

    return Layout(needs, find)


def _frame(page: Page, subjects: Subjects) -> _Frame | None:
    """The names or the dates may stand on the right too, if they have a usual title there and none on the left."""
    frames = _frames(page, subjects, is_mirrored=False)
    if not any(frame.band.is_titled for frame in frames):
        frames = [frame for frame in _frames(page, subjects, is_mirrored=True) if frame.band.is_titled] or frames
    return max(frames, key=lambda frame: frame.merit, default=None)


def _frames(page: Page, subjects: Subjects, is_mirrored: bool) -> list[_Frame]:
    """Some line must be about somebody known; but where the days run across, a usual title for the names will do."""
    frames = []
    for is_turned in False, True:
        matrix = Matrix(page, is_turned, is_mirrored)
        if (band := Bands(matrix, subjects).first()) is None:
            continue
        lines = matrix.folded[band.rows.stop :]
        columns = ([line[column] for line in lines if line[column]] for column in range(min(band.labels)))
        known = max(sum(map(subjects.is_known, column)) for column in columns)
        if known or (band.is_titled and not is_turned) or _has_names_in_cells(lines, band, subjects):
            frames.append(_Frame(matrix, band, known))
    return frames


def _has_names_in_cells(lines: list[list[str]], band: Band, subjects: Subjects) -> bool:
    """Even if the lines have titles that are not known. But a line called "Name" is the column of a list."""
    if subjects.is_in_cell is None or not band.is_sure:
        return False
    untitled = (line for line in lines if not any(text in subjects.titles for text in line[: min(band.labels)]))
    return any(subjects.is_in_cell(line[column]) for line in untitled for column in band.labels)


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
        self._matrix = frame.matrix
        self._subjects = subjects
        self._note_captions(range(frame.band.rows.start))
        blocks = self._blocks(Bands(frame.matrix, subjects).following(frame.band), set(map(fold, ignore)))
        self.name_title = blocks[0].titles[blocks[0].name_column]
        self._read(blocks)

    @property
    def header_place(self) -> str:
        return f"{self.place}, row {self.heads[0].spot.row}"

    def keep(self, wanted: Mapping[str, Any]) -> None:
        """Only the lines that have, in each of these columns, the value or one of the values."""
        for title, values in wanted.items():
            spots = [line.name if fold(title) == self.name_title else line.aside(title) for line in self.lines]
            if not any(spots):
                raise InputError(f"{self.header_place}: no column {title!r}")
            kept = passing(self.place, title, values, [spot and spot.cell for spot in spots])
            self.lines = [line for line, is_kept in zip(self.lines, kept) if is_kept]

    def _blocks(self, bands: list[Band], ignored: set[str]) -> list[GridBlock]:
        blocks: list[GridBlock] = []
        for band, following in zip(bands, [*bands[1:], None]):
            end = following.rows.start if following else len(self._matrix.cells)
            while following and end > band.rows.stop and self._is_caption(end - 1):
                end -= 1
                self._note_captions(range(end, end + 1))
            if end > band.rows.stop or not blocks:  # or else it is the header again, at the foot
                blocks.append(GridBlock(self._matrix, self._subjects, band, range(band.rows.stop, end), ignored))
        return blocks

    def _is_caption(self, row: int) -> bool:
        """Whether a row before the next days is their title, such as "Week 2" or "July", and no line."""
        texts = set(filter(None, self._matrix.folded[row]))
        return all(map(names_period, texts)) and not any(map(self._subjects.is_known, texts))

    def _note_captions(self, rows: range) -> None:
        matrix = self._matrix
        for row in rows:
            spots = [matrix.spot(row, column, "", "") for column, text in enumerate(matrix.folded[row]) if text]
            self.captions += spots
            if len({fold(spot.cell) for spot in spots}) > 1 and self._subjects.is_known(spots[0].cell):
                self.strays.append(spots[0])

    def _read(self, blocks: list[GridBlock]) -> None:
        """The same header over other people is a new page or team. Over the same people, it is the next week."""
        heads: dict[int, int] = {}
        under_heads: set[tuple[str, ...]] = set()
        for block, before in zip(blocks, [None, *blocks]):
            block.refuse_overflow()
            if before is None or _labels(before.band) != _labels(block.band) or under_heads & block.openings:
                heads = self._add_heads(block)
                under_heads = set()
            under_heads |= block.openings
            self.lines += block.lines(heads)
        if not self.heads:
            raise InputError(f"{self.place}: every day is under `ignore`")
        for line in self.lines:
            if not fold(line.name.cell) or self._subjects.is_known(line.name.cell):  # a sum has 0 on an unused day
                for cell in line.cells:
                    self.heads[cell.head].is_used |= bool(fold(cell.spot.cell))

    def _add_heads(self, block: GridBlock) -> dict[int, int]:
        """The head of each column that names a day. A day may be named again over each of its columns."""
        heads: dict[int, int] = {}
        matrix = self._matrix
        for column, labels in block.band.labels.items():
            if block.titles[column] in block.ignored:
                continue
            cells = [cell for _, cell in labels]
            is_repeat = column - 1 in heads and self.heads[-1].labels == cells
            is_initial = len(cells) == 1 and fold(cells[0]) == "s"  # Saturday's, and then Sunday's
            if not is_repeat or (is_initial and block.band.parts.get(column) == block.band.parts.get(min(heads))):
                row = labels[0][0]
                spot = matrix.spot(row, column, matrix.folded[row][block.before_days[-1]], block.titles[column])
                self.heads.append(DayHead(spot, cells))
            heads[column] = len(self.heads) - 1
        self.captions += [matrix.spot(row, column, "", "") for row in block.band.rows for column in block.before_days]
        return heads


def _labels(band: Band) -> dict[int, list[str]]:
    return {column: [fold(cell) for _, cell in labels] for column, labels in band.labels.items()}
