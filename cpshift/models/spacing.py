"""The time between the shifts of a line."""

import math

import numpy as np

from cpshift.compiler.primitives import ABSENT, Clearing
from cpshift.graph.symbols import Bools, Ints
from cpshift.models.line import Line
from cpshift.models.linear import Program, Sum, total


def add_spacing(program: Program, line: Line) -> None:
    """At each time at which a shift may start, it excludes the earlier shifts whose gap is not over by then."""
    rules, instance = line.rules, line.instance
    kin, longer = np.array(rules.kin, np.int64), {k: gap for k, gap in zip(rules.kin, rules.gaps) if gap > rules.gap}
    for kind, gap in [(None, rules.gap), *longer.items()]:
        goes_round = line.is_round or (rules.wraps and kind is None)
        reach = min((instance.longest + gap) // instance.day + 1, line.size)
        near = {(position - k) % line.size for position in line.free for k in range(reach + 1)}
        for position in sorted(near):
            types, _, ends = line.shifts(position)
            ready = np.where((kin[types] == kind) | (kind is None), ends + gap, -1)
            spared = total([]) if kind is None else _recurs(line, position, kind)
            for later in range(position + 1, position + reach + 1):
                if (goes_round or later < line.size) and (kind is not None or line.duty(position) or line.duty(later)):
                    _exclude(program, line, position, ready, later, spared)
    kind, ready = rules.owed
    for later in range(min(-(-ready // instance.day), line.size)):
        too_soon = line.count(later, lambda _, begins, __: begins < ready)
        program.require("spacing", too_soon - _recurs(line, -1, kind), high=0)


def _recurs(line: Line, position: int, kind: int) -> Sum:
    """1 if the next day that is no absence has a shift of the type."""
    absent, last = line.rules.table.shape[1] + ABSENT, position + line.size if line.is_round else line.size - 1
    kin = np.array(line.rules.kin, np.int64)
    later = next((later for later in range(position + 1, last + 1) if line.idle(later) != absent), None)
    return total([]) if later is None else line.count(later, lambda types, *_: kin[types] == kind)


def _exclude(program: Program, line: Line, position: int, ready: Ints, later: int, spared: Sum) -> None:
    starts = np.unique(line.shifts(later)[1])
    for t in np.unique(starts[np.searchsorted(starts, ready[ready > starts[0]]) - 1]).tolist() if len(starts) else ():
        both = _chosen(line, position, ready > t) + _chosen(line, later, line.shifts(later)[1] <= t)
        program.require("spacing", both - spared, high=1)


def _chosen(line: Line, position: int, among: Bools) -> Sum:
    return line.count(position, lambda *_: among)


def add_clearing(program: Program, line: Line, clearing: Clearing, first_day: int, used: Sum) -> None:
    """A stretch without a shift begins with the span, or where a shift ends. One of those is kept free."""
    instance, length = line.instance, clearing.length
    begin, end = (first_day * instance.day + time for time in (clearing.begin, clearing.end))
    near = range(int(begin - instance.longest) // instance.day, math.ceil(end / instance.day))
    shifts = {position: line.shifts(position) for position in near if line.is_round or position >= 0}
    if not any(map(line.duty, shifts)):
        return
    ends = np.concatenate([[begin], *(ends for *_, ends in shifts.values())])
    kept = []
    for time in np.unique(ends[(ends >= begin) & (ends + length <= end + 1e-9)]).tolist():
        overlaps = (_chosen(line, p, (b < time + length - 1e-9) & (e > time)) for p, (_, b, e) in shifts.items())
        overlapping = [one for one in overlaps if not one.is_zero]
        if not any(one.constant for one in overlapping):
            kept.append(is_free := program.variable(0, 1, not any(one.hint for one in overlapping)))
            for one in overlapping:
                program.require(clearing.words, is_free + one, high=1)
    program.require(clearing.words, total(kept) - used, low=0)
