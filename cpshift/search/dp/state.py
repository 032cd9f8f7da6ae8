"""What one worker changes as it moves, and the settings of its moves."""

from typing import NamedTuple

import numpy as np

from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan, empty_plan
from cpshift.graph.symbols import Floats, Ints
from cpshift.search.dp.kernel import Records, records


class Regime(NamedTuple):
    rho: float  # the weight of the squared deviation in the augmented Lagrangian
    noise: float  # the width of the uniform noise on each cell's price
    step: float  # how far the multipliers move toward the prices, per sweep
    opening: float = 1.0  # the share of a setup's cost that is charged
    spread: float = 0.0  # over about how many further members that charge is spread
    near: float = 0.0  # the chance that only the starts within `radius` of one are priced
    radius: int = 2
    jump: float = 0.0  # the chance that this one is not the present start
    window: float = 2.0  # the mean number of days freed
    whole: float = 0.0  # the chance of freeing a week at once


class Totals:
    cost: float
    short: float  # people missing from floors, or outside the hard limits of head counts
    shifts: float
    freed: float  # shifts moved since the multipliers last were
    work: float  # steps of the kernels
    best_violation: float  # of the best plan passed
    best_cost: float


class LinkState:
    total: float
    price: float
    before: float  # a cap's total when the move began


class State(NamedTuple):
    cover: Ints  # [activity, period]
    multipliers: Floats  # [activity, period]: the cost of one more at work, as far as it has been learned
    counts: Records  # LinkState, by head count
    caps: Records  # LinkState
    used: Ints  # [start, length]: the number of such shifts
    totals: Records  # one Totals
    tour_cost: Floats  # by row, and in row 0 for all of a rotation; infinite while there is no legal tour
    seed: Ints


class Notes(NamedTuple):
    undo: Plan  # one row: the shifts before the move
    best: Plan
    dirty: Ints  # by row: whether it differs from `best`


def new_state(instance: Instance) -> State:
    return State(
        np.zeros(instance.demand.shape, np.int32), np.zeros(instance.demand.shape),
        records(LinkState, len(instance.counts)), records(LinkState, len(instance.caps)),
        np.zeros((instance.day, instance.longest + 1), np.int32),
        records(Totals, 1), np.zeros(instance.rows), np.zeros(1, np.uint64),
    )  # fmt: skip


def new_notes(instance: Instance) -> Notes:
    best = empty_plan(instance)
    undo = Plan(*(np.zeros((1, *array.shape[1:]), array.dtype) for array in best))
    return Notes(undo, best, np.zeros(instance.rows, np.int32))
