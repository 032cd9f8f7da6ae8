"""Place the breaks of a few overlapping shifts anew, by the break assignment model."""

from collections.abc import Mapping

import numpy as np

from cpshift.compiler.plan import Plan, copied, put
from cpshift.graph.symbols import Bools, Ints
from cpshift.lns.loop import Neighbourhood, Turn
from cpshift.models.break_subproblem import break_subproblem
from cpshift.models.opening import word_of
from cpshift.problem.rules import ShiftType
from cpshift.search.cp.refill import Refill, neighbourhood
from cpshift.search.cp.subsets import around_the_worst, first_of, in_a_window

_SECONDS = 0.15
_MINIZINC_DUTIES = 3  # at least, to be worth starting the program


def place(
    refill: Refill, turn: Turn[Plan], plan: Plan, free: Bools, counts: Mapping[tuple[int, int], int] | None = None,
    seconds: float = _SECONDS,
) -> tuple[Plan | None, bool]:  # fmt: skip
    """The plan with the best breaks found for the free shifts, and whether they are proved best."""
    sub = break_subproblem(refill.instance, plan, free, counts)
    answer = refill.solve_breaks(sub, refill.effort(turn, seconds))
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


def break_subsets(refill: Refill, share: float) -> Neighbourhood[Plan]:
    def move(turn: Turn[Plan], plan: Plan) -> bool | None:
        ranking = around_the_worst if turn.rng.random() < 0.5 else in_a_window
        count = int(np.floor(turn.size + turn.rng.random()))
        free = first_of(ranking(refill.instance, plan, turn.rng), refill.movable & (plan.length > 0), count)
        if not free.any():
            return None
        found, proved = place(refill, turn, plan, free)
        refill.offer(turn, plan, found)
        return proved

    least = _MINIZINC_DUTIES if refill.context.backend == "minizinc" else 1
    return neighbourhood("breaks", move, size=least, sizes=(least, max(refill.instance.rows, least)), share=share)
