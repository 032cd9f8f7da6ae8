"""Place the breaks of some shifts anew, by the break assignment model."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from cpshift.compiler.plan import Plan, copied, cover, differing, mixed, put
from cpshift.graph.symbols import Bools, Ints
from cpshift.lns.loop import Neighbourhood, Turn
from cpshift.models.break_subproblem import break_subproblem
from cpshift.models.opening import word_of
from cpshift.problem.rules import ShiftType
from cpshift.search.cp.refill import Refill, neighbourhood
from cpshift.search.cp.subsets import around_the_worst, first_of, in_a_window

_SECONDS = 0.15
_SINGLE = 0.8  # of CP-SAT's turns
_MINIZINC_DUTIES, _DEPTH = 24, 2  # in all, and in one period


def place(
    refill: Refill, turn: Turn[Plan], plan: Plan, free: Bools, counts: Mapping[tuple[int, int], int] | None = None,
    seconds: float = _SECONDS, apart: bool = False,
) -> tuple[Plan | None, bool]:  # fmt: skip
    """The plan with the best breaks found for the free shifts, and whether they are proved best."""
    sub = replace(break_subproblem(refill.instance, plan, free, counts), apart=apart)
    answer = refill.solve_breaks(sub, refill.effort(turn, seconds))
    refill.duties_placed += len(sub.duties)
    return sub.plan_of(answer), answer.proved


def first_breaks(refill: Refill, turn: Turn[Plan]) -> Plan | None:
    """Legal breaks in the shifts that keep their times: one pattern for all those of a type, start and length."""
    instance, plan = refill.instance, copied(refill.context.ties.plan)
    patterns: dict[tuple[ShiftType, int, int], Ints] = {}
    for row, day in np.argwhere(plan.length).tolist():
        start, length = int(plan.start[row, day]), int(plan.length[row, day])
        team = instance.teams[instance.team_of[row]]
        shape = instance.graph(team, "any")
        kinds = shape.types[(shape.starts == start) & (shape.lengths == length)].tolist()
        kind = next((k for k in kinds if (days := team.types[k].days) is None or day in days), None)
        if kind is None:
            return None
        key, seconds = (team.types[kind], start, length), _SECONDS
        plan.kind[row, day] = kind
        while key not in patterns:
            free = np.zeros(plan.length.shape, np.bool_)
            free[row, day] = True
            found, proved = place(refill, turn, plan, free, seconds=seconds)
            if found is not None:
                patterns[key] = word_of(found, row, day)
            elif proved or turn.search.is_over:
                return None
            seconds *= 3
        put(plan, row, day, start, kind, patterns[key])
    return plan


def one_by_one(refill: Refill, base: Plan, found: Plan, plan: Plan) -> Plan:
    """Of the duties that `found` changed in `base`, the plan takes each that does not make it dearer."""
    score, changed = refill.context.score(plan), differing(base, found)
    for cell in np.flatnonzero(changed).tolist():
        other = mixed(np.arange(changed.size).reshape(changed.shape) == cell, found, plan)
        if (own := refill.context.score(other)) <= score:
            plan, score = other, own
    return plan


def _ill_placed(refill: Refill, plan: Plan, count: int, rng: np.random.Generator) -> Bools:
    """Duties drawn by the shortage during their breaks and the surplus during their work, of which few overlap."""
    instance, offsets = refill.instance, np.arange(plan.word.shape[2])
    rows, days = np.nonzero(refill.movable & (plan.length > 0))
    periods = ((days * instance.day + plan.start[rows, days])[:, None] + offsets) % instance.periods
    inside, resting = offsets < plan.length[rows, days, None], plan.word[rows, days] >= instance.activities
    gaps = (instance.demand - cover(instance, plan))[0, periods] * inside
    errors = ((gaps > 0) & resting).sum(axis=1) * ((gaps < 0) & ~resting).sum(axis=1)
    weights = np.sqrt(errors) + 0.3 * (gaps != 0).any(axis=1) + 0.01
    free, depth = np.zeros(plan.length.shape, np.bool_), np.zeros(instance.periods, np.int64)
    for k in np.argsort(rng.exponential(size=len(rows)) / weights)[: 2 * count].tolist():
        if free.sum() < count and depth[span := periods[k, inside[k]]].max() < _DEPTH:
            free[rows[k], days[k]] = True
            depth[span] += 1
    return free


def break_subsets(refill: Refill, share: float) -> Neighbourhood[Plan]:
    """CP-SAT takes one duty, or a few that overlap.

    MiniZinc is slow to start, so it takes many duties, each by itself, and a few together once that has gained nothing.
    """
    by_minizinc = refill.context.backend == "minizinc"
    is_stuck = False

    def move(turn: Turn[Plan], plan: Plan) -> bool | None:
        nonlocal is_stuck
        apart = not is_stuck if by_minizinc else turn.rng.random() < _SINGLE
        is_stuck = False
        if apart:
            free = _ill_placed(refill, plan, _MINIZINC_DUTIES if by_minizinc else 1, turn.rng)
        else:
            ranking = around_the_worst if turn.rng.random() < 0.5 else in_a_window
            count = int(np.floor(max(turn.size, 2 * by_minizinc) + turn.rng.random()))
            free = first_of(ranking(refill.instance, plan, turn.rng), refill.movable & (plan.length > 0), count)
        if not free.any():
            return None
        found, proved = place(refill, turn, plan, free, seconds=_SECONDS * (1 + free.sum() * apart), apart=apart)
        if found is not None and apart:
            plan, found = (best := turn.search.best or plan), one_by_one(refill, plan, found, best)
            is_stuck = by_minizinc and refill.context.score(found) >= refill.context.score(plan)
        refill.offer(turn, plan, found)
        return None if apart else proved

    return neighbourhood("breaks", move, sizes=(1, max(refill.instance.rows, 1)), share=share)
