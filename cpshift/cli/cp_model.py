"""`cpshift solve` on a CP-SAT model that was exported from any language."""

import time
from pathlib import Path
from typing import Any

import typer

from cpshift.cli.exits import NO_ROSTER, notice
from cpshift.errors import InputError
from cpshift.io.atomic import require_writable
from cpshift.io.cp_models import parse_text, read_cp_model, write_response

_LEAST_SECONDS = 0.25


def solve_cp_model(
    path: Path, outputs: list[Path], params: str, settings: dict[str, Any], *, started: float, quiet: bool
) -> None:
    """`settings` are CP-SAT's parameters as the other options give them, and `params` has the last word."""
    from ortools.sat.python import cp_model
    from ortools.sat.sat_parameters_pb2 import SatParameters

    from cpshift.embed.solver import CpSolver

    for output in outputs:
        require_writable(output)
        if output.resolve() == path.resolve():
            raise InputError(f"{output}: cannot be written: the model is read from it")
    given = parse_text(params, SatParameters(), "--params")
    model = read_cp_model(path)
    solver = CpSolver()
    for name, value in settings.items():
        setattr(solver.parameters, name, value)
    solver.parameters.log_to_stdout = False  # which may carry the response
    solver.parameters.merge_text_format(str(given))
    left = solver.parameters.max_time_in_seconds - (time.monotonic() - started)
    solver.parameters.max_time_in_seconds = max(left, _LEAST_SECONDS)
    solver.log_callback = notice
    status = solver.solve(model)
    if status == cp_model.MODEL_INVALID:
        raise InputError(f"{path}: CP-SAT refuses the model or its parameters: {solver.solution_info()}")
    for output in outputs:
        write_response(output, solver.response_proto)
    is_solved = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    result = status.name.lower()
    if is_solved and model.has_objective():
        result += f": objective {solver.objective_value:.10g}, bound {solver.best_objective_bound:.10g}"
    if not quiet:
        notice("\n".join(line for line in str(solver.structure).splitlines() if not line.startswith(" ")))
    if outputs:
        print(result)
    else:
        notice(result)
        print(solver.response_proto, end="")
    if not is_solved:
        raise typer.Exit(NO_ROSTER)
