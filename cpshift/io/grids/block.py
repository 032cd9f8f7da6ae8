"""The lines under one band of days."""

from collections.abc import Collection, Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from cpshift.io.grids.bands import END, PARTS, START, VALUE, Band, Subjects
from cpshift.io.grids.lines import Aside, GridCell, GridLine
from cpshift.io.grids.matrix import Matrix
from cpshift.io.tables.cells import fold
from cpshift.io.tables.table import refuse_overflow


class _Role(NamedTuple):
    """A column's day, and the part of it that the column holds. A column aside has no part."""

    head: int | None = None
    part: str | None = None


class GridBlock:
    """Columns and lines with a title that is `ignored` are left unread."""

    def __init__(self, matrix: Matrix, subjects: Subjects, band: Band, rows: range, ignored: Collection[str]) -> None:
        self.matrix = matrix
        self.subjects = subjects
        self.band = band
        self.rows = rows
        self.ignored = ignored
        self.before_days = range(min(band.labels))
        self.titles = [self._title(column) for column in range(len(matrix.cells[0]))]
        self.name_column = max(self.before_days, key=self._merit_for_names)

    def _title(self, column: int) -> str:
        texts = (self.matrix.folded[row][column] for row in self.band.rows)
        written = list(dict.fromkeys(filter(None, texts)))
        return " ".join(written[-1:] if column in self.before_days else written)  # above "Name" stands a caption

    def _texts(self, column: int) -> list[str]:
        return [text for row in self.rows if (text := self.matrix.folded[row][column])]

    def _merit_for_names(self, column: int) -> tuple[int, bool, bool]:
        known = sum(map(self.subjects.is_known, self._texts(column)))
        return known, self.titles[column] in self.subjects.titles, bool(self._texts(column))

    @property
    def openings(self) -> set[tuple[str, ...]]:
        """What stands before the days, in each line that is about somebody known."""
        found = (tuple(self.matrix.folded[row][: self.before_days.stop]) for row in self.rows)
        return {opening for opening in found if any(map(self.subjects.is_known, opening))}

    def refuse_overflow(self) -> None:
        """In a CSV file, a comma without quotes moves the rest of its row to other days."""
        matrix = self.matrix
        if not matrix.page.delimiter:
            return
        if matrix.is_turned:
            header = [matrix.page_row(0, column) for column in self.before_days]
            below = [matrix.page_row(0, column) for column in self.band.labels]
        else:
            header = [matrix.page_row(row, 0) for row in self.band.rows]
            below = [matrix.page_row(row, 0) for row in self.rows]
        width = max(len(row.cells) for row in header)
        for row in below:
            refuse_overflow(matrix.page, row, width)

    def lines(self, heads: Mapping[int, int]) -> list[GridLine]:
        """`heads` has the head of each column that names a day."""
        found: list[GridLine] = []
        for name_column, columns in self._panels():
            roles = dict(self._roles(heads, columns))
            roles.pop(name_column, None)
            for row in self.rows:
                texts = self.matrix.folded[row]
                if texts[name_column] not in self.ignored and any(texts[k] for k in (name_column, *roles)):
                    found.append(self._line(row, name_column, roles))
        for column in self.before_days:
            if column != self.name_column and {START, END} <= {PARTS.get(text) for text in self._texts(column)}:
                return _joined(found, column)
        return found

    def _panels(self) -> list[tuple[int, range]]:
        """Each column of names, and the columns that go with it. Weeks side by side may list the names anew."""
        names = set(self._texts(self.name_column))
        between_days = (k for k in range(self.before_days.stop, max(self.band.labels)) if k not in self.band.labels)
        later = [column for column in between_days if 2 * len(names.intersection(self._texts(column))) > len(names)]
        edges = pairwise([0, *later, len(self.titles)])
        return [(column, range(*edge)) for column, edge in zip([self.name_column, *later], edges)]

    def _roles(self, heads: Mapping[int, int], columns: range) -> Iterator[tuple[int, _Role]]:
        """A day's name may stand over just the first of its columns."""
        head = None
        taken: set[_Role] = set()
        top = self.band.rows.start
        for column in (column for column in columns if self.titles[column] not in self.ignored):
            is_merged = self.matrix.continues(top, column)
            if column in heads:
                head = heads[column]
            elif self.matrix.folded[top][column] and not is_merged:
                head = None
            if self.band.parts:
                role = _Role(head, self.band.parts.get(column))
                yield column, _Role() if None in role or role in taken else role
                taken.add(role)
            elif head is not None and (column in heads or is_merged):
                yield column, _Role(head, VALUE)
            else:
                yield column, _Role(None if self.titles[column] else head)

    def _line(self, row: int, name_column: int, roles: Mapping[int, _Role]) -> GridLine:
        matrix = self.matrix
        name = matrix.folded[row][name_column]
        line = GridLine(matrix.spot(row, name_column, name, self.titles[name_column]))
        for column, (head, part) in roles.items():
            spot = matrix.spot(row, column, name, self.titles[column])
            is_merged = matrix.continues(row, column)
            if is_merged and matrix.folded[row][column] == name:  # a heading across the whole grid
                spot = spot._replace(cell=None)
            is_same_day = bool(line.cells) and line.cells[-1].head == head
            if head is None or part is None:
                line.asides.append(Aside(self.titles[column], spot, column, head))
            elif is_same_day and part not in line.cells[-1].parts:
                line.cells[-1].parts[part] = spot
            elif not is_same_day or (fold(spot.cell) and not is_merged):
                line.cells.append(GridCell(head, {part: spot}))
        return line


def _joined(lines: list[GridLine], column: int) -> list[GridLine]:
    """One line for each person who has a line each for Start, End and Hours, as this column calls them."""
    joined: list[GridLine] = []
    taken: set[str] = set()
    for line in lines:
        title = next((fold(aside.spot.cell) for aside in line.asides if aside.column == column), "")
        part = PARTS.get(title)
        goes_on = bool(taken and title) and fold(line.name.cell) in ("", fold(joined[-1].name.cell))
        if not goes_on or part in taken:
            taken = set()
            if part is None:
                joined.append(line)
                continue
            joined.append(GridLine(line.name, [GridCell(cell.head, {}) for cell in line.cells]))
        whole = joined[-1]
        whole.asides += [aside for aside in line.asides if aside.column != column]
        if part is None:
            whole.asides += [Aside(title, cell.spot, column, None) for cell in line.cells]
            continue
        taken.add(part)
        spots = {cell.head: cell.spot for cell in line.cells}
        for cell in whole.cells:
            cell.parts[part] = spots.get(cell.head, cell.spot if cell.parts else line.name._replace(cell=None))
    return joined
