"""The cells of an OpenDocument spreadsheet.

Its XML is read here because the libraries for it leave out hidden rows, or errors and merged cells.
"""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from cpshift import limits
from cpshift.errors import InputError
from cpshift.io.tables.cells import Cell, Formula
from cpshift.io.tables.grid import GridRow, filled, unmerged
from cpshift.io.tables.page import Page

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_SPACES = f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"
_DURATION = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_LAST_COLUMN = 16_384


class OdsBook:
    def __init__(self, archive: ZipFile) -> None:
        content = fromstring(archive.read("content.xml"))
        if (body := content.find(f"{_OFFICE}body/{_OFFICE}spreadsheet")) is None:
            raise InputError("an OpenDocument file, but not a spreadsheet")
        self._sheets = {sheet.get(f"{_TABLE}name", ""): sheet for sheet in body.iterfind(f"{_TABLE}table")}
        unseen = {
            style.get(f"{_STYLE}name")
            for style in content.iter(f"{_STYLE}style")
            if any(properties.get(f"{_TABLE}display") == "false" for properties in style)
        }
        self.is_visible = {name: sheet.get(f"{_TABLE}style-name") not in unseen for name, sheet in self._sheets.items()}

    def page(self, name: str, place: str) -> Page:
        sheet = self._sheets[name]
        grid: list[GridRow] = []
        merged: list[tuple[int, int, int, int]] = []
        hidden_rows: set[int] = set()
        size = 0
        for numbers, row in _repeated(sheet.iter(f"{_TABLE}table-row"), "rows", first=1):
            cells = _cells(row)
            if not cells:
                continue  # a sheet ends with an empty row that is repeated a million times
            size += len(cells) * len(numbers)
            limits.refuse_above(limits.SHEET_CELLS, size, "cells in a sheet")
            grid += [GridRow(number, list(cells)) for number in numbers]
            merged += [cells for number in numbers for cells in _merged(row, number)]
            hidden_rows.update(numbers if _is_hidden(row) else ())
        columns = _repeated(sheet.iter(f"{_TABLE}table-column"), "columns")
        hidden = (range(run.start, min(run.stop, _LAST_COLUMN)) for run, column in columns if _is_hidden(column))
        hidden_columns = {k for run in hidden for k in run}
        return Page(place, unmerged(filled(grid), merged), name, hidden_rows=hidden_rows, hidden_columns=hidden_columns)


def _repeated(elements: Iterator[Element], what: str, first: int = 0) -> Iterator[tuple[range, Element]]:
    """Each element, with the rows or columns that it stands for."""
    for element in elements:
        count = max(int(element.get(f"{_TABLE}number-{what}-repeated", 1)), 1)
        yield range(first, first + count), element
        first += count


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _cells(row: Element) -> list[Cell]:
    """Up to the last one with a value."""
    cells: list[Cell] = []
    for columns, element in _repeated(iter(row), "columns"):
        if (value := _value(element)) != "":
            limits.refuse_above(_LAST_COLUMN, columns.stop, "columns in a sheet")
            cells += [None] * (columns.start - len(cells)) + [value] * len(columns)
    return cells


def _merged(row: Element, number: int) -> Iterator[tuple[int, int, int, int]]:
    for columns, element in _repeated(iter(row), "columns"):
        width = int(element.get(f"{_TABLE}number-columns-spanned", 1))
        height = int(element.get(f"{_TABLE}number-rows-spanned", 1))
        if width > 1 or height > 1:
            yield columns.start + 1, number, columns.start + width, number + height - 1


def _value(cell: Element) -> Cell:
    paragraphs = [_text(paragraph) for paragraph in cell.iterfind(f"{_TEXT}p")]
    kind = cell.get(f"{_OFFICE}value-type")
    if cell.get(f"{_CALC}value-type") == "error":
        return "".join(paragraphs)
    if kind in ("float", "percentage", "currency"):
        number = float(cell.get(f"{_OFFICE}value", ""))
        return int(number) if number.is_integer() else number
    if kind == "date":
        return datetime.fromisoformat(cell.get(f"{_OFFICE}date-value", "")).replace(tzinfo=None)
    if kind == "time" and (found := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", ""))):
        days, hours, minutes, seconds = (float(part or 0) for part in found.groups())
        return timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value") == "true"
    if kind is None and not paragraphs and (formula := cell.get(f"{_TABLE}formula")):
        return Formula(formula.removeprefix("of:"))
    return "\n".join(paragraphs) or cell.get(f"{_OFFICE}string-value", "")


def _text(element: Element) -> str:
    inner = ((" " if child.tag in _SPACES else _text(child)) + (child.tail or "") for child in element)
    return (element.text or "") + "".join(inner)
