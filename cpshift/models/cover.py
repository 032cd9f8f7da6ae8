"""What the free shifts add to the cover that the fixed ones give, and what that costs."""

from collections.abc import Iterator, Sequence

import numpy as np

from cpshift.compiler.instance import Instance
from cpshift.graph.symbols import Ints
from cpshift.models.duty import Duty
from cpshift.models.linear import Constraint, Program, total


def add_cover(
    program: Program, instance: Instance, duties: Sequence[Duty], fixed: Ints, penalty: float | None,
    cell_limit: float,
) -> Ints:  # fmt: skip
    """For each [activity, period]: the variable for the number of free shifts at work, or -1 if none can be.

    Without a `penalty` for each person missing, floors are hard. No cell's shortage or surplus may
    cost more than `cell_limit`, if the duties can help it.
    """
    most, hint = _reach(instance, duties)
    at_work = np.full(most.shape, -1, np.int64)
    short, surplus = np.maximum(instance.demand - fixed, 0), np.maximum(fixed - instance.enough, 0).astype(np.int64)
    as_fixed = instance.under * short + instance.over * surplus + instance.squared[:, None] * surplus**2
    program.constant += float(as_fixed[most == 0].sum())
    if penalty is None and (fixed + most < instance.floor).any():
        program.require("floor", total([]), low=1)
    tables = most, hint, instance.demand - fixed, instance.enough - fixed, instance.floor - fixed
    columns = (table[most > 0].tolist() for table in (*tables, instance.under, instance.over))
    for (a, t), high, now, need, room, floor, under, over in zip(np.argwhere(most).tolist(), *columns):
        low = max(floor if penalty is None else 0, 0)
        if under * need > cell_limit:
            low = max(low, need - int(cell_limit / under + 1e-9))
        if over * (high - room) > cell_limit:
            high = max(room + int(cell_limit / over + 1e-9), 0)
        at_work[a, t] = n = program.new(min(low, high), high, now)
        excess = _balance(program, n, need, room, under, over)
        if instance.squared[a] and excess is not None:
            _add_square(program, excess, float(instance.squared[a]))
        if penalty is not None and floor > 0:
            missing = program.new(0, floor, floor - now, penalty)
            program.rules.append(Constraint("floor", np.array([n, missing]), np.ones(2, np.int64), floor, None))
    return at_work


def _balance(program: Program, n: int, need: int, room: int, under: float, over: float) -> int | None:
    """Price the shortage and the surplus of one cell, and return the variable for the surplus if there can be any."""
    low, high, now = program.low[n], program.high[n], program.hint[n]
    variables, weights, surplus = [n], [1], None
    if need > low:
        variables.append(program.new(max(need - high, 0), need - low, need - now, under))
        weights.append(1)
    if room < high:
        variables.append(surplus := program.new(max(low - room, 0), high - room, now - room, over))
        weights.append(-1)
    if len(variables) > 1:
        program.rules.append(Constraint("cover", np.array(variables), np.array(weights), need, room))
    return surplus


def _add_square(program: Program, surplus: int, price: float) -> None:
    """A square lies on or above the chord between each two whole numbers."""
    low, high = program.low[surplus], program.high[surplus]
    variables = np.array([program.new(low**2, high**2, program.hint[surplus] ** 2, price), surplus])
    program.rules += (
        Constraint("square", variables, np.array([1, -2 * k - 1]), -k * (k + 1), None) for k in range(low, high)
    )


def _reach(instance: Instance, duties: Sequence[Duty]) -> tuple[Ints, Ints]:
    """For each cell: the most free shifts that can be at work, and how many are in the incumbent."""
    most, hint = (np.zeros(instance.demand.shape, np.int64) for _ in range(2))
    for duty in duties:
        arc, symbol, start, length = (column[duty.runs.symbol < instance.activities] for column in duty.runs)
        steps = np.zeros((2, instance.activities, duty.graph.n + 1), np.int64)
        for layer, units in zip(steps, (np.ones_like(arc), duty.hint[arc])):
            np.add.at(layer, (symbol, start), units)
            np.subtract.at(layer, (symbol, start + length), units)
        possible, worked = steps.cumsum(axis=2)
        activity, t = np.nonzero(possible)
        cells = activity, (duty.day * instance.day + t) % instance.periods
        np.add.at(most, cells, duty.most)
        np.add.at(hint, cells, worked[activity, t])
    return most, hint


def cover_links(instance: Instance, duties: Sequence[Duty], at_work: Ints, steps: bool = False) -> Iterator[Constraint]:
    """The rules that tie `at_work` to the flows.

    With `steps`, most cells are stated as the change from the period before. That is far sparser, and as good for an
    LP, but propagates less.
    """
    direct = at_work >= 0
    if steps:
        direct[:, 1:] &= at_work[:, :-1] < 0
    stepped = (at_work >= 0) & ~direct
    a, t = np.nonzero(stepped)
    cells = np.flatnonzero(at_work >= 0)
    terms = [(cells, at_work.ravel()[cells], -1), (a * instance.periods + t, at_work[a, t - 1], 1)]
    for duty in duties:
        arc, symbol, start, length = (column[duty.runs.symbol < instance.activities] for column in duty.runs)
        start = start + duty.day * instance.day
        run = np.repeat(np.arange(len(arc)), length)
        inside = start[run] + np.arange(len(run)) - (length.cumsum() - length)[run]
        every = np.arange(len(arc))
        for runs, periods, wanted, sign in (
            (run, inside, direct, 1), (every, start, stepped, 1), (every, start + length, stepped, -1),
        ):  # fmt: skip
            cell = symbol[runs] * instance.periods + periods % instance.periods
            used = wanted.ravel()[cell]
            terms.append((cell[used], duty.first + arc[runs[used]], sign))
    cell, variables = (np.concatenate([term[k] for term in terms]) for k in range(2))
    weights = np.concatenate([np.full(len(term[0]), term[2]) for term in terms])
    order = np.argsort(cell, kind="stable")
    ends = np.searchsorted(cell[order], cells, side="right").tolist()
    for low, high in zip([0, *ends], ends):
        yield Constraint("at work", variables[order[low:high]], weights[order[low:high]], 0, 0)
