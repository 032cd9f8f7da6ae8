"""A ward's grid as a sheet, which can be edited and read back."""

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.styles.fonts import DEFAULT_FONT

from cpshift.io.layout import date_of
from cpshift.io.roster_grid import SHEET
from cpshift.io.ward_grid import COVER_TITLE, TOTALS, ward_grid
from cpshift.io.xlsx_cells import new_sheet, put, set_widths
from cpshift.problem.clock import WEEKDAYS
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster

_PLAIN, _WEEKEND, _MARKED, _ALARM = "FFFFFF", "E6E9EC", "C9CED4", "A30F15"
_STATES = {"short": "FFD9D9", "broken": "FF9999", "over": "FFF3C4"}


def add_grid(book: Workbook, problem: Problem, roster: Roster) -> None:
    grid, sheet, days = ward_grid(problem, roster), new_sheet(book, SHEET), range(problem.days)
    ground = [_WEEKEND if problem.weekday(day) >= 5 else _PLAIN for day in days]

    def box(row: int, day: int, value: object, colour: str | None, is_alarm: bool = False) -> None:
        put(sheet, row, 2 + day, value or None, _style(book, colour or ground[day], is_alarm))

    put(sheet, 1, 1, problem.name, "heading")
    for column, title in [(1, "Employee"), *enumerate(TOTALS, 2 + len(days))]:
        put(sheet, 2, column, title, "heading")
    for day in days:
        box(2, day, date_of(problem, day) or f"{WEEKDAYS[problem.weekday(day)][:3]} {day}", None)
        sheet.cell(2, 2 + day).number_format = "ddd d"
    for row, line in enumerate(grid.people, 3):
        for column, value in [(1, line.name), *enumerate(line.totals, 2 + len(days))]:
            put(sheet, row, column, value)
        for day, cell in enumerate(line.cells):
            box(row, day, cell.text, cell.colour or (_MARKED if cell.code else None), cell.is_refused)
    put(sheet, first := len(grid.people) + 4, 1, COVER_TITLE, "heading")
    for row, (name, cells) in enumerate(grid.covers.items(), first + 1):
        put(sheet, row, 1, name)
        for day, (text, state, _) in enumerate(cells):
            box(row, day, text, _STATES.get(state), state in ("short", "broken"))
    colours = {look.code: look.colour for look in grid.looks.values()}
    for row, (code, words) in enumerate(grid.key.items(), first + len(grid.covers) + 2):
        put(sheet, row, 1, words)
        box(row, 0, code, colours.get(code, _MARKED))
    names = [*(line.name for line in grid.people), *grid.covers, *grid.key.values()]
    set_widths(sheet, [min(max([16, *(len(name) + 2 for name in names)]), 40), *[6.5] * len(days), 8, 8, 10])
    sheet.freeze_panes, sheet.print_title_cols, sheet.print_title_rows = "B3", "A:A", "2:2"
    sheet.page_setup.fitToWidth = -(-len(days) // 31)


def _style(book: Workbook, colour: str, is_alarm: bool) -> str:
    if (name := f"cell {colour}{' alarm' * is_alarm}") not in book.named_styles:
        font = Font(name=DEFAULT_FONT.name, size=9, bold=is_alarm, color=_ALARM if is_alarm else None)
        fill, border = PatternFill("solid", fgColor=colour), Border(*[Side("hair", color="999999")] * 4)
        book.add_named_style(NamedStyle(name, font=font, fill=fill, border=border, alignment=Alignment("center")))
    return name
