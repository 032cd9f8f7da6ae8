"""An instance as the flat arrays that kernels can read. Costs are in units of the problem's scale."""

from typing import Any, NamedTuple

import numpy as np

from cpshift.compiler.instance import Instance
from cpshift.graph.symbols import Bools, Floats, Ints
from cpshift.search.dp.kernel import BIG

DAYS, MINUTES, NIGHTS, WEEKENDS = range(4)
DEMAND, ENOUGH, FLOOR, UNDER, OVER, RATE = range(6)


class Site(NamedTuple):
    """The costs of shifts, taken one at a time and as cover."""

    cells: Floats  # [activity, period, DEMAND to RATE]
    squared: Floats
    paid: Bools  # by symbol
    time_cost: Floats  # [time_row of a team, period]
    time_row: Ints
    wage: Floats  # by team: money per paid period
    team_of: Ints
    day: int
    cyclic: bool
    wage_weight: float
    budget: float
    top_wage: float
    switch: float
    distinct: float
    change: float


class Resources(NamedTuple):
    first: Ints  # by team: its first quota
    days: Bools  # [quota, day]
    span: Ints  # [quota]: its first day, its last day, its measure
    limits: Floats  # [quota]: least, most, least preferred, most preferred, price


REST, READY, STATES, OPTIONAL, POOLED, SPARE, WRAPS, TIED = range(8)
SAME_START, SAME_BREAKS = 1, 2


class Tours(NamedTuple):
    """Each team's rules over days."""

    facts: Ints  # [team, REST to TIED]. STATES is its first row in `table`; SPARE marks a free head count
    table: Ints  # [state, symbol]: the next state, counted from the team's first; the last column marks acceptance
    size: Ints  # by team: its numbers of states and of symbols
    like: Ints  # [team, type]: the first type that no rule over days tells from this one
    night: Bools  # [team, type]
    must: Ints  # [team, day]
    same: Ints  # [team, day]: SAME_START and SAME_BREAKS as bits
    named: Bools  # [team, symbol]: the breaks that SAME_BREAKS binds
    employee_cost: Floats
    day: int
    period: int
    weekday: int


def scale_of(instance: Instance) -> float:
    """What a typical cell costs when it is one off, on its cheaper side. All constants of the search are in this."""
    wage = instance.problem.wage_weight * min((team.wage for team in instance.teams), default=0.0)
    surplus = instance.over + instance.rate + instance.squared[:, None] + wage
    sides = np.array([instance.under, surplus])[:, instance.demand > 0]
    cheaper = np.where(sides > 0, sides, np.inf).min(axis=0)
    cheaper = cheaper[cheaper < np.inf]
    return float(np.median(cheaper)) if len(cheaper) else 1.0


def site(instance: Instance, scale: float, change_cost: float) -> Site:
    problem = instance.problem
    rate = np.where(instance.barred, BIG, instance.rate / scale)
    columns = instance.demand, instance.enough, instance.floor, instance.under / scale, instance.over / scale, rate
    rows: dict[bytes, int] = {}
    time_row = [rows.setdefault(instance.time_cost(team).tobytes(), len(rows)) for team in instance.teams]
    time_cost = np.frombuffer(b"".join(rows)).reshape(-1, instance.periods)
    return Site(
        np.stack(columns, axis=-1), instance.squared / scale, instance.paid, np.minimum(time_cost / scale, BIG),
        np.array(time_row, np.int64), np.array([team.wage for team in instance.teams], np.float64), instance.team_of,
        instance.day, bool(problem.cyclic), problem.wage_weight / scale,
        np.inf if problem.budget is None else float(problem.budget),
        float(max((team.wage for team in instance.teams), default=0.0)) or 1.0,
        problem.switch_cost / scale, problem.distinct_shift_cost / scale, change_cost / scale,
    )  # fmt: skip


def quotas(instance: Instance, scale: float) -> Resources:
    measures = {"days": DAYS, "minutes": MINUTES, "nights": NIGHTS, "weekends": WEEKENDS}
    every = [quota for team in instance.teams for quota in team.rules.quotas]
    days = np.zeros((len(every), instance.days), np.bool_)
    for row, quota in zip(days, every):
        row[list(quota.days)] = True
    span = [(min(q.days, default=0), max(q.days, default=-1), measures[q.measure]) for q in every]
    limits = [(q.limit.min, q.limit.max, q.preferred.min, q.preferred.max, q.price / scale) for q in every]
    first = np.cumsum([0, *(len(team.rules.quotas) for team in instance.teams)])
    return Resources(first, days, np.array(span, np.int64).reshape(-1, 3), np.array(limits, np.float64).reshape(-1, 5))


def tours(instance: Instance, scale: float) -> Tours:
    teams, days = instance.teams, range(instance.days)
    width = max((len(team.types) for team in teams), default=0)
    tables = {id(team.rules.table): team.rules for team in teams}
    first = dict(zip(tables, np.cumsum([0, *(len(rules.table) for rules in tables.values())])))
    table = np.full((sum(len(rules.table) for rules in tables.values()), width + 2), -1, np.int64)
    for key, rules in tables.items():
        own = table[first[key] : first[key] + len(rules.table)]
        own[:, : rules.table.shape[1]], own[:, -1] = rules.table, rules.accepting
    facts, like, same, named = [], [], [], []
    for team in teams:
        rules, contract = team.rules, team.staff.contract
        tied, spare = bool(contract.same_start or contract.same_breaks), team.staff.count is None
        facts.append(
            (rules.rest, rules.ready, first[id(rules.table)], rules.optional, team.pooled, spare, rules.wraps, tied)
        )
        seen: dict[object, int] = {}
        like.append([seen.setdefault((rules.table[:, k + 1].tobytes(), t.night), k) for k, t in enumerate(team.types)])
        same.append([SAME_START * (d in contract.same_start) + SAME_BREAKS * (d in contract.same_breaks) for d in days])
        names = {pause.name for shift in team.types for pause in shift.breaks}
        named.append([name in names for name in instance.names])
    return Tours(
        padded(facts, 8), table, padded([team.rules.table.shape for team in teams], 2), padded(like, width),
        padded([[shift.night for shift in team.types] for team in teams], width, np.bool_),
        padded([team.rules.must for team in teams], instance.days), padded(same, instance.days),
        padded(named, len(instance.names), np.bool_),
        np.array([team.staff.contract.employee_cost / scale for team in teams], np.float64),
        instance.day, instance.problem.period, instance.problem.weekday(0),
    )  # fmt: skip


def padded(rows: list[Any], width: int, dtype: type = np.int64) -> Any:
    """Ragged rows as one array."""
    result: Any = np.zeros((len(rows), width), dtype)
    for target, row in zip(result, rows):
        target[: len(row)] = row
    return result
