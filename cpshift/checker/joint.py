"""Head counts by shift or by the clock, and pairs of people."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cpshift.checker.report import Violation
from cpshift.checker.shift import on_duty
from cpshift.checker.tour import TypedShift
from cpshift.problem.clock import format_limit
from cpshift.problem.joint import Cover, Need, Pair
from cpshift.problem.problem import Problem, Staff
from cpshift.problem.roster import Shift
from cpshift.problem.rules import DAY

Tours = Sequence[tuple[str, Staff, Sequence[TypedShift]]]


class Staffing(NamedTuple):
    """The people that one day of a cover has: one count if it is by shift, and else one for each period."""

    cover: Cover
    need: Need
    heads: list[int]

    @property
    def short(self) -> int:
        return 0 if self.need.want is None else sum(max(self.need.want - n, 0) for n in self.heads)

    @property
    def surplus(self) -> int:
        return 0 if self.need.want is None else sum(max(n - self.need.want, 0) for n in self.heads)

    @property
    def faults(self) -> Iterator[Violation]:
        if wrong := [n for n in self.heads if n not in self.need.limit]:
            worst = min(wrong) if min(wrong) < self.need.limit.min else max(wrong)
            allowed = format_limit(self.need.limit, "count")
            yield Violation("cover", None, self.need.day, f"{self.cover.name} has {worst}, but must have {allowed}")


def counted(problem: Problem, tours: Tours) -> Iterator[Staffing]:
    tagged: dict[str | None, list[TypedShift]] = defaultdict(list)
    for _, staff, tour in tours:
        for tag in (None, *staff.tags):
            tagged[tag] += tour
    starting = {
        tag: Counter((duty.day, duty.kind.name) for duty in tagged[tag]) for tag in {c.tag for c in problem.covers}
    }
    for cover in problem.covers:
        if cover.types:
            own = starting[cover.tag]
            yield from (Staffing(cover, n, [sum(own[n.day, name] for name in cover.types)]) for n in cover.needs)
            continue
        present = _on_shift(problem, [duty.shift for duty in tagged[cover.tag]])
        for need in cover.needs:
            periods = np.arange(*((need.day * DAY + time) // problem.period for time in cover.span))
            yield Staffing(cover, need, present[periods % len(present)].tolist())


def _on_shift(problem: Problem, shifts: Sequence[Shift]) -> np.ndarray:
    """By period: round the horizon if it is cyclic, and else for two days beyond it."""
    n = problem.periods + 2 * problem.periods_per_day * (not problem.cyclic)
    spans = (span for shift in shifts for span in on_duty(problem, shift))
    periods = [np.arange(begins // problem.period, ends // problem.period) for begins, ends in spans]
    joined = np.concatenate([np.zeros(0, np.int64), *periods])
    return np.bincount(joined % n if problem.cyclic else joined[joined < n], minlength=n)


def breaches(problem: Problem, pair: Pair, shifts: Mapping[str, Sequence[Shift]]) -> Iterator[Violation]:
    """One for each shift of the first person that breaks the rule."""
    horizon = problem.days * DAY
    laps = range(-2 * horizon, 3 * horizon, horizon) if problem.cyclic else [0]
    others = [(other.begins + lap, other.ends + lap) for other in shifts.get(pair.second, ()) for lap in laps]
    for shift in shifts.get(pair.first, ()):
        if pair.together and not any(begins <= shift.begins and shift.ends <= ends for begins, ends in others):
            yield Violation("pairs", pair.first, shift.day, f"works without {pair.second} for all or part of the shift")
        if not pair.together and any(begins < shift.ends and shift.begins < ends for begins, ends in others):
            yield Violation("pairs", pair.first, shift.day, f"works at the same time as {pair.second}")
