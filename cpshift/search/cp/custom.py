"""A user's neighbourhood: a function that says what to free."""

from collections.abc import Callable, Iterable
from numbers import Integral
from typing import Any

import numpy as np

from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan, shifts
from cpshift.errors import InputError
from cpshift.graph.symbols import Bools
from cpshift.lns.loop import Neighbourhood, Turn
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Shift
from cpshift.search.cp.refill import Refill, neighbourhood

Chooser = Callable[[Problem, tuple[Shift, ...], np.random.Generator], Iterable[Shift | tuple[str, int]]]
_SHARE = 0.25


def plugged_in(refill: Refill, choose: Chooser) -> Neighbourhood[Plan]:
    if not callable(choose):
        raise InputError(f"neighbourhoods must hold functions of (problem, shifts, rng), not {choose!r}")
    instance, name = refill.instance, getattr(choose, "__name__", type(choose).__name__)

    def move(turn: Turn[Plan], plan: Plan) -> None:
        present = shifts(instance, plan)
        chosen = choose(instance.problem, present, turn.rng)
        if not isinstance(chosen, Iterable):
            raise InputError(f"the neighbourhood {name} must return shifts or (employee, day) pairs, not {chosen!r}")
        free, held = np.zeros(plan.length.shape, np.bool_), {(shift.employee, shift.day): shift for shift in present}
        for item in chosen:
            who, day = _employee_day(item, instance, name)
            if not _mark(instance, plan, free, who, day, held.get((who, day))):
                raise InputError(f"the neighbourhood {name} names {who!r}, who is not among the staff")
        refill.reoptimize(turn, plan, free)

    return neighbourhood(name, move, share=_SHARE)


def _employee_day(item: Any, instance: Instance, name: str) -> tuple[str, int]:
    match (item.employee, item.day) if isinstance(item, Shift) else item:
        case (str(who), Integral() as day) if 0 <= int(day) < instance.days:
            return who, int(day)
    raise InputError(f"the neighbourhood {name} returned {item!r}, which is no shift or (employee, day) of the problem")


def _mark(instance: Instance, plan: Plan, free: Bools, who: str, day: int, shift: Shift | None) -> bool:
    """Free an employee's day. In a pool, names follow no rows, so any row with a like shift, or with none, will do."""
    for team in instance.teams:
        named = (
            [row for k, row in enumerate(team.rows) if team.staff.member(k) == who]
            if who.startswith(team.staff.name)
            else []
        )
        if not named:
            continue
        rows = np.array(team.rows)
        if team.pooled:
            start, length = (
                (0, 0) if shift is None else np.array([shift.start, shift.length]) // instance.problem.period
            )
            like = (plan.length[rows, day] == length) & ((plan.start[rows, day] == start) | (length == 0))
            named = rows[like & ~free[rows, day]][:1].tolist()
        elif team.staff.count is None:
            named = [rows[np.argsort(~plan.length[rows].any(axis=1), kind="stable")][named[0] - rows[0]]]
        free[named, day] = True
        return True
    return False
