"""A whole problem as a folder that MiniZinc runs without Python."""

import os
import shlex
from collections.abc import Callable
from pathlib import Path
from typing import Any

from cpshift.compiler.earlier import kind_of, ties
from cpshift.compiler.instance import Instance
from cpshift.compiler.plan import Plan, empty_plan, put
from cpshift.errors import InputError
from cpshift.io.atomic import require_writable, write_atomically
from cpshift.models.duty import Duty
from cpshift.models.subproblem import Subproblem
from cpshift.models.whole import whole
from cpshift.problem.crew import require_crew
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster
from cpshift.zinc import dzn, program, ward
from cpshift.zinc.locate import include_folder
from cpshift.zinc.objective import reduced_objective
from cpshift.zinc.system import System

_LP_SECONDS = 10.0
_SMALL = 4000  # variables
_MARK = "% Written by cpshift export.\n"
_COMMAND = "minizinc --solver gecode --intermediate --time-limit 60000"


def export(problem: Problem, folder: str | os.PathLike[str], start: Callable[[], Roster] | None = None) -> str:
    """Write model.mzn, data.dzn and the library, and return the command that runs them.

    In a large model a propagating solver finds no roster unaided, so its search begins at the one that `start` gives.
    """
    folder = Path(folder)
    model, data = folder / "model.mzn", folder / "data.dzn"
    try:
        _refuse_foreign(model, data)
        (folder / "library" / "internal").mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{error.filename or folder}: cannot be written: {error.strerror}") from None
    library = _library(folder / "library")
    for path in (data, model, *library):
        require_writable(path)
    instance = Instance(require_crew(problem))
    first = None if start is None else lambda: _plan(instance, start())
    if (parameters := ward.parameters(instance, first)) is not None:
        source = _ward_model()
    else:
        source, parameters = _model(), _parameters(instance, first)
    write_atomically(data, _MARK + dzn.assignments(parameters))
    for path, text in ({model: source} | library).items():
        write_atomically(path, text)
    return f"{_COMMAND} {shlex.join(map(str, (model, data)))}"


def _refuse_foreign(*paths: Path) -> None:
    for path in filter(Path.exists, paths):
        with path.open(encoding="utf-8", errors="replace") as file:
            if file.readline() != _MARK:
                raise InputError(f"{path} exists and is not an earlier export; choose another folder")


def _model() -> str:
    head = f'{_MARK}%\n%     {_COMMAND} model.mzn data.dzn\n\ninclude "library/cpshift.mzn";\n'
    parts = (Path(__file__).with_name(name).read_text(encoding="utf-8") for name in ("program.mzn", "roster.mzn"))
    return "\n".join([head, *parts])


def _ward_model() -> str:
    text = (include_folder() / "models" / "ward.mzn").read_text(encoding="utf-8")
    return _MARK + text.replace('include "../', 'include "library/').replace("ward.mzn ward.dzn", "model.mzn data.dzn")


def _library(target: Path) -> dict[Path, str]:
    source = include_folder()
    paths = [*source.glob("*.mzn"), *source.glob("internal/*.mzn")]
    return {target / path.relative_to(source): path.read_text(encoding="utf-8") for path in paths}


def _parameters(instance: Instance, start: Callable[[], Plan] | None) -> dict[str, Any]:
    sub = whole(instance, tied := ties(instance))
    is_large = len(sub.program.low) > _SMALL
    if is_large and start is not None:
        sub = whole(instance, tied, start())
    system = System.of(sub)
    objective = reduced_objective(system, _LP_SECONDS, within_hint=False)
    counts = [duty.count.variable for duty in sub.duties]
    taken = [v for flow in system.flows for v in flow.variables[::-1].tolist() if system.hint[v]]
    first = counts + taken if is_large and taken else []
    search = {
        "is_large": is_large,
        "start_variable": [v + 1 for v in first],
        "start_value": [system.hint[v] for v in first],
    }
    return _wording(sub) | search | {"real_price": system.cost} | program.parameters(system, objective)


def _plan(instance: Instance, roster: Roster) -> Plan:
    """A roster that the search found for this very instance."""
    plan, period = empty_plan(instance), instance.problem.period
    members = {team.staff.member(k): (team, row) for team in instance.teams for k, row in enumerate(team.rows)}
    for shift in roster.shifts:
        if shift.employee in members:
            team, row = members[shift.employee]
            word = [instance.number[s.name] for s in shift.segments for _ in range(s.minutes // period)]
            put(plan, row, shift.day, shift.start // period, kind_of(instance, team, shift, word), word)
    return plan


def _wording(sub: Subproblem) -> dict[str, Any]:
    return {
        "period": sub.instance.problem.period,
        "symbol_name": list(sub.instance.names),
        "duty_staff": [_who(duty) for duty in sub.duties],
        "duty_is_pool": [duty.team.pooled and duty.team.staff.count != 1 for duty in sub.duties],
        "duty_day": [duty.day for duty in sub.duties],
        "duty_periods": [duty.graph.n for duty in sub.duties],
        "fixed_cost": float(sub.program.constant),
    }


def _who(duty: Duty) -> str:
    team = duty.team
    return team.staff.name if team.pooled else team.staff.member(team.rows.index(duty.rows[0]))
