"""Tables of text, in which a name is never read as markup."""

import sys
from collections.abc import Iterable, Sequence

from rich.console import Console
from rich.table import Table
from rich.text import Text

from cpshift.io.printable import printable


def output() -> Console:
    """Standard output. For a pipe, no line is ever folded."""
    return Console(highlight=False, markup=False, emoji=False, width=None if sys.stdout.isatty() else 10**6)


def print_table(console: Console, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """The first column is set left, and the others, which hold figures, right."""
    table = Table(box=None, pad_edge=False)
    for k, title in enumerate(header):
        table.add_column(Text(title), justify="right" if k else "left", overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(str(cell))) for cell in row))
    console.print(table, "")
