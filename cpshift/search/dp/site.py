"""What a shift costs by itself and through the links, as arrays for the kernels, in units of the problem's scale."""

from typing import NamedTuple

import numpy as np

from cpshift.compiler.instance import Instance
from cpshift.graph.symbols import Floats, Ints
from cpshift.search.dp.kernel import BIG, Records, filled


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
    time_cost: Floats  # [time_row of a team, period]
    time_row: Ints
    caps: Records  # CapLimit
    cap_use: Floats  # [cap, team, symbol], for each period
    cap_most: Floats  # [cap, team]: the greatest of those
    team_of: Ints  # by row
    day: int  # periods
    cyclic: bool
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
    units = [cap.use.max(initial=0) or 1.0 for cap in instance.caps]
    return Site(
        cells, instance.squared / scale, np.array([team.cost for team in instance.teams]).reshape(shape) / scale,
        np.minimum(time_cost / scale, BIG), np.array(time_row, np.int64),
        filled(CapLimit, limit=[cap.limit for cap in instance.caps], unit=units), use, use.max(axis=2),
        instance.team_of, instance.day, bool(instance.problem.cyclic),
        instance.switch_cost / scale, instance.setup_cost / scale, change_cost / scale,
    )  # fmt: skip
