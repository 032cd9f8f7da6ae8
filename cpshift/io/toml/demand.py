"""Each activity's demand: inline, or from a file."""

from collections.abc import Iterator
from datetime import date
from typing import Any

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

_NOISE = 1e-6  # a spreadsheet's 2.0000000001 is 2


class Demands:
    """The files are read first, since they may hold the date of day 0."""

    def __init__(self, file: ProblemFile, sheets: Sheets) -> None:
        self.file = file
        self.warnings: list[str] = []
        self.forecasts: dict[Keys, Forecast] = {}
        for keys, source, wanted in self._sources():
            with at(*keys):
                self.forecasts[keys] = Forecast(source, sheets, wanted, file)

    @property
    def start(self) -> date | None:
        firsts = filter(None, (forecast.first_date for forecast in self.forecasts.values()))
        return self.file.horizon.start or min(firsts, default=None)

    def on(self, calendar: Calendar) -> dict[str, Ints]:
        demands = {}
        for keys, forecast in self.forecasts.items():
            with at(*keys):
                for name, curve in forecast.curves(calendar, cut=self.file.horizon.start is not None):
                    demands[name] = self._by_period(name, curve, forecast.source.rounding)
        for name, table in self.file.activities.items():
            if isinstance(written := table.demand, list):
                with at("activities", name, "demand"):
                    if written and isinstance(written[0], DemandSpan):
                        demands[name] = self._by_period(name, _from_spans(written, calendar), "up")
                    else:
                        demands[name] = _whole(_from_rows(written, calendar), "up")
        return demands

    def _by_period(self, name: str, curve: Curve, rounding: str) -> Ints:
        self.warnings += [f"the demand for {name!r} {loss}" for loss in curve.losses()]
        return _whole(curve.peaks(), rounding)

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


def _whole(heads: Floats, rounding: str) -> Ints:
    lift = {"up": 1 - _NOISE, "nearest": 0.5 + _NOISE, "down": _NOISE}[rounding]
    return np.floor(heads + lift).astype(np.int64)


def _from_spans(spans: list[Any], calendar: Calendar) -> Curve:
    curve = Curve(calendar)
    for k, span in enumerate(spans):
        with at(k):
            for start, end in calendar.whole_spans(span):
                curve.add(start, end, span.count)
    return curve


def _from_rows(rows: list[Any], calendar: Calendar) -> Floats:
    if len(rows) != calendar.days:
        raise InputError(f"has {len(rows)} rows, but needs one for each of the {calendar.days} days")
    for day, row in enumerate(rows):
        if len(row) != (periods := DAY // calendar.period):
            raise KeyedError((day,), f"has {len(row)} numbers, but needs one for each of the day's {periods} periods")
    return np.array(rows, dtype=float).ravel()
