"""A roster as a workbook: a coloured timeline to print, an overview, the rows that can be read back, and pay."""

from io import BytesIO
from itertools import groupby
from math import gcd
from typing import Any

from openpyxl import Workbook
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from cpshift.checker.shift import runs
from cpshift.checker.tour import counted_minutes
from cpshift.io import roster_rows
from cpshift.io.layout import Look, by_day, day_label, legend, times, tours, whole_hours
from cpshift.io.pay_table import TITLES, PayTable, pay_table
from cpshift.io.roster_xlsx_grid import add_grid
from cpshift.io.ward_grid import grid_says_all, has_grid
from cpshift.io.xlsx_cells import add_styles, new_sheet, put, set_widths
from cpshift.problem.clock import format_clock
from cpshift.problem.problem import Problem
from cpshift.problem.replan import individuals
from cpshift.problem.roster import Roster, Shift
from cpshift.problem.rules import DAY

_GRID_WIDTH = 115  # in characters, which is about a landscape page
_ROWS_A_PAGE = 42
_FIRST_SLOT = 3  # the column, after the name and the times


def render(problem: Problem, roster: Roster) -> bytes:
    book, looks = Workbook(), legend(problem, roster)
    book.remove(book.active)
    add_styles(book, looks.values())
    if has_grid(problem):
        add_grid(book, problem, roster)
    if not (has_grid(problem) and grid_says_all(problem)):
        _timeline(new_sheet(book, "Timeline"), problem, roster, looks)
        if not has_grid(problem):
            _overview(new_sheet(book, "Overview"), problem, roster)
        _rows(new_sheet(book, roster_rows.SHEET), problem, roster)
    if pay := pay_table(problem, roster):
        _pay(new_sheet(book, "Pay"), roster, pay)
    book.save(file := BytesIO())
    return file.getvalue()


def _timeline(sheet: Worksheet, problem: Problem, roster: Roster, looks: dict[str, Look]) -> None:
    """A block of rows a day. A column is the longest time that divides every segment and the hour."""
    hours = whole_hours(roster.shifts)
    step = gcd(60, *(shift.start + run.offset + run.minutes for shift in roster.shifts for run in runs(shift)))
    step = gcd(step, *(shift.start for shift in roster.shifts))
    slots = range(hours.start, hours.stop, step)
    width = min(_GRID_WIDTH / len(slots), 8)
    set_widths(sheet, [_name_width(roster), _label_width(roster), *[width] * len(slots)])
    put(sheet, 1, 1, problem.name, "heading")
    row, page_top = _key(sheet, looks, len(slots), width) + 2, 1
    for k, (day, shifts) in enumerate(by_day(roster.shifts).items()):
        if k and row + len(shifts) - page_top >= _ROWS_A_PAGE:
            sheet.row_breaks.append(Break(row - 1))
            page_top = row
        axis = [format_clock(t % DAY)[: 5 if width * 60 / step > 6 else 2] if t % 60 == 0 else None for t in slots]
        for n, shift in enumerate(shifts):
            if n % (_ROWS_A_PAGE - 1) == 0:  # the hours stay in sight
                for column, title in enumerate([day_label(problem, day), None, *axis], 1):
                    put(sheet, row, column, title, "heading")
                row += 1
            put(sheet, row, 1, shift.employee)
            put(sheet, row, 2, _label(shift))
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
        put(sheet, row, column, label if column == columns.start else None, look.colour)


def _overview(sheet: Worksheet, problem: Problem, roster: Roster) -> None:
    absent, people = set(roster.absent), individuals(problem, (shift.employee for shift in roster.shifts))
    table: list[list[object]] = [["Employee", "Hours", *(day_label(problem, day) for day in range(problem.days))]]
    for who, tour in tours(problem, roster).items():
        worked = {day: ", ".join(map(_label, on)) for day, on in groupby(tour, lambda s: s.day)}
        days = [worked.get(day, "absent" if (who, day) in absent else None) for day in range(problem.days)]
        minutes = sum(counted_minutes(problem, people.get(who), shift) for shift in tour)
        table.append([who, round(minutes / 60, 2), *days])
    _table(sheet, table, [_name_width(roster), 8, *[max(_label_width(roster), 16)] * problem.days])
    sheet.print_title_cols = "A:A"
    sheet.page_setup.fitToWidth = -(-problem.days // 7)


def _rows(sheet: Worksheet, problem: Problem, roster: Roster) -> None:
    table = roster_rows.to_rows(problem, roster)
    names = ("employee", "activity", roster_rows.TYPE)
    _table(sheet, table, [_name_width(roster) if title in names else 12 for title in table[0]])
    sheet.auto_filter.ref = sheet.dimensions
    sheet.page_setup.orientation = "portrait"


def _pay(sheet: Worksheet, roster: Roster, pay: PayTable) -> None:
    people = ([who, *row] for who, row in pay.people.items())
    against = ([title, *[None] * (len(TITLES) - 1), amount] for title, amount in pay.against_budget)
    table: list[Any] = [["Employee", *TITLES], *people, [], ["Wage bill", *pay.total], *against]
    _table(sheet, table, [_name_width(roster), *[16] * len(TITLES)])
    for row in range(2, len(table) + 1):
        sheet.cell(row, 1 + len(TITLES)).number_format = "#,##0.00"
    sheet.page_setup.orientation = "portrait"


def _table(sheet: Worksheet, table: list[list[object]], widths: list[float]) -> None:
    for row, values in enumerate(table, 1):
        for column, value in enumerate(values, 1):
            put(sheet, row, column, value, "heading" if row == 1 else "plain")
    set_widths(sheet, widths)
    sheet.freeze_panes = "B2"
    sheet.print_title_rows = "1:1"


def _label(shift: Shift) -> str:
    """As "22:00-06:00 night"."""
    return f"{times(shift.start, shift.length)} {shift.type or ''}".rstrip()


def _label_width(roster: Roster) -> float:
    return min(max([13, *(len(_label(shift)) + 2 for shift in roster.shifts)]), 40)


def _name_width(roster: Roster) -> float:
    return min(max([16, *(len(shift.employee) + 2 for shift in roster.shifts)]), 40)
