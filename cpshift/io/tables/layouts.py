"""The one way in which a layout is detected: a reader lists those that it takes, and each looks for its header."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from cpshift.errors import InputError
from cpshift.io.tables.cells import fold
from cpshift.io.tables.header import TITLE_ROWS, Fits, find_header
from cpshift.io.tables.page import Page


class NoTableError(InputError):
    """The file can be read, but it has none of the layouts."""


class Layout(NamedTuple):
    needs: str  # what its header has, for the message when there is none
    find: Callable[[Page], int | None]  # the header's place among the page's rows


class Found(NamedTuple):
    page: Page
    layout: Layout
    header: int  # its place among the page's rows


def named_columns(fits: Fits, needs: str) -> Layout:
    """A list with a row for each entry, under the first row whose folded cells `fits` takes for a header."""

    def find(page: Page) -> int | None:
        return find_header(page.grid[:1] if page.has_header_first else page.grid, fits)

    return Layout(needs, find)


def first_layout(page: Page, layouts: Sequence[Layout]) -> Found | None:
    for layout in layouts:
        if (header := layout.find(page)) is not None:
            return Found(page, layout, header)
    return None


def detect(source: str, pages: Sequence[Page], layouts: Sequence[Layout], usual: str = "", fix: str = "") -> Found:
    """The page that is meant, and the first of the layouts that it has.

    Of several pages, the one with the `usual` name is meant, or else the only one with the first layout, which is the
    most telling. `fix` says how the user can choose otherwise.
    """
    named = [page for page in pages if usual and fold(page.name) == fold(usual)]
    meant = _fitting(named, layouts) or _fitting(pages, layouts[:1]) or _fitting(pages, layouts[1:])
    if not meant:
        raise _no_table(source, pages, layouts)
    if len(meant) > 1:
        sheets = ", ".join(repr(found.page.name) for found in meant)
        raise InputError(f"{source}: the sheets {sheets} could each be meant; {fix or f'call the right one {usual!r}'}")
    meant[0].page.warn_of_hidden()
    return meant[0]


def _fitting(pages: Sequence[Page], layouts: Sequence[Layout]) -> list[Found]:
    return [found for page in pages if (found := first_layout(page, layouts))]


def _no_table(source: str, pages: Sequence[Page], layouts: Sequence[Layout]) -> InputError:
    """It shows the row that looks most like a header, which is the one with the most words."""
    rows = [(page.place, row.number, row.own) for page in pages for row in page.grid[:TITLE_ROWS]]
    if not rows:
        return InputError(f"{source}: the file is empty")
    place, number, names = max(rows, key=lambda row: sum(any(map(str.isalpha, name)) for name in row[2]))
    needs = ", or ".join(dict.fromkeys(layout.needs for layout in layouts))
    if pages[0].has_header_first:
        return NoTableError(
            f"{place}: no header has {needs}; it has {', '.join(rows[0][2][:12])[:200] or 'no columns'}"
        )
    return NoTableError(f"{place}: no header has {needs}; row {number} has {', '.join(names[:12])[:200]}")
