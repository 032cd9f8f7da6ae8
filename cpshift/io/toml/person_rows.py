"""A list whose rows each name a person and some days: of leave, of requests, or of when people can come."""

import warnings
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from cpshift.errors import InputError
from cpshift.io.grids.labels import day_label
from cpshift.io.roster_names import NAME_TITLES, Spelling
from cpshift.io.tables.cells import Cell, fold, text
from cpshift.io.tables.dates import Dates
from cpshift.io.tables.grid import GridRow
from cpshift.io.tables.layouts import Found, Layout, named_columns
from cpshift.io.tables.page import listed
from cpshift.io.toml import spells
from cpshift.io.toml.row_values import date_words
from cpshift.io.toml.schema_sheets import PersonSheet
from cpshift.io.toml.sheets import Sheets
from cpshift.io.toml.staff import Payroll
from cpshift.problem.clock import format_clock

Headers = Mapping[str, Sequence[str]]  # the usual ones for each key
Readers = Mapping[str, Callable[[Cell], Any]]


class PersonRow(NamedTuple):
    row: GridRow
    who: str
    spell: spells.Spell
    values: dict[str, Any]  # of its other cells that are not empty


def rows_layout(source: PersonSheet, needed: Collection[str] = (), barred: Collection[str] = ()) -> Layout:
    """With names and days, one of the `needed` headers if there are any, and none of the `barred`."""
    named = {key: fold(title) for key, title in source.columns.items()}
    names = [named["name"]] if "name" in named else NAME_TITLES

    def fits(titles: list[str]) -> bool:
        found = set(titles)
        is_grid = sum(day_label(title.removesuffix(" start")) is not None for title in titles) > 1
        has_days = any(map(spells.tells_days, titles)) or any(named.get(key) in found for key in spells.KEYS)
        is_telling = (not needed or not found.isdisjoint(needed)) and found.isdisjoint(barred)
        return not found.isdisjoint(names) and has_days and is_telling and not is_grid

    return named_columns(fits, "the columns 'name' and 'days' (name other headers under `columns`)")


class PersonRows:
    """`headers` are those beside the name and the days. Only if they have "from" may a row have times."""

    def __init__(self, source: PersonSheet, found: Found, sheets: Sheets, payroll: Payroll, headers: Headers) -> None:
        self.payroll = payroll
        self.table = sheets.table(source, found)
        keys = ["name", *spells.KEYS, *headers]
        for key in source.columns.keys() - keys:
            raise InputError(f"`columns` has the unknown key {key!r}; the keys are {', '.join(keys)}")
        self.columns = {key: self.table.required(title) for key, title in source.columns.items()}
        for key, titles in {"name": NAME_TITLES, **headers}.items():
            column = self.table.column(*titles)
            if column is not None and column not in self.columns.values():
                self.columns.setdefault(key, column)
        if "name" not in self.columns:
            self.table.required("name")
        self._spells = spells.SpellColumns(self.table, self.columns, has_times="from" in headers)
        sheets.note(source, self.table, self.columns.values(), keys)
        written = date_words(cell for key in spells.KEYS for cell in self.cells(key))
        self._dates = Dates(written, source.date_order, payroll.calendar.start, payroll.calendar.days)

    def cells(self, key: str) -> list[Cell]:
        return self.table.rows.column(self.columns[key]) if key in self.columns else []

    def read(self, readers: Readers) -> Iterator[PersonRow]:
        """The rows that have a day in the horizon. One long list may serve many months."""
        spelling = Spelling(self.payroll.names)
        outside = []
        for row in self.table.rows:
            spell = self._spells.read(row, self._dates)
            with self.table.at(row):
                is_inside = bool(self.payroll.calendar.select(spell.days))
            if not is_inside and any(map(str.isdigit, str(spell.days))):  # a weekday is never outside
                outside.append(str(row.number))
                continue
            with self.table.at(row, self.columns["name"]):
                who = spelling(text(row.cells[self.columns["name"]]))
                self.payroll.place_of(who)
            times = dict(zip(["from", "to"], map(format_clock, spell.times or ())))
            yield PersonRow(row, who, spell, times | self._values(row, readers))
        if outside:
            warnings.warn(f"{self.table.place}: left out, as rows outside the horizon: {listed(outside)}", stacklevel=2)

    def _values(self, row: GridRow, readers: Readers) -> dict[str, Any]:
        values = {}
        for key, column in self.columns.items():
            with self.table.at(row, column):
                if key in readers and text(row.cells[column]):
                    values[key] = readers[key](row.cells[column])
        return values
