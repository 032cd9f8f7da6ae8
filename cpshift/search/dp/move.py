"""One move: take a row's shifts in a window of days out, and put the cheapest legal ones in."""

import math
from typing import NamedTuple

from cpshift.compiler.earlier import Ties
from cpshift.compiler.plan import Plan
from cpshift.search.dp.choices import (
    AGREES,
    BREAKS_FROM,
    BREAKS_UNTIL,
    EARLIER,
    NONE,
    PRESENT,
    START,
    Room,
    list_choices,
)
from cpshift.search.dp.costs import copy_day, named_break, place, tour_cost
from cpshift.search.dp.day import Cell, evaluate, write_shift
from cpshift.search.dp.forest import Forest
from cpshift.search.dp.kernel import below, kernel, uniform
from cpshift.search.dp.state import COST, FREED, KEPT_DAYS, WORK, Choices, Labels, Notes, Regime, State
from cpshift.search.dp.tables import POOLED, READY, REST, SAME_BREAKS, SAME_START, TIED, WRAPS, Resources, Site, Tours
from cpshift.search.dp.tour import Window, cheapest_tour


class Rules(NamedTuple):
    site: Site
    tours: Tours
    quotas: Resources
    forest: Forest
    ties: Ties


@kernel
def move(
    rules: Rules, state: State, regime: Regime, plan: Plan, window: Window,
    choices: Choices, labels: Labels, notes: Notes,
) -> bool:  # fmt: skip
    """Returns whether the window got new shifts. If not, all is as it was."""
    site, tours, quotas, forest, ties = rules
    team, row, low, high, known = window
    for day in range(low, high + 1):
        copy_day(plan, row, notes.undo, 0, day)
        place(site, state, plan, ties.plan, row, day, -1)
    earliest, latest = _neighbours(tours, plan, window, site.cyclic)
    keeps, wages = state.tour_cost[row] < math.inf, 0.0
    for day in range(low, high + 1):
        wages += site.wage[team] * plan.length[row, day]
    choices.first[0], choices.tied[START], choices.tied[AGREES], choices.pattern[-1] = 0, -1, 1, 0
    choices.tied[BREAKS_FROM], choices.tied[BREAKS_UNTIL] = len(choices.pattern), 0
    # Tied days copy a model shift. Steps -2 and -1 find those for the start and the breaks; the rest list the days.
    for step in range(-2 if tours.facts[team, TIED] else 0, high - low + 1):
        tie = SAME_START if step == -2 else SAME_BREAKS
        day, drawn = (low + step, True) if step >= 0 else _model_day(tours, plan, window, tie, keeps, state)
        duty, midnight = Cell(team, row, day, max(step, 0)), day * tours.day
        if drawn:
            room = Room(earliest - midnight, latest - midnight, wages - site.wage[team] * plan.length[row, day], keeps)
            list_choices(site, tours, forest, ties, state, regime, plan, duty, room, choices)
        if step < 0 and day >= 0:
            if drawn:
                choices.tied[AGREES] = 0
                _take(forest, ties, duty, choices, _cheapest(choices, 1), plan, notes.undo)
            _set_model(tours, plan, duty, tie, choices)
            if drawn:
                copy_day(notes.undo, 0, plan, row, day)
    if tours.facts[team, POOLED] and plan.length.shape[1] > 1:
        choices.chosen[0], steps = _cheapest(choices, 0), 1
    else:
        steps = cheapest_tour(tours, quotas, plan, window, choices, labels)
    state.totals[WORK] += abs(steps) + 4 * choices.first[high - low + 1] + 400
    for w in range(high - low + 1 if steps > 0 else 0):
        duty, c = Cell(team, row, low + w, w), choices.chosen[w]
        if high - low >= KEPT_DAYS and choices.shift[c, 0] >= 0:
            evaluate(forest, duty, choices, choices.shift[c, 1], choices.shift[c, 1])
        _take(forest, ties, duty, choices, c, plan, notes.undo)
    cost = tour_cost(tours, quotas, plan, team, row) if steps > 0 else math.inf
    moved = cost < math.inf or (steps > 0 and known < plan.length.shape[1] - 1)
    for day in range(low, high + 1):
        if not moved:
            copy_day(notes.undo, 0, plan, row, day)
        place(site, state, plan, ties.plan, row, day, 1)
        state.totals[FREED] += plan.length[row, day] > 0 or high == low
    if moved and cost < math.inf and known == plan.length.shape[1] - 1:
        state.totals[COST] += cost - (state.tour_cost[row] if keeps else 0.0)
        state.tour_cost[row] = cost
    notes.dirty[row] = 1
    return moved


