"""The lower level of a move: the cheapest shift of one day for each type, start and length."""

from typing import NamedTuple

from cpshift.compiler.plan import Plan
from cpshift.graph import kernels
from cpshift.graph.symbols import Floats, Ints
from cpshift.search.dp.forest import LEAF, ORDERED, PRIVATE, SHARED, SKILLS, SLOTS, Forest
from cpshift.search.dp.kernel import BIG, below, kernel, part, uniform
from cpshift.search.dp.prices import slope, symbol_price
from cpshift.search.dp.scratch import KEPT_DAYS, Choices
from cpshift.search.dp.site import Site
from cpshift.search.dp.state import Regime, State

inside, trace = kernel(kernels.inside), kernel(kernels.trace)


class Cell(NamedTuple):
    """One day of a move."""

    team: int
    row: int
    day: int
    w: int  # its place in the window


@kernel
def draw_slots(forest: Forest, plan: Plan, cell: Cell, slots: Ints, seed: Ints) -> None:
    """The activity in each slot. An order is mostly the present one, with other skills put in at random."""
    skills, count, size = forest.skills[cell.team], forest.facts[cell.team, SKILLS], forest.facts[cell.team, SLOTS]
    for j in range(count):
        slots[j] = skills[j]
    if not forest.facts[cell.team, ORDERED]:
        return
    present = 0
    for k in range(plan.length[cell.row, cell.day]):
        for j in range(present, count):
            if slots[j] == plan.word[cell.row, cell.day, k]:
                slots[j], slots[present] = slots[present], slots[j]
                present += 1
                break
    while present and (present > size or uniform(seed) < 0.3):  # one gives up its place, and may come back elsewhere
        for j in range(below(seed, present), present - 1):
            slots[j], slots[j + 1] = slots[j + 1], slots[j]
        present -= 1
    for filled in range(present, size):
        j = filled + below(seed, count - filled)
        slots[j], slots[filled] = slots[filled], slots[j]
        for j in range(filled, below(seed, filled + 1), -1):
            slots[j], slots[j - 1] = slots[j - 1], slots[j]


@kernel
def fill_prices(
    site: Site, state: State, regime: Regime, cell: Cell, choices: Choices, size: int, low: int, high: int
) -> None:
    """prefix[j, p + 1] = prefix[j, p] + the price of j at position p, for `size` slots and for the breaks."""
    activities, periods = state.cover.shape
    prefix, times, first = choices.prefix[cell.w], site.time_row[cell.team], (cell.day * site.day + low) % periods
    noise = regime.noise * site.cell_noise
    for j in range(site.symbol_cost.shape[1] - 1):
        if size <= j < activities:
            continue
        s, t, total = choices.slots[cell.w, j] if j < size else j, first, 0.0
        prefix[j, low], pay = 0.0, symbol_price(site, state, cell.team, s)
        for position in range(low, high):
            total += pay * site.tariff[t] + (site.time_cost[times, t] if s < site.on_duty else choices.away[position])
            if j < size:
                costs = site.cells[s, t]
                total += costs.rate + noise * (uniform(state.seed) - 0.5)
                total += slope(costs, site.squared[s], state.cover[s, t] + 0.5, state.multipliers[s, t], regime.rho)
            prefix[j, position + 1] = total
            t = t + 1 if t + 1 < periods else 0
    state.totals[0].work += 3 * (size + 1) * (high - low)


@part
def evaluate(forest: Forest, cell: Cell, choices: Choices, low: int, high: int) -> int:
    """Value the nodes under the shifts that start at low to high, and return the number of steps.

    value[leaf] = the sum of its prices; value[v] = min over v's arcs of cost + value[left] + value[right]
    """
    g = forest.graph_of[cell.team, cell.day]
    node, arc, n, longest = forest.offsets[g]
    until, value, prefix = forest.until[g], choices.values[cell.w % KEPT_DAYS], choices.prefix[cell.w]
    label, start, length, end = forest.label[node:], forest.start[node:], forest.length[node:], min(high + longest, n)
    for v in range(until[LEAF, end], until[LEAF, low]):
        value[v] = prefix[label[v], min(start[v] + length[v], end)] - prefix[label[v], start[v]]
    for v in range(until[LEAF, end], until[LEAF, low] if forest.facts[cell.team, ORDERED] else 0):
        if label[v] < forest.facts[cell.team, SLOTS]:
            a = choices.slots[cell.w, label[v]]
            value[v] += 0.0 if forest.stretches[a, 0] <= length[v] <= forest.stretches[a, 1] else BIG
    first, steps = forest.first[node:], until[LEAF, low] - until[LEAF, end]
    for begin, stop in ((until[SHARED, end], until[SHARED, low]), (until[PRIVATE, high + 1], until[PRIVATE, low])):
        inside(first, forest.left[arc:], forest.right[arc:], forest.cost[arc:], begin, stop, value)
        steps += first[stop] - first[begin] + stop - begin
    return int(steps)


@kernel
def write_shift(forest: Forest, cell: Cell, choices: Choices, choice: int, plan: Plan) -> None:
    """Trace a choice's node into the plan."""
    node, arc, _, _ = forest.offsets[forest.graph_of[cell.team, cell.day]]
    shift, row = choices.shifts[choice], cell.row
    option, start, length, kind = shift.node, shift.start, shift.length, shift.type
    trace(
        forest.first[node:], forest.left[arc:], forest.right[arc:], forest.cost[arc:], forest.label[node:],
        forest.start[node:], forest.length[node:], choices.values[cell.w % KEPT_DAYS], option, choices.word,
        choices.stack,
    )  # fmt: skip
    plan.start[row, cell.day], plan.length[row, cell.day], plan.kind[row, cell.day] = start, length, kind
    for k in range(length):
        s = choices.word[start + k]
        plan.word[row, cell.day, k] = choices.slots[cell.w, s] if s < forest.facts[cell.team, SLOTS] else s


@kernel
def price_of(site: Site, state: State, regime: Regime, cell: Cell, plan: Plan, away: Floats) -> float:
    """The price, without noise, of the shift that a plan has on the cell's row and day."""
    activities, periods = state.cover.shape
    total, last = 0.0, -1
    for k in range(plan.length[cell.row, cell.day]):
        s, position = plan.word[cell.row, cell.day, k], plan.start[cell.row, cell.day] + k
        t = (cell.day * site.day + position) % periods
        total += symbol_price(site, state, cell.team, s) * site.tariff[t]
        total += site.time_cost[site.time_row[cell.team], t] if s < site.on_duty else away[position]
        if s < activities:
            costs = site.cells[s, t]
            total += costs.rate + (site.switch if last >= 0 and last != s else 0.0)
            total += slope(costs, site.squared[s], state.cover[s, t] + 0.5, state.multipliers[s, t], regime.rho)
            last = s
    return total
