"""A Problem, from the text of a TOML file."""

import warnings
from pathlib import Path

import numpy as np

from cpshift import limits
from cpshift.errors import InputError
from cpshift.graph.symbols import Bools, Ints
from cpshift.io.toml.calendar import Calendar
from cpshift.io.toml.contracts import contract
from cpshift.io.toml.demand import Demands
from cpshift.io.toml.parse import parse
from cpshift.io.toml.places import KeyedError, at, placed
from cpshift.io.toml.schema import ActivityTable, Costs, ProblemFile
from cpshift.io.toml.schema_rules import ContractTable
from cpshift.io.toml.schema_sheets import Sheet
from cpshift.io.toml.sheets import Sheets, locate
from cpshift.io.toml.shifts import break_names, on_grid, refuse_unknown, shift_type
from cpshift.io.toml.staff import Payroll
from cpshift.io.toml.staff_sheet import add_staff
from cpshift.io.toml.unusable import report_unusable
from cpshift.languages.grammar import Grammar
from cpshift.problem.clock import format_duration
from cpshift.problem.problem import Activity, Problem, Staff
from cpshift.problem.rules import DAY, OFF, Contract


def read_toml(text: str, path: Path) -> Problem:
    with placed(str(path), text):
        return _problem(parse(text, path), path)


def named_files(text: str, path: Path) -> list[Path]:
    with placed(str(path), text):
        file = parse(text, path)
    tables = [file.demand, *(activity.demand for activity in file.activities.values()), *file.staff]
    return [locate(table, path.parent) for table in tables if isinstance(table, Sheet) and table.file]


def _problem(file: ProblemFile, path: Path) -> Problem:
    _check_horizon(file)
    horizon, costs = file.horizon, file.costs
    sheets = Sheets(path.parent)
    demands = Demands(file, sheets)
    calendar = Calendar(horizon.days, horizon.period, demands.start, horizon.cyclic, horizon.wrap_rules)
    demand, activities = demands.on(calendar), []
    for name, table in file.activities.items():
        with at("activities", name):
            activities.append(_activity(name, table, demand[name], costs, calendar.period))
    with at("costs", "unpaid_breaks"):
        breaks = {name for table in file.shifts.values() for name in break_names(table, file.activities)}
        refuse_unknown(costs.unpaid_breaks, sorted(breaks), "break")
    staff = _staff(file, sheets, calendar)
    for terms in {id(person.contract): person.contract for person in staff}.values():
        _check_grammars(file, terms)
    for message in filter(None, [sheets.warning, *demands.warnings]):
        warnings.warn(f"{path}: {message}", stacklevel=4)
    return Problem(
        file.name or path.stem,
        calendar.days,
        calendar.period,
        tuple(activities),
        staff,
        _closed(file, calendar),
        cyclic=horizon.cyclic,
        wrap_rules=horizon.wrap_rules,
        start_date=calendar.start,
        distinct_shift_cost=float(costs.distinct_shift),
        switch_cost=float(costs.switch),
        wage_weight=float(costs.wages),
        budget=costs.budget,
        unpaid=frozenset(costs.unpaid_breaks),
    )


def _check_horizon(file: ProblemFile) -> None:
    horizon = file.horizon
    with at("horizon", "days"):
        limits.refuse_above(limits.DAYS, horizon.days, "days")
    if horizon.period == 0 or DAY % horizon.period:
        raise KeyedError(("horizon", "period"), f"{format_duration(horizon.period)} does not divide the day")
    if horizon.wrap_rules and not horizon.cyclic:
        raise KeyedError(("horizon", "wrap_rules"), "needs `cyclic = true`")
    with at("activities"):
        limits.refuse_above(limits.ACTIVITIES, len(file.activities), "activities")
        cells = horizon.days * DAY // horizon.period * len(file.activities)
        limits.refuse_above(limits.CELLS, cells, "periods times activities")


def _activity(name: str, table: ActivityTable, demand: Ints, costs: Costs, period: int) -> Activity:
    if name == OFF:
        raise InputError(f"{OFF!r} means time without a shift, and cannot name an activity")
    n = len(demand)
    return Activity(
        name,
        demand=demand,
        enough=demand,
        floor=np.minimum(demand, table.at_least),
        barred=np.zeros(n, dtype=bool),
        under=np.full(n, costs.under if table.under is None else table.under, dtype=float),
        over=np.full(n, costs.over if table.over is None else table.over, dtype=float),
        rate=np.zeros(n),
        over_squared=float(costs.over_squared if table.over_squared is None else table.over_squared),
        stretch=on_grid("stretch", table.stretch, period),
    )


def _closed(file: ProblemFile, calendar: Calendar) -> Bools:
    """A period is open if all of it is."""
    is_open = np.full(calendar.days * DAY, file.horizon.open is None)
    for k, span in enumerate(file.horizon.open or ()):
        with at("horizon", "open", k):
            for start, end in calendar.spans(span):
                is_open[start:end] = True
    return np.asarray(~is_open.reshape(-1, calendar.period).all(axis=1))


def _contracts(file: ProblemFile, calendar: Calendar) -> dict[str, Contract]:
    kinds, contracts = {}, {}
    for name, table in file.shifts.items():
        with at("shifts", name):
            kinds[name] = shift_type(name, table, calendar, file.activities)
    report_unusable(kinds.values(), calendar.period)
    for name, terms in (file.contracts or {"default": ContractTable()}).items():
        with at("contracts", name):
            contracts[name] = contract(name, terms, calendar, kinds)
    return contracts


def _staff(file: ProblemFile, sheets: Sheets, calendar: Calendar) -> tuple[Staff, ...]:
    payroll = Payroll(calendar, _contracts(file, calendar), list(file.activities))
    for k, table in enumerate(file.staff):
        with at("staff", k):
            add_staff(table, sheets, payroll)
    return tuple(payroll.staff)


def _check_grammars(file: ProblemFile, terms: Contract) -> None:
    """A grammar cannot be crossed with the rules that remember activities."""
    for kind in terms.shifts:
        if isinstance(kind.language, Grammar):
            used = [name for name in file.activities if name in kind.language.symbols]
            clashes = [f"the `stretch` of {name!r}" for name in used if file.activities[name].stretch]
            clashes += [f"`repeat_activities = false` in contract {terms.name!r}"] * (not terms.repeat_activities)
            clashes += ["`switch` under [costs]"] * (file.costs.switch > 0)
            if clashes:
                cause = f"cannot be combined with {clashes[0]}; use `pattern`, or put that rule in the grammar"
                raise KeyedError(("shifts", kind.name, "grammar"), cause)
