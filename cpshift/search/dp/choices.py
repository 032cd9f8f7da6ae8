"""The choices that each day of a move has: none, the present shift, the earlier one, and the graph's cheapest."""

from typing import Any, NamedTuple

from cpshift.compiler.earlier import FREE, PINNED, SAME_TIMES, Ties
from cpshift.compiler.plan import Plan
from cpshift.graph.symbols import Ints
from cpshift.search.dp.costs import is_same
from cpshift.search.dp.counting import price_counts, price_lapses
from cpshift.search.dp.day import Cell, draw_slots, evaluate, fill_prices, price_of
from cpshift.search.dp.echoes import forbid_other_marks
from cpshift.search.dp.forest import OPTION, SLOTS, Forest
from cpshift.search.dp.kernel import FORBIDDEN, below, kernel, part, uniform
from cpshift.search.dp.scratch import EARLIER, KEPT_DAYS, NONE, PRESENT, Choices
from cpshift.search.dp.site import Site
from cpshift.search.dp.spacing import Room, has_room
from cpshift.search.dp.state import Regime, State
from cpshift.search.dp.tours import Tours


class Rules(NamedTuple):
    site: Site
    tours: Tours
    forest: Forest
    ties: Ties


@part
def list_choices(
    rules: Rules, state: State, regime: Regime, plan: Plan, cell: Cell, room: Room, choices: Choices
) -> None:
    """List one day's choices after those of the days before. A day off comes first, if at all."""
    site, tours, forest, ties = rules.site, rules.tours, rules.forest, rules.ties
    team, row, day, w = cell
    own, tie, earlier, midnight = choices.days[w], ties.tie[row, day], ties.plan, day * tours.day
    own.first = own.end = choices.days[w - 1].end if w else 0
    low, high = _starts(forest, plan, regime, cell, state.seed, site.setup > 0)
    keeps, latest_start, earliest_end = room.is_legal, tours.day, 0
    for e in range(tours.teams[team].first_echo, tours.teams[team].end_echo):
        marks = choices.marks[e - tours.teams[team].first_echo]
        if marks.is_set and tours.echo_days[e, day]:
            keeps &= marks.is_present
            latest_start, earliest_end = min(latest_start, marks.first), max(earliest_end, marks.end)
            low, high = (marks.first, marks.first) if tours.on_start[e] else (low, high)
    low, high = (earlier.start[row, day], earlier.start[row, day]) if tie == SAME_TIMES else (low, high)

    if site.on_duty < site.symbol_cost.shape[1] - 1:
        price_lapses(site, state, regime, team, day, choices.away)
    if tie == FREE or not earlier.length[row, day]:
        _add(choices, own, NONE, 0, 0, 0, site.change if earlier.length[row, day] else 0.0)
    if tours.must[team, day] >= 0 and (tie == FREE or earlier.length[row, day]):
        for node, source, is_offered in (PRESENT, plan, keeps), (EARLIER, earlier, ties.fits[row, day]):
            if is_offered and source.length[row, day]:
                cost = price_of(site, state, regime, cell, source, choices.away) + site.change * (
                    not is_same(site, source, earlier, row, day)
                )
                _add(choices, own, node, source.start[row, day], source.length[row, day], source.kind[row, day], cost)
        if tie != PINNED:
            _add_cheapest(rules, state, regime, plan, cell, choices, max(low, room.earliest - midnight), high)

    if site.groups[team, 0]:
        price_counts(site, state, regime, team, day, choices, own)

    listed, own.end, own.soonest, own.longest = own.end, own.first, tours.day, 0
    for c in range(own.first, listed):
        shift = choices.shifts[c]
        start, length, cost = shift.start, shift.length, shift.cost
        if length:
            fits = start <= latest_start and earliest_end <= start + length
            fits &= has_room(tours, team, room, own, shift.type, midnight + start, midnight + start + length)
            cost += site.type_cost[site.type_row[team], day, shift.type]
            if not fits or cost > FORBIDDEN or (tie == SAME_TIMES and length != earlier.length[row, day]):
                continue
            cost += _surcharge(site, state, regime, plan, cell, start, length)
            own.soonest, own.longest = min(own.soonest, start), max(own.longest, length)
        _add(choices, own, shift.node, start, length, shift.type, cost)


