"""Subproblems solved through MiniZinc, by the same calls as through CP-SAT."""

import math
import time
from pathlib import Path

import numpy as np

from cpshift.models.break_subproblem import BreakAnswer, BreakSubproblem
from cpshift.models.subproblem import Answer, Effort, Subproblem, watched
from cpshift.zinc import breaks, dzn, program
from cpshift.zinc.break_prices import joint_tables, overlap, price_tables
from cpshift.zinc.locate import find_solver, include_folder
from cpshift.zinc.objective import reduced_objective
from cpshift.zinc.running import run
from cpshift.zinc.system import System

_HERE = Path(__file__).parent
_LP_SECONDS = 2.0  # at most, since the LP cannot be interrupted


def solve_subproblem(sub: Subproblem, effort: Effort, solver: str) -> Answer:
    began, system = time.monotonic(), System.of(sub)
    watched(effort.is_over)
    seconds = _LP_SECONDS if effort.repeatable else min(effort.seconds / 3, _LP_SECONDS)
    objective = reduced_objective(system, seconds, within_hint=True)
    watched(effort.is_over)
    text = dzn.assignments(program.parameters(system, objective))
    outcome = run((include_folder() / "cpshift.mzn", _HERE / "subproblem.mzn"), text, solver, _left(effort, began))
    proved = outcome.proved and system.is_complete and (objective.is_complete or outcome.solution is not None)
    if outcome.solution is None:
        return Answer(None, proved, math.inf if proved else -math.inf)
    bound = (objective.base + outcome.solution.objective) / objective.scale + sub.program.constant
    return Answer(np.array(outcome.solution.values[: len(sub.program.low)]), proved, bound if proved else -math.inf)


def solve_breaks(sub: BreakSubproblem, effort: Effort, solver: str) -> BreakAnswer:
    """Duties that overlap are placed together, unless the subproblem lets each answer the hints of the others."""
    tables = joint_tables if overlap(sub) and not sub.apart else price_tables
    began, model = time.monotonic(), (include_folder() / "models" / "parts" / "duty_rules.mzn", _HERE / "breaks.mzn")
    rules = breaks.parameters(sub) | {"keeps_order": "gecode" in find_solver(solver).id}
    for within_hint in True, False:  # a hint need not be legal
        prices, is_exact = tables(sub, within_hint)
        outcome = run(model, dzn.assignments(rules | prices), solver, _left(effort, began))
        if outcome.solution is not None:
            return BreakAnswer(breaks.pauses(sub, outcome.solution), outcome.proved and is_exact)
        if not outcome.proved:
            break
    return BreakAnswer(None, outcome.proved)


def _left(effort: Effort, began: float) -> Effort:
    return effort if effort.repeatable else effort._replace(seconds=effort.seconds - (time.monotonic() - began))
