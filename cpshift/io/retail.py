"""The retail days of Demassey, Pesant and Rousseau."""

import re
from pathlib import Path

import numpy as np

from cpshift import limits
from cpshift.errors import InputError
from cpshift.graph.symbols import Floats
from cpshift.problem.problem import Activity, Problem, Staff
from cpshift.problem.rules import Break, Contract, Limit, ShiftType

PERIOD, PERIODS = 15, 96
_BREAK, _LUNCH = Break("break", Limit(15, 15)), Break("lunch", Limit(60, 60))
_PART_TIME, _FULL_TIME = Limit(13 * PERIOD, 24 * PERIOD), Limit(30 * PERIOD, 38 * PERIOD)
CONTRACT = Contract(
    "retail",
    (
        ShiftType("part-time", _PART_TIME, breaks=(_BREAK,), switch=False),
        ShiftType("full-time, early lunch", _FULL_TIME, breaks=(_LUNCH, _BREAK, _BREAK), switch=False),
        ShiftType("full-time", _FULL_TIME, breaks=(_BREAK, _LUNCH, _BREAK), switch=False),
        ShiftType("full-time, late lunch", _FULL_TIME, breaks=(_BREAK, _BREAK, _LUNCH), switch=False),
    ),
)
_ROW = re.compile(r"[\s,]*\[([^\[\]]*)\]")
_END = re.compile(r"[\s,]*\]")


def read_retail(text: str, path: Path) -> Problem:
    wanted = _table(text, path, "demand", limits.HEADS)
    over, under = (_table(text, path, name, limits.COST, len(wanted)) for name in ("overcost", "undercost"))
    activities = tuple(
        Activity(
            str(a + 1),
            demand=demand,
            enough=demand,
            floor=np.zeros_like(demand),
            barred=demand == 0,
            under=under[a],
            over=over[a],
            rate=over[a],
            stretch=Limit(60),
        )
        for a, demand in enumerate(np.ceil(wanted).astype(np.int64))
    )
    staff = Staff(
        "employee", CONTRACT, tuple(activity.name for activity in activities), count=None, optional=True, anonymous=True
    )
    return Problem(path.name, 1, PERIOD, activities, (staff,), closed=np.zeros(PERIODS, dtype=bool))


def _table(text: str, path: Path, name: str, most: float, width: int | None = None) -> Floats:
    """One table, indexed [activity, period]."""
    head = re.search(rf"\b{name}\s*\[", text)
    if not head:
        raise InputError(f"{path}: the table {name!r} is missing; is the file cut short?")
    rows: list[list[float]] = []
    position = head.end()
    try:
        while len(rows) <= PERIODS and (row := _ROW.match(text, position)):
            position = row.end()
            limits.refuse_above(limits.ACTIVITIES, row[1].count(",") + 1, "activities")
            rows.append([_number(cell, most) for cell in row[1].split(",")])
            if len(rows[-1]) != (width := width or len(rows[0])):
                raise InputError(f"a row has {len(rows[-1])} numbers, for {width} activities")
        if len(rows) <= PERIODS and not _END.match(text, position):
            raise InputError(f"it breaks off after {len(rows)} of {PERIODS} rows; is the file cut short?")
        if len(rows) != PERIODS:
            raise InputError(f"it has {'more' if len(rows) > PERIODS else len(rows)} rows, for {PERIODS} periods")
    except InputError as error:
        line = text.count("\n", 0, position) + 1
        raise InputError(f"{path}, line {line}: table {name!r}: {error}") from None
    return np.array(rows).T.copy()


def _number(cell: str, most: float) -> float:
    try:
        if 0 <= (value := float(cell)) <= most:
            return value
    except ValueError:
        pass
    raise InputError(f"{cell.strip()[:40]!r} is not a number from 0 to {most:,}")
