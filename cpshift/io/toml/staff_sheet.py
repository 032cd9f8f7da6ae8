"""Staff from a table: each row becomes the keys that a [[staff]] entry would have."""

import re
import warnings
from collections.abc import Callable
from datetime import datetime, time, timedelta
from difflib import get_close_matches
from typing import Any

from cpshift.errors import InputError
from cpshift.io.tables.cells import Cell, flag, fold, spelling, text, whole
from cpshift.io.tables.dates import Dates, is_day
from cpshift.io.tables.grid import GridRow
from cpshift.io.tables.table import Table
from cpshift.io.toml import staff_hours
from cpshift.io.toml.places import KeyedError
from cpshift.io.toml.row_values import date_words, day, day_parts, days, hours, names, parts, validated
from cpshift.io.toml.schema import ProblemFile, StaffTable
from cpshift.io.toml.schema_sheets import StaffColumns, StaffSheet
from cpshift.io.toml.schema_wards import Carried, LeaveTable
from cpshift.io.toml.sheets import Sheets, source_line
from cpshift.io.toml.staff import Payroll
from cpshift.problem.clock import format_clock

HEADERS = {key: [fold(key)] for key in StaffColumns.model_fields} | {
    "name": ["name", "employee", "employee name", "id"],
    "skills": ["skills", "skill", "activities"],
    "tags": ["tags", "tag"],
}
# Read unasked only where the problem has covers: in a shop's sheet, "leave" may well be a number of days left.
_OF_WARDS = {"tags", "before", "leave", "leave_hours", *(f"carried_{key}" for key in Carried.model_fields)}
_DATED = "work_days", "unavailable", "last_shift_end", "leave"
_CLOCK = r"\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?"
_SPAN = re.compile(rf"(.*?) ?({_CLOCK}) ?(?:-|–|to) ?({_CLOCK})", re.IGNORECASE)


def add_staff(entry: StaffTable, file: ProblemFile, sheets: Sheets, payroll: Payroll) -> None:
    """Add the entry itself, or the rows of the file that it names, which may be that of the availability too."""
    if entry.file is None:
        for key in entry.model_fields_set & set(StaffSheet.model_fields):
            raise KeyedError((key,), "goes only with `file`")
        payroll.add(entry)
        return
    if entry.name is not None:
        raise KeyedError(("name",), "cannot be combined with `file`, whose rows have the names")
    roll = _Roll(entry, file, sheets, payroll)
    availability = file.availability
    is_shared = availability is not None and (availability.file, availability.sheet) == (entry.file, entry.sheet)
    hint = "" if is_shared else _availability_hint(entry, roll)
    seen: dict[str, GridRow] = {}
    for row in roll.table.rows:
        person = roll.person(row)
        first = seen.setdefault(fold(person.name), row)
        with roll.table.at(row):
            if first is row:
                payroll.add(person)
            elif not (is_shared and _repeats(roll, first, row)):
                raise InputError(f"{person.name!r} is given twice, also in row {first.number}{hint and '; '}{hint}")
    if hint:
        warnings.warn(f"{roll.table.place}: its days are not read; {hint}", stacklevel=2)


def _availability_hint(entry: StaffTable, roll: "_Roll") -> str:
    """If the table has columns for days that nothing reads, the line that has them read."""
    unread = [
        cell for k, cell in enumerate(roll.table.header.cells) if k not in {*roll.hours.columns, *roll.columns.values()}
    ]
    if not any(is_day(cell) or fold(cell) in ("day", "weekday", "date") for cell in unread):
        return ""
    return f"if they say when people can come, begin the problem with the line: {source_line('availability', entry)}"


def _repeats(roll: "_Roll", first: GridRow, row: GridRow) -> bool:
    """Whether a further row of a person says nothing new of them, and so is just another window."""
    columns = {*roll.columns.values(), *roll.ticks.values(), *roll.hours.columns}
    return all(fold(row.cells[k]) in ("", fold(first.cells[k])) for k in columns)


