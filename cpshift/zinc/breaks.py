"""A break subproblem's duties as the data of the library's duty_rules.mzn, and a solution as breaks."""

from typing import Any

from cpshift.models.break_subproblem import BreakDuty, BreakSubproblem, Pause
from cpshift.problem.rules import DAY, Break, FreeBreaks, Limit
from cpshift.zinc.dzn import IntRange

_NO_FREE_BREAKS = FreeBreaks("", Limit(1, 0))


def parameters(sub: BreakSubproblem) -> dict[str, Any]:
    """Each duty is a type of its own."""
    period, duties = sub.instance.problem.period, sub.duties
    begins = [duty.day * sub.instance.day + duty.start for duty in duties]
    free = [duty.rules.free_breaks or _NO_FREE_BREAKS for duty in duties]
    named = [(d, rule) for d, duty in enumerate(duties, 1) for rule in duty.rules.breaks]

    def within(limit: Limit) -> IntRange:
        return IntRange(*limit.periods(period))

    def at_least(minutes: int) -> int:
        return -(-minutes // period)

    return {
        "period": period,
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
        "begins": begins,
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


def _offsets(rule: Break, duty: BreakDuty, period: int) -> set[int]:
    """Where in the duty a named break may start."""
    offsets = (t for t in range(duty.length) if t * period in rule.after)
    return {t for t in offsets if rule.at.readings((duty.start + t) * period % DAY)}


def _break_time(rule: FreeBreaks, minutes: int) -> Limit:
    total = rule.total_for(minutes)
    return Limit(0, minutes) if total is None else Limit(total, total)


def _name(duty: BreakDuty, k: int) -> str:
    return duty.rules.breaks[k - 1].name if k else (duty.rules.free_breaks or _NO_FREE_BREAKS).name
