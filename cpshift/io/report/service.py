"""The service level that a roster would give."""

from collections.abc import Sequence
from math import ceil, floor
from typing import NamedTuple

import numpy as np

from cpshift.graph.symbols import Ints
from cpshift.io.report.charts import Chart, step_chart
from cpshift.problem.problem import Activity, Problem
from cpshift.problem.service import Service

_BASE = 64  # the height of these charts' time axis


class Level(NamedTuple):
    """Over some periods, each weighted by its contacts."""

    contacts: float
    share: float | None  # None without contacts
    is_short: bool

    @property
    def shown(self) -> str:
        """A share that misses the target is never rounded up to it."""
        if self.share is None:
            return "-"
        return f"{floor(self.share * 1000) / 1000 if self.is_short else self.share:.1%}"


class ServicePart(NamedTuple):
    """A week, or the only day."""

    contacts: Chart
    levels: Chart
    days: dict[int, Level]


class Answered(NamedTuple):
    service: Service
    whole: Level
    parts: list[ServicePart]


def answered(problem: Problem, activity: Activity, at_work: Ints, spans: Sequence[range]) -> Answered | None:
    """With a part for each span of periods; nothing for an activity without a service."""
    if activity.calls is None:
        return None
    from cpshift.calls.staffing import levels  # scipy is slow to import

    traffic, service = activity.calls
    contacts, per_day = traffic.contacts, problem.periods_per_day
    shares = np.where(contacts > 0, levels(at_work, traffic, service), 0)
    is_met, peak = shares >= service.level, max(ceil(contacts.max()), 1)
    series = {"met": shares * is_met, "missed": shares * ~is_met, "target": service.level * (contacts > 0)}
    marks = {0: "0%", 1: "100%"} | ({service.level: f"{service.level:.0%}"} if 0.2 <= service.level <= 0.8 else {})

    def over(periods: slice) -> Level:
        total = float(contacts[periods].sum())
        share = float(shares[periods] @ contacts[periods]) / total if total else None
        return Level(total, share, share is not None and share < service.level)

    def part(periods: range) -> ServicePart:
        days = range(periods.start // per_day, ceil(periods.stop / per_day))
        return ServicePart(
            step_chart(problem, {"calls": contacts}, periods, {0: "0", peak: f"{peak:,}"}, _BASE),
            step_chart(problem, series, periods, marks, _BASE + 16),
            {day: over(slice(day * per_day, (day + 1) * per_day)) for day in days},
        )

    return Answered(service, over(slice(None)), [part(periods) for periods in spans])
