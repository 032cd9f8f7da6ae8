"""Each activity's demand: inline, or from a file."""

from pathlib import Path

import numpy as np

from cpshift.errors import InputError
from cpshift.graph.symbols import Ints
from cpshift.io.toml.calendar import Calendar
from cpshift.io.toml.places import KeyedError, at
from cpshift.io.toml.schema import DemandSpan, ProblemFile
from cpshift.problem.rules import DAY


class Demands:
    def __init__(self, file: ProblemFile, folder: Path) -> None:
        self.file = file
        self.start = file.horizon.start

    def of(self, name: str, calendar: Calendar) -> Ints:
        written = self.file.activities[name].demand
        with at("activities", name, "demand"):
            if not isinstance(written, list):
                raise InputError("is missing")
            if written and isinstance(written[0], DemandSpan):
                wanted = np.zeros(calendar.periods)
                for span in written:
                    for start, end in calendar.spans(span):
                        wanted[start // calendar.period : end // calendar.period] += span.count
                return np.ceil(wanted).astype(np.int64)
            if len(written) != calendar.days:
                raise InputError(f"has {len(written)} rows, for {calendar.days} days")
            for day, row in enumerate(written):
                if len(row) != DAY // calendar.period:
                    raise KeyedError((day,), f"has {len(row)} numbers, for {DAY // calendar.period} periods")
            return np.ceil(written).astype(np.int64).ravel()
