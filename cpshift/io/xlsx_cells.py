"""The styles, sheets and cells that a roster's workbook is made of."""

from collections.abc import Iterable

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.styles.fonts import DEFAULT_FONT
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from cpshift.io.layout import Look
from cpshift.io.printable import printable
from cpshift.io.roster_names import FORMULA_STARTS


def add_styles(book: Workbook, looks: Iterable[Look]) -> None:
    """A style named for each colour, "heading" and "plain"."""
    white, small = Side("thin", color="FFFFFF"), Font(name=DEFAULT_FONT.name, size=9)
    for colour in sorted({look.colour for look in looks}):
        fill = PatternFill("solid", fgColor=colour)
        book.add_named_style(NamedStyle(colour, font=small, fill=fill, border=Border(top=white, bottom=white)))
    bold = Font(name=DEFAULT_FONT.name, size=DEFAULT_FONT.size, bold=True)
    book.add_named_style(NamedStyle("heading", font=bold, border=Border(bottom=Side("thin"))))
    rule = Border(bottom=Side("hair", color="999999"))
    book.add_named_style(NamedStyle("plain", font=DEFAULT_FONT, border=rule, alignment=Alignment("left")))


def new_sheet(book: Workbook, title: str) -> Worksheet:
    sheet = book.create_sheet(title)
    sheet.sheet_view.showGridLines = False
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.top = sheet.page_margins.bottom = 0.4
    return sheet


def put(sheet: Worksheet, row: int, column: int, value: object, style: str = "plain") -> Cell:
    """Every value goes through here, so that text is never taken for a formula."""
    cell = sheet.cell(row, column, printable(value) if isinstance(value, str) else value)
    cell.style = style
    if isinstance(value, str):
        cell.data_type = "s"
        cell.quotePrefix = value.startswith(FORMULA_STARTS)
    return cell


def set_widths(sheet: Worksheet, widths: list[float]) -> None:
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
