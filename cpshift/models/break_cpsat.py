"""A break subproblem in CP-SAT, by `add_breaks`."""

from contextlib import suppress

from ortools.sat.python.cp_model import FEASIBLE, INFEASIBLE, OPTIMAL, CpModel

from cpshift.constraints.breaks.deviation import add_deviation
from cpshift.constraints.breaks.handle import add_breaks
from cpshift.errors import InputError
from cpshift.lns.solving import solve_until
from cpshift.models.break_subproblem import BreakAnswer, BreakSubproblem, Pause
from cpshift.models.cpsat import solver_for
from cpshift.models.subproblem import Effort, watched


def solve_breaks(sub: BreakSubproblem, effort: Effort) -> BreakAnswer:
    model, problem, handles = CpModel(), sub.instance.problem, []
    begins = [duty.day * sub.instance.day + duty.start for duty in sub.duties]
    for duty, begin in zip(sub.duties, begins):
        watched(effort.is_over)
        handles.append(add_breaks(model, duty.rules, begin, duty.length, period=problem.period, count=duty.breaks))
    demand, under, over = (array.tolist() for array in (sub.demand, sub.under, sub.over))
    deviation = add_deviation(model, handles, demand, under=under, over=over, cyclic=problem.cyclic)
    model.minimize(deviation.scaled_cost)
    with suppress(InputError):  # the present breaks may be none of the legal ones
        for handle, duty, begin in zip(handles, sub.duties, begins):
            handle.hint((name, begin + offset, length) for name, offset, length in duty.hint)
        deviation.hint()
    solver = solver_for(effort)
    solver.parameters.linearization_level = 2 if len(handles) == 1 else 0  # the LP proves one duty, and slows several
    solver.parameters.cut_level = 0
    status = solve_until(effort.is_over, solver, model)
    if status not in (OPTIMAL, FEASIBLE):
        return BreakAnswer(None, status == INFEASIBLE)
    placed = zip(handles, begins)
    breaks = [[Pause(name, at - begin, length) for name, at, length in h.breaks(solver)] for h, begin in placed]
    return BreakAnswer(breaks, status == OPTIMAL)
