"""A Problem, from the text of a TOML file or a mapping of its shape."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from cpshift.errors import InputError
from cpshift.graph.symbols import Bools
from cpshift.io.codes import Codes
from cpshift.io.toml.availability_sheet import add_availability
from cpshift.io.toml.calendar import Calendar
from cpshift.io.toml.codes_table import own_codes
from cpshift.io.toml.contracts import contract
from cpshift.io.toml.cover_sheet import covers
from cpshift.io.toml.covers import cover, pair
from cpshift.io.toml.demand import Demands, Wanted
from cpshift.io.toml.horizon import settle_horizon
from cpshift.io.toml.leave_sheet import add_leave
from cpshift.io.toml.mapping import PlainData
from cpshift.io.toml.parse import checked, toml_data
from cpshift.io.toml.places import KeyedError, at, placed
from cpshift.io.toml.premiums import premiums
from cpshift.io.toml.request_sheet import add_requests
from cpshift.io.toml.schema import ActivityTable, Costs, ProblemFile
from cpshift.io.toml.schema_rules import ContractTable
from cpshift.io.toml.schema_sheets import Sheet
from cpshift.io.toml.sheets import Sheets, locate
from cpshift.io.toml.shifts import break_names, off_duty_names, on_grid, refuse_unknown, shift_type
from cpshift.io.toml.staff import Payroll
from cpshift.io.toml.staff_sheet import add_staff
from cpshift.io.toml.unusable import report_unusable
from cpshift.languages.grammar import Grammar
from cpshift.problem.joint import Cover, Pair
from cpshift.problem.problem import Activity, Problem, plain_work
from cpshift.problem.rules import DAY, OFF, Contract


def read_toml(text: str, place: str, folder: Path | None, name: str) -> Problem:
    """`place` begins each message, and `name` is the problem's unless it states one."""
    with placed(place, text):
        return _problem(checked(toml_data(text, place)), Sheets(folder, {}), place, name)


def read_mapping(source: Mapping[str, Any], folder: Path | None, name: str) -> Problem:
    with placed("", ""):
        plain = PlainData(source)
        return _problem(checked(plain.data), Sheets(folder, plain.tables), "", name)


def named_files(text: str, path: Path) -> list[Path]:
    with placed(str(path), text):
        file = checked(toml_data(text, str(path)))
    tables: list[object] = [file.demand, *(activity.demand for activity in file.activities.values()), *file.staff]
    tables += [*file.cover, file.leave, file.requests, file.availability]
    return [locate(table, path.parent) for table in tables if isinstance(table, Sheet) and table.file]


def _problem(file: ProblemFile, sheets: Sheets, place: str, default_name: str) -> Problem:
    has_period = "period" in file.horizon.model_fields_set
    settle_horizon(file)
    horizon, costs = file.horizon, file.costs
    demands = Demands(file, sheets)
    cyclic = horizon.cyclic or horizon.rotation
    calendar = Calendar(horizon.days, horizon.period, demands.start, cyclic, horizon.wrap_rules, horizon.rotation)
    demand, activities = demands.on(calendar), []
    for name, table in file.activities.items():
        with at("activities", name):
            activities.append(_activity(name, table, demand[name], costs, calendar.period))
    activities = activities or [plain_work(calendar.days * DAY // calendar.period)]
    names = [activity.name for activity in activities]
    with at("costs", "unpaid_breaks"):
        breaks = {name for table in file.shifts.values() for name in break_names(table, names)}
        refuse_unknown(costs.unpaid_breaks, sorted(breaks), "break")
    payroll = _payroll(file, sheets, calendar, names)
    off_duty = off_duty_names(file.shifts, names)
    covers, pairs = _joint_rules(file, sheets, payroll, has_period)
    staff = tuple(payroll.staff)
    for terms in {id(person.contract): person.contract for person in staff}.values():
        _check_grammars(file, terms)
    for message in filter(None, [sheets.warning, *demands.warnings]):
        warnings.warn(f"{place}: {message}" if place else message, stacklevel=5)
    return Problem(
        file.name or default_name,
        calendar.days,
        calendar.period,
        tuple(activities),
        staff,
        _closed(file, calendar),
        cyclic=cyclic,
        wrap_rules=horizon.wrap_rules,
        start_date=calendar.start,
        distinct_shift_cost=float(costs.distinct_shift),
        switch_cost=float(costs.switch),
        wage_weight=float(costs.wages),
        budget=costs.budget,
        unpaid=off_duty.union(costs.unpaid_breaks),
        off_duty=off_duty,
        overhang=any(one.types for one in covers) if horizon.overhang is None else horizon.overhang,
        rotation=horizon.rotation,
        covers=covers,
        pairs=pairs,
        types=tuple(payroll.kinds.values()),
        premiums=tuple(premiums(file.premiums, calendar, payroll.kinds.values())),
        codes=own_codes(file.codes, payroll.kinds),
    )


def _activity(name: str, table: ActivityTable, need: Wanted, costs: Costs, period: int) -> Activity:
    if name == OFF:
        raise InputError(f"{OFF!r} means time without a shift, and cannot name an activity")
    demand, n = need.heads, len(need.heads)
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
        calls=need.calls,
    )


def _closed(file: ProblemFile, calendar: Calendar) -> Bools:
    """A period is open if all of it is."""
    is_open = np.full(calendar.days * DAY, file.horizon.open is None)
    for k, span in enumerate(file.horizon.open or ()):
        with at("horizon", "open", k):
            for start, end in calendar.spans(span):
                is_open[start:end] = True
    return np.asarray(~is_open.reshape(-1, calendar.period).all(axis=1))


def _payroll(file: ProblemFile, sheets: Sheets, calendar: Calendar, activities: list[str]) -> Payroll:
    kinds, contracts = {}, {}
    for name, table in file.shifts.items():
        with at("shifts", name):
            kinds[name] = shift_type(name, table, calendar, activities)
    report_unusable(kinds.values(), calendar.period)
    for name, terms in (file.contracts or {"default": ContractTable()}).items():
        with at("contracts", name):
            contracts[name] = contract(name, terms, calendar, kinds)
    codes = Codes(kinds.values(), own_codes(file.codes, kinds))
    payroll = Payroll(calendar, kinds, contracts, activities, codes)
    for k, entry in enumerate(file.staff):
        with at("staff", k):
            add_staff(entry, file, sheets, payroll)
    if calendar.rotation and len(payroll.staff) != 1:
        raise KeyedError(
            ("horizon", "rotation"), f"needs just one staff entry, with a `count`, not {len(payroll.staff)}"
        )
    if file.leave is not None:
        with at("leave"):
            add_leave(file.leave, sheets, payroll)
    if file.requests is not None:
        with at("requests"):
            add_requests(file.requests, sheets, payroll)
    if file.availability is not None:
        with at("availability"):
            add_availability(file.availability, sheets, payroll)
    return payroll


def _joint_rules(
    file: ProblemFile, sheets: Sheets, payroll: Payroll, has_period: bool
) -> tuple[tuple[Cover, ...], tuple[Pair, ...]]:
    found, pairs = [], []
    for k, entry in enumerate(file.cover):
        with at("cover", k):
            found += covers(entry, sheets, payroll, lambda table: cover(table, payroll, file.costs, has_period))
    for k, table in enumerate(file.pairs):
        with at("pairs", k):
            pairs.append(pair(table, payroll))
    return tuple(found), tuple(pairs)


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