@kernel
def _add(choices: Choices, day: Any, node: int, start: int, length: int, kind: int, cost: float) -> None:
    shift = choices.shifts[day.end]
    shift.node, shift.start, shift.length, shift.type, shift.cost = node, start, length, kind, cost
    day.end += 1


@kernel
def _starts(forest: Forest, plan: Plan, regime: Regime, cell: Cell, seed: Ints, joins: bool) -> tuple[int, int]:
    """The range of starts to price: all, or those near the present one, a random one, or one that it `joins`."""
    until = forest.until[forest.graph_of[cell.team, cell.day], OPTION]
    if until[0] == until[-1]:
        return 1, 0
    first, last = forest.options[until[0] - 1, 1], forest.options[until[-1], 1]
    if uniform(seed) >= regime.near:
        return int(first), int(last)
    centre, radius = plan.start[cell.row, cell.day], regime.radius
    if not plan.length[cell.row, cell.day] or uniform(seed) < regime.jump:
        centre = forest.options[until[-1] + below(seed, until[0] - until[-1]), 1]
        for _ in range(20 if joins and uniform(seed) < 0.8 else 0):
            row, day = below(seed, plan.start.shape[0]), below(seed, plan.start.shape[1])
            if plan.length[row, day]:
                centre, radius = plan.start[row, day], 0
                break
    elif joins:
        centre, radius = centre + (below(seed, 2 * radius + 1) - radius if uniform(seed) < 0.5 else 0), 0
    return max(centre - radius, first), min(centre + radius, last)


@kernel
def _add_cheapest(
    rules: Rules, state: State, regime: Regime, plan: Plan, cell: Cell, choices: Choices, low: int, high: int
) -> None:
    """The cheapest shift of each type and length, for each start from low to high."""
    site, tours, forest = rules.site, rules.tours, rules.forest
    g, team = forest.graph_of[cell.team, cell.day], tours.teams[cell.team]
    if low > high or forest.until[g, OPTION, high + 1] == forest.until[g, OPTION, low]:
        return
    end = min(high + forest.offsets[g, 3], forest.offsets[g, 2])
    draw_slots(forest, plan, cell, choices.slots[cell.w], state.seed)
    fill_prices(site, state, regime, cell, choices, forest.facts[cell.team, SLOTS], low, end)
    for e in range(team.first_echo, team.end_echo):
        if choices.marks[e - team.first_echo].is_set and tours.echo_days[e, cell.day] and not tours.on_start[e]:
            forbid_other_marks(tours, e, choices.marked[e - team.first_echo], choices, cell.w, low, end)
    state.totals[0].work += evaluate(forest, cell, choices, low, high)
    value = choices.values[cell.w % KEPT_DAYS]
    for option in range(forest.until[g, OPTION, high + 1], forest.until[g, OPTION, low]):
        node, start, length, kind = forest.options[option]
        _add(choices, choices.days[cell.w], node, start, length, kind, value[node] + site.change)


@kernel
def _surcharge(site: Site, state: State, regime: Regime, plan: Plan, cell: Cell, start: int, length: int) -> float:
    """A share of the setup, which is concave so that those with few members are given up first; and a price for each
    period over a cap, if the window's other days keep their shifts."""
    charge, (team, row, day, _) = 0.0, cell
    if site.setup:
        members, k = state.used[start, length], regime.spread + 1e-9
        charge = site.setup * regime.opening * (1 + k) * k / ((members + k) * (members + 1 + k))
    for c in range(len(site.caps)):
        more = _tariffs(site, day, start, length) - _tariffs(site, day, plan.start[row, day], plan.length[row, day])
        use = site.cap_most[c, team]
        excess = state.caps[c].before + use * more - site.caps[c].limit
        if excess > 0 and use > 0:
            charge += min(regime.rho, 1e4) * min(excess / use, length) / 4
    return charge


@kernel
def _tariffs(site: Site, day: int, start: int, length: int) -> float:
    """Their sum over a shift."""
    before, n, begin = site.tariff_before, len(site.tariff), (day * site.day + start) % len(site.tariff)
    return float(before[(begin + length) % n] + (begin + length) // n * before[n] - before[begin])
