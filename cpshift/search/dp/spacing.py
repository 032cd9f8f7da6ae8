"""The time between a row's shifts: whether it is legal, and what it leaves to a window, in periods from day 0."""

from typing import Any, NamedTuple

from cpshift.compiler.plan import Plan
from cpshift.compiler.primitives import ABSENT
from cpshift.search.dp.kernel import kernel, part, uniform
from cpshift.search.dp.scratch import Choices
from cpshift.search.dp.sequence import row_at
from cpshift.search.dp.state import State
from cpshift.search.dp.tours import Tours, Window

_KEEPING = 0.8  # the share of the moves that keep a clearing where it is


class Room(NamedTuple):
    """What the rest of the plan leaves to a window."""

    earliest: int
    latest: int  # end
    last_type: int  # of the shift before the window, or -1
    earliest_other: int  # for any other type
    next_type: int  # of the shift after the window, or -1
    is_legal: bool  # whether the present tour is


@kernel
def is_spaced(tours: Tours, plan: Plan, team: int, row: int) -> bool:
    """ready = the last end + the gap; longer = the last end + its type's gap, which spares that type on the next day.

    A rotation is followed twice round.
    """
    (rows, days), rules = plan.length.shape, tours.teams[team]
    ready, last_type, longer, may_recur, first = rules.ready, rules.owed_type, rules.owed_start, True, -1
    for lap in range(2 * rows if tours.is_round else 1):
        own = row_at(tours, plan, row, lap * days)
        for day in range(days):
            length, begins = plan.length[own, day], (lap * days + day) * tours.day
            if not length:
                may_recur &= tours.idle[tours.team_of[own], day] == rules.symbols + ABSENT
                continue
            begins, kind = begins + plan.start[own, day], tours.kin[team, plan.kind[own, day]]
            if begins < ready or (begins < longer and not (may_recur and kind == last_type)):
                return False
            ready, longer = begins + length + rules.gap, begins + length + tours.gaps[team, kind]
            last_type, may_recur, first = kind, True, begins if first < 0 else first
    return not (rules.wraps and first >= 0 and first + days * tours.day < ready)


@kernel
def longest_stretch(tours: Tours, plan: Plan, row: int, clearing: Any) -> tuple[float, float]:
    """The beginning and the length of a row's longest time without a shift, within a clearing's span."""
    days, free_from, begin, length = plan.length.shape[1], clearing.begin, clearing.begin, 0.0
    first, end = int(clearing.begin - plan.word.shape[2]) // tours.day - 1, int(clearing.end - 1) // tours.day + 1
    for position in range(first if tours.is_round else max(first, 0), end):
        own, day = row_at(tours, plan, row, position), position % days
        if plan.length[own, day]:
            begins = position * tours.day + plan.start[own, day]
            if begins - free_from > length:
                begin, length = free_from, begins - free_from
            free_from = max(free_from, begins + plan.length[own, day])
    return (free_from, clearing.end - free_from) if clearing.end - free_from > length else (begin, length)


@part
def keep_clear(tours: Tours, plan: Plan, window: Window, choices: Choices, state: State, is_legal: bool) -> None:
    """For most clearings, keep a random part of the present longest stretch free. The others are left to chance."""
    for w in range(window.high - window.low + 1):
        choices.days[w].clear_from = choices.days[w].clear_until = 0.0
    for c in range(tours.teams[window.team].first_clearing, tours.teams[window.team].end_clearing):
        clearing = tours.clearings[c]
        if clearing.end <= window.low * tours.day or clearing.begin >= (window.high + 2) * tours.day:
            continue
        begin, length = longest_stretch(tours, plan, window.row, clearing)
        if length >= clearing.length and (not is_legal or uniform(state.seed) < _KEEPING):
            begin += (length - clearing.length) * min(max(1.5 * uniform(state.seed) - 0.25, 0.0), 1.0)
            first, last = int(begin - plan.word.shape[2]) // tours.day, int(begin + clearing.length) // tours.day
            for day in range(max(first, window.low), min(last, window.high) + 1):
                own = choices.days[day - window.low]
                own.clear_from, own.clear_until = begin, begin + clearing.length


@part
def room_of(tours: Tours, plan: Plan, window: Window, reach: int, is_legal: bool) -> Room:
    """earliest = the end of the last shift before the window + the gap; latest = the next one's start - the gap."""
    team, row, low, high = window.team, window.row, window.low, window.high
    days, rules = plan.length.shape[1], tours.teams[team]
    earliest, latest, last_type, longer, next_type = rules.ready, reach, rules.owed_type, rules.owed_start, -1
    goes_round = rules.wraps or tours.is_round
    for position in range(low - 1, low if rules.pooled else high - days if goes_round else -1, -1):
        own, day = row_at(tours, plan, row, position), position % days
        if plan.length[own, day]:
            end = position * tours.day + plan.start[own, day] + plan.length[own, day]
            last_type = tours.kin[team, plan.kind[own, day]]
            earliest, longer = max(earliest, end + rules.gap), end + tours.gaps[team, last_type] * (position >= 0)
            break
    for position in range(high + 1, high if rules.pooled else low + days if goes_round else days):
        own, day = row_at(tours, plan, row, position), position % days
        if plan.length[own, day]:
            latest = min(latest, position * tours.day + plan.start[own, day] - rules.gap)
            next_type = tours.kin[team, plan.kind[own, day]] if position < days else -1
            break
    return Room(earliest, latest, last_type, longer, next_type, is_legal)


@kernel
def has_room(tours: Tours, team: int, room: Room, own: Any, kind: int, begins: int, ends: int) -> bool:
    """Whether a shift on a day of the window leaves the gaps beside the window, and the day's clearing."""
    kind = tours.kin[team, kind]
    fits = room.earliest <= begins and ends <= room.latest and (kind == room.last_type or begins >= room.earliest_other)
    if room.next_type >= 0 and kind != room.next_type:
        fits &= ends + tours.gaps[team, kind] <= room.latest + tours.teams[team].gap
    has_clearings = tours.teams[team].first_clearing < tours.teams[team].end_clearing
    return bool(fits and not (has_clearings and ends > own.clear_from and begins < own.clear_until))
