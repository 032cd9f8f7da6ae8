"""The tables that a problem file points at, and the columns of them that nothing reads."""

import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path

from cpshift.errors import InputError
from cpshift.io.grids.bands import Subjects
from cpshift.io.grids.day_grid import DayGrid
from cpshift.io.grids.leftovers import unread_asides
from cpshift.io.grids.lines import GridLine
from cpshift.io.tables.cells import fold, shown
from cpshift.io.tables.files import read_pages
from cpshift.io.tables.header import Fits
from cpshift.io.tables.layouts import Found, Layout, detect, named_columns
from cpshift.io.tables.memory import Frame
from cpshift.io.tables.page import Page, listed
from cpshift.io.tables.table import Table, table_of
from cpshift.io.toml.schema_sheets import Sheet

_LISTED = 20


def locate(source: Sheet, folder: Path) -> Path:
    return folder / str(source.file).replace("\\", "/")


def source_line(key: str, source: Sheet, **more: object) -> str:
    """For a message: the line of a problem that names the same file under this key, with more keys."""
    keys = source.model_dump(include={"file", "sheet"}, exclude_none=True) | more
    written = ", ".join(f"{name} = {json.dumps(value, ensure_ascii=False)}" for name, value in keys.items())
    return f"{key} = {{ {written} }}"


class Sheets:
    """Without a `folder`, no file is read. `tables` stand in for the files of their names."""

    def __init__(self, folder: Path | None, tables: Mapping[str, Frame]) -> None:
        self.folder, self.tables = folder, tables
        self._read: dict[tuple[object, ...], Table] = {}
        self._ignored: dict[tuple[str, int], dict[int, str]] = {}  # by table and column: how the warning names it

    def find(self, source: Sheet, layouts: Sequence[Layout], words: Iterable[str], usual: str = "") -> Found:
        """The page that has one of the layouts. `words` may occur in it, and `usual` is its likely name."""
        if source.file and source.file in self.tables:
            return detect(source.file, [self.tables[source.file].page(source.file)], layouts)
        if self.folder is None:
            raise InputError(f"{source.file!r:.80} is a file, and none may be read here; give the table itself")
        path = locate(source, self.folder)
        pages = read_pages(path, layouts, source.sheet, source.encoding, _expected(source, words))
        return detect(str(path), pages, layouts, usual, fix="choose one with `sheet`")

    def open(self, source: Sheet, fits: Fits, needs: str, words: Collection[str]) -> Table:
        """Of a list that must have rows, those that pass the filter."""
        telling = (word for word in _expected(source, words) if not word.isascii())
        key = source.file, source.sheet, source.encoding, needs, *telling
        if not ((table := self._read.get(key)) and fits(table.names)):  # each activity may filter the same long file
            table = self._read[key] = table_of(self.find(source, [named_columns(fits, needs)], words))
        if not table.rows:
            raise InputError(f"{table.place}: no rows under the header in row {table.header.number}")
        return table.where(source.where).without(source.ignore)

    def table(self, source: Sheet, found: Found) -> Table:
        """The rows that pass the filter."""
        return table_of(found).where(source.where).without(source.ignore)

    def grid(self, source: Sheet, page: Page, subjects: Subjects) -> DayGrid:
        """The lines that pass the filter."""
        grid = DayGrid(page, subjects, source.ignore)
        grid.keep(source.where)
        return grid

    def note_grid(self, source: Sheet, grid: DayGrid, lines: Iterable[GridLine], used: Collection[str] = ()) -> None:
        """Record which columns of a grid were not read in these lines. `used` are the titles of the others."""
        read = {*used, *map(fold, source.where)}
        ignored = unread_asides(grid, (aside for line in lines for aside in line.asides if aside.title not in read))
        self._note(grid.place, grid.heads[0].spot.row, ignored)

    def note(self, source: Sheet, table: Table, used: Collection[int], known: Collection[str]) -> None:
        """Record which columns were read. `known` are the headers that would have been."""
        names, filters = table.names, set(map(fold, source.where))
        lacking = [name for name in map(fold, known) if name not in names]
        unused = (k for k, name in enumerate(names) if k not in used and name not in filters)
        written = (k for k in unused if any(map(fold, table.rows.column(k))))
        filled = (k for k in written if any(k not in row.with_left and fold(row.cells[k]) for row in table.rows))
        self._note(table.place, table.header.number, {k: _label(table, k, lacking) for k in filled})

    def _note(self, place: str, header: int, ignored: dict[int, str]) -> None:
        before = self._ignored.get((place, header), ignored)
        self._ignored[place, header] = {k: label for k, label in before.items() if k in ignored}

    @property
    def warning(self) -> str | None:
        """About the columns that hold something, and that none of a table's readers took."""
        lists = [
            f"in {place}: {listed(list(own.values()), _LISTED)}" for (place, _), own in self._ignored.items() if own
        ]
        return f"columns are ignored {'; '.join(lists)}; name them under `columns` or `ignore`" if lists else None


def _label(table: Table, column: int, known: list[str]) -> str:
    if not (name := shown(table.header.cells[column])[:40]):
        return f"column {column + 1}, which has no header"
    near = get_close_matches(fold(name), known, n=1, cutoff=0.7)
    return f"{name!r} (did you mean {near[0]!r}?)" if near else repr(name)


def _expected(source: Sheet, words: Iterable[str]) -> list[str]:
    return [*words, *source.where, *map(str, source.where.values())]
