"""The breaks of some shifts set free, against the demand that the other shifts leave."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan, copied, cover, put
from cpshift.graph.symbols import Bools, Floats, Ints
from cpshift.models.opening import word_of
from cpshift.problem.rules import Limit, ShiftType


class Pause(NamedTuple):
    """A break, in periods. The offset counts from the start of its shift."""

    name: str
    offset: int
    length: int


class BreakDuty(NamedTuple):
    """A shift with fixed times, in periods. It covers period (day * periods a day + start + offset) % periods."""

    row: int
    day: int
    start: int  # from the day's midnight
    length: int
    rules: ShiftType  # in minutes; `work` includes the activity's stretch
    hint: tuple[Pause, ...]  # the present breaks, which need not be legal for these times
    breaks: int | None = None  # the number of breaks, named ones too; None leaves it free


class BreakAnswer(NamedTuple):
    """The breaks of each duty, in order. If `proved`, they are optimal, or there are none."""

    breaks: Sequence[Sequence[Pause]] | None
    proved: bool = False


@dataclass(frozen=True, eq=False)
class BreakSubproblem:
    """With n of the duties at work, a period costs under * max(demand - n, 0) + over * max(n - demand, 0)."""

    instance: Instance
    plan: Plan
    duties: list[BreakDuty]
    demand: Ints  # for each period of the horizon, less the other shifts' cover, so it may be negative
    under: Floats
    over: Floats
    apart: bool = False  # whether each duty may be placed as if the others kept their hints

    def plan_of(self, answer: BreakAnswer) -> Plan | None:
        if answer.breaks is None:
            return None
        plan = copied(self.plan)
        for duty, pauses in zip(self.duties, answer.breaks):
            word = np.zeros(duty.length, np.int16)
            for name, offset, length in pauses:
                word[offset : offset + length] = self.instance.number[name]
            put(plan, duty.row, duty.day, duty.start, int(plan.kind[duty.row, duty.day]), word)
        return plan


def suits_break_model(instance: Instance) -> bool:
    """Whether a break subproblem holds every rule and cost that depends on where the breaks lie."""
    problem, teams = instance.problem, instance.teams
    if instance.activities != 1 or instance.off == 1 or instance.squared.any() or instance.rate.any():
        return False
    if instance.tells_types or instance.periods > problem.periods or instance.on_duty < instance.off:
        return False
    if any(team.forms.sets for team in teams) or (np.ptp(instance.tariff) and not instance.paid[: instance.off].all()):
        return False
    plain = (instance.demand == instance.enough).all() and not (instance.barred & ~instance.closed).any()
    tied = problem.earlier is not None and (problem.earlier.change_cost or problem.earlier.pinned)
    uses = [*(team.cost for team in teams), *(use for cap in instance.caps for use in cap.use)]
    uneven = any(np.ptp(use[: instance.off]) for use in uses)
    special = any(t.has_languages or any(echo.symbols for echo in t.rules.echoes) or not t.skills for t in teams)
    return bool(plain and not (tied or uneven or special or instance.floor.any()))


def pauses_of(instance: Instance, word: Ints) -> tuple[Pause, ...]:
    pauses, offset = [], 0
    for symbol, run in groupby(word.tolist()):
        length = len(list(run))
        if instance.activities <= symbol < instance.off:
            pauses.append(Pause(instance.names[symbol], offset, length))
        offset += length
    return tuple(pauses)


def break_subproblem(
    instance: Instance, plan: Plan, free: Bools, counts: Mapping[tuple[int, int], int] | None = None
) -> BreakSubproblem:
    """Free the breaks of the shifts in these [row, day] cells. `counts` fixes the number of breaks of some."""
    stretch, duties = instance.problem.activities[0].stretch, []
    for row, day in np.argwhere(free & (plan.length > 0)).tolist():
        rules = instance.teams[instance.team_of[row]].types[plan.kind[row, day]]
        rules = replace(rules, work=Limit(max(rules.work.min, stretch.min), min(rules.work.max, stretch.max)))
        times, hint = (int(plan.start[row, day]), int(plan.length[row, day])), word_of(plan, row, day)
        duties.append(BreakDuty(row, day, *times, rules, pauses_of(instance, hint), (counts or {}).get((row, day))))
    demand = instance.demand[0] - cover(instance, plan, (~free).astype(np.int32))[0]
    return BreakSubproblem(instance, plan, duties, demand, instance.under[0], instance.over[0])
