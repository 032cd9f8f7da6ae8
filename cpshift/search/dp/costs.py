"""The true cost of a plan, kept up as shifts come and go."""

import math

from cpshift.compiler.plan import Plan
from cpshift.search.dp.echoes import repeats
from cpshift.search.dp.kernel import kernel
from cpshift.search.dp.site import Site
from cpshift.search.dp.state import State
from cpshift.search.dp.tallies import price_of_total, total_outside
from cpshift.search.dp.tours import Tours

ILLEGAL_TOUR = 1000.0


@kernel
def place(site: Site, state: State, plan: Plan, earlier: Plan, row: int, day: int, sign: int) -> None:
    """Count a row's day in (sign 1) or out (sign -1): each period costs what one more does, given the others."""
    start, length, team, totals = plan.start[row, day], plan.length[row, day], site.team_of[row], state.totals[0]
    activities, periods = state.cover.shape
    cost = site.change if site.change and not is_same(plan, earlier, row, day) else 0.0
    short, last = 0, -1
    for k in range(length):
        s, t = plan.word[row, day, k], (day * site.day + start + k) % periods
        cost += site.time_cost[site.time_row[team], t] + site.symbol_cost[team, s]
        if s < activities:
            others, cell = state.cover[s, t] + min(sign, 0), site.cells[s, t]
            state.cover[s, t] += sign
            cost += cell.rate + (site.switch if last >= 0 and last != s else 0.0)
            short, last = short + (others < cell.floor), s
            if others < cell.demand:
                cost -= cell.under
            elif others >= cell.enough:
                cost += cell.over + site.squared[s] * (2 * (others - cell.enough) + 1)
    for c in range(len(site.caps)):
        use = 0.0
        for k in range(length):
            use += site.cap_use[c, team, plan.word[row, day, k]]
        state.caps[c].total += sign * use
    if length:
        cost += site.setup if state.used[start, length] + min(sign, 0) == 0 else 0.0
        state.used[start, length] += sign
        totals.shifts += sign
    totals.cost += sign * cost
    totals.short -= sign * short


@kernel
def is_same(plan: Plan, other: Plan, row: int, day: int) -> bool:
    length = plan.length[row, day]
    same = length == other.length[row, day] and (not length or plan.start[row, day] == other.start[row, day])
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


@kernel
def tour_cost(tours: Tours, plan: Plan, team: int, row: int) -> float:
    """What a row's tour costs beyond its shifts: infinite if an automaton or a resource refuses it.

    state[day + 1] = table[state[day], the day's symbol]; ready = the last end + the gap.
    """
    days, rules = plan.length.shape[1], tours.teams[team]
    if rules.pooled and days > 1:
        return 0.0
    state, ready, first, legal = 0, rules.ready, -1, True
    for day in range(days):
        length = plan.length[row, day]
        if state >= 0:
            state = tours.table[rules.first_state + state, plan.kind[row, day] + 1 if length else 0]
        legal &= tours.must[team, day] != (-1 if length else 1)
        if length:
            begins = day * tours.day + plan.start[row, day]
            legal &= begins >= ready
            ready, first = begins + length + rules.gap, begins if first < 0 else first
    if first < 0 and rules.optional:
        return 0.0
    legal &= state >= 0 and tours.accepting[rules.first_state + state] > 0
    legal &= not (rules.wraps and first >= 0 and first + days * tours.day < ready)
    for e in range(rules.first_echo, rules.end_echo):
        legal = legal and repeats(tours, e, plan, row)
    cost = 0.0
    for r in range(rules.first_tally, rules.end_tally):
        tally, total = tours.tallies[r], total_outside(tours, plan, row, r, days, days)
        legal &= tally.low <= total <= tally.high
        cost += price_of_total(tally, total)
    return cost if legal else math.inf
