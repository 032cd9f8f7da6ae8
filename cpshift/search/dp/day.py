"""The lower level of a move: the cheapest shift of one day for each type, start and length."""

from typing import NamedTuple

from cpshift.compiler.plan import Plan
from cpshift.graph.kernels import inside, trace
from cpshift.graph.symbols import Bools, Ints
from cpshift.search.dp.forest import LEAF, ORDERED, PRIVATE, SHARED, SKILLS, SLOTS, Forest
from cpshift.search.dp.kernel import BIG, below, kernel, uniform
from cpshift.search.dp.prices import slope
from cpshift.search.dp.state import KEPT_DAYS, WAGE_PRICE, WORK, Choices, Regime, State
from cpshift.search.dp.tables import RATE, Site


class Cell(NamedTuple):
    """One day of a move."""

    team: int
    row: int
    day: int
    w: int  # its place in the window


@kernel
def draw_slots(forest: Forest, plan: Plan, duty: Cell, slots: Ints, seed: Ints) -> None:
    """The activity in each slot. An order is mostly the present one, with other skills put in at random."""
    skills, count, size = forest.skills[duty.team], forest.facts[duty.team, SKILLS], forest.facts[duty.team, SLOTS]
    for j in range(count):
        slots[j] = skills[j]
    if not forest.facts[duty.team, ORDERED]:
        return
    present = 0
    for k in range(plan.length[duty.row, duty.day]):
        for j in range(present, count):
            if slots[j] == plan.word[duty.row, duty.day, k]:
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
    site: Site, state: State, regime: Regime, duty: Cell, choices: Choices, size: int, low: int, high: int
) -> None:
    """Prefix sums of the prices of positions low to high - 1, for `size` slots and for the breaks."""
    activities, periods = state.cover.shape
    wage, times = (site.wage_weight + state.totals[WAGE_PRICE]) * site.wage[duty.team], site.time_row[duty.team]
    cells, prefix, first = site.cells, choices.prefix[duty.w], (duty.day * site.day + low) % periods
    for j in range(len(site.paid) - 1):
        if size <= j < activities:
            continue
        s, t, total = choices.slots[duty.w, j] if j < size else j, first, 0.0
        prefix[j, low], pay = 0.0, wage * site.paid[s]
        for position in range(low, high):
            total += pay + site.time_cost[times, t]
            if j < size:
                total += cells[s, t, RATE] + regime.noise * (uniform(state.seed) - 0.5)
                total += slope(
                    cells, s, t, site.squared[s], state.cover[s, t] + 0.5, state.multipliers[s, t], regime.rho
                )
            prefix[j, position + 1] = total
            t = t + 1 if t + 1 < periods else 0
    state.totals[WORK] += 3 * (size + 1) * (high - low)


@kernel
def impose_pattern(choices: Choices, named: Bools, w: int, activities: int, low: int, high: int) -> None:
    """Forbid all that does not put the named breaks just where `choices.pattern` has them."""
    for j in range(len(named) - 1):
        own, added = j if j >= activities and named[j] else -1, 0.0
        for position in range(low, high):
            added += BIG if choices.pattern[position] != own else 0.0
            choices.prefix[w, j, position + 1] += added


@kernel
def evaluate(forest: Forest, duty: Cell, choices: Choices, low: int, high: int) -> int:
    """The value of every node under the shifts that start at low to high. Returns the number of steps."""
    g = forest.graph_of[duty.team, duty.day]
    node, arc, n, longest = forest.offsets[g]
    until, value, prefix = forest.until[g], choices.values[duty.w % KEPT_DAYS], choices.prefix[duty.w]
    label, start, length, end = forest.label[node:], forest.start[node:], forest.length[node:], min(high + longest, n)
    for v in range(until[LEAF, end], until[LEAF, low]):
        value[v] = prefix[label[v], min(start[v] + length[v], end)] - prefix[label[v], start[v]]
    for v in range(until[LEAF, end], until[LEAF, low] if forest.facts[duty.team, ORDERED] else 0):
        if label[v] < forest.facts[duty.team, SLOTS]:
            a = choices.slots[duty.w, label[v]]
            value[v] += 0.0 if forest.stretches[a, 0] <= length[v] <= forest.stretches[a, 1] else BIG
    first, steps = forest.first[node:], until[LEAF, low] - until[LEAF, end]
    for begin, stop in ((until[SHARED, end], until[SHARED, low]), (until[PRIVATE, high + 1], until[PRIVATE, low])):
        inside(first, forest.left[arc:], forest.right[arc:], forest.cost[arc:], begin, stop, value)
        steps += first[stop] - first[begin] + stop - begin
    return int(steps)


@kernel
def write_shift(forest: Forest, duty: Cell, choices: Choices, choice: int, plan: Plan, row: int) -> None:
    """Trace a choice's node into a row of a plan."""
    node, arc, _, _ = forest.offsets[forest.graph_of[duty.team, duty.day]]
    option, start, length, kind, _, _ = choices.shift[choice]
    trace(
        forest.first[node:], forest.left[arc:], forest.right[arc:], forest.cost[arc:], forest.label[node:],
        forest.start[node:], forest.length[node:], choices.values[duty.w % KEPT_DAYS], option, choices.word,
        choices.stack,
    )  # fmt: skip
    plan.start[row, duty.day], plan.length[row, duty.day], plan.kind[row, duty.day] = start, length, kind
    for k in range(length):
        s = choices.word[start + k]
        plan.word[row, duty.day, k] = choices.slots[duty.w, s] if s < forest.facts[duty.team, SLOTS] else s


@kernel
def price_of(site: Site, state: State, regime: Regime, duty: Cell, plan: Plan) -> float:
    """The price, without noise, of the shift that a plan has on the duty's row and day."""
    activities, periods = state.cover.shape
    wage, total, last = (site.wage_weight + state.totals[WAGE_PRICE]) * site.wage[duty.team], 0.0, -1
    for k in range(plan.length[duty.row, duty.day]):
        s, t = plan.word[duty.row, duty.day, k], (duty.day * site.day + plan.start[duty.row, duty.day] + k) % periods
        total += wage * site.paid[s] + site.time_cost[site.time_row[duty.team], t]
        if s < activities:
            total += site.cells[s, t, RATE] + (site.switch if last >= 0 and last != s else 0.0)
            total += slope(
                site.cells, s, t, site.squared[s], state.cover[s, t] + 0.5, state.multipliers[s, t], regime.rho
            )
            last = s
    return total
