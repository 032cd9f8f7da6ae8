"""Rules and costs on shifts that their graphs do not hold: no return, changes and setups."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from cpshift.compiler.earlier import Ties
from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan
from cpshift.graph.symbols import Bools, Ints
from cpshift.models.duty import Duty
from cpshift.models.linear import Program, Sum, total
from cpshift.models.opening import word_of


def add_no_return(program: Program, duty: Duty, plan: Plan) -> None:
    """Each activity holds one interval of the day, which includes all its work, and no two intervals meet."""
    row, places = duty.rows[0], {a: where for a in duty.team.skills if (where := duty.positions(a))}
    holders = defaultdict(list)
    for a, positions in places.items() if len(places) > 1 else ():
        now = plan.start[row, duty.day] + np.flatnonzero(word_of(plan, row, duty.day) == a)
        span = range(now[0], now[-1] + 1) if len(now) and duty.count.hint else range(0)
        before, entries = total([]), []
        for t in range(positions[0], positions[-1] + 1):
            holds = program.variable(0, 1, t in span)
            entries.append(program.variable(0, 1, holds.hint - before.hint))
            program.require("no return", holds - duty.holding(a, t), low=0)
            program.require("no return", entries[-1] + before - holds, low=0)
            holders[t].append(before := holds)
        program.require("no return", total(entries), high=1)
    for holds_then in holders.values():
        program.require("no return", total(holds_then), high=1)


def add_change_cost(program: Program, duty: Duty, ties: Ties) -> None:
    cell = duty.rows[0], duty.day
    start, word = int(ties.plan.start[cell]), word_of(ties.plan, *cell)
    if not len(word):
        program.cost[duty.count.variable] += ties.change_cost
        return
    spelt = np.full(max(duty.graph.n, start + len(word)) + 1, -1)
    spelt[start : start + len(word)] = word
    run, runs = np.diff(spelt, prepend=-1).astype(np.bool_).cumsum(), duty.runs
    matches = (spelt[runs.start] == runs.symbol) & (run[runs.start] == run[runs.start + runs.length - 1])
    is_like = (duty.shape.types == ties.plan.kind[cell]) | (not ties.tells_types)
    times = duty.over_options((duty.shape.starts == start) & (duty.shape.lengths == len(word)) & is_like)
    periods = duty.over_runs(runs.length * matches)
    changed = program.variable(0, 1, not times.hint or periods.hint < len(word), ties.change_cost)
    program.require("change", times + changed, low=1)
    program.require("change", periods + changed * len(word), low=len(word))


def add_setups(
    program: Program, instance: Instance, duties: Sequence[Duty], plan: Plan, free: Bools, at_work: Ints
) -> None:
    """Charge each start and length that no fixed shift has."""
    fixed = (plan.length > 0) & ~free
    paid = set(zip(plan.start[fixed].tolist(), plan.length[fixed].tolist()))
    highs = np.append(program.high, 0)[at_work]
    users: dict[tuple[int, int], list[tuple[Sum, int]]] = defaultdict(list)
    for duty in duties:
        starts, lengths = duty.shape.starts, duty.shape.lengths
        symbols = np.unique(duty.runs.symbol).tolist()
        for start, length in sorted(set(zip(starts.tolist(), lengths.tolist())) - paid):
            most = duty.most
            if len(symbols) == 1 and symbols[0] < instance.activities:  # each shift works all its periods on it
                periods = (duty.day * instance.day + start + np.arange(length)) % instance.periods
                most = min(most, int(highs[symbols[0], periods].min()))
            users[start, length].append((duty.over_options((starts == start) & (lengths == length)), most))
    for counts in users.values():
        used = program.variable(0, 1, any(count.hint for count, _ in counts), instance.setup_cost)
        for count, most in counts:
            program.require("setup", used * most - count, low=0)
