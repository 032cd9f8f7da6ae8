"""What a person's shifts earn."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cpshift.checker.shift import minutes_without, runs
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Shift
from cpshift.problem.rules import Contract


class Pay(NamedTuple):
    """The paid minutes; those of them at a premium, and those in overtime; and the money for all."""

    paid: int = 0
    premium: int = 0
    overtime: int = 0
    wages: float = 0.0


class Paymaster:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        minutes = problem.periods * problem.period
        self._factors = np.ones(max([minutes, *(one.end for one in problem.premiums)]) + (not problem.cyclic))
        for start, end, factor in sorted(problem.premiums, key=lambda premium: premium.factor):
            self._factors[start:end] = factor

    def pay(self, contract: Contract, shifts: Sequence[Shift]) -> Pay:
        problem, by_week = self._problem, Counter[int]()
        for shift in shifts:
            by_week[shift.day - problem.weekday(shift.day)] += minutes_without(shift, problem.unpaid)
        after, factor = contract.overtime or (by_week.total(), 1.0)
        overtime = sum(max(minutes - after, 0) for minutes in by_week.values())
        extra = self._factors_of(shifts if problem.premiums else ()) - 1
        worth = by_week.total() + float(extra.sum()) + (factor - 1) * overtime
        return Pay(by_week.total(), int(np.count_nonzero(extra)), overtime, contract.wage * worth / 60)

    def _factors_of(self, shifts: Sequence[Shift]) -> np.ndarray:
        """For each paid minute."""
        paid = ((s.begins + run.offset, run) for s in shifts for run in runs(s) if run.name not in self._problem.unpaid)
        minutes = np.concatenate([np.zeros(0, np.int64), *(begins + np.arange(run.minutes) for begins, run in paid)])
        return self._factors.take(minutes, mode="wrap" if self._problem.cyclic else "clip")
