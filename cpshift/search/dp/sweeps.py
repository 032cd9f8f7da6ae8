"""Many moves in one call, and the count of a plan from nothing."""

import math

from cpshift.compiler.plan import Plan
from cpshift.search.dp.choices import Rules
from cpshift.search.dp.costs import copy_day, count_uses, place, tour_cost
from cpshift.search.dp.counting import count_cost, count_missed
from cpshift.search.dp.kernel import below, kernel, part, uniform
from cpshift.search.dp.move import move
from cpshift.search.dp.prices import learn
from cpshift.search.dp.scratch import Choices, Labels
from cpshift.search.dp.site import Site
from cpshift.search.dp.state import Notes, Regime, State
from cpshift.search.dp.tours import Window

WEEK = 7
_SPARE_CHANCE = 0.04  # of trying an idle row of a free head count, of which there are many alike


@part
def recount(rules: Rules, state: State, plan: Plan) -> None:
    site, totals = rules.site, state.totals[0]
    totals.cost = totals.short = totals.shifts = 0
    for c in range(len(site.caps)):
        state.caps[c].total = 0
    for a in range(state.cover.shape[0]):
        for t in range(state.cover.shape[1]):
            state.cover[a, t] = 0
            totals.cost += site.cells[a, t].under * site.cells[a, t].demand
            totals.short += site.cells[a, t].floor
    for c in range(len(site.counts)):
        state.counts[c].total = 0
        totals.cost += count_cost(site.counts[c], 0.0)
        totals.short += count_missed(site.counts[c], 0.0)
    for start in range(state.used.shape[0]):
        for length in range(state.used.shape[1]):
            state.used[start, length] = 0
    for row in range(plan.length.shape[0]):
        for day in range(plan.length.shape[1]):
            place(site, state, plan, rules.ties.plan, row, day, 1)
        count_uses(rules.tours, state, plan, row, 1)
        state.tour_cost[row] = (
            0.0 if rules.tours.is_round and row else tour_cost(rules.tours, plan, site.team_of[row], row)
        )
        totals.cost += state.tour_cost[row] if state.tour_cost[row] < math.inf else 0.0


@kernel
def violation(site: Site, state: State) -> float:
    """People missing from floors or outside the limits of head counts, and periods over caps."""
    lack = state.totals[0].short
    for c in range(len(site.caps)):
        excess = state.caps[c].total - site.caps[c].limit
        lack += math.ceil(excess / site.caps[c].unit) if excess > 1e-7 else 0
    return float(lack)


def sweep(
    rules: Rules, state: State, regime: Regime, plan: Plan, given: Window, work: float,
    choices: Choices, labels: Labels, notes: Notes,
) -> int:  # fmt: skip
    """Make random moves for some work and keep the best plan passed; or if a row is given, make just that move.

    Returns the number of moves made.
    """
    totals, moves = state.totals[0], 0
    until = totals.work + work
    while totals.work < until:
        window = given if given.row >= 0 else draw_window(rules, state, regime, plan)
        totals.work += 10
        if window.row >= 0:
            moves += move(rules, state, regime, plan, window, choices, labels, notes)
        if given.row >= 0:
            break
        if regime.step > 0 and 8 * totals.freed >= max(totals.shifts, 1.0):
            learn(rules.site, state, regime)
        lack = violation(rules.site, state)
        if lack < totals.best_violation or (lack == totals.best_violation and totals.cost < totals.best_cost - 1e-7):
            totals.best_violation, totals.best_cost = lack, totals.cost
            for row in range(len(notes.dirty)):
                for day in range(plan.length.shape[1] if notes.dirty[row] else 0):
                    copy_day(plan, row, notes.best, row, day)
                notes.dirty[row] = 0
    return moves


@part
def draw_window(rules: Rules, state: State, regime: Regime, plan: Plan) -> Window:
    """A random row and window of days; row -1 for none."""
    (rows, days), seed = plan.length.shape, state.seed
    row, day = below(seed, rows), below(seed, days)
    team = int(rules.site.team_of[row])
    facts = rules.tours.teams[team]
    has_echoes = facts.end_echo > facts.first_echo
    shifts, size = 0, 1
    for other in range(day if facts.pooled else 0, day + 1 if facts.pooled else days):
        shifts += plan.length[row, other] > 0
    if not facts.pooled:
        size, chance = int(regime.window + uniform(seed) * 2 - 0.5), uniform(seed)
        if (facts.optional and not shifts) or chance < (0.2 if has_echoes else regime.whole):
            size = days if facts.optional or has_echoes else WEEK
    if not shifts and not facts.pooled and facts.optional and uniform(seed) > 0.5 / days:
        row = -1
    if not shifts and facts.spare and uniform(seed) > _SPARE_CHANCE:
        row = -1
    size = min(max(size, 1), days)
    low = min(max(day - below(seed, size), 0), days - size)
    return Window(team, row, low, low + size - 1, days - 1, False)
