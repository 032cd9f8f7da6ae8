"""The upper level of a move: a resource-constrained shortest path through the days of a window.

A day with more states than there is room for drops the rest. That is fine for a move, so no bound may rest on this.
"""

import math
from typing import NamedTuple

from cpshift.compiler.plan import Plan
from cpshift.search.dp.kernel import kernel, part
from cpshift.search.dp.scratch import HASH, Choices, Labels
from cpshift.search.dp.sequence import cost_beyond, mark_alive, state_before
from cpshift.search.dp.state import State
from cpshift.search.dp.tallies import open_tallies, step_sums
from cpshift.search.dp.tours import Tours, Window


class Layer(NamedTuple):
    """The states before one day. Label r of a state allows the starts from `soonest` + r."""

    first: int
    end: int
    base: int  # the first label of the first state
    width: int  # labels a state
    soonest: int


@part
def cheapest_path(tours: Tours, state: State, plan: Plan, window: Window, choices: Choices, labels: Labels) -> int:
    """Set each day's chosen shift. Returns the number of steps, negated if there is no legal tour.

    cost[w + 1, state', ready'] = min over states and choices of cost[w, state, ready <= the choice's start] + its cost
    """
    days, steps, cap_price = window.high - window.low + 1, 1, 0.0
    for c in range(len(state.caps)):
        cap_price += state.caps[c].price
    tallies, is_timed = open_tallies(tours, plan, window, choices, labels, state.seed, cap_price)
    labels.states[0].automaton, labels.labels[0].cost = state_before(tours, plan, window), 0.0
    labels.states[0].spared = -1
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
            _relax(tours, window.team, choices, labels, w, s, layer, then)
        steps += (layer.end - layer.first) * (
            choices.days[w].end - choices.days[w].first + layer.width + 8 * kinds * (1 + tallies)
        )
        layer = then
    return steps if _choose(tours, plan, window, choices, labels, layer) else -steps


@kernel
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
        gap = max(tours.teams[team].gap, tours.gaps[team, shift.type]) if shift.length else 0
        ready = shift.start + shift.length + gap - tours.day - soonest if shift.length else 0
        shift.kind, shift.ready = entry.value, min(max(ready, 0), len(labels.best) - 1)
        width = max(width, shift.ready + 1)
        if shift.cost < choices.shifts[labels.kinds[shift.kind].choice].cost:
            labels.kinds[shift.kind].choice = c
    for c in range(day.first, day.end if is_unbound and width == 1 else 0):
        if labels.kinds[choices.shifts[c].kind].choice != c:
            choices.shifts[c].kind = -1
    return kinds, width


@kernel
def _find_targets(
    tours: Tours, window: Window, choices: Choices, labels: Labels, tallies: int, kinds: int, w: int, s: int,
    then: Layer, room: int,
) -> Layer:  # fmt: skip
    """target[kind] = (table[automaton[s], its symbol], sums[s] + its use). Returns the next layer with any new ones."""
    day, end, moves = window.low + w, then.end, tours.teams[window.team].first_state + labels.states[s].automaton
    for k in range(kinds):
        kind = labels.kinds[k]
        shift, kind.target = choices.shifts[kind.choice], -1
        symbol = shift.type + 1 if shift.length else tours.idle[window.team, day]
        labels.states[end].automaton = tours.table[moves, symbol]
        has_gap = shift.length and tours.gaps[window.team, shift.type]
        labels.states[end].spared = tours.kin[window.team, shift.type] if has_gap else -1
        if labels.states[end].automaton < 0 or tours.must[window.team, day] == (-1 if shift.length else 1):
            continue
        kind.charge = tours.charge[moves, symbol] + step_sums(tours, labels, tallies, w, day, shift, s, end)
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


@kernel
def _place_of(labels: Labels, tallies: int, s: int) -> int:
    """The entry of the hash table that holds a state equal to s, or else the free one for it."""
    key = labels.states[s].automaton
    for i in range(tallies):
        key = (key * 1000003 + labels.sums[s, i]) & (2**40 - 1)
    place = (key * 2654435 >> 9) & (HASH - 1)
    while labels.hashed[place].stamp == labels.stamp[0]:
        other = labels.hashed[place].value
        is_same = labels.states[other].automaton == labels.states[s].automaton
        is_same &= labels.states[other].spared == labels.states[s].spared
        for i in range(tallies):
            is_same &= labels.sums[other, i] == labels.sums[s, i]
        if is_same:
            break
        place = (place + 1) & (HASH - 1)
    return int(place)


@kernel
def _relax(
    tours: Tours, team: int, choices: Choices, labels: Labels, w: int, s: int, layer: Layer, then: Layer
) -> None:
    """From state s, with best[r] = the cheapest of its labels up to r:

    a shift goes from best[its start] to its own ready; a day off takes each label's ready on to the next day.
    """
    best, label, day, spared = labels.best, labels.labels, tours.day, labels.states[s].spared
    at, waived = (
        layer.base + (s - layer.first) * layer.width,
        max(tours.gaps[team, max(spared, 0)] - tours.teams[team].gap, 0),
    )
    for r in range(layer.width):
        best[r] = at + r if r == 0 or label[at + r].cost < label[best[r - 1]].cost else best[r - 1]
    for c in range(choices.days[w].first, choices.days[w].end):
        shift = choices.shifts[c]
        if shift.kind < 0 or labels.kinds[shift.kind].target < 0:
            continue
        target, cost = labels.kinds[shift.kind].target, shift.cost + labels.kinds[shift.kind].charge
        for r in range(1 if shift.length else layer.width):
            start = shift.start + waived * (tours.kin[team, shift.type] == spared)
            source = best[min(start - layer.soonest, layer.width - 1)] if shift.length else at + r
            new = label[target + (shift.ready if shift.length else max(r + layer.soonest - day - then.soonest, 0))]
            if label[source].cost + cost < new.cost:
                new.cost, new.before, new.choice = label[source].cost + cost, source, c


@kernel
def _choose(tours: Tours, plan: Plan, window: Window, choices: Choices, labels: Labels, last: Layer) -> bool:
    """Trace the label that is cheapest with the later days, or take the empty tour if that is allowed and no dearer."""
    team, row, low, high, known, _ = window
    if known < plan.length.shape[1] - 1:
        mark_alive(tours, plan, window, labels.alive)
    best, least = -1, math.inf
    for s in range(last.first, last.end):
        label, beyond = last.base + s - last.first, labels.beyond[labels.states[s].automaton]
        if beyond.stamp != labels.stamp[0]:
            beyond.stamp = labels.stamp[0]
            beyond.cost = cost_beyond(tours, plan, window, labels.states[s].automaton, labels.alive)
        if labels.labels[label].cost + beyond.cost < least:
            best, least = label, labels.labels[label].cost + beyond.cost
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
