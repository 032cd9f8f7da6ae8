"""Solve one LP with HiGHS's interior point method. Run as a script, in a process that can be killed at any moment.

Reads (cost, lower, upper, row lower, row upper, rows, columns, coefficients, seconds) as a pickle on standard input,
and writes (values, duals), or None.
"""

import os
import pickle
import sys
from typing import Any

from ortools.math_opt import callback_pb2, model_parameters_pb2, model_pb2, parameters_pb2
from ortools.math_opt.core.python import solver


def solve(presolve: str, *lp: Any) -> tuple[list[float], list[float]] | None:
    cost, lower, upper, row_lower, row_upper, rows, columns, coefficients, seconds = lp
    model = model_pb2.ModelProto(
        variables={
            "ids": range(len(cost)),
            "lower_bounds": lower,
            "upper_bounds": upper,
            "integers": [False] * len(cost),
        },
        objective={"linear_coefficients": {"ids": range(len(cost)), "values": cost}},
        linear_constraints={"ids": range(len(row_lower)), "lower_bounds": row_lower, "upper_bounds": row_upper},
        linear_constraint_matrix={"row_ids": rows, "column_ids": columns, "coefficients": coefficients},
    )
    parameters = parameters_pb2.SolveParametersProto(lp_algorithm=parameters_pb2.LP_ALGORITHM_BARRIER)
    parameters.time_limit.FromMilliseconds(int(min(seconds, 1e7) * 1000))
    parameters.highs.string_options["run_crossover"] = "choose"  # only if the interior point is imprecise
    parameters.highs.string_options["presolve"] = presolve
    parameters.highs.int_options["threads"] = 1
    result = solver.solve(
        model, parameters_pb2.SOLVER_TYPE_HIGHS, parameters_pb2.SolverInitializerProto(), parameters,
        model_parameters_pb2.ModelSolveParametersProto(), None, callback_pb2.CallbackRegistrationProto(), None, None,
    )  # fmt: skip
    if not result.solutions or not result.solutions[0].HasField("dual_solution"):
        return None
    found = result.solutions[0]
    return list(found.primal_solution.variable_values.values), list(found.dual_solution.dual_values.values)


if __name__ == "__main__":
    with os.fdopen(os.dup(1), "wb") as answer:
        os.dup2(2, 1)  # whatever HiGHS prints must not mix with the answer
        given = pickle.load(sys.stdin.buffer)
        try:
            solution = solve("on", *given)
        except Exception:  # an interior point does not always survive the way back from a presolved model
            solution = solve("off", *given)
        pickle.dump(solution, answer)