@kernel
def _neighbours(tours: Tours, plan: Plan, window: Window, cyclic: bool) -> tuple[int, int]:
    """The earliest start and the latest end that the shifts around the window allow, in periods from day 0."""
    team, row, low, high, _ = window
    days, facts = plan.length.shape[1], tours.facts[team]
    earliest, latest = facts[READY], (4 if cyclic else 1) * days * tours.day
    for day in range(low - 1, (high - days if facts[WRAPS] else -1) if not facts[POOLED] else low, -1):
        if plan.length[row, day]:
            earliest = max(earliest, day * tours.day + plan.start[row, day] + plan.length[row, day] + facts[REST])
            break
    for day in range(high + 1, (low + days if facts[WRAPS] else days) if not facts[POOLED] else high):
        if plan.length[row, day % days]:
            latest = min(latest, day * tours.day + plan.start[row, day % days] - facts[REST])
            break
    return earliest, latest


@kernel
def _cheapest(choices: Choices, least_length: int) -> int:
    """The cheapest choice of the window's first day, or -1."""
    best = -1
    for c in range(choices.first[1]):
        if choices.shift[c, 2] >= least_length and (best < 0 or choices.cost[c] < choices.cost[best]):
            best = c
    return best


@kernel
def _take(forest: Forest, ties: Ties, duty: Cell, choices: Choices, choice: int, plan: Plan, undo: Plan) -> None:
    node = choices.shift[choice, 0] if choice >= 0 else NONE
    if node == NONE:
        plan.start[duty.row, duty.day] = plan.length[duty.row, duty.day] = plan.kind[duty.row, duty.day] = 0
    elif node in (PRESENT, EARLIER):
        copy_day(undo if node == PRESENT else ties.plan, 0 if node == PRESENT else duty.row, plan, duty.row, duty.day)
    else:
        write_shift(forest, duty, choices, choice, plan, duty.row)


@kernel
def _model_day(tours: Tours, plan: Plan, window: Window, tie: int, keeps: bool, state: State) -> tuple[int, bool]:
    """The day whose shift the tied days copy, or -1, and whether that shift is to be drawn anew."""
    team, row, low, high, _ = window
    present, drawn, seen = -1, -1, 0
    for day in range(plan.length.shape[1]):
        if tours.same[team, day] & tie:
            if plan.length[row, day] and not low <= day <= high:
                return day, False
            present = day if plan.length[row, day] else present
            if low <= day <= high and tours.must[team, day] >= 0:
                seen += 1
                drawn = day if below(state.seed, seen) == 0 else drawn
    if present >= 0 and keeps and uniform(state.seed) < 0.3:
        return present, False
    return drawn, drawn >= 0


@kernel
def _set_model(tours: Tours, plan: Plan, duty: Cell, tie: int, choices: Choices) -> None:
    """The last entry of `choices.pattern` says whether there is one."""
    if not plan.length[duty.row, duty.day]:
        return
    if tie == SAME_START:
        choices.tied[START] = plan.start[duty.row, duty.day]
        return
    for position in range(len(choices.pattern) - 1):
        choices.pattern[position] = named_break(tours.named[duty.team], plan, duty.row, duty.day, position)
        if choices.pattern[position] >= 0:
            choices.tied[BREAKS_FROM], choices.tied[BREAKS_UNTIL] = (
                min(choices.tied[BREAKS_FROM], position),
                position + 1,
            )
    choices.pattern[-1] = 1
