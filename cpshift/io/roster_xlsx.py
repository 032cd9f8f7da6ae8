"""A roster as a workbook: a coloured grid to print, an overview of the days, and the rows that can be read back."""

from io import BytesIO
from itertools import groupby
from math import gcd

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.styles.fonts import DEFAULT_FONT
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from cpshift.checker.shift import runs
from cpshift.io import roster_rows
from cpshift.io.layout import Look, by_day, day_label, legend, times, tours, whole_hours
from cpshift.io.printable import printable
from cpshift.io.roster_names import FORMULA_STARTS
from cpshift.problem.clock import format_clock
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster, Shift
from cpshift.problem.rules import DAY

_GRID_WIDTH = 115  # in characters, which is about a landscape page
_ROWS_A_PAGE = 42
_FIRST_SLOT = 3  # the column, after the name and the times


def render(problem: Problem, roster: Roster) -> bytes:
    book, looks = Workbook(), legend(problem, roster)
    book.remove(book.active)
    _add_styles(book, looks)
    _timeline(_sheet(book, "Timeline"), problem, roster, looks)
    _overview(_sheet(book, "Overview"), problem, roster)
    _rows(_sheet(book, roster_rows.SHEET), problem, roster)
    book.save(file := BytesIO())
    return file.getvalue()


def _add_styles(book: Workbook, looks: dict[str, Look]) -> None:
    """A style named for each colour, "heading" and "plain"."""
    white, small = Side("thin", color="FFFFFF"), Font(name=DEFAULT_FONT.name, size=9)
    for colour in sorted({look.colour for look in looks.values()}):
        fill = PatternFill("solid", fgColor=colour)
        book.add_named_style(NamedStyle(colour, font=small, fill=fill, border=Border(top=white, bottom=white)))
    bold = Font(name=DEFAULT_FONT.name, size=DEFAULT_FONT.size, bold=True)
    book.add_named_style(NamedStyle("heading", font=bold, border=Border(bottom=Side("thin"))))
    rule = Border(bottom=Side("hair", color="999999"))
    book.add_named_style(NamedStyle("plain", font=DEFAULT_FONT, border=rule, alignment=Alignment("left")))


def _sheet(book: Workbook, title: str) -> Worksheet:
    sheet = book.create_sheet(title)
    sheet.sheet_view.showGridLines = False
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.top = sheet.page_margins.bottom = 0.4
    return sheet


def _put(sheet: Worksheet, row: int, column: int, value: object, style: str = "plain") -> Cell:
    """Every value goes through here, so that text is never taken for a formula."""
    cell = sheet.cell(row, column, printable(value) if isinstance(value, str) else value)
    cell.style = style
    if isinstance(value, str):
        cell.data_type = "s"
        cell.quotePrefix = value.startswith(FORMULA_STARTS)
    return cell


def _timeline(sheet: Worksheet, problem: Problem, roster: Roster, looks: dict[str, Look]) -> None:
    """A block of rows a day. A column is the longest time that divides every segment and the hour."""
    hours = whole_hours(roster.shifts)
    step = gcd(60, *(shift.start + run.offset + run.minutes for shift in roster.shifts for run in runs(shift)))
    step = gcd(step, *(shift.start for shift in roster.shifts))
    slots = range(hours.start, hours.stop, step)
    width = min(_GRID_WIDTH / len(slots), 8)
    _set_widths(sheet, [_name_width(roster), _label_width(roster), *[width] * len(slots)])
    _put(sheet, 1, 1, problem.name, "heading")
    row, page_top = _key(sheet, looks, len(slots), width) + 2, 1
    for k, (day, shifts) in enumerate(by_day(roster.shifts).items()):
        if k and row + len(shifts) - page_top >= _ROWS_A_PAGE:
            sheet.row_breaks.append(Break(row - 1))
            page_top = row
        axis = [format_clock(t % DAY)[: 5 if width * 60 / step > 6 else 2] if t % 60 == 0 else None for t in slots]
        for n, shift in enumerate(shifts):
            if n % (_ROWS_A_PAGE - 1) == 0:  # the hours stay in sight
                for column, title in enumerate([day_label(problem, day), None, *axis], 1):
                    _put(sheet, row, column, title, "heading")
                row += 1
            _put(sheet, row, 1, shift.employee)
            _put(sheet, row, 2, _label(shift))
            for name, offset, minutes in runs(shift):
                first = _FIRST_SLOT + (shift.start + offset - hours.start) // step
                columns = range(first, min(first + minutes // step, _FIRST_SLOT + len(slots)))
                _bar(sheet, row, columns, name if len(name) < len(columns) * width else looks[name].code, looks[name])
            row += 1
        row += 1
    sheet.freeze_panes = "C1"


def _key(sheet: Worksheet, looks: dict[str, Look], slots: int, width: float) -> int:
    """Write the legend under the title, and return its last row."""
    row, used = 2, 0
    for name, look in looks.items():
        label = f"{look.code} = {name}"
        span = min(int(len(label) / width) + 2, slots)
        if used + span > slots:
            row, used = row + 1, 0
        _bar(sheet, row, range(_FIRST_SLOT + used, _FIRST_SLOT + used + span), label, look)
        used += span + 1
    return row


def _bar(sheet: Worksheet, row: int, columns: range, label: str, look: Look) -> None:
    for column in columns:
        _put(sheet, row, column, label if column == columns.start else None, look.colour)


def _overview(sheet: Worksheet, problem: Problem, roster: Roster) -> None:
    absent = set(roster.absent)
    table: list[list[object]] = [["Employee", "Hours", *(day_label(problem, day) for day in range(problem.days))]]
    for who, tour in tours(problem, roster).items():
        worked = {day: ", ".join(map(_label, on)) for day, on in groupby(tour, lambda s: s.day)}
        days = [worked.get(day, "absent" if (who, day) in absent else None) for day in range(problem.days)]
        table.append([who, round(sum(shift.length for shift in tour) / 60, 2), *days])
    _table(sheet, table, [_name_width(roster), 8, *[max(_label_width(roster), 16)] * problem.days])
    sheet.print_title_cols = "A:A"
    sheet.page_setup.fitToWidth = -(-problem.days // 7)


def _rows(sheet: Worksheet, problem: Problem, roster: Roster) -> None:
    table = roster_rows.to_rows(problem, roster)
    names = ("employee", "activity", roster_rows.TYPE)
    _table(sheet, table, [_name_width(roster) if title in names else 12 for title in table[0]])
    sheet.auto_filter.ref = sheet.dimensions
    sheet.page_setup.orientation = "portrait"


def _table(sheet: Worksheet, table: list[list[object]], widths: list[float]) -> None:
    for row, values in enumerate(table, 1):
        for column, value in enumerate(values, 1):
            _put(sheet, row, column, value, "heading" if row == 1 else "plain")
    _set_widths(sheet, widths)
    sheet.freeze_panes = "B2"
    sheet.print_title_rows = "1:1"


def _label(shift: Shift) -> str:
    """As "22:00-06:00 night"."""
    return f"{times(shift.start, shift.length)} {shift.type or ''}".rstrip()


def _label_width(roster: Roster) -> float:
    return min(max([13, *(len(_label(shift)) + 2 for shift in roster.shifts)]), 40)


def _name_width(roster: Roster) -> float:
    return min(max([16, *(len(shift.employee) + 2 for shift in roster.shifts)]), 40)


def _set_widths(sheet: Worksheet, widths: list[float]) -> None:
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
