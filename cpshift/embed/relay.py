"""A user's solution callback, called with solutions that CP-SAT did not find."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import deepcopy
from functools import cache
from typing import Any

from ortools.sat.python.cp_model import CpSolver, CpSolverSolutionCallback


@contextmanager
def reading_from(callback: CpSolverSolutionCallback, solver: CpSolver, stop: Callable[[], None]) -> Iterator[None]:
    """For a while, make a callback read the solver's response in place of its own, which only CP-SAT can set.

    Each of a callback's methods and properties ends in one of these, and older programs call them directly.
    """
    readers: dict[str, Callable[..., Any]] = {
        "HasResponse": lambda: True,
        "Response": cache(lambda: deepcopy(solver.response_proto)),  # its fields do not keep it alive
        "StopSearch": stop,
        "Value": solver.value,
        "FloatValue": solver.float_value,
        "BooleanValue": solver.boolean_value,
        "SolutionIntegerValue": lambda index: solver.response_proto.solution[index],
        "SolutionBooleanValue": lambda index: bool(solver.response_proto.solution[max(index, ~index)]) == (index >= 0),
        "ObjectiveValue": lambda: solver.objective_value,
        "BestObjectiveBound": lambda: solver.best_objective_bound,
        "WallTime": lambda: solver.wall_time,
        "UserTime": lambda: solver.user_time,
        "DeterministicTime": lambda: solver.deterministic_time,
        "NumBooleans": lambda: solver.num_booleans,
        "NumBranches": lambda: solver.num_branches,
        "NumConflicts": lambda: solver.num_conflicts,
        "NumBinaryPropagations": lambda: solver.num_binary_propagations,
        "NumIntegerPropagations": lambda: solver.num_integer_propagations,
    }
    own = vars(callback)
    shadowed = {name: own[name] for name in readers if name in own}
    own.update(readers)
    try:
        yield
    finally:
        for name in readers:
            del own[name]
        own.update(shadowed)
