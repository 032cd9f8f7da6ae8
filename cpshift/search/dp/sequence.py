"""The automaton along a plan's days. In a rotation, a seam and the next row's days follow each row's."""

import math

from cpshift.compiler.plan import Plan
from cpshift.compiler.primitives import ON_LEAVE, SEAM
from cpshift.graph.symbols import Ints
from cpshift.search.dp.kernel import kernel
from cpshift.search.dp.tours import Tours, Window

_AHEAD = 28  # the days past a window that a move looks at. The whole tour is checked after it


@kernel
def row_at(tours: Tours, plan: Plan, row: int, position: int) -> int:
    """The row that has the day so many from this row's day 0."""
    rows, days = plan.length.shape
    return (row + position // days) % rows if tours.is_round else row


@kernel
def walk(tours: Tours, plan: Plan, row: int, state: int, first: int, end: int) -> tuple[int, float]:
    """state[day + 1] = table[state[day], the day's symbol], or -1 for good; and the sum of the charges."""
    team, cost = tours.team_of[row], 0.0
    base = tours.teams[team].first_state
    for day in range(first, end):
        if state >= 0:
            symbol = plan.kind[row, day] + 1 if plan.length[row, day] else tours.idle[team, day]
            state, cost = tours.table[base + state, symbol], cost + tours.charge[base + state, symbol]
    return state, cost


@kernel
def over_seam(tours: Tours, row: int, state: int) -> int:
    rules = tours.teams[tours.team_of[row]]
    return tours.table[rules.first_state + state, rules.symbols + SEAM] if state >= 0 else -1


@kernel
def walk_round(tours: Tours, plan: Plan, row: int, state: int) -> tuple[int, float]:
    """Through every row once, from this one's day 0 back to it."""
    (rows, days), cost = plan.length.shape, 0.0
    for k in range(rows):
        state, more = walk(tours, plan, (row + k) % rows, state, 0, days)
        state, cost = over_seam(tours, row, state), cost + more
    return state, cost


@kernel
def sequence_cost(tours: Tours, plan: Plan, row: int) -> float:
    """Of a row; or of a whole rotation, on the lap that ends in the state that it began in. Infinite if refused."""
    rules, state = tours.teams[tours.team_of[row]], 0
    for _ in range(rules.end_state - rules.first_state + 1 if tours.is_round else 0):
        then, cost = walk_round(tours, plan, row, state)
        if then == state or then < 0:
            return cost if then >= 0 else math.inf
        state = then
    return math.inf if tours.is_round else cost_after(tours, plan, row, 0, 0, plan.length.shape[1])


@kernel
def cost_after(tours: Tours, plan: Plan, row: int, state: int, first: int, ahead: int) -> float:
    """The charges of some days from a state on, which are infinite if those days or the end refuse it."""
    days = plan.length.shape[1]
    state, cost = walk(tours, plan, row, state, first, min(first + ahead, days))
    if first + ahead >= days and tours.is_round:
        state, more = walk(
            tours, plan, row_at(tours, plan, row, days), over_seam(tours, row, state), 0, min(ahead, days)
        )
        cost += more
    elif first + ahead >= days and state >= 0:
        state = state if tours.accepting[tours.teams[tours.team_of[row]].first_state + state] else -1
    return cost if state >= 0 else math.inf


@kernel
def state_before(tours: Tours, plan: Plan, window: Window) -> int:
    state = walk_round(tours, plan, window.row, 0)[0] if tours.is_round else 0
    return walk(tours, plan, window.row, state, 0, window.low)[0]


@kernel
def cost_beyond(tours: Tours, plan: Plan, window: Window, state: int, alive: Ints) -> float:
    """What the days after the window charge for a state. If they are undecided, `mark_alive` must come first."""
    if window.known < plan.length.shape[1] - 1:
        return 0.0 if alive[0, state] else math.inf
    return cost_after(tours, plan, window.row, state, window.high + 1, _AHEAD)


@kernel
def mark_alive(tours: Tours, plan: Plan, window: Window, alive: Ints) -> None:
    """alive[day, q] = whether alive[day + 1, table[q, symbol]] for any symbol that the day may have.

    `alive[0]` ends as that of the day after the window.
    """
    team, days = window.team, plan.length.shape[1]
    rules, end = tours.teams[team], min(window.high + 1 + _AHEAD, days)
    states, table = rules.end_state - rules.first_state, tours.table[rules.first_state :]
    for q in range(states):
        alive[0, q] = end < days or tours.accepting[rules.first_state + q]
    for day in range(end - 1, window.high, -1):
        for q in range(states):
            idle = table[q, tours.idle[team, day]]
            alive[1, q] = tours.must[team, day] <= 0 and idle >= 0 and alive[0, idle] > 0
            for symbol in range(1, rules.symbols + ON_LEAVE if tours.must[team, day] >= 0 else 0):
                alive[1, q] |= table[q, symbol] >= 0 and alive[0, table[q, symbol]] > 0
        for q in range(states):
            alive[0, q] = alive[1, q]
