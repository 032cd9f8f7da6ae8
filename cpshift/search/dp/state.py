"""What one worker changes as it moves, and the settings of its moves."""

from typing import NamedTuple

import numpy as np

from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan, empty_plan
from cpshift.graph.symbols import Floats, Ints
from cpshift.search.dp.forest import OPTION, Forest
from cpshift.search.dp.tables import Resources

COST, SHORT, WAGES, SHIFTS, WAGE_PRICE, FREED, WORK, BEST_VIOLATION, BEST_COST = range(9)
KEPT_DAYS = 7  # the node values of so many days of a window are kept for tracing; a longer window prices again
TABLE = 1 << 14  # hash entries for the states of one day, which may fill half of them


class Regime(NamedTuple):
    rho: float  # the weight of the squared deviation in the augmented Lagrangian
    noise: float  # the width of the uniform noise on each cell's price
    step: float  # how far the multipliers move toward the prices, per sweep
    opening: float = 1.0  # the share of a distinct shift's cost that is charged
    spread: float = 0.0  # over about how many further members that charge is spread
    near: float = 0.0  # the chance that only the starts within `radius` of one are priced
    radius: int = 2
    jump: float = 0.0  # the chance that this one is not the present start
    window: float = 2.0  # the mean number of days freed
    whole: float = 0.0  # the chance of freeing a week at once


class State(NamedTuple):
    cover: Ints
    multipliers: Floats  # [activity, period]: the cost of one more at work, as far as it has been learned
    used: Ints  # [start, length]: the number of such shifts
    totals: Floats  # COST to BEST_COST
    tour_cost: Floats  # by row; infinite while a row has no legal tour
    seed: Ints


class Choices(NamedTuple):
    """The shifts that each day of a window may take."""

    first: Ints  # by day of the window
    shift: Ints  # [choice]: node, start, length, type, and two columns for the tour DP
    cost: Floats
    chosen: Ints  # by day of the window
    slots: Ints  # [day of the window, slot]: the activity
    prefix: Floats  # [day of the window, slot or break, position]: the sum of the prices before it
    values: Floats  # [day of the window modulo KEPT_DAYS, node]
    word: Ints  # by position
    stack: Ints
    pattern: Ints  # by position: the named break that tied days must have there, or -1
    tied: Ints  # the start that tied days must have, the span of `pattern`, whether the present shifts agree


class Labels(NamedTuple):
    """The tour DP. A *state* is an automaton state and quota sums; it has a *label* for each earliest next start."""

    active: Ints  # [active quota]: the quota, its last day in the window
    limits: Floats  # [active quota]: as in Quotas, for the days decided so far
    room: Floats  # [day of the window, active quota]: the most that later days of the window can add
    sums: Floats  # [state, active quota]
    states: Ints  # [state]: automaton state, flags, hash
    table: Ints  # [hash entry]: stamp, state
    cost: Floats  # by label
    back: Ints  # [label]: the label before, the choice
    kinds: Ints  # [kind]: a choice of this kind, the first label of the state that it leads to
    charge: Floats  # by kind: the quota prices that fall due
    kind_of: Ints  # [type + 1, length]: stamp, kind
    best: Ints  # by earliest start: the cheapest label of the state at hand that allows it
    alive: Ints  # [2, automaton state]
    stamp: Ints


class Notes(NamedTuple):
    undo: Plan  # one row: the shifts before the move
    best: Plan
    dirty: Ints  # by row: whether it differs from `best`


def new_state(instance: Instance) -> State:
    return State(
        np.zeros(instance.demand.shape, np.int32), np.zeros(instance.demand.shape),
        np.zeros((instance.day, instance.longest + 1), np.int32), np.zeros(9), np.zeros(instance.rows),
        np.zeros(1, np.uint64),
    )  # fmt: skip


def new_notes(instance: Instance) -> Notes:
    best = empty_plan(instance)
    undo = Plan(*(np.zeros((1, *array.shape[1:]), array.dtype) for array in best))
    return Notes(undo, best, np.zeros(instance.rows, np.int32))


def new_scratch(instance: Instance, forest: Forest, quotas: Resources, states: int) -> tuple[Choices, Labels]:
    """Room for any move on this forest or on subgraphs of it. Only the pages that get used take memory."""
    days, n = instance.days, forest.until.shape[2]
    options = int((forest.until[:, OPTION, 0] - forest.until[:, OPTION, -1]).max(initial=0)) + 3
    nodes = int(np.diff(np.append(forest.offsets[:, 0], len(forest.first))).max(initial=1))
    active, labels = int(np.diff(quotas.first).max(initial=0)), 4_000_000 if days > 1 else 4 * options

    def ints(*shape: int) -> Ints:
        return np.zeros(shape, np.int64)

    choices = Choices(
        ints(days + 1), ints(days * options, 6), np.zeros(days * options), ints(days), ints(days, instance.activities),
        np.zeros((days, len(instance.names), n)), np.zeros((min(days, KEPT_DAYS), nodes)), ints(n),
        ints(n), ints(n), ints(4),
    )  # fmt: skip
    most = max(min(labels, 20_000_000 // (active + 40)), 4 * days)
    rest = max((team.rules.rest for team in instance.teams), default=0)
    return choices, Labels(
        ints(active, 2), np.zeros((active, 5)), np.zeros((days, active)), np.zeros((most, active)), ints(most, 3),
        ints(TABLE, 2), np.zeros(labels), ints(labels, 2), ints(options, 2), np.zeros(options),
        ints(forest.offered.shape[2] + 1, instance.longest + 1, 2), ints(n + min(rest, instance.periods) + 1),
        ints(2, states), ints(1),
    )  # fmt: skip
