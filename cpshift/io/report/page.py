"""Gather what the page shows, and fill its template."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from cpshift import limits
from cpshift.checker.check import check, cover
from cpshift.checker.shift import runs
from cpshift.graph.symbols import Ints
from cpshift.io import layout
from cpshift.io.pay_table import OVER_BUDGET, TITLES, pay_table
from cpshift.io.printable import printable
from cpshift.io.report import charts
from cpshift.io.report.hours import hours, hours_key
from cpshift.io.report.service import Answered, answered
from cpshift.io.roster_json import head_counts
from cpshift.io.ward_grid import TOTALS, grid_says_all, has_grid, ward_grid
from cpshift.problem.clock import WEEKDAYS, format_duration
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster, Shift
from cpshift.problem.rules import DAY, UNBOUNDED

_MONTH = 35  # the days in one block of a grid


class ActivityCover(NamedTuple):
    """One activity over the horizon. Amounts are minutes of one person."""

    name: str
    demand: int
    missing: int
    surplus: int
    charts: list[charts.Chart]
    answered: Answered | None


def render(problem: Problem, roster: Roster) -> str:
    """The page for any roster, legal or not."""
    environment = Environment(
        loader=PackageLoader("cpshift.io.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters.update(number=layout.number, percent=layout.percent, gap=layout.gap, duration=format_duration)
    environment.globals.update(runs=runs, times=layout.times, day_label=partial(layout.day_label, problem), at=charts)
    environment.globals.update(date_of=partial(layout.date_of, problem), weekdays=WEEKDAYS, totals=TOTALS)
    environment.globals.update(pay_titles=TITLES, over_budget=OVER_BUDGET)
    environment.filters.update(money="{:,.2f}".format)
    return environment.get_template("page.html").render(_contents(problem, roster))


def _contents(problem: Problem, roster: Roster) -> dict[str, Any]:
    report, pay = check(problem, roster), pay_table(problem, roster)
    roster = replace(roster, shifts=tuple(shift for shift in roster.shifts if _can_be_drawn(problem, shift)))
    covers, worked = _covers(problem, cover(problem, roster.shifts)), hours(problem, roster)
    demand, grid = (
        sum(activity.demand for activity in covers),
        ward_grid(problem, roster) if has_grid(problem) else None,
    )
    covers = covers if demand or not grid else []
    edges = [m for row in worked for m in (row.minutes, row.quota.limit.min, row.quota.limit.max) if m < UNBOUNDED]
    return {
        "problem": problem,
        "roster": roster,
        "report": report,
        "looks": layout.legend(problem, roster),
        "covers": covers,
        "covered": 1 - sum(activity.missing for activity in covers) / demand if demand else grid and grid.covered,
        "grid": grid,
        "shows_times": not (grid and grid_says_all(problem)),
        "months": [range(first, min(first + _MONTH, problem.days)) for first in range(0, problem.days, _MONTH)],
        "weeks": layout.weeks(problem),
        "tours": {who: layout.by_day(tour) for who, tour in layout.tours(problem, roster).items()},
        "absent": set(roster.absent),
        "days": layout.by_day(roster.shifts),
        "clock": layout.whole_hours(roster.shifts),
        "hours": worked,
        "hours_key": hours_key(problem),
        "pay": pay,
        "most_minutes": max([60, *edges]) * 1.05,
        "head_counts": head_counts(problem, roster) if problem.distinct_shift_cost else {},
        "progress": charts.progress_chart(roster.progress, max((p.seconds for p in roster.progress), default=0) * 1.05),
    }


def _can_be_drawn(problem: Problem, shift: Shift) -> bool:
    """An edited roster may hold shifts with no place on a timeline. They are among the broken rules."""
    placed = 0 <= shift.day < problem.days and 0 <= shift.start < DAY and 0 < shift.length <= limits.DAYS * DAY
    return placed and all(minutes > 0 for _, minutes in shift.segments)


def _covers(problem: Problem, at_work: Ints) -> list[ActivityCover]:
    per_day = problem.periods_per_day
    spans = [range(week.start * per_day, week.stop * per_day) for week in layout.weeks(problem)]
    if problem.days == 1:
        spans = [charts.busy_periods(problem, at_work)]
    return [
        ActivityCover(
            activity.name,
            demand=int(activity.demand.sum()) * problem.period,
            missing=int(np.maximum(activity.demand - heads, 0).sum()) * problem.period,
            surplus=int(np.maximum(heads - activity.enough, 0).sum()) * problem.period,
            charts=[charts.cover_chart(problem, activity, heads, periods) for periods in spans],
            answered=answered(problem, activity, heads, spans),
        )
        for activity, heads in zip(problem.activities, at_work)
    ]
