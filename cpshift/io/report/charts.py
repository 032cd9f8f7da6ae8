"""The geometry of the page's charts, as SVG paths and labelled ticks."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from math import expm1, log1p
from typing import NamedTuple

import numpy as np

from cpshift.graph.symbols import Floats, Ints
from cpshift.io.layout import day_label, number
from cpshift.lns.progress import Progress
from cpshift.problem.clock import format_clock
from cpshift.problem.problem import Activity, Problem
from cpshift.problem.rules import DAY

WIDTH, LEFT, RIGHT, TOP = 1000, 64, 990, 8
COVER_BASE, PROGRESS_BASE = 96, 200  # the height of the time axis


class Tick(NamedTuple):
    at: float
    label: str


class Chart(NamedTuple):
    paths: dict[str, str]  # by class, from the back to the front
    across: list[Tick]
    up: list[Tick]
    base: int


def cover_chart(problem: Problem, activity: Activity, at_work: Ints, periods: range) -> Chart:
    """Where people are missing, the demand is hatched, and shows above the cover that is drawn over it."""
    peak = max(int(activity.demand.max()), int(at_work.max()), 1)
    series = {"missing": np.where(at_work < activity.demand, activity.demand, 0), "cover": at_work}
    series["demand"] = activity.demand
    if (activity.enough != activity.demand).any():
        series["enough"] = activity.enough
    return step_chart(problem, series, periods, {n: str(n) for n in (0, peak // 2, peak)})


def step_chart(
    problem: Problem,
    series: Mapping[str, Ints | Floats],
    periods: range,
    labels: Mapping[float, str],
    base: int = COVER_BASE,
) -> Chart:
    """Series with a value a period, over some periods. The highest value with a label is at the top."""
    peak = max(labels)

    def x(period: int) -> float:
        return round(LEFT + (RIGHT - LEFT) * (period - periods.start) / len(periods), 1)

    def y(value: float) -> float:
        return round(base - (base - TOP) * min(value, peak) / peak, 1)

    def outline(values: Ints | Floats) -> str:
        path, period = f"M{LEFT} {base}", periods.start
        for height, run in groupby(map(y, values[periods.start : periods.stop].tolist())):
            period += len(list(run))
            path += f"V{height}H{x(period)}"
        return f"{path}V{base}"

    moments = {period: period * problem.period for period in periods}
    if problem.days > 1:
        across = [Tick(x(p), day_label(problem, t // DAY)) for p, t in moments.items() if t % DAY == 0]
    else:
        across = [Tick(x(p), format_clock(t)) for p, t in moments.items() if t % 60 == 0]
    paths = {name: outline(values) for name, values in series.items()}
    return Chart(paths, across, [Tick(y(value), label) for value, label in labels.items()], base)


def busy_periods(problem: Problem, at_work: Ints) -> range:
    """From the first period with any demand or work to the last."""
    busy = np.flatnonzero(at_work.any(axis=0) | np.any([activity.demand for activity in problem.activities], axis=0))
    return range(busy[0], busy[-1] + 1) if len(busy) else range(problem.periods)


def progress_chart(progress: Sequence[Progress], until: float) -> Chart | None:
    """Cost and bound over time. The scale is logarithmic in the distance from the last bound, where the action is."""
    series = {
        "bound": [(p.seconds, p.bound) for p in progress if p.bound is not None],
        "cost": [(p.seconds, p.objective) for p in progress if p.objective is not None],
    }
    if not series["cost"]:
        return None
    values = [value for points in series.values() for _, value in points]
    low, high, centre = min(values), max(values), (series["bound"] or series["cost"])[-1][1]
    unit, until = max((high - low) / 500, series["cost"][-1][1] - centre) or 1.0, until or 1.0

    def stretched(value: float) -> float:
        return log1p(abs(value - centre) / unit) * (1 if value >= centre else -0.25)

    bottom, top = stretched(low), stretched(high)

    def y(value: float) -> float:
        share = (stretched(value) - bottom) / (top - bottom) if top > bottom else 0.5
        return round(PROGRESS_BASE - 8 - (PROGRESS_BASE - 8 - TOP) * share, 1)

    def x(seconds: float) -> float:
        return round(LEFT + (RIGHT - LEFT) * seconds / until, 1)

    paths = {
        name: f"M{x(points[0][0])} {y(points[0][1])}" + "".join(f"H{x(t)}V{y(v)}" for t, v in points) + f"H{RIGHT}"
        for name, points in series.items()
        if points
    }
    up: list[Tick] = []
    for value in (centre, high, low, *(centre + unit * expm1(top * k / 4) for k in (1, 2, 3))):
        if all(abs(tick.at - y(value)) > 14 for tick in up):
            up.append(Tick(y(value), number(round(value) if abs(value) >= 10_000 else value)))
    return Chart(paths, [Tick(x(until * k / 5), f"{number(until * k / 5)} s") for k in range(5)], up, PROGRESS_BASE)
