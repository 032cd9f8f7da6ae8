"""The true cost of a plan, kept up as shifts come and go."""

import math

from cpshift.compiler.plan import Plan
from cpshift.search.dp.counting import count_shift
from cpshift.search.dp.echoes import repeats
from cpshift.search.dp.kernel import kernel, part
from cpshift.search.dp.sequence import sequence_cost
from cpshift.search.dp.site import Site
from cpshift.search.dp.spacing import is_spaced, longest_stretch
from cpshift.search.dp.state import State
from cpshift.search.dp.tallies import beyond, total_outside
from cpshift.search.dp.tours import Tours

ILLEGAL_TOUR = 1000.0


@part
def place(site: Site, state: State, plan: Plan, earlier: Plan, row: int, day: int, sign: int) -> None:
    """Count a row's day in (sign 1) or out (sign -1): each period costs what one more does, given the others."""
    start, length, team, totals = plan.start[row, day], plan.length[row, day], site.team_of[row], state.totals[0]
    activities, periods = state.cover.shape
    cost = site.change if site.change and not is_same(site, plan, earlier, row, day) else 0.0
    short, last = 0, -1
    for k in range(length):
        s, t = plan.word[row, day, k], (day * site.day + start + k) % periods
        cost += site.symbol_cost[team, s] * site.tariff[t]
        cost += site.time_cost[site.time_row[team], t] if s < site.on_duty else 0.0
        for c in range(len(site.caps)):
            state.caps[c].total += sign * site.cap_use[c, team, s] * site.tariff[t]
        if s < activities:
            others, cell = state.cover[s, t] + min(sign, 0), site.cells[s, t]
            state.cover[s, t] += sign
            cost += cell.rate + (site.switch if last >= 0 and last != s else 0.0)
            short, last = short + (others < cell.floor), s
            if others < cell.demand:
                cost -= cell.under
            elif others >= cell.enough:
                cost += cell.over + site.squared[s] * (2 * (others - cell.enough) + 1)
    if length and site.groups[team, 0]:
        count_shift(site, state, plan, row, day, sign)
    if length:
        cost += site.type_cost[site.type_row[team], day, plan.kind[row, day]]
        cost += site.setup if state.used[start, length] + min(sign, 0) == 0 else 0.0
        state.used[start, length] += sign
        totals.shifts += sign
    totals.cost += sign * cost
    totals.short -= sign * short


@part
def count_uses(tours: Tours, state: State, plan: Plan, row: int, sign: int) -> None:
    """Add what a row's resources use to each cap, or take it away."""
    rules = tours.teams[tours.team_of[row]]
    for r in range(rules.first_tally, rules.end_tally if len(state.caps) else 0):
        if tours.tallies[r].use:
            use = tours.tallies[r].use * beyond(tours.tallies[r], total_outside(tours, plan, row, r, -1, -1))
            for c in range(len(state.caps)):
                state.caps[c].total += sign * use


@kernel
def is_same(site: Site, plan: Plan, other: Plan, row: int, day: int) -> bool:
    length = plan.length[row, day]
    same = length == other.length[row, day] and (not length or plan.start[row, day] == other.start[row, day])
    same &= not (site.tells_types and length) or plan.kind[row, day] == other.kind[row, day]
    for k in range(length if same else 0):
        same &= plan.word[row, day, k] == other.word[row, day, k]
    return bool(same)


@kernel
def copy_day(source: Plan, row: int, target: Plan, target_row: int, day: int) -> None:
    target.start[target_row, day] = source.start[row, day]
    target.length[target_row, day] = source.length[row, day]
    target.kind[target_row, day] = source.kind[row, day]
    for k in range(source.length[row, day]):
        target.word[target_row, day, k] = source.word[row, day, k]


@part
def tour_cost(tours: Tours, plan: Plan, team: int, row: int) -> float:
    """What a row's tour, or all those of a rotation, cost beyond their shifts: infinite if a primitive refuses one."""
    (rows, days), rules = plan.length.shape, tours.teams[team]
    shifts = 0
    for day in range(days if rules.optional else 0):
        shifts += plan.length[row, day] > 0
    if (rules.pooled and days > 1) or (rules.optional and not shifts and not tours.is_round):
        return 0.0
    cost = sequence_cost(tours, plan, row) if is_spaced(tours, plan, team, row) else math.inf
    for own in range(0 if tours.is_round else row, rows if tours.is_round else row + 1):
        cost += _own_cost(tours, plan, tours.team_of[own], own) if cost < math.inf else 0.0
    return cost


@kernel
def _own_cost(tours: Tours, plan: Plan, team: int, row: int) -> float:
    days, rules, legal, cost = plan.length.shape[1], tours.teams[team], True, 0.0
    for day in range(days):
        legal &= tours.must[team, day] != (-1 if plan.length[row, day] else 1)
    for e in range(rules.first_echo, rules.end_echo):
        legal = legal and repeats(tours, e, plan, row)
    for c in range(rules.first_clearing, rules.end_clearing):
        legal = legal and longest_stretch(tours, plan, row, tours.clearings[c])[1] >= tours.clearings[c].length - 1e-9
    for r in range(rules.first_tally, rules.end_tally):
        tally, total = tours.tallies[r], total_outside(tours, plan, row, r, -1, -1)
        legal &= tally.low <= total <= tally.high
        cost += tally.price * beyond(tally, total)
    return cost if legal else math.inf
