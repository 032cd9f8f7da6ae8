"""Cells of a sheet as the values that the problem file's keys take."""

import re
from collections.abc import Collection
from typing import Any, TypeVar

from pydantic import ValidationError

from cpshift.io.tables.cells import Cell, fold, number, spelling, text
from cpshift.io.tables.dates import Dates, is_date, minutes
from cpshift.io.toml.parse import plain
from cpshift.io.toml.values import TomlTable

T = TypeVar("T", bound=TomlTable)


def validated(kind: type[T], values: dict[str, Any]) -> T:
    try:
        return kind.model_validate(values)
    except ValidationError as error:
        raise plain(error, values) from None


def parts(cell: Cell) -> list[str]:
    return list(filter(None, map(text, re.split(r"[,;|\n]", cell) if isinstance(cell, str) else [cell])))


def names(cell: Cell, known: Collection[str]) -> list[str]:
    """One known name, whatever marks it holds, or else a list."""
    if (name := spelling(cell, known)) in known:
        return [name]
    return [spelling(part, known) for part in parts(cell)]


def day(written: str, dates: Dates) -> Any:
    return dates.read(written)[0] if is_date(written) or "/" in written else written


def hours(cell: Cell) -> str:
    """In a column of hours, a bare number is hours."""
    if re.fullmatch(r"\d+(?:[.,]\d+)?(?:e[+-]?\d\d?)?", fold(cell)):
        return f"{round(number(fold(cell).replace(',', '.'), '.') * 60)}m"
    return f"{minutes(cell)}m"
