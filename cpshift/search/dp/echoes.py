"""Echoes in a move: the marks of one shift, which the team's other days then keep."""

from typing import Any

from cpshift.compiler.plan import Plan
from cpshift.graph.symbols import Ints
from cpshift.search.dp.kernel import BIG, below, kernel, part, uniform
from cpshift.search.dp.scratch import Choices
from cpshift.search.dp.state import State
from cpshift.search.dp.tours import Tours, Window


@kernel
def mark_at(tours: Tours, e: int, plan: Plan, row: int, day: int, position: int) -> int:
    """The symbol of echo e that a row has at a position after the day's midnight, or -1."""
    k = position - plan.start[row, day]
    is_marked = 0 <= k < plan.length[row, day] and tours.echo_symbols[e, plan.word[row, day, k]]
    return plan.word[row, day, k] if is_marked else -1


@kernel
def repeats(tours: Tours, e: int, plan: Plan, row: int) -> bool:
    """Whether each of a row's shifts on the echo's days has the marks of the one before."""
    before, kept = -1, True
    for day in range(plan.length.shape[1]):
        if plan.length[row, day] and tours.echo_days[e, day]:
            if before >= 0 and tours.on_start[e]:
                kept &= plan.start[row, day] == plan.start[row, before]
            elif before >= 0:
                for t in range(tours.day + plan.word.shape[2]):
                    kept &= mark_at(tours, e, plan, row, day, t) == mark_at(tours, e, plan, row, before, t)
            before = day
    return kept


@part
def leading_day(tours: Tours, e: int, plan: Plan, window: Window, is_legal: bool, state: State) -> tuple[int, bool]:
    """The day whose marks the others repeat, or -1; and whether its shift is to be drawn anew.

    A shift outside the window leads if there is one. Otherwise a present one may, or else a random free day.
    """
    team, row, low, high, _, _ = window
    present, drawn, seen = -1, -1, 0
    for day in range(plan.length.shape[1]):
        if tours.echo_days[e, day]:
            if plan.length[row, day] and not low <= day <= high:
                return day, False
            present = day if plan.length[row, day] else present
            if low <= day <= high and tours.must[team, day] >= 0:
                seen += 1
                drawn = day if below(state.seed, seen) == 0 else drawn
    if present >= 0 and is_legal and uniform(state.seed) < 0.3:
        return present, False
    return drawn, drawn >= 0


@kernel
def note_marks(tours: Tours, e: int, plan: Plan, row: int, day: int, marks: Any, marked: Ints) -> None:
    marks.is_set, marks.first, marks.end = True, plan.start[row, day], plan.start[row, day]
    if not tours.on_start[e]:
        marks.first, marks.end = len(marked), 0
        for position in range(len(marked)):
            marked[position] = mark_at(tours, e, plan, row, day, position)
            if marked[position] >= 0:
                marks.first, marks.end = min(marks.first, position), position + 1


@kernel
def forbid_other_marks(tours: Tours, e: int, marked: Ints, choices: Choices, w: int, low: int, high: int) -> None:
    """prefix[symbol, t + 1] += BIG for each position up to t at which the symbol would not make the mark wanted."""
    for j in range(tours.echo_symbols.shape[1] - 1):
        own, added = j if tours.echo_symbols[e, j] else -1, 0.0
        for position in range(low, high):
            added += BIG if marked[position] != own else 0.0
            choices.prefix[w, j, position + 1] += added
