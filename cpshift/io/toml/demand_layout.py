"""Which column of a demand table holds what."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import chain

from cpshift.errors import InputError
from cpshift.io.tables.cells import fold, text
from cpshift.io.tables.dates import is_date, is_day
from cpshift.io.tables.hours import find_hours
from cpshift.io.tables.table import Table
from cpshift.io.toml import call_headers
from cpshift.io.toml.demand_calls import CallColumns
from cpshift.io.toml.demand_dates import day_of_month
from cpshift.io.toml.schema import ActivityTable
from cpshift.io.toml.schema_sheets import DemandSheet
from cpshift.io.toml.sheets import Sheets

_INTERVALS = ["interval start", "interval start time", "interval time", "start of interval", "period start"]
HEADERS = {
    "year": ["year", "yr"],
    "month": ["month"],
    "day": ["date", "day", "weekday"],
    "time": ["time", "datetime", "date time", "timestamp", "interval", "slot", "hour", *_INTERVALS],
    "start": ["from", "start", "start time"],
    "end": ["to", "end", "end time", "until"],
    "activity": ["activity", "task", "skill", "role", "queue"],
    "count": ["count", "demand", "required", "needed", "staff", "people", "headcount", "agents", "fte"],
}
_DATED = {"day", "time", "start"}
_DAY_OF_MONTH = ["day of month", "day of the month", "dayofmonth"]
_CLOCK = re.compile(r"\d\d?:\d\d.*|\d\d? ?[ap]m")


@dataclass(frozen=True)
class DemandLayout:
    """`roles` has the columns for "year", "month", "day", "start", "end" and "activity". Each of `counts` is a column
    of numbers, with the role that its header plays, if any: a wide table has activities, days or times across the top.
    """

    table: Table
    roles: dict[str, int]
    counts: dict[int, str | None]
    calls: CallColumns

    @classmethod
    def find(
        cls, source: DemandSheet, sheets: Sheets, wanted: Collection[str], known: Mapping[str, ActivityTable]
    ) -> "DemandLayout":
        """`wanted` are the activities to be read from the table, of those `known` in the problem."""
        named = source.columns.model_dump(exclude_none=True)
        taken = {fold(name) for name in (*named.values(), *known)}
        usual = {role: [name for name in names if name not in taken] for role, names in HEADERS.items()}
        headers = usual | {role: [fold(name)] for role, name in named.items()}
        times = {*headers["time"], *headers["start"]}
        vocabulary, own_words = taken.union(*headers.values()), call_headers.words(" ".join(taken))

        def of_calls(name: str) -> bool:
            return call_headers.is_offered(call_headers.words(name) - own_words)

        def fits(names: list[str]) -> bool:
            timed = (
                times.union(headers["day"]).intersection(names)
                or sum(map(_is_time, names)) > 2
                or any(map(_is_day_and_hours, names))
            )
            usual = (n in vocabulary or _is_time(n) or is_day(n) or of_calls(n) for n in names)
            return bool(timed) and sum(usual) > 1

        needs = "a time and a count, or a time and activities (name other headers under `columns`)"
        if named:
            needs = f"the columns {', '.join(named.values())}, among them a time and a count"
        table = sheets.open(source, fits, needs, [*known, *named.values()])
        found = {role: table.column(*names) for role, names in usual.items() if role not in named}
        roles = {role: k for role, k in found.items() if k is not None} | {
            r: table.required(n) for r, n in named.items()
        }
        _settle_month(table, roles, named)
        if "time" in roles and "start" not in named:
            roles["start"] = roles["time"] if "time" in named or "start" not in roles else roles["start"]
        if len(wanted) == 1 and roles.get("activity", -1) in [table.column(name) for name in source.where]:
            del roles["activity"]  # the filter has chosen the rows, under whatever name the file uses
        calls = CallColumns(table, roles, {name: known[name].service is not None for name in wanted}, "count" in named)
        counts = calls.counts() or _counts(table, roles, wanted, [] if "count" in named else usual["count"])
        calls.settle(counts)
        if "start" not in roles and "start" not in counts.values():
            if "day" not in roles:
                table.required("time")
            roles["start"] = roles.pop("day")
        roles = {role: k for role, k in roles.items() if role not in ("time", "count", "handle_time")}
        others = (k for k, name in enumerate(table.names) if name in map(fold, known))
        used = {*roles.values(), *counts, *others, *calls.handle_times.values()}
        sheets.note(source, table, used, [*chain(*usual.values()), *wanted])
        return cls(table, roles, counts, calls)


def _is_time(name: str) -> bool:
    return bool(_CLOCK.fullmatch(name) or find_hours(name))


def _is_day_and_hours(name: str) -> bool:
    return bool((hours := find_hours(name)) and hours.day and hours.end)


def _settle_month(table: Table, roles: dict[str, int], named: Collection[str]) -> None:
    """Year and month count only beside days of the month. A day 0 shows that the days are those of the horizon."""
    if "month" in roles and not any(is_date(table.rows[0].cells[roles[r]]) for r in roles.keys() & _DATED):
        if "day" not in named and (k := table.column(*_DAY_OF_MONTH)) is not None:
            roles["day"] = k
        days = {day_of_month(row.cells[roles["day"]]) for row in table.rows} if "day" in roles else set()
        if any(days) and (0 not in days or "month" in named):
            return
    roles.pop("month", None)
    roles.pop("year", None)


def _counts(table: Table, roles: dict[str, int], wanted: Collection[str], usual: list[str]) -> dict[int, str | None]:
    free = {k: name for k, name in enumerate(table.names) if k not in roles.values()}
    chosen = "count" in roles and not usual
    if "activity" not in roles and not chosen and (len(wanted) > 1 or table.column(*wanted) is not None):
        return {table.required(name): "activity" for name in wanted}
    place = f"{table.place}, row {table.header.number}"
    if "activity" not in roles and len(wanted) > 1:
        raise InputError(f"{place}: one column of counts, for several activities, needs a column 'activity'")
    if "count" in roles:
        if len(rivals := [name for name in usual if name in table.names]) > 1:
            raise InputError(f"{place}: {' and '.join(rivals)} could each be the count; choose with `columns.count`")
        return {roles["count"]: None}
    for role, test in (("start", _is_time), ("day", is_day)):
        if role not in roles and (across := [k for k, name in free.items() if test(name)]):
            if any(is_date(free[k]) for k in across):
                across += [k for k, name in free.items() if is_date(name)]  # a workbook shows midnight as a mere date
            for k in free:
                with table.at(table.header, k):
                    text(table.header.cells[k])  # a broken formula might have been one of them
            return dict.fromkeys(across, role)
    return {table.required("count" if "activity" in roles else next(iter(wanted))): None}
