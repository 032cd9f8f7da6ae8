"""The head counts in a move: their totals, and the price of each choice."""

import math
from typing import Any

from cpshift.compiler.plan import Plan
from cpshift.graph.symbols import Floats
from cpshift.search.dp.kernel import kernel, uniform
from cpshift.search.dp.prices import count_slope
from cpshift.search.dp.scratch import Choices
from cpshift.search.dp.site import Site
from cpshift.search.dp.state import Regime, State


@kernel
def _is_within(catch: Any, start: int, length: int) -> bool:
    return bool(catch.first_start <= start <= catch.last_start and catch.first_end <= start + length <= catch.last_end)


@kernel
def count_cost(link: Any, n: float) -> float:
    return float(link.under * max(link.demand - n, 0.0) + link.over * math.ceil(max(n - link.enough, 0.0) / link.step))


@kernel
def count_missed(link: Any, n: float) -> float:
    return float(max(link.low - n, n - link.high, 0.0))


@kernel
def count_shift(site: Site, state: State, plan: Plan, row: int, day: int, sign: int) -> None:
    """Add a shift to the head counts that catch it, or take it away."""
    team, start, length = site.team_of[row], plan.start[row, day], plan.length[row, day]
    kind = site.type_numbers[team, plan.kind[row, day]]
    for g in range(site.groups[team, 0]):
        group = site.groups[team, g + 1]
        for k in range(site.first_catch[group, day], site.first_catch[group, day + 1]):
            catch = site.catches[k]
            if catch.type == kind or (catch.type < 0 and _is_within(catch, start, length)):
                _add_to(site.counts[catch.link], state.counts[catch.link], state.totals[0], sign * catch.amount)
        for k in range(site.first_lapse[group, day], site.first_lapse[group, day + 1]):
            lapse = site.lapses[k]
            if 0 <= lapse.position - start < length and plan.word[row, day, lapse.position - start] >= site.on_duty:
                _add_to(site.counts[lapse.link], state.counts[lapse.link], state.totals[0], -sign)


@kernel
def _add_to(link: Any, own: Any, totals: Any, amount: int) -> None:
    before, own.total = own.total, own.total + amount
    totals.cost += count_cost(link, own.total) - count_cost(link, before)
    totals.short += count_missed(link, own.total) - count_missed(link, before)


@kernel
def price_lapses(site: Site, state: State, regime: Regime, team: int, day: int, away: Floats) -> None:
    """away[position] = minus the prices that `price_counts` adds for being on shift there."""
    for position in range(len(away)):
        away[position] = 0.0
    for g in range(site.groups[team, 0]):
        group = site.groups[team, g + 1]
        for k in range(site.first_lapse[group, day], site.first_lapse[group, day + 1]):
            lapse, now = site.lapses[k], state.counts[site.lapses[k].link]
            if lapse.position < len(away):
                away[lapse.position] -= count_slope(site.counts[lapse.link], now.total + 0.5, now.price, regime.rho)


@kernel
def price_counts(site: Site, state: State, regime: Regime, team: int, day: int, choices: Choices, own: Any) -> None:
    """To each of a day's shifts add, for each catch that holds it, the amount times the slope halfway through that."""
    by_type, soonest, latest = choices.by_type, site.day, 0
    for kind in range(len(by_type)):
        by_type[kind] = regime.noise * (uniform(state.seed) - 0.5)
    for c in range(own.first, own.end):
        if choices.shifts[c].length:
            soonest, latest = min(soonest, choices.shifts[c].start), max(latest, choices.shifts[c].start)
    for g in range(site.groups[team, 0]):
        group = site.groups[team, g + 1]
        for k in range(site.first_catch[group, day], site.first_catch[group, day + 1]):
            catch = site.catches[k]
            if catch.last_start < soonest or catch.first_start > latest:
                continue
            now = state.counts[catch.link]
            price = catch.amount * count_slope(
                site.counts[catch.link], now.total + catch.amount / 2, now.price, regime.rho
            )
            if catch.type >= 0:
                by_type[catch.type] += price
            for c in range(own.first, own.end if price and catch.type < 0 else 0):
                shift = choices.shifts[c]
                shift.cost += price if shift.length and _is_within(catch, shift.start, shift.length) else 0.0
        state.totals[0].work += 6 * (site.first_catch[group, day + 1] - site.first_catch[group, day])
    for c in range(own.first, own.end):
        shift = choices.shifts[c]
        shift.cost += by_type[site.type_numbers[team, shift.type]] if shift.length else 0.0
