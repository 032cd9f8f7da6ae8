"""What a shift costs by itself and through the links, as arrays for the kernels, in units of the problem's scale."""

from typing import NamedTuple

import numpy as np

from cpshift.compiler.instance import Instance
from cpshift.graph.symbols import Floats, Ints
from cpshift.search.dp.kernel import BIG, Records, filled, padded


class CellCosts:
    """As in an `Activity`. The rate is BIG where nobody may work."""

    demand: float
    enough: float
    floor: float
    under: float
    over: float
    rate: float


class CapLimit:
    limit: float
    unit: float  # the most that one period adds


class Site(NamedTuple):
    cells: Records  # CellCosts [activity, period]
    squared: Floats  # by activity
    symbol_cost: Floats  # [team, symbol], for each period
    tariff: Floats  # by period: the factor on that, and on the use of caps
    tariff_before: Floats  # its prefix sums
    time_cost: Floats  # [time_row of a team, period], for the symbols below `on_duty`
    on_duty: int
    time_row: Ints
    type_cost: Floats  # [type_row of a team, day, type]
    type_row: Ints
    counts: Records  # the limits of `Headcounts`, whose other arrays follow
    catches: Records
    first_catch: Ints
    lapses: Records
    first_lapse: Ints
    groups: Ints  # [team]: the number of its groups, and then those
    type_numbers: Ints  # [team, type]
    caps: Records  # CapLimit
    cap_use: Floats  # [cap, team, symbol], for each period
    cap_most: Floats  # [cap, team]: the greatest of those
    team_of: Ints  # by row
    day: int  # periods
    reach: int  # the latest end
    tells_types: bool  # as in `Ties`
    cell_noise: float  # 0 where neither a shift's times nor its content can vary to any purpose
    switch: float  # for a change of activity
    setup: float  # for each start and length in use
    change: float  # for each day that differs from the earlier plan


def site_of(instance: Instance, change_cost: float) -> Site:
    scale, shape, rows = instance.scale, (len(instance.teams), len(instance.names)), dict[bytes, int]()
    cells = filled(
        CellCosts, demand=instance.demand, enough=instance.enough, floor=instance.floor, under=instance.under / scale,
        over=instance.over / scale, rate=np.where(instance.barred, BIG, instance.rate / scale),
    )  # fmt: skip
    time_row = [rows.setdefault(instance.time_cost(team).tobytes(), len(rows)) for team in instance.teams]
    time_cost = np.frombuffer(b"".join(rows)).reshape(-1, instance.periods)
    use = np.array([cap.use for cap in instance.caps]).reshape(len(instance.caps), *shape)
    costs, counts = {id(own): own for own in map(instance.type_cost, instance.teams)}, instance.counts
    width, type_row = max((len(team.types) for team in instance.teams), default=0), dict(zip(costs, range(len(costs))))
    type_cost = np.array([padded(own, width, np.float64) for own in costs.values()]).reshape(
        len(costs), instance.days, width
    )
    limits = counts.limits.copy()
    limits["under"], limits["over"] = limits["under"] / scale, limits["over"] / scale
    units = [cap.use.max(initial=0) or 1.0 for cap in instance.caps]
    return Site(
        cells, instance.squared / scale, np.array([team.cost for team in instance.teams]).reshape(shape) / scale,
        instance.tariff, np.append(0.0, instance.tariff.cumsum()), np.minimum(time_cost / scale, BIG), instance.on_duty,
        np.array(time_row, np.int64), np.minimum(type_cost / scale, BIG),
        np.array([type_row[id(instance.type_cost(team))] for team in instance.teams], np.int64), limits, counts.catches,
        counts.first, counts.lapses, counts.first_lapse,
        padded([(len(own), *own) for own in counts.groups], 1 + max(map(len, counts.groups), default=0)),
        padded([team.type_numbers for team in instance.teams], width),
        filled(CapLimit, limit=[cap.limit for cap in instance.caps], unit=units), use, use.max(axis=2),
        instance.team_of, instance.day, (4 if instance.problem.cyclic else 1) * instance.periods,
        instance.tells_types, float(not instance.picks_types),
        instance.switch_cost / scale, instance.setup_cost / scale, change_cost / scale,
    )  # fmt: skip
