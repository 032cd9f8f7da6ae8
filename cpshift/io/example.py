"""A problem to start from."""

import io
import json
from collections.abc import Iterable, Iterator, Sequence
from datetime import time
from importlib.resources import files
from os import PathLike
from pathlib import Path
from string import Template
from typing import Any

from cpshift.errors import InputError
from cpshift.io import example_ward
from cpshift.io.atomic import require_writable, write_atomically

_Sheet = tuple[str, str, dict[str, int], Iterable[Sequence[Any]]]  # its title, a note, the columns' widths, the rows
_STAFF = [
    ("Ana", "full_time", "till, floor", None),
    ("Ben", "full_time", "till, floor", "wed"),
    ("Chloe", "full_time", "floor", None),
    ("Dev", "part_time", "till, floor", "mon-fri 09:00-13:00"),
    ("Elif", "part_time", "till", "tue; thu 15:00-19:00"),
    ("Femi", "part_time", "till, floor", None),
]


def write_example(
    path: str | PathLike[str], *, workbook: bool = False, ward: bool = False, overwrite: bool = False
) -> list[Path]:
    """Write a commented problem, and give the files written, the problem first.

    With `workbook`, or a path that ends in .xlsx, demand and staff are in a workbook of the same name beside it.
    A `ward` always has one.
    """
    path = Path(path)
    require_writable(path)
    if workbook or ward or path.suffix.lower() == ".xlsx":
        problem, book = (
            (path.with_suffix(".toml"), path) if path.suffix.lower() == ".xlsx" else (path, path.with_suffix(".xlsx"))
        )
        rules = Template(_template("ward" if ward else "workbook")).substitute(
            workbook=json.dumps(book.name, ensure_ascii=False)
        )
        contents: dict[Path, str | bytes] = {problem: rules, book: _workbook(example_ward.SHEETS if ward else _shop())}
    else:
        contents = {path: _template("inline")}
    for target in contents:
        require_writable(target)
        if target.is_file() and not overwrite:
            raise InputError(f"{target}: it exists already; choose another name")
    for target, content in contents.items():
        write_atomically(target, content)
    return list(contents)


def _template(name: str) -> str:
    return files("cpshift.io").joinpath(f"templates/{name}.toml").read_text(encoding="utf-8")


def _demand() -> Iterator[tuple[str, time, int, int]]:
    for day in ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat"):
        for hour in range(9, 19):
            busy = 11 <= hour < 17 if day == "Sat" else hour in (12, 13, 17)
            yield day, time(hour), 1 + busy, 1 + (day in ("Fri", "Sat") and 12 <= hour < 17)


def _shop() -> list[_Sheet]:
    return [
        (
            "Demand", "People needed from each time to the next, a column per activity. A day is a weekday or a date.",
            {"day": 14, "time": 10, "till": 10, "floor": 10}, _demand(),
        ),
        (
            "Staff", "A row per person. Contracts and skills are named in the TOML file; no skills means all.",
            {"name": 20, "contract": 14, "skills": 20, "unavailable": 32}, _STAFF,
        ),
    ]  # fmt: skip


def _workbook(sheets: Iterable[_Sheet]) -> bytes:
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.worksheets[0])
    for sheet in sheets:
        _add_sheet(book, *sheet)
    book.save(data := io.BytesIO())
    return data.getvalue()


def _add_sheet(book: Any, title: str, note: str, widths: dict[str, int], rows: Iterable[Sequence[Any]]) -> None:
    from openpyxl.styles import Font, PatternFill

    sheet = book.create_sheet(title)
    for row in ([note], list(widths), *rows):
        sheet.append(row)
    sheet["A1"].font = Font(italic=True)
    for cell, width in zip(sheet[2], widths.values()):
        cell.font, cell.fill = Font(bold=True), PatternFill("solid", fgColor="DDEBF7")
        sheet.column_dimensions[cell.column_letter].width = width
    for cell in (cell for row in sheet.iter_rows(min_row=3) for cell in row if isinstance(cell.value, time)):
        cell.number_format = "hh:mm"
    sheet.freeze_panes = "A3"
