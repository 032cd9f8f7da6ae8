"""A cell as text, a number or a yes or no, however it was typed."""

import math
import re
import unicodedata
from collections.abc import Iterable
from datetime import datetime, time
from typing import Any, NamedTuple

from cpshift.errors import InputError

Cell = Any  # text from a CSV file; from a workbook also a number, a date, a time, None or a Formula

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
_TWO_WAYS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_PLAIN = re.compile(r"[0-9]{1,15}(?:[.,](?:[0-9]{1,2}|[0-9]{4,20}))?")  # what can be read in one way only
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
# #REF!, #NAME? and #N/A in the languages of spreadsheets, a column that was too narrow, and LibreOffice's codes.
_ERROR = re.compile(
    r"#[¡¿]?[^\W\d][\w/. ]*[!?]|#[^\W\d]/[^\W\d]|#(?:NV|YOK|GETTING_DATA)|#{3,}|Err:\d{3}", re.IGNORECASE
)
YES = {"yes", "y", "true", "x", "1", "✓", "✔"}
NO = {"no", "n", "false", "0", "-", "", "✗", "✘"}


class Formula(NamedTuple):
    """A formula that was never calculated."""

    source: str


def text(cell: Cell) -> str:
    """The cell as one would read it, without stray spaces. A formula that gave no value is refused."""
    if isinstance(cell, Formula):
        fix = "open the workbook, recalculate it and save it again"
        raise InputError(f"the formula {cell.source[:40]} was never calculated; {fix}")
    if _ERROR.fullmatch(written := shown(cell)):
        raise InputError(f"{written[:40]} is a spreadsheet's error, not a value; mend the formula, or type the value")
    return written


def shown(cell: Cell) -> str:
    """The same, but for any cell: for finding out what kind it is, before its value is asked for."""
    if isinstance(cell, str) and cell.isascii():
        return " ".join(cell.split())
    if isinstance(cell, Formula):
        cell = cell.source
    elif isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    elif isinstance(cell, datetime) and cell.time() == time():
        cell = cell.date()
    return "" if cell is None else " ".join(unicodedata.normalize("NFC", str(cell)).translate(_INVISIBLE).split())


def is_blank(cell: Cell) -> bool:
    """Whether a cell for a number is empty, or has just a dash."""
    return not (type(cell) is str and cell[:1].isdigit()) and text(cell) in ("", "-")


def fold(cell: Cell) -> str:
    """The form in which names are compared: letter case, spaces and underscores do not count."""
    return " ".join(unicodedata.normalize("NFKC", shown(cell)).casefold().replace("_", " ").split())


def spelling(cell: Cell, known: Iterable[str]) -> str:
    """The one known name that the cell stands for, or else its own text."""
    folded = fold(cell)
    matches = [name for name in known if fold(name) == folded]
    return matches[0] if len(matches) == 1 else text(cell)


def decimal_mark(cells: Iterable[Cell], delimiter: str | None) -> str | None:
    """The decimal mark that some cell proves; or else the one that goes with the CSV file's delimiter."""
    marked = [cell for cell in cells if isinstance(cell, str) and ("," in cell or "." in cell)]
    proved = {
        mark
        for mark, other in (".,", ",.")
        if any(_marks(shown(cell)) == [mark] for cell in marked if mark in cell or cell.count(other) > 1)
    }
    if len(proved) == 1:
        return proved.pop()
    usual = {",": ".", ";": ","}.get(delimiter or "")
    return usual if usual and not proved and all(usual in cell for cell in marked) else None


def number(cell: Cell, decimal: str | None = None) -> float:
    """`decimal` settles only what could be read two ways, such as 1,250."""
    if type(cell) in (int, float) and abs(cell) < 1e300:
        return float(cell)
    if type(cell) is str and _PLAIN.fullmatch(cell):
        return float(cell.replace(",", "."))
    written = unicodedata.normalize("NFKC", text(cell)).lower().replace("’", "'").replace("−", "-")
    marks = _marks(written)
    if _TWO_WAYS.fullmatch(written) and decimal is None:
        raise InputError(f'{written} could be a fraction or thousands; set decimal = "." or ","')
    if marks:
        mark = decimal if decimal in marks else marks[0]
        if math.isfinite(value := float(re.sub(rf"[^\de+\-{mark}]", "", written).replace(",", "."))):
            return value
    raise InputError(f"{text(cell)[:40]!r} is not a number" if written else "the cell is empty")


def _marks(written: str) -> list[str]:
    return [mark for mark, form in _NUMBER.items() if len(written) < 40 and form.fullmatch(written)]


def whole(cell: Cell) -> int:
    if not (value := number(cell)).is_integer():
        raise InputError(f"{text(cell)} is not a whole number")
    return int(value)


def flag(cell: Cell) -> bool:
    if (word := text(cell).lower()) not in YES | NO:
        raise InputError(f"{text(cell)[:40]!r} is neither yes nor no")
    return word in YES
