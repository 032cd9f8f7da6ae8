"""A cap on the free shifts, given what the fixed ones use."""

import math
from collections.abc import Sequence

import numpy as np

from cpshift.compiler.duty import arc_uses
from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan
from cpshift.compiler.primitives import Cap
from cpshift.graph.symbols import Bools
from cpshift.models.duty import Duty
from cpshift.models.linear import Program, Sum, scaled_down

_TOLERANCE = 1e-6


def add_cap(
    program: Program, instance: Instance, duties: Sequence[Duty], plan: Plan, free: Bools, cap: Cap,
    penalty: float | None,
) -> None:  # fmt: skip
    """Without a `penalty` for each period's worth over the limit, it is hard. Uses are rounded down, if at all."""
    left = cap.limit - _fixed_use(instance, plan, free, cap)
    unit = float(cap.use.max(initial=0) * instance.tariff.max())
    most = sum(duty.most for duty in duties) * instance.longest * unit
    most += sum(program.high[excess.variable] * use for excess, use in program.uses)
    if most <= left:
        return
    parts = [(excess.variable, np.array([use])) for excess, use in program.uses]
    parts += [(duty.first, arc_uses(instance, duty.graph, duty.day, cap.use[duty.team.place])) for duty in duties]
    variables = np.concatenate([np.zeros(0, np.int64), *(first + np.flatnonzero(uses) for first, uses in parts)])
    uses = np.concatenate([[unit], *(uses[uses != 0] for _, uses in parts)])
    whole, scale = scaled_down(uses, np.r_[most / (unit or 1), np.array(program.high)[variables]])
    spent = Sum(variables, whole[1:], 0, int(whole[1:] @ np.array(program.hint, np.int64)[variables]))
    step, allowed = max(int(whole[0]), 1), math.floor((left + _TOLERANCE) * scale)
    if penalty is not None:
        steps = math.ceil((most * scale - allowed) / step) + 1
        spent -= program.variable(0, steps, -((allowed - spent.hint) // step), penalty) * step
    program.require(cap.words, spent, high=allowed)


def _fixed_use(instance: Instance, plan: Plan, free: Bools, cap: Cap) -> float:
    """By the periods of the fixed shifts, and by the resources of the rows that have no free day."""
    rows, days, offsets = np.nonzero(np.arange(plan.word.shape[2]) < np.where(free, 0, plan.length)[:, :, None])
    periods = (days * instance.day + plan.start[rows, days] + offsets) % instance.periods
    by_periods = cap.use[instance.team_of[rows], plan.word[rows, days, offsets]] @ instance.tariff[periods]
    whole = ((team, row) for team in instance.teams if team.rules.uses_caps for row in team.rows if not free[row].any())
    return float(by_periods) + sum(team.rules.cap_use(plan.kind[row], plan.length[row]) for team, row in whole)