class _Roll:
    def __init__(self, entry: StaffTable, file: ProblemFile, sheets: Sheets, payroll: Payroll) -> None:
        self.tags = {cover.tag for cover in file.cover if cover.tag}.union(*(staff.tags for staff in payroll.staff))
        activities, contracts = payroll.activities, payroll.contracts
        self.entry, self.activities = entry, activities
        named = entry.columns.model_dump(exclude_none=True)
        keys = [key for key in HEADERS if file.cover or key in named or key not in _OF_WARDS]
        titles = [fold(named["name"])] if "name" in named else HEADERS["name"]
        needs = f"a column {titles[0]!r} (name another header under `columns`)"
        words = [*activities, *contracts, *named.values(), *payroll.codes.own]
        self.table = table = sheets.open(entry, lambda names: any(t in names for t in titles), needs, words)
        found = {key: table.required(named[key]) if key in named else table.column(*HEADERS[key]) for key in keys}
        self.columns = {key: k for key, k in found.items() if k is not None}
        ticks = {name: table.column(name) for name in activities if "skills" not in self.columns}
        self.ticks = {name: k for name, k in ticks.items() if k is not None and k not in self.columns.values()}
        used, missing = {*self.columns.values(), *self.ticks.values()}, set(keys) - set(self.columns)
        self.hours = staff_hours.Availability(table, used)
        _refuse_misspelt(table, used, missing)
        sheets.note(entry, table, used | self.hours.columns, [*sorted(missing), *activities, *staff_hours.HEADERS])
        dated = [self.columns[key] for key in _DATED if key in self.columns]
        written = date_words(row.cells[k] for row in table.rows for k in dated)
        self.dates = Dates(written, entry.date_order, payroll.calendar.start, payroll.calendar.days)
        self.readers: dict[str, Callable[[Cell], Any]] = {
            "name": text,
            "contract": lambda cell: spelling(cell, contracts),
            "skills": self._skills,
            "count": lambda cell: "any" if fold(cell) == "any" else whole(cell),
            "optional": flag,
            "work_days": lambda cell: days(cell, self.dates),
            "days_worked_before": whole,
            "last_shift_end": self._moment,
            "unavailable": lambda cell: [self._span(part) for part in day_parts(cell)],
            "tags": self._tags,
            "before": lambda cell: [payroll.codes.type_name(part) for part in parts(cell)],
            "leave": lambda cell: [{"days": days(cell, self.dates)}],
            "leave_hours": lambda cell: validated(LeaveTable, {"days": [], "hours": hours(cell)}).hours,
            "carried_hours": lambda cell: validated(Carried, {"hours": hours(cell)}).hours,
            **dict.fromkeys(["carried_days", "carried_nights", "carried_weekends"], _count),
        }

    def person(self, row: GridRow) -> StaffTable:
        """The entry, with this row's cells in place of its keys; but times unavailable add to the entry's."""
        given: dict[str, Any] = {}
        self._refuse_heading(row)
        for key, k in self.columns.items():
            with self.table.at(row, k):
                if text(row.cells[k]):
                    given[key] = self._checked(key, self.readers[key](row.cells[k]))
                elif key == "name":
                    raise InputError("the cell is empty")
        for name, k in self.ticks.items():
            with self.table.at(row, k):
                given["skills"] = given.get("skills", []) + [name] * flag(row.cells[k])
        carried = {key.removeprefix("carried_"): given.pop(key) for key in list(given) if key.startswith("carried_")}
        given["carried"], each_day = (
            self.entry.carried.model_copy(update=carried),
            {"hours": given.pop("leave_hours", 0)},
        )
        given["leave"] = self.entry.leave + [leave.model_copy(update=each_day) for leave in given.get("leave", [])]
        away = self._checked("unavailable", self.hours.unavailable(row))
        given["unavailable"] = self.entry.unavailable + given.get("unavailable", []) + away
        return self.entry.model_copy(update=given)

    def _refuse_heading(self, row: GridRow) -> None:
        k = self.columns["name"]
        for other, joint in ((k - 1, k), (k + 1, k + 1)):
            if joint in row.with_left and any(self.table.names[other : other + 1]):
                with self.table.at(row, k):
                    raise InputError(f"{text(row.cells[k])!r} is merged across columns, like a heading; remove the row")

    @staticmethod
    def _checked(key: str, value: Any) -> Any:
        return getattr(validated(StaffTable, {key: value}), key) if key in StaffTable.model_fields else value

    def _tags(self, cell: Cell) -> list[str]:
        """As a cover or an earlier row spells them, so that "Senior" is no other tag than "senior"."""
        tags = [spelling(part, self.tags) for part in parts(cell)]
        self.tags.update(tags)
        return tags

    def _skills(self, cell: Cell) -> list[str]:
        found = names(cell, self.activities)
        return list(self.activities) if fold(cell) == "all" and found[0] not in self.activities else found

    def _span(self, cell: Cell) -> dict[str, Any]:
        if match := _SPAN.fullmatch(text(cell)):
            return {"days": day(match[1] or "all", self.dates), "from": match[2], "to": match[3]}
        return {"days": day(cell, self.dates)}

    def _moment(self, cell: Cell) -> datetime | str:
        date, clock = self.dates.read(cell)
        if clock is None:
            raise InputError(f"{text(cell)} is not a time, or a date and time")
        return format_clock(clock) if date is None else datetime.combine(date, time()) + timedelta(minutes=clock)


def _count(cell: Cell) -> int:
    return validated(Carried, {"days": whole(cell)}).days


def _refuse_misspelt(table: Table, used: set[int], missing: set[str]) -> None:
    """Other columns are ignored, but one that was nearly a rule must not be."""
    for k, name in enumerate(table.names):
        if k not in used and (near := get_close_matches(name, sorted(missing), n=1, cutoff=0.85)):
            with table.at(table.header, k):
                raise InputError(f"unknown column; did you mean {near[0]!r}? If not, put it under `ignore`")
