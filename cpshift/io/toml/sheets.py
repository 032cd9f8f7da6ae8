"""The table that a problem file points at."""

from collections.abc import Iterable
from pathlib import Path

from cpshift.errors import InputError
from cpshift.io.tables.table import Fits, Table, read_table
from cpshift.io.toml.schema_sheets import Sheet


def locate(source: Sheet, folder: Path) -> Path:
    return folder / str(source.file).replace("\\", "/")


def open_sheet(source: Sheet, folder: Path, fits: Fits, needs: str, words: Iterable[str]) -> Table:
    """The rows that pass the filter, of which there is at least one."""
    expected = [*words, *source.where, *map(str, source.where.values())]
    table = read_table(locate(source, folder), fits, source.sheet, source.encoding, needs=needs, words=expected)
    if not table.rows:
        raise InputError(f"{table.place}: no rows under the header in row {table.header.number}")
    return table.where(source.where)
