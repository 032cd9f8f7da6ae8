"""The rules of a shift type, as constraints on its break variables."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import Any

from ortools.sat.python.cp_model import Domain, IntVar, LinearExpr

from cpshift.constraints.breaks.slots import Variables
from cpshift.problem.rules import Break, FreeBreaks


def post_rules(v: Variables) -> list[dict[int, IntVar]]:
    """Add every rule. Returns, for each named break, the literal of each slot that it may take."""
    _shift_times(v)
    begins, stops = [v.start, *(slot.end for slot in v.slots)], [*(slot.start for slot in v.slots), v.end]
    works = [stop - begin for begin, stop in zip(begins, stops)]
    for work, exists in zip(works, [v.active, *(slot.used for slot in v.slots)]):
        _within(v, work, v.grid.span(v.grid.type.work), exists)
    named = [_named(v, k, rule) for k, rule in enumerate(v.grid.type.breaks)]
    for earlier, later in pairwise(named):
        for j, taken in later.items():
            v.model.add_bool_or([~taken, *(literal for i, literal in earlier.items() if i < j)])
    free = v.grid.type.free_breaks
    for j, slot in enumerate(v.slots):
        names = [places[j] for places in named if j in places]
        v.model.add_linear_constraint(slot.used - LinearExpr.sum(names), 0, 1 if free else 0)
        if free:
            _within(v, slot.length, v.grid.span(free.length), slot.used, *(~name for name in names))
    if free:
        _all_breaks(v, free, works)
    return named


def _within(v: Variables, expression: Any, span: tuple[int, int], *conditions: Any) -> None:
    if span[0] > span[1]:
        v.model.add_bool_or([~condition for condition in conditions])
    else:
        v.model.add_linear_constraint(expression, *span).only_enforce_if(conditions)


def _cases(v: Variables, variable: IntVar, values: Iterable[int], key: Callable[[int], Any]) -> Iterator[Any]:
    """Each distinct key of a variable's values, with the conditions under which it applies."""
    groups = defaultdict(list)
    for value in values:
        groups[key(value)].append(value)
    for found, members in groups.items():
        yield found, [v.active, *([v.test(variable, Domain.from_values(members))] if len(groups) > 1 else [])]


def _shift_times(v: Variables) -> None:
    for longest, conditions in _cases(v, v.start, v.grid.starts, v.grid.longest):
        _within(v, v.length, (v.grid.span(v.grid.type.length)[0], longest), *conditions)


def _named(v: Variables, k: int, rule: Break) -> dict[int, IntVar]:
    """A named break takes one slot, and has its own length and window there."""
    places, clock = {}, v.grid.on_clock(rule.at)
    for j in range(k, len(v.slots) - len(v.grid.type.breaks) + k + 1):
        slot = v.slots[j]
        places[j] = taken = v.flag(lambda p, j=j: p.active and p.named[k] == j)  # type: ignore[misc]
        _within(v, slot.length, v.grid.span(rule.length), taken)
        _within(v, slot.start - v.start, v.grid.span(rule.after), taken)
        v.model.add_linear_expression_in_domain(slot.start, clock).only_enforce_if(taken)
    v.model.add(LinearExpr.sum(list(places.values())) == v.active)
    return places


def _all_breaks(v: Variables, free: FreeBreaks, works: list[LinearExpr]) -> None:
    """The distance from the shift's ends, the longer break after long work, and the total break time."""
    model, grid = v.model, v.grid
    for j, slot in enumerate(v.slots):
        model.add(slot.start - v.start >= grid.periods(free.first_after)).only_enforce_if(slot.used)
        model.add(v.end - slot.start >= grid.periods(free.last_before_end)).only_enforce_if(slot.used)
        if free.after_long_work:
            long_work, long_break = map(grid.periods, free.after_long_work)
            short = v.test(slot.length, Domain(1, long_break - 1))
            model.add(works[j] < long_work).only_enforce_if(short)
    taken = LinearExpr.sum([slot.length for slot in v.slots])
    for total, conditions in _cases(v, v.length, grid.lengths, grid.total):
        if total is not None:
            _within(v, taken, (grid.periods(total), total // grid.period), *conditions)
