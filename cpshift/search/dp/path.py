"""The upper level of a move: a resource-constrained shortest path through the days of a window.

A day with more states than there is room for drops the rest. That is fine for a move, so no bound may rest on this.
"""

import math
from typing import NamedTuple

from cpshift.compiler.plan import Plan
from cpshift.search.dp.kernel import kernel, spliced
from cpshift.search.dp.scratch import HASH, Choices, Labels
from cpshift.search.dp.tallies import open_tallies, step_sums
from cpshift.search.dp.tours import Tours, Window


class Layer(NamedTuple):
    """The states before one day. Label r of a state allows the starts from `soonest` + r."""

    first: int
    end: int
    base: int  # the first label of the first state
    width: int  # labels a state
    soonest: int


@spliced
def cheapest_path(tours: Tours, plan: Plan, window: Window, choices: Choices, labels: Labels) -> int:
    """Set each day's chosen shift. Returns the number of steps, negated if there is no legal tour.

    cost[w + 1, state', ready'] = min over states and choices of cost[w, state, ready <= the choice's start] + its cost
    """
    days, steps = window.high - window.low + 1, 1
    tallies, is_timed = open_tallies(tours, plan, window, choices, labels)
    labels.states[0].automaton, labels.labels[0].cost = _state_before(tours, plan, window), 0.0
    layer = Layer(0, int(labels.states[0].automaton >= 0), 0, 1, choices.days[0].soonest)
    for w in range(days):
        soonest = choices.days[w + 1].soonest if w + 1 < days else len(labels.best) + tours.day
        kinds, width = _sort_choices(tours, window.team, choices, labels, w, soonest, is_timed, layer.width == 1)
        width = max(width, layer.width + layer.soonest - tours.day - soonest)
        then = Layer(layer.end, layer.end, layer.base + (layer.end - layer.first) * layer.width, width, soonest)
        room = min((len(labels.labels) - then.base) // width, len(labels.states) - layer.end - 1) // (days - w)
        labels.stamp[0] += 1
        for s in range(layer.first, layer.end):
            then = _find_targets(tours, window, choices, labels, tallies, kinds, w, s, then, min(room, HASH // 2))
            _relax(choices, labels, w, layer.base + (s - layer.first) * layer.width, layer, then, tours.day)
        steps += (layer.end - layer.first) * (choices.days[w].end - choices.days[w].first + layer.width + 8 * kinds)
        layer = then
    return steps if _choose(tours, plan, window, choices, labels, layer) else -steps


@spliced
def _sort_choices(
    tours: Tours, team: int, choices: Choices, labels: Labels, w: int, soonest: int, is_timed: bool, is_unbound: bool
) -> tuple[int, int]:
    """Give each choice its kind, and ready = its end + the gap, counted from the next day's soonest start.

    Where the gap binds neither the start nor the end, only the cheapest choice of a kind stays.
    Returns the number of kinds, and that of the labels that a next state needs.
    """
    kinds, width, day = 0, 1, choices.days[w]
    labels.stamp[0] += 1
    for c in range(day.first, day.end):
        shift = choices.shifts[c]
        entry = labels.kind_of[tours.like[team, shift.type] + 1 if shift.length else 0, shift.length * is_timed]
        if entry.stamp != labels.stamp[0]:
            entry.stamp, entry.value, labels.kinds[kinds].choice = labels.stamp[0], kinds, c
            kinds += 1
        ready = shift.start + shift.length + tours.teams[team].gap - tours.day - soonest if shift.length else 0
        shift.kind, shift.ready = entry.value, min(max(ready, 0), len(labels.best) - 1)
        width = max(width, shift.ready + 1)
        if shift.cost < choices.shifts[labels.kinds[shift.kind].choice].cost:
            labels.kinds[shift.kind].choice = c
    for c in range(day.first, day.end if is_unbound and width == 1 else 0):
        if labels.kinds[choices.shifts[c].kind].choice != c:
            choices.shifts[c].kind = -1
    return kinds, width


@spliced
def _find_targets(
    tours: Tours, window: Window, choices: Choices, labels: Labels, tallies: int, kinds: int, w: int, s: int,
    then: Layer, room: int,
) -> Layer:  # fmt: skip
    """target[kind] = (table[automaton[s], its symbol], sums[s] + its use). Returns the next layer with any new ones."""
    day, end, moves = window.low + w, then.end, tours.teams[window.team].first_state + labels.states[s].automaton
    for k in range(kinds):
        kind = labels.kinds[k]
        shift, kind.target = choices.shifts[kind.choice], -1
        labels.states[end].automaton = tours.table[moves, shift.type + 1 if shift.length else 0]
        if labels.states[end].automaton < 0 or tours.must[window.team, day] == (-1 if shift.length else 1):
            continue
        kind.charge = step_sums(tours, labels, tallies, w, day, shift, s, end)
        if kind.charge == math.inf:
            continue
        entry = labels.hashed[_place_of(labels, tallies, end)]
        if entry.stamp != labels.stamp[0] and end - then.first < room:
            entry.stamp, entry.value = labels.stamp[0], end
            for r in range(then.width):
                labels.labels[then.base + (end - then.first) * then.width + r].cost = math.inf
            end += 1
        if entry.stamp == labels.stamp[0]:
            kind.target = then.base + (entry.value - then.first) * then.width
    return Layer(then.first, end, then.base, then.width, then.soonest)


@spliced
def _place_of(labels: Labels, tallies: int, s: int) -> int:
    """The entry of the hash table that holds a state equal to s, or else the free one for it."""
    key = labels.states[s].automaton
    for i in range(tallies):
        key = (key * 1000003 + labels.sums[s, i]) & (2**40 - 1)
    place = (key * 2654435 >> 9) & (HASH - 1)
    while labels.hashed[place].stamp == labels.stamp[0]:
        other = labels.hashed[place].value
        is_same = labels.states[other].automaton == labels.states[s].automaton
        for i in range(tallies):
            is_same &= labels.sums[other, i] == labels.sums[s, i]
        if is_same:
            break
        place = (place + 1) & (HASH - 1)
    return int(place)


@spliced
def _relax(choices: Choices, labels: Labels, w: int, at: int, layer: Layer, then: Layer, day: int) -> None:
    """From the state whose labels begin `at`, with best[r] = the cheapest of its labels up to r:

    a shift goes from best[its start] to its own ready; a day off takes each label's ready on to the next day.
    """
    best, label = labels.best, labels.labels
    for r in range(layer.width):
        best[r] = at + r if r == 0 or label[at + r].cost < label[best[r - 1]].cost else best[r - 1]
    for c in range(choices.days[w].first, choices.days[w].end):
        shift = choices.shifts[c]
        if shift.kind < 0 or labels.kinds[shift.kind].target < 0:
            continue
        target, cost = labels.kinds[shift.kind].target, shift.cost + labels.kinds[shift.kind].charge
        for r in range(1 if shift.length else layer.width):
            source = best[min(shift.start - layer.soonest, layer.width - 1)] if shift.length else at + r
            new = label[target + (shift.ready if shift.length else max(r + layer.soonest - day - then.soonest, 0))]
            if label[source].cost + cost < new.cost:
                new.cost, new.before, new.choice = label[source].cost + cost, source, c


@spliced
def _choose(tours: Tours, plan: Plan, window: Window, choices: Choices, labels: Labels, last: Layer) -> bool:
    """Trace the cheapest label that the later days accept, or take the empty tour if it is allowed and no dearer."""
    team, row, low, high, known = window
    _mark_alive(tours, plan, window, labels)
    best, least = -1, math.inf
    for s in range(last.first, last.end):
        if labels.alive[0, labels.states[s].automaton] and labels.labels[last.base + s - last.first].cost < least:
            best = last.base + s - last.first
            least = labels.labels[best].cost
    idle = 0.0 if tours.teams[team].optional and known == plan.length.shape[1] - 1 else math.inf
    for day in range(plan.length.shape[1] if idle == 0 else 0):
        if not low <= day <= high:
            idle += math.inf if plan.length[row, day] else 0.0
        else:
            own = choices.days[day - low]
            is_off = own.first < own.end and not choices.shifts[own.first].length
            idle += choices.shifts[own.first].cost if is_off else math.inf
    for w in range(high - low if min(idle, least) < math.inf else -1, -1, -1):
        choices.days[w].chosen = choices.days[w].first if idle <= least else labels.labels[best].choice
        best = best if idle <= least else labels.labels[best].before
    return min(idle, least) < math.inf


@kernel
def _state_before(tours: Tours, plan: Plan, window: Window) -> int:
    """state[day + 1] = table[state[day], the day's symbol], up to the window; or -1."""
    state, first, row = 0, tours.teams[window.team].first_state, window.row
    for day in range(window.low):
        if state >= 0:
            state = tours.table[first + state, plan.kind[row, day] + 1 if plan.length[row, day] else 0]
    return state


@kernel
def _mark_alive(tours: Tours, plan: Plan, window: Window, labels: Labels) -> None:
    """alive[day, q] = alive[day + 1, table[q, symbol]], for the day's symbol, or for any if it is undecided.

    `labels.alive[0]` ends as that of the day after the window.
    """
    team, row, _, high, known = window
    rules, alive = tours.teams[team], labels.alive
    states, table = rules.end_state - rules.first_state, tours.table[rules.first_state :]
    for q in range(states):
        alive[0, q] = tours.accepting[rules.first_state + q]
    for day in range(plan.length.shape[1] - 1, high, -1):
        least = most = plan.kind[row, day] + 1 if plan.length[row, day] else 0
        if day > known:
            least, most = int(tours.must[team, day] > 0), 0 if tours.must[team, day] < 0 else rules.symbols - 1
        for q in range(states):
            alive[1, q] = 0
            for symbol in range(least, most + 1):
                alive[1, q] |= table[q, symbol] >= 0 and alive[0, table[q, symbol]] > 0
        for q in range(states):
            alive[0, q] = alive[1, q]
