"""The tables that a problem file points at, and the columns of them that nothing reads."""

from collections.abc import Collection, Iterable, Mapping
from difflib import get_close_matches
from pathlib import Path

from cpshift.errors import InputError
from cpshift.io.tables.cells import fold, shown
from cpshift.io.tables.header import Fits
from cpshift.io.tables.memory import Frame
from cpshift.io.tables.table import Table, read_table
from cpshift.io.toml.schema_sheets import Sheet

_LISTED = 20


def locate(source: Sheet, folder: Path) -> Path:
    return folder / str(source.file).replace("\\", "/")


class Sheets:
    """Without a `folder`, no file is read. `tables` stand in for the files of their names."""

    def __init__(self, folder: Path | None, tables: Mapping[str, Frame]) -> None:
        self.folder, self.tables = folder, tables
        self._read: dict[tuple[object, ...], Table] = {}
        self._ignored: dict[tuple[str, int], dict[int, str]] = {}  # by table and column: how the warning names it

    def open(self, source: Sheet, fits: Fits, needs: str, words: Iterable[str], may_be_empty: bool = False) -> Table:
        """The rows that pass the filter."""
        expected = [*words, *source.where, *map(str, source.where.values())]
        key = source.file, source.sheet, source.encoding, needs, *(word for word in expected if not word.isascii())
        if not ((table := self._read.get(key)) and fits(table.names)):  # each activity may filter the same long file
            table = self._read[key] = self._table(source, fits, needs, expected)
        if not table.rows and not may_be_empty:
            raise InputError(f"{table.place}: no rows under the header in row {table.header.number}")
        return table.where(source.where).without(source.ignore)

    def _table(self, source: Sheet, fits: Fits, needs: str, words: list[str]) -> Table:
        if source.file and source.file in self.tables:
            return self.tables[source.file].table(source.file, fits, needs)
        if self.folder is None:
            raise InputError(f"{source.file!r:.80} is a file, and none may be read here; give the table itself")
        return read_table(locate(source, self.folder), fits, source.sheet, source.encoding, needs=needs, words=words)

    def note(self, source: Sheet, table: Table, used: Collection[int], known: Collection[str]) -> None:
        """Record which columns were read. `known` are the headers that would have been."""
        names, filters = table.names, set(map(fold, source.where))
        lacking = [name for name in map(fold, known) if name not in names]
        unused = (k for k, name in enumerate(names) if k not in used and name not in filters)
        written = (k for k in unused if any(map(fold, table.rows.column(k))))
        filled = (k for k in written if any(k not in row.with_left and fold(row.cells[k]) for row in table.rows))
        ignored = {k: _label(table, k, lacking) for k in filled}
        before = self._ignored.get(key := (table.place, table.header.number), ignored)
        self._ignored[key] = {k: label for k, label in before.items() if k in ignored}

    @property
    def warning(self) -> str | None:
        """About the columns that hold something, and that none of a table's readers took."""
        lists = [f"in {place}: {_listed(list(own.values()))}" for (place, _), own in self._ignored.items() if own]
        return f"columns are ignored {'; '.join(lists)}; name them under `columns` or `ignore`" if lists else None


def _label(table: Table, column: int, known: list[str]) -> str:
    if not (name := shown(table.header.cells[column])[:40]):
        return f"column {column + 1}, which has no header"
    near = get_close_matches(fold(name), known, n=1, cutoff=0.7)
    return f"{name!r} (did you mean {near[0]!r}?)" if near else repr(name)


def _listed(labels: list[str]) -> str:
    return ", ".join(labels[:_LISTED]) + f" and {len(labels) - _LISTED} more" * (len(labels) > _LISTED)
