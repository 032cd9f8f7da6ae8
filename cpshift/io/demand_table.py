"""The people needed in each period, as a table that can be read again as demand."""

import csv
from collections.abc import Iterator
from io import BytesIO, StringIO
from pathlib import Path

import numpy as np

from cpshift.errors import InputError
from cpshift.io.atomic import require_writable, write_atomically
from cpshift.io.layout import date_of
from cpshift.io.printable import printable
from cpshift.io.roster_names import defused
from cpshift.problem.clock import format_clock
from cpshift.problem.problem import Problem
from cpshift.problem.rules import DAY


def require_table(path: Path) -> None:
    """Raise InputError unless the table can be written there. A name without an extension gets CSV."""
    if path.suffix.lower() not in ("", ".csv", ".xlsx"):
        raise InputError(f"{path}: cannot be written: the name must end in .csv or .xlsx")
    require_writable(path)


def write_table(problem: Problem, path: Path) -> None:
    write_atomically(path, _workbook(problem) if path.suffix.lower() == ".xlsx" else _csv(problem))


def as_text(problem: Problem) -> str:
    """In aligned columns, without the periods that need nobody."""
    header = [printable(name) for name in _header(problem)]
    rows = [header, *(list(map(str, row)) for row in _rows(problem) if any(row[2:]))]
    line = "  ".join(f"{{:{'<>'[k > 1]}{max(map(len, column))}}}" for k, column in enumerate(zip(*rows)))
    return "\n".join(line.format(*row) for row in rows)


def _header(problem: Problem) -> list[str]:
    return ["date" if problem.start_date else "day", "time", *(activity.name for activity in problem.activities)]


def _rows(problem: Problem) -> Iterator[list[object]]:
    clock = [format_clock(minute) for minute in range(0, DAY, problem.period)]
    heads = np.stack([activity.demand for activity in problem.activities], axis=1)
    for day, periods in enumerate(heads.reshape(problem.days, len(clock), -1)):
        when = str(date_of(problem, day)) if problem.start_date else day
        yield from ([when, time, *counts] for time, counts in zip(clock, periods.tolist()))


def _csv(problem: Problem) -> bytes:
    writer = csv.writer(file := StringIO())
    writer.writerow(map(defused, _header(problem)))
    writer.writerows(_rows(problem))
    return file.getvalue().encode("utf-8-sig")


def _workbook(problem: Problem) -> bytes:
    from openpyxl import Workbook  # slow to import

    from cpshift.io.xlsx_cells import add_styles, new_sheet, put, set_widths

    book = Workbook()
    book.remove(book.worksheets[0])
    add_styles(book, ())
    sheet, header = new_sheet(book, "Demand"), _header(problem)
    for column, name in enumerate(header, 1):
        put(sheet, 1, column, name, "heading")
    for row in _rows(problem):
        sheet.append(row)
    set_widths(sheet, [max(len(name) + 2, 12) for name in header])
    sheet.freeze_panes = "C2"
    book.save(file := BytesIO())
    return file.getvalue()
