"""The resources along a tour: their totals, and their steps through a window."""

import math
from typing import Any

from cpshift.compiler.plan import Plan
from cpshift.graph.symbols import Ints
from cpshift.search.dp.kernel import kernel, uniform
from cpshift.search.dp.scratch import Choices, Labels
from cpshift.search.dp.sequence import row_at
from cpshift.search.dp.tours import Tours, Window

_STEEP = 1000.0  # per shift away from a resource's limits, or from an even share of them while later days are undecided
_SHARED_OUT = 3  # past so many resources, one without a minimum is not shared out, as the states would multiply
_FAR = 2**40


@kernel
def _cell(tours: Tours, plan: Plan, row: int, day: int) -> tuple[int, int]:
    """The place in the plan of a resource's day, which may lie in a later lap."""
    days = plan.length.shape[1]
    if day < days:
        return row, day
    return row_at(tours, plan, row, day), day % days


@kernel
def _last_decided(plan: Plan, window: Window) -> int:
    """Once a whole horizon is decided, so are the laps after it."""
    return _FAR if window.known == plan.length.shape[1] - 1 else window.known


@kernel
def total_outside(tours: Tours, plan: Plan, row: int, r: int, low: int, high: int) -> int:
    """The sum, over the groups, of the use of each one's first shift outside the days low to high."""
    tally, total, held = tours.tallies[r], 0, False
    for day in range(tally.first, tally.last + 1):
        own_row, own_day = _cell(tours, plan, row, day)
        entry, length = tours.entries[tally.offset + day], plan.length[own_row, own_day]
        if entry.weight and length and not held and not low <= day <= high:
            total += entry.weight * (tours.by_type[r, plan.kind[own_row, own_day]] + tally.rate * length)
            held = True
        held &= not entry.closes
    return total


@kernel
def beyond(tally: Any, total: int) -> float:
    return float(max(tally.soft_low - total, total - tally.soft_high, 0.0))


@kernel
def open_tallies(
    tours: Tours, plan: Plan, window: Window, choices: Choices, labels: Labels, seed: Ints, cap_price: float
) -> tuple[int, bool]:
    """List the resources that can bind or charge the window, with their steps, and put their sums in state 0.

    Returns their number, and whether any depends on the lengths.
    """
    count, is_timed = 0, False
    known = _last_decided(plan, window)
    for r in range(tours.teams[window.team].first_tally, tours.teams[window.team].end_tally):
        tally, own = tours.tallies[r], labels.open[count]
        own.tally, own.first, own.low, own.high = r, max(tally.first, window.low), tally.low, tally.high
        own.soft_low, own.soft_high, own.price = tally.soft_low, tally.soft_high, tally.price + cap_price * tally.use
        own.last, least, most = _list_steps(tours, plan, window, choices, labels, count)
        if own.last < 0:
            continue
        is_shared_out = tally.last > known and (count < _SHARED_OUT or tally.low > 0)
        if is_shared_out or (window.mends and tally.last <= known):
            share = min((known + 1 - tally.first) / (tally.last + 1 - tally.first), 1.0)
            own.soft_low, own.soft_high = tally.low * share, tally.high * share
            own.price = _STEEP / max(tally.top + tally.rate * plan.word.shape[2], 1)
            if window.mends:
                own.low, own.high, own.price = -_FAR, _FAR, own.price * 8 ** (uniform(seed) - 0.5)
        total = total_outside(tours, plan, window.row, r, window.low, window.high)
        is_free = not own.price or (own.soft_low <= total + least and total + most <= own.soft_high)
        if not (is_free and total + most <= own.high and (own.low <= total + least or tally.last > known)):
            labels.sums[0, count] = 2 * total + _is_held(tours, plan, window, r, own.first)
            count, is_timed = count + 1, is_timed or tally.rate > 0
    return count, is_timed


@kernel
def _list_steps(
    tours: Tours, plan: Plan, window: Window, choices: Choices, labels: Labels, i: int
) -> tuple[int, int, int]:
    """most[day] = most[day + 1] + the greatest use of day + 1, if that is free or undecided; and likewise `least`.

    Returns the window's last day that counts, or -1, and the least and the most that the window can add.
    """
    r, low, high = labels.open[i].tally, window.low, window.high
    known = _last_decided(plan, window)
    tally, last, least, most, least_later, most_later = tours.tallies[r], -1, 0, 0, 0, 0
    for day in range(tally.last if tally.last > known else min(tally.last, high), labels.open[i].first - 1, -1):
        entry = tours.entries[tally.offset + day]
        if day <= high:
            step = labels.steps[day - low, i]
            step.weight, step.least, step.most = entry.weight, least, most
            step.held = -1 if not entry.closes else 0 if last < 0 else _is_held(tours, plan, window, r, day + 1)
            last = day if last < 0 and entry.weight else last
        if day <= high or day > known:
            longest = choices.days[day - low].longest if day <= high else plan.word.shape[2]
            use = entry.weight * (tally.top + tally.rate * longest)
            least, most = least + min(use, 0), most + max(use, 0)
        if day > high:
            least_later, most_later = least, most
    return last, least - least_later, most - most_later


@kernel
def _is_held(tours: Tours, plan: Plan, window: Window, r: int, day: int) -> int:
    """1 if the group at hand on a day has a shift outside the window."""
    tally = tours.tallies[r]
    while day > tally.first and not tours.entries[tally.offset + day - 1].closes:
        day -= 1
    while True:
        entry = tours.entries[tally.offset + day]
        own_row, own_day = _cell(tours, plan, window.row, day)
        if entry.weight and plan.length[own_row, own_day] and not window.low <= day <= window.high:
            return 1
        if entry.closes:
            return 0
        day += 1


@kernel
def step_sums(tours: Tours, labels: Labels, count: int, w: int, day: int, shift: Any, s: int, then: int) -> float:
    """sums[then] = sums[s] + the shift's use, unless its group has counted. A resource's last day clears it.

    Returns the prices that fall due, which are infinite if some total can no longer end within its limits.
    """
    charge = 0.0
    for i in range(count):
        own, total, held = labels.open[i], labels.sums[s, i] >> 1, labels.sums[s, i] & 1
        if own.first <= day <= own.last and labels.steps[w, i].weight:
            step, tally = labels.steps[w, i], tours.tallies[own.tally]
            if shift.length and not held:
                total, held = (
                    total + step.weight * (tours.by_type[own.tally, shift.type] + tally.rate * shift.length),
                    1,
                )
            if total + step.least > own.high or total + step.most < own.low:
                return math.inf
            held = held if step.held < 0 else step.held
            if day == own.last:
                charge, total, held = charge + own.price * beyond(own, total), 0, 0
        labels.sums[then, i] = 2 * total + held
    return charge
