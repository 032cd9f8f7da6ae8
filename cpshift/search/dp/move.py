"""One move: take a row's shifts in a window of days out, and put the cheapest legal ones in."""

import math

from cpshift.compiler.plan import Plan
from cpshift.search.dp.choices import Rules, list_choices
from cpshift.search.dp.costs import copy_day, count_uses, place, tour_cost
from cpshift.search.dp.day import Cell, evaluate, write_shift
from cpshift.search.dp.echoes import leading_day, note_marks
from cpshift.search.dp.kernel import kernel, part
from cpshift.search.dp.path import cheapest_path
from cpshift.search.dp.scratch import EARLIER, KEPT_DAYS, NONE, PRESENT, Choices, Labels
from cpshift.search.dp.spacing import Room, keep_clear, room_of
from cpshift.search.dp.state import Notes, Regime, State
from cpshift.search.dp.tours import Tours, Window


@kernel
def move(
    rules: Rules, state: State, regime: Regime, plan: Plan, window: Window,
    choices: Choices, labels: Labels, notes: Notes,
) -> bool:  # fmt: skip
    """Returns whether the window got new shifts. If not, all is as it was."""
    site, tours, forest, ties = rules.site, rules.tours, rules.forest, rules.ties
    team, row, low, high, known, mends = window
    totals, is_whole, account = state.totals[0], known == plan.length.shape[1] - 1, 0 if tours.is_round else row
    for c in range(len(state.caps)):
        state.caps[c].before = state.caps[c].total
    count_uses(tours, state, plan, row, -1)
    for day in range(low, high + 1):
        copy_day(plan, row, notes.undo, 0, day)
        place(site, state, plan, ties.plan, row, day, -1)

    room = room_of(tours, plan, window, site.reach, state.tour_cost[account] < math.inf)
    if tours.teams[team].first_clearing < tours.teams[team].end_clearing:
        keep_clear(tours, plan, window, choices, state, room.is_legal)
    _set_marks(rules, state, regime, plan, window, room, choices, notes.undo)
    for day in range(low, high + 1):
        list_choices(rules, state, regime, plan, Cell(team, row, day, day - low), room, choices)
    if tours.teams[team].pooled and plan.length.shape[1] > 1:
        choices.days[0].chosen, steps = _cheapest(choices, 0), 1
    else:
        steps = cheapest_path(tours, state, plan, window, choices, labels)
    totals.work += abs(steps) + 4 * choices.days[high - low].end + 400 + _overhead(tours, plan, team)

    for w in range(high - low + 1 if steps > 0 else 0):
        cell, c = Cell(team, row, low + w, w), choices.days[w].chosen
        if high - low >= KEPT_DAYS and choices.shifts[c].node >= 0:
            evaluate(forest, cell, choices, choices.shifts[c].start, choices.shifts[c].start)
        take(rules, cell, choices, c, plan, notes.undo)
    cost = tour_cost(tours, plan, team, row) if steps > 0 else math.inf
    moved = cost < math.inf or (steps > 0 and (mends or not is_whole))

    for day in range(low, high + 1):
        if not moved:
            copy_day(notes.undo, 0, plan, row, day)
        place(site, state, plan, ties.plan, row, day, 1)
        totals.freed += plan.length[row, day] > 0 or high == low
    count_uses(tours, state, plan, row, 1)
    if cost < math.inf and is_whole:
        totals.cost += cost - (state.tour_cost[account] if room.is_legal else 0.0)
        state.tour_cost[account] = cost
    notes.dirty[row] = 1
    return moved


@kernel
def _overhead(tours: Tours, plan: Plan, team: int) -> int:
    """The steps that a move spends outside its window, beyond those of a month."""
    (rows, days), rules = plan.length.shape, tours.teams[team]
    return int(max(days - 31, 0) * (3 + rules.end_tally - rules.first_tally) + 8 * rows * days * tours.is_round)


@kernel
def _set_marks(
    rules: Rules, state: State, regime: Regime, plan: Plan, window: Window, room: Room, choices: Choices, undo: Plan
) -> None:
    """For each echo in turn, the marks of its leading shift. One that is drawn anew is its day's cheapest."""
    tours, row = rules.tours, window.row
    first, end = tours.teams[window.team].first_echo, tours.teams[window.team].end_echo
    for k in range(end - first):
        choices.marks[k].is_set = False
    for k in range(end - first):
        day, is_drawn = leading_day(tours, first + k, plan, window, room.is_legal, state)
        if is_drawn:
            cell = Cell(window.team, row, day, 0)
            list_choices(rules, state, regime, plan, cell, room, choices)
            take(rules, cell, choices, _cheapest(choices, 1), plan, undo)
        if day >= 0 and plan.length[row, day]:
            note_marks(tours, first + k, plan, row, day, choices.marks[k], choices.marked[k])
            choices.marks[k].is_present = not is_drawn
        if is_drawn:
            copy_day(undo, 0, plan, row, day)


@kernel
def _cheapest(choices: Choices, least_length: int) -> int:
    """The cheapest choice of the window's first day, or -1."""
    best, shifts = -1, choices.shifts
    for c in range(choices.days[0].end):
        if shifts[c].length >= least_length and (best < 0 or shifts[c].cost < shifts[best].cost):
            best = c
    return best


@part
def take(rules: Rules, cell: Cell, choices: Choices, choice: int, plan: Plan, undo: Plan) -> None:
    """Write a choice into the plan; for -1, a day off."""
    _, row, day, _ = cell
    node = choices.shifts[choice].node if choice >= 0 else NONE
    if node == NONE:
        plan.start[row, day] = plan.length[row, day] = plan.kind[row, day] = 0
    elif node in (PRESENT, EARLIER):
        copy_day(undo if node == PRESENT else rules.ties.plan, 0 if node == PRESENT else row, plan, row, day)
    else:
        write_shift(rules.forest, cell, choices, choice, plan)
