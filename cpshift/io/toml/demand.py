"""Each activity's demand: inline, or from a file."""

from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from cpshift.errors import InputError
from cpshift.graph.symbols import Floats, Ints
from cpshift.io.toml.calendar import Calendar
from cpshift.io.toml.demand_curve import Curve
from cpshift.io.toml.demand_sheet import Forecast
from cpshift.io.toml.places import KeyedError, Keys, at
from cpshift.io.toml.schema import DemandSpan, ProblemFile
from cpshift.io.toml.schema_sheets import DemandSheet
from cpshift.io.toml.sheets import Sheets
from cpshift.problem.rules import DAY
from cpshift.problem.service import Service, Traffic

_NOISE = 1e-6  # a spreadsheet's 2.0000000001 is 2
_DIGITS = 9  # 100 contacts, spread over 30 minutes and added up, are 100


class Wanted(NamedTuple):
    """The people wanted in each period, and what that follows from, if from contacts."""

    heads: Ints
    calls: tuple[Traffic, Service] | None = None


class Demands:
    """The files are read first, since they may hold the date of day 0."""

    def __init__(self, file: ProblemFile, sheets: Sheets) -> None:
        self.file = file
        self.warnings: list[str] = []
        self.forecasts: dict[Keys, Forecast] = {}
        for keys, source, wanted in self._sources():
            with at(*keys):
                self.forecasts[keys] = Forecast(source, sheets, wanted, file)
            self.warnings += self.forecasts[keys].warnings

    @property
    def start(self) -> date | None:
        firsts = filter(None, (forecast.first_date for forecast in self.forecasts.values()))
        return self.file.horizon.start or min(firsts, default=None)

    def on(self, calendar: Calendar) -> dict[str, Wanted]:
        needs = {}
        for keys, forecast in self.forecasts.items():
            with at(*keys):
                for name, curve, amounts, handle_times in forecast.curves(
                    calendar, self.file.horizon.start is not None
                ):
                    if self.file.activities[name].service:
                        needs[name] = self._of_contacts(
                            name, curve, amounts / (curve.ends - curve.starts), handle_times
                        )
                    else:
                        needs[name] = self._of_people(name, curve, amounts, forecast.source.rounding)
        for name, table in self.file.activities.items():
            if isinstance(written := table.demand, list):
                if table.service and table.service.handle_time is None:
                    cause = 'the key `handle_time` is missing; write the mean time that a contact takes, such as "3m"'
                    raise KeyedError(("activities", name, "service"), cause)
                with at("activities", name, "demand"):
                    read = _from_spans if written and isinstance(written[0], DemandSpan) else _from_rows
                    starts, ends, amounts = read(written, calendar)
                    curve = Curve(calendar, starts, ends, np.zeros(len(starts), bool))
                    if table.service:
                        handle_times = np.full(len(starts), table.service.handle_time)
                        needs[name] = self._of_contacts(name, curve, amounts / calendar.period, handle_times)
                    else:
                        needs[name] = self._of_people(name, curve, amounts, "up")
        return needs

    def _of_people(self, name: str, curve: Curve, heads: Floats, rounding: str) -> Wanted:
        self.warnings += [f"the demand for {name!r} {loss}" for loss in curve.losses(heads, are_contacts=False)]
        lift = {"up": 1 - _NOISE, "nearest": 0.5 + _NOISE, "down": _NOISE}[rounding]
        return Wanted(np.floor(curve.peaks(heads) + lift).astype(np.int64))

    def _of_contacts(self, name: str, curve: Curve, rates: Floats, handle_times: Floats) -> Wanted:
        """`rates` are contacts a minute. A period's handle time is the mean over its contacts."""
        from cpshift.calls.staffing import head_counts  # scipy is slow to import

        self.warnings += [f"the demand for {name!r} {loss}" for loss in curve.losses(rates, are_contacts=True)]
        contacts, work = curve.totals(rates), curve.totals(rates * np.nan_to_num(handle_times))
        mean = np.divide(work, contacts, out=np.zeros_like(work), where=contacts > 0)
        traffic = Traffic(contacts.round(_DIGITS), mean.round(_DIGITS), curve.calendar.period * 60)
        table = self.file.activities[name].service
        assert table is not None
        return Wanted(head_counts(traffic, table.service), (traffic, table.service))

    def _sources(self) -> Iterator[tuple[Keys, DemandSheet, list[str]]]:
        others = [name for name, table in self.file.activities.items() if table.demand is None]
        if others and self.file.demand is None:
            raise KeyedError(("activities", others[0]), "the key `demand` is missing, and no [demand] names a file")
        if self.file.demand is not None:
            if not others:
                raise KeyedError(("demand",), "is never used, since every activity has its own demand")
            yield ("demand",), self.file.demand, others
        for name, table in self.file.activities.items():
            if isinstance(table.demand, DemandSheet):
                yield ("activities", name, "demand"), table.demand, [name]


def _from_spans(spans: list[Any], calendar: Calendar) -> tuple[Ints, Ints, Floats]:
    """The starts, the ends and the numbers."""
    found = []
    for k, span in enumerate(spans):
        with at(k):
            found += [(start, end, span.count) for start, end in calendar.whole_spans(span)]
    starts, ends, amounts = np.array(found, float).reshape(-1, 3).T
    return starts.astype(np.int64), ends.astype(np.int64), amounts


def _from_rows(rows: list[Any], calendar: Calendar) -> tuple[Ints, Ints, Floats]:
    if len(rows) != calendar.days:
        raise InputError(f"has {len(rows)} rows, but needs one for each of the {calendar.days} days")
    for day, row in enumerate(rows):
        if len(row) != (periods := DAY // calendar.period):
            raise KeyedError((day,), f"has {len(row)} numbers, but needs one for each of the day's {periods} periods")
    starts = np.arange(0, calendar.days * DAY, calendar.period)
    return starts, starts + calendar.period, np.array(rows, dtype=float).ravel()
