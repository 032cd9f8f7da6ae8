"""The choices that each day of a move has: priced shifts, the present one, the earlier one, and none."""

from typing import NamedTuple

from cpshift.compiler.earlier import FREE, PINNED, SAME_TIMES, Ties
from cpshift.compiler.plan import Plan
from cpshift.graph.symbols import Ints
from cpshift.search.dp.costs import is_same
from cpshift.search.dp.day import Cell, draw_slots, evaluate, fill_prices, impose_pattern, price_of
from cpshift.search.dp.forest import OPTION, SLOTS, Forest
from cpshift.search.dp.kernel import FORBIDDEN, below, kernel, uniform
from cpshift.search.dp.state import KEPT_DAYS, WAGES, WORK, Choices, Regime, State
from cpshift.search.dp.tables import SAME_BREAKS, SAME_START, Site, Tours

PRESENT, EARLIER, NONE = -1, -2, -3  # in place of a node
START, BREAKS_FROM, BREAKS_UNTIL, AGREES = range(4)  # in `Choices.tied`


class Room(NamedTuple):
    """What the rest of the plan leaves to one day, in periods after its midnight."""

    earliest: int
    latest: int  # end
    wages: float  # of the window's other days
    keeps: bool  # whether the present shift is a legal one


@kernel
def list_choices(
    site: Site, tours: Tours, forest: Forest, ties: Ties, state: State, regime: Regime, plan: Plan,
    duty: Cell, room: Room, choices: Choices,
) -> None:  # fmt: skip
    """Append a day's choices. A day off is listed first, if at all."""
    team, row, day, w = duty
    tie, earlier, same = ties.tie[row, day], ties.plan, tours.same[team, day]
    count, worked = choices.first[w], earlier.length[row, day]
    if tie == FREE or not worked:
        count = _add(choices, count, NONE, 0, 0, 0, site.change if worked else 0.0)
    if tours.must[team, day] >= 0 and (tie == FREE or worked):
        if room.keeps and plan.length[row, day] and (choices.tied[AGREES] or not same):
            cost = price_of(site, state, regime, duty, plan) + (
                0 if is_same(plan, row, earlier, row, day) else site.change
            )
            count = _add(
                choices, count, PRESENT, plan.start[row, day], plan.length[row, day], plan.kind[row, day], cost
            )
        if worked and ties.fits[row, day]:
            cost = price_of(site, state, regime, duty, earlier)
            count = _add(choices, count, EARLIER, earlier.start[row, day], worked, earlier.kind[row, day], cost)
        if tie != PINNED:
            low, high = _starts(forest, plan, regime, duty, state.seed, site.distinct > 0)
            if tie == SAME_TIMES:
                low = high = earlier.start[row, day]
            elif same & SAME_START and choices.tied[START] >= 0:
                low = high = choices.tied[START]
            count = _add_options(
                site, tours, forest, state, regime, plan, duty, choices, count, max(low, room.earliest), high
            )
    kept, wage = choices.first[w], site.wage[team]
    for c in range(choices.first[w], count):
        node, start, length, kind, _, _ = choices.shift[c]
        cost = choices.cost[c]
        if length:
            fits = room.earliest <= start and start + length <= room.latest and (tie != SAME_TIMES or length == worked)
            if same & SAME_BREAKS:
                fits &= start <= choices.tied[BREAKS_FROM] and choices.tied[BREAKS_UNTIL] <= start + length
            if not fits or cost > FORBIDDEN:
                continue
            if site.distinct:  # a concave charge, so that shifts with few members are given up first
                others, k = state.used[start, length], regime.spread + 1e-9
                cost += site.distinct * regime.opening * (1 + k) * k / ((others + k) * (others + 1 + k))
            excess = state.totals[WAGES] + room.wages + wage * length - site.budget
            if excess > 0 and wage > 0:
                cost += min(regime.rho, 1e4) * min(excess / wage, length) / 4
        kept = _add(choices, kept, node, start, length, kind, cost)
    choices.first[w + 1] = kept


@kernel
def _add(choices: Choices, count: int, node: int, start: int, length: int, kind: int, cost: float) -> int:
    shift = choices.shift
    shift[count, 0], shift[count, 1], shift[count, 2], shift[count, 3] = node, start, length, kind
    choices.cost[count] = cost
    return count + 1


@kernel
def _starts(forest: Forest, plan: Plan, regime: Regime, duty: Cell, seed: Ints, joins: bool) -> tuple[int, int]:
    """The range of starts to price: all, or those near the present one, another shift's, or a random one."""
    until = forest.until[forest.graph_of[duty.team, duty.day], OPTION]
    if until[0] == until[-1]:
        return 1, 0
    first, last = forest.options[until[0] - 1, 1], forest.options[until[-1], 1]
    if uniform(seed) >= regime.near:
        return int(first), int(last)
    centre, radius = plan.start[duty.row, duty.day], regime.radius
    if not plan.length[duty.row, duty.day] or uniform(seed) < regime.jump:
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
def _add_options(
    site: Site, tours: Tours, forest: Forest, state: State, regime: Regime, plan: Plan,
    duty: Cell, choices: Choices, count: int, low: int, high: int,
) -> int:  # fmt: skip
    """Price the shifts that start at low to high, and append them."""
    g = forest.graph_of[duty.team, duty.day]
    if low > high or forest.until[g, OPTION, high + 1] == forest.until[g, OPTION, low]:
        return count
    end = min(high + forest.offsets[g, 3], forest.offsets[g, 2])
    draw_slots(forest, plan, duty, choices.slots[duty.w], state.seed)
    fill_prices(site, state, regime, duty, choices, forest.facts[duty.team, SLOTS], low, end)
    if tours.same[duty.team, duty.day] & SAME_BREAKS and choices.pattern[-1]:
        impose_pattern(choices, tours.named[duty.team], duty.w, state.cover.shape[0], low, end)
    state.totals[WORK] += evaluate(forest, duty, choices, low, high)
    value, offered = choices.values[duty.w % KEPT_DAYS], forest.offered[duty.team, duty.day]
    for option in range(forest.until[g, OPTION, high + 1], forest.until[g, OPTION, low]):
        node, start, length, kind = forest.options[option]
        if offered[kind]:
            count = _add(choices, count, node, start, length, kind, value[node] + site.change)
    return count
