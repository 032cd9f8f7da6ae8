"""The upper level of a move: a resource-constrained shortest path through the days of a window.

cost[w + 1, state', ready'] = min over states and choices of cost[w, state, ready <= the choice's start] + its price.
Choices of one *kind* lead to the same state, so the states are found once per kind.
"""

import math
from typing import NamedTuple

from cpshift.compiler.plan import Plan
from cpshift.search.dp.costs import amount, quota_cost, quota_sum
from cpshift.search.dp.kernel import kernel
from cpshift.search.dp.state import TABLE, Choices, Labels
from cpshift.search.dp.tables import MINUTES, OPTIONAL, REST, STATES, WEEKENDS, Resources, Tours

_SATURDAY, _ANY_SHIFT = 1, 2  # flags of a state
_KIND, _READY = 4, 5  # columns of a choice
_PRO_RATA = 1000.0  # per shift away from an even share of a quota, while later days are undecided


class Window(NamedTuple):
    team: int
    row: int
    low: int
    high: int
    known: int  # the days after this one are undecided


@kernel
def cheapest_tour(tours: Tours, quotas: Resources, plan: Plan, window: Window, choices: Choices, labels: Labels) -> int:
    """Fill `choices.chosen`. Returns the number of steps, negated if there is no legal tour."""
    team, row, low, high, known = window
    days, first, shift = high - low + 1, choices.first, choices.shift
    active, timed = _open_quotas(tours, quotas, plan, window, choices, labels)
    state, others = _walk_fixed_days(tours, plan, window, labels)
    saturday = low > 0 and plan.length[row, low - 1] > 0
    labels.states[0, 0], labels.states[0, 1] = state, _SATURDAY * saturday + _ANY_SHIFT * others
    labels.cost[0], begin, end, base, width, steps = 0.0, 0, int(state >= 0), 0, 1, 1
    soonest = _soonest(choices, 0, tours.day)
    for w in range(days):
        later = _soonest(choices, w + 1, tours.day) if w + 1 < days else len(labels.best) + tours.day
        kinds, then_width = _sort_choices(tours, team, choices, labels, w, later, timed, width == 1)
        then_width = max(then_width, width + soonest - tours.day - later)
        then_base, then_end = base + (end - begin) * width, end
        room = min((len(labels.cost) - then_base) // then_width, len(labels.states) - end - 1) // (days - w)
        labels.stamp[0] += 1
        for s in range(begin, end):
            at = base + (s - begin) * width
            for r in range(width):
                labels.best[r] = (
                    at + r if r == 0 or labels.cost[at + r] < labels.cost[labels.best[r - 1]] else labels.best[r - 1]
                )
            for k in range(kinds):
                then = _advance(tours, quotas, plan, window, w, choices, labels, active, s, k, then_end)
                if then == then_end and then_end - end < min(room, TABLE // 2):
                    labels.table[labels.states[then, 2] & (TABLE - 1), 0] = labels.stamp[0]
                    then_end += 1
                    for r in range(then_width):
                        labels.cost[then_base + (then - end) * then_width + r] = math.inf
                labels.kinds[k, 1] = then_base + (then - end) * then_width if 0 <= then < then_end else -1
            for c in range(first[w], first[w + 1]):
                k = shift[c, _KIND]
                if k < 0 or labels.kinds[k, 1] < 0:
                    continue
                target, cost = labels.kinds[k, 1], choices.cost[c] + labels.charge[k]
                if shift[c, 2]:
                    _relax(
                        labels, labels.best[min(shift[c, 1] - soonest, width - 1)], target + shift[c, _READY], c, cost
                    )
                else:
                    for r in range(width):
                        _relax(labels, at + r, target + max(r + soonest - tours.day - later, 0), c, cost)
            steps += first[w + 1] - first[w] + width + 8 * kinds
        begin, end, base, width, soonest = end, then_end, then_base, then_width, later
    best, least = -1, math.inf
    for s in range(begin, end):
        if labels.alive[0, labels.states[s, 0]] and labels.cost[base + s - begin] < least:
            best, least = base + s - begin, labels.cost[base + s - begin]
    idle = 0.0 if tours.facts[team, OPTIONAL] and not others and known == plan.length.shape[1] - 1 else math.inf
    for w in range(days):
        idle += choices.cost[first[w]] if first[w] < first[w + 1] and not shift[first[w], 2] else math.inf
    if min(idle, least) == math.inf:
        return -steps
    for w in range(days - 1, -1, -1):
        choices.chosen[w] = first[w] if idle <= least else labels.back[best, 1]
        best = best if idle <= least else labels.back[best, 0]
    return steps


@kernel
def _relax(labels: Labels, source: int, target: int, choice: int, cost: float) -> None:
    if labels.cost[source] + cost < labels.cost[target]:
        labels.cost[target] = labels.cost[source] + cost
        labels.back[target, 0], labels.back[target, 1] = source, choice


@kernel
def _soonest(choices: Choices, w: int, day: int) -> int:
    for c in range(choices.first[w], choices.first[w + 1]):
        if choices.shift[c, 2]:
            day = min(day, choices.shift[c, 1])
    return day


@kernel
def _sort_choices(
    tours: Tours, team: int, choices: Choices, labels: Labels, w: int, later: int, timed: bool, unbound: bool
) -> tuple[int, int]:
    """Give each choice its kind and the label that it leads to. Returns the numbers of kinds and of labels a state.

    Where rest binds neither the start nor the end, only the cheapest choice of a kind stays.
    """
    shift, kinds, width = choices.shift, 0, 1
    labels.stamp[0] += 1
    for c in range(choices.first[w], choices.first[w + 1]):
        length = shift[c, 2]
        entry = labels.kind_of[tours.like[team, shift[c, 3]] + 1 if length else 0, length if timed else 0]
        if entry[0] != labels.stamp[0]:
            entry[0], entry[1], labels.kinds[kinds, 0] = labels.stamp[0], kinds, c
            kinds += 1
        ready = shift[c, 1] + length + tours.facts[team, REST] - tours.day - later if length else 0
        shift[c, _KIND], shift[c, _READY] = entry[1], min(max(ready, 0), len(labels.best) - 1)
        width = max(width, shift[c, _READY] + 1)
        if choices.cost[c] < choices.cost[labels.kinds[entry[1], 0]]:
            labels.kinds[entry[1], 0] = c
    for c in range(choices.first[w], choices.first[w + 1] if unbound and width == 1 else 0):
        if labels.kinds[shift[c, _KIND], 0] != c:
            shift[c, _KIND] = -1
    return kinds, width


@kernel
def _advance(
    tours: Tours, quotas: Resources, plan: Plan, window: Window, w: int, choices: Choices, labels: Labels,
    active: int, s: int, k: int, fresh: int,
) -> int:  # fmt: skip
    """The state after s and a choice of kind k, or -1. A new one is drafted as `fresh`, with its hash entry."""
    team, day, c = window.team, window.low + w, labels.kinds[k, 0]
    length, kind, flags = choices.shift[c, 2], choices.shift[c, 3], labels.states[s, 1]
    state = tours.table[tours.facts[team, STATES] + labels.states[s, 0], kind + 1 if length else 0]
    if state < 0 or tours.must[team, day] == (-1 if length else 1):
        return -1
    charge, weekday = tours.employee_cost[team] if length and not flags & _ANY_SHIFT else 0.0, (day + tours.weekday) % 7
    then_flags, key = (_ANY_SHIFT if length and tours.employee_cost[team] else 0) | flags & _ANY_SHIFT, state
    for i in range(active):
        quota, total = labels.active[i, 0], labels.sums[s, i]
        if quotas.days[quota, day]:
            if length:
                counted = weekday == 6 and day > 0 and quotas.days[quota, day - 1] and flags & _SATURDAY > 0
                if weekday == 5 and day == window.high and day < quotas.span[quota, 1]:
                    counted = quotas.days[quota, day + 1] and plan.length[window.row, day + 1] > 0
                total += amount(quotas.span[quota, 2], length * tours.period, tours.night[team, kind], weekday, counted)
                then_flags |= _SATURDAY if weekday == 5 and quotas.span[quota, 2] == WEEKENDS else 0
            if total > labels.limits[i, 1] or total + labels.room[w, i] < labels.limits[i, 0]:
                return -1
            if day == labels.active[i, 1]:
                charge, total = charge + quota_cost(labels.limits, i, total), 0.0
        labels.sums[fresh, i] = total
        key = (key * 1000003 + int(total)) & (2**40 - 1)
    labels.charge[k], entry = charge, ((key * 4 + then_flags) * 40503 >> 7) & (TABLE - 1)
    while labels.table[entry, 0] == labels.stamp[0]:
        other = labels.table[entry, 1]
        same = labels.states[other, 0] == state and labels.states[other, 1] == then_flags
        for i in range(active):
            same &= labels.sums[other, i] == labels.sums[fresh, i]
        if same:
            return int(other)
        entry = (entry + 1) & (TABLE - 1)
    labels.states[fresh, 0], labels.states[fresh, 1], labels.states[fresh, 2] = state, then_flags, entry
    labels.table[entry, 1] = fresh
    return fresh


@kernel
def _open_quotas(
    tours: Tours, quotas: Resources, plan: Plan, window: Window, choices: Choices, labels: Labels
) -> tuple[int, bool]:
    """Set up the quotas that touch the window. Returns their number, and whether any counts minutes."""
    team, row, low, high, known = window
    active, timed = 0, False
    for quota in range(quotas.first[team], quotas.first[team + 1]):
        last, room, measure, most = -1, 0, quotas.span[quota, 2], 1
        for day in range(min(high, quotas.span[quota, 1]), max(low, quotas.span[quota, 0]) - 1, -1):
            labels.room[day - low, active] = room
            if quotas.days[quota, day]:
                for c in range(choices.first[day - low], choices.first[day - low + 1] if measure == MINUTES else 0):
                    most = max(most, choices.shift[c, 2] * tours.period)
                last, room = max(last, day), room + most
        if last < 0:
            continue
        labels.active[active, 0], labels.active[active, 1], timed = quota, last, timed or measure == MINUTES
        labels.sums[0, active], limits = (
            quota_sum(tours, quotas, plan, team, row, quota, low, high),
            labels.limits[active],
        )
        for column in range(5):
            limits[column] = quotas.limits[quota, column]
        if quotas.span[quota, 1] > known:
            share = (known + 1 - quotas.span[quota, 0]) / (quotas.span[quota, 1] + 1 - quotas.span[quota, 0])
            limits[0], limits[2], limits[3], limits[4] = 0, limits[0] * share, limits[1] * share, _PRO_RATA / most
        active += 1
    return active, timed


@kernel
def _walk_fixed_days(tours: Tours, plan: Plan, window: Window, labels: Labels) -> tuple[int, bool]:
    """The automaton's state before the window, and whether a day outside it has a shift.

    Marks in `labels.alive[0]` the states after the window from which the later days can be accepted.
    """
    team, row, low, high, known = window
    table, (states, symbols) = tours.table[tours.facts[team, STATES] :], tours.size[team]
    state, others, alive = 0, False, labels.alive
    for day in range(low):
        others |= plan.length[row, day] > 0
        state = table[state, plan.kind[row, day] + 1 if plan.length[row, day] else 0] if state >= 0 else state
    for q in range(states):
        alive[0, q] = table[q, -1]
    for day in range(plan.length.shape[1] - 1, high, -1):
        least = most = plan.kind[row, day] + 1 if plan.length[row, day] else 0
        others |= least > 0
        if day > known:
            least, most = int(tours.must[team, day] > 0), 0 if tours.must[team, day] < 0 else symbols - 1
        for q in range(states):
            alive[1, q] = 0
            for symbol in range(least, most + 1):
                alive[1, q] |= table[q, symbol] >= 0 and alive[0, table[q, symbol]] > 0
        for q in range(states):
            alive[0, q] = alive[1, q]
    return state, others
