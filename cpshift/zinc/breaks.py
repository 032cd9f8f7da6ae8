"""A break subproblem as the data of the library's break model, and its solution as breaks."""

import math
from typing import Any

import numpy as np

from cpshift.graph.symbols import Floats, Ints
from cpshift.models.break_subproblem import BreakDuty, BreakSubproblem, Pause
from cpshift.models.linear import scaled_down
from cpshift.problem.rules import DAY, Break, FreeBreaks, Limit
from cpshift.zinc.data import LARGEST
from cpshift.zinc.dzn import IntRange

_NO_FREE_BREAKS = FreeBreaks("", Limit(1, 0))


def parameters(sub: BreakSubproblem) -> dict[str, Any]:
    """Each duty is a type of its own. The model's periods are just those that the duties reach."""
    period, duties = sub.instance.problem.period, sub.duties
    begins = [duty.day * sub.instance.day + duty.start for duty in duties]
    cells = [(begin + t) % len(sub.demand) for begin, duty in zip(begins, duties) for t in range(duty.length)]
    reached, present = np.unique(np.array(cells, np.int64), return_counts=True)
    prices = _whole(np.r_[sub.under[reached], sub.over[reached]], np.tile(present, 2).astype(np.float64))
    free = [duty.rules.free_breaks or _NO_FREE_BREAKS for duty in duties]
    named = [(d, rule) for d, duty in enumerate(duties, 1) for rule in duty.rules.breaks]

    def within(limit: Limit) -> IntRange:
        return IntRange(*limit.periods(period))

    def at_least(minutes: int) -> int:
        return -(-minutes // period)

    return {
        "period": period,
        "demand": np.clip(sub.demand[reached], 0, present),  # beyond these, a period's cost differs by a constant
        "under": prices[: len(present)],
        "over": prices[len(present) :],
        "work": [within(duty.rules.work) for duty in duties],
        "free_length": [within(rule.length) for rule in free],
        "long_work": [at_least((rule.after_long_work or (0, 0))[0]) for rule in free],
        "long_break": [at_least((rule.after_long_work or (0, 0))[1]) for rule in free],
        "first_after": [at_least(rule.first_after) for rule in free],
        "last_before_end": [at_least(rule.last_before_end) for rule in free],
        "free_name": [rule.name for rule in free],
        "named_type": [d for d, _ in named],
        "named_name": [rule.name for _, rule in named],
        "named_length": [within(rule.length) for _, rule in named],
        "named_after": [_offsets(rule, duties[d - 1], period) for d, rule in named],
        "named_at": [IntRange(0, None)] * len(named),
        "duty_type": list(range(1, len(duties) + 1)),
        "begins": np.searchsorted(reached, np.array(begins) % len(sub.demand)),
        "span": [duty.length for duty in duties],
        "break_time": [within(_break_time(rule, duty.length * period)) for rule, duty in zip(free, duties)],
        "break_count": [IntRange(duty.breaks or 0, duty.breaks) for duty in duties],
    }


def pauses(sub: BreakSubproblem, solution: Any) -> list[list[Pause]]:
    slots = zip(solution.named, solution.start, solution.duration)
    return [
        [Pause(_name(duty, k), start, length) for k, start, length in zip(*own) if length]
        for duty, own in zip(sub.duties, slots)
    ]


def _whole(costs: Floats, most: Floats) -> Ints:
    """Whole prices in the same proportions, or nearly, each of which may be paid `most` times without overflow."""
    prices, _ = scaled_down(costs, most)
    return prices // max(math.ceil(prices @ most / LARGEST), 1)


def _offsets(rule: Break, duty: BreakDuty, period: int) -> set[int]:
    """Where in the duty a named break may start."""
    offsets = (t for t in range(duty.length) if t * period in rule.after)
    return {t for t in offsets if rule.at.readings((duty.start + t) * period % DAY)}


def _break_time(rule: FreeBreaks, minutes: int) -> Limit:
    total = rule.total_for(minutes)
    return Limit(0, minutes) if total is None else Limit(total, total)


def _name(duty: BreakDuty, k: int) -> str:
    return duty.rules.breaks[k - 1].name if k else (duty.rules.free_breaks or _NO_FREE_BREAKS).name
