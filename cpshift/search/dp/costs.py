"""The true cost of a plan, kept up as shifts come and go."""

import math

from cpshift.compiler.plan import Plan
from cpshift.graph.symbols import Bools, Floats
from cpshift.search.dp.kernel import kernel
from cpshift.search.dp.state import COST, SHIFTS, SHORT, WAGES, State
from cpshift.search.dp.tables import (
    DAYS,
    DEMAND,
    ENOUGH,
    FLOOR,
    MINUTES,
    NIGHTS,
    OPTIONAL,
    OVER,
    POOLED,
    RATE,
    READY,
    REST,
    SAME_BREAKS,
    SAME_START,
    STATES,
    TIED,
    UNDER,
    WRAPS,
    Resources,
    Site,
    Tours,
)

ILLEGAL_TOUR = 1000.0


@kernel
def place(site: Site, state: State, plan: Plan, earlier: Plan, row: int, day: int, sign: int) -> None:
    """Count a row's day in (sign 1) or out (sign -1)."""
    start, length, team = plan.start[row, day], plan.length[row, day], site.team_of[row]
    activities, periods = state.cover.shape
    cost = site.change if site.change and not is_same(plan, row, earlier, row, day) else 0.0
    paid, short, last = 0, 0, -1
    for k in range(length):
        s, t = plan.word[row, day, k], (day * site.day + start + k) % periods
        cost += site.time_cost[site.time_row[team], t]
        paid += site.paid[s]
        if s < activities:
            others = state.cover[s, t] + min(sign, 0)
            state.cover[s, t] += sign
            cost += site.cells[s, t, RATE] + (site.switch if last >= 0 and last != s else 0.0)
            short += others < site.cells[s, t, FLOOR]
            last = s
            if others < site.cells[s, t, DEMAND]:
                cost -= site.cells[s, t, UNDER]
            elif others >= site.cells[s, t, ENOUGH]:
                cost += site.cells[s, t, OVER] + site.squared[s] * (2 * (others - site.cells[s, t, ENOUGH]) + 1)
    if length:
        cost += site.distinct if state.used[start, length] + min(sign, 0) == 0 else 0.0
        state.used[start, length] += sign
        state.totals[SHIFTS] += sign
    state.totals[COST] += sign * (cost + site.wage_weight * site.wage[team] * paid)
    state.totals[WAGES] += sign * site.wage[team] * paid
    state.totals[SHORT] -= sign * short


@kernel
def is_same(plan: Plan, row: int, other: Plan, other_row: int, day: int) -> bool:
    length = plan.length[row, day]
    same = length == other.length[other_row, day] and (
        not length or plan.start[row, day] == other.start[other_row, day]
    )
    for k in range(length if same else 0):
        same &= plan.word[row, day, k] == other.word[other_row, day, k]
    return bool(same)


@kernel
def copy_day(source: Plan, row: int, target: Plan, target_row: int, day: int) -> None:
    target.start[target_row, day] = source.start[row, day]
    target.length[target_row, day] = source.length[row, day]
    target.kind[target_row, day] = source.kind[row, day]
    for k in range(source.length[row, day]):
        target.word[target_row, day, k] = source.word[row, day, k]


@kernel
def amount(measure: int, minutes: int, night: bool, weekday: int, weekend_counted: bool) -> int:
    """What one shift adds to a quota."""
    if measure == DAYS:
        return 1
    if measure == MINUTES:
        return minutes
    return int(night) if measure == NIGHTS else int(weekday >= 5 and not weekend_counted)


@kernel
def quota_sum(tours: Tours, quotas: Resources, plan: Plan, team: int, row: int, quota: int, low: int, high: int) -> int:
    """A row's sum for a quota, without the days low to high."""
    total, before = 0, False
    for day in range(quotas.span[quota, 0], quotas.span[quota, 1] + 1):
        counts = quotas.days[quota, day] and plan.length[row, day] > 0 and not low <= day <= high
        if counts:
            weekday, minutes = (day + tours.weekday) % 7, plan.length[row, day] * tours.period
            night = tours.night[team, plan.kind[row, day]]
            total += amount(quotas.span[quota, 2], minutes, night, weekday, before and weekday == 6)
        before = counts
    return total


@kernel
def quota_cost(limits: Floats, k: int, total: float) -> float:
    if not limits[k, 0] <= total <= limits[k, 1]:
        return math.inf
    return limits[k, 4] * max(limits[k, 2] - total, total - limits[k, 3], 0.0)


@kernel
def tour_cost(tours: Tours, quotas: Resources, plan: Plan, team: int, row: int) -> float:
    """What a row's tour costs beyond its shifts: infinite if it breaks a rule over days."""
    days, facts = plan.length.shape[1], tours.facts[team]
    if facts[POOLED] and days > 1:
        return 0.0
    state, ready, first, legal = 0, facts[READY], -1, True
    for day in range(days):
        length = plan.length[row, day]
        if state >= 0:
            state = tours.table[facts[STATES] + state, plan.kind[row, day] + 1 if length else 0]
        legal &= tours.must[team, day] != (-1 if length else 1)
        if length:
            begins = day * tours.day + plan.start[row, day]
            legal &= begins >= ready
            ready, first = begins + length + facts[REST], begins if first < 0 else first
    if first < 0 and facts[OPTIONAL]:
        return 0.0
    legal &= state >= 0 and tours.table[facts[STATES] + state, -1] > 0
    legal &= not (facts[WRAPS] and first >= 0 and first + days * tours.day < ready)
    if not legal or (facts[TIED] and not _keeps_ties(tours, plan, team, row)):
        return math.inf
    cost = tours.employee_cost[team] if first >= 0 else 0.0
    for quota in range(quotas.first[team], quotas.first[team + 1]):
        cost += quota_cost(quotas.limits, quota, quota_sum(tours, quotas, plan, team, row, quota, days, days))
    return cost


@kernel
def named_break(named: Bools, plan: Plan, row: int, day: int, position: int) -> int:
    """The named break that a row has at a position after the day's midnight, or -1."""
    k = position - plan.start[row, day]
    return plan.word[row, day, k] if 0 <= k < plan.length[row, day] and named[plan.word[row, day, k]] else -1


@kernel
def _keeps_ties(tours: Tours, plan: Plan, team: int, row: int) -> bool:
    start, model, named, kept = -1, -1, tours.named[team], True
    for day in range(plan.length.shape[1]):
        if plan.length[row, day] and tours.same[team, day] & SAME_START:
            kept &= start < 0 or start == plan.start[row, day]
            start = plan.start[row, day]
        if plan.length[row, day] and tours.same[team, day] & SAME_BREAKS:
            for position in range(tours.day + plan.word.shape[2] if model >= 0 else 0):
                kept &= named_break(named, plan, row, day, position) == named_break(named, plan, row, model, position)
            model = day
    return kept
