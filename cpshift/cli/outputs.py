"""The files that a command writes."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from cpshift.errors import InputError
from cpshift.io import roster_json
from cpshift.io.rosters import format_of, require_output, write_roster
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster


def accept(paths: Iterable[Path], *, sources: Iterable[Path]) -> list[Path]:
    """The paths, each once. Raises InputError if one cannot be written, or is among the sources."""
    paths, kept = list(dict.fromkeys(paths)), {source.resolve() for source in sources}
    for path in paths:
        if path.resolve() in kept:
            raise InputError(f"{path}: cannot be written: the problem is read from it")
        require_output(path)
    return paths


def write_all(problem: Problem, roster: Roster, paths: Sequence[Path]) -> dict[Path, str]:
    """Write every file that can be written, and return the faults of the others."""
    faults = {}
    for path in paths:
        try:
            write_roster(problem, roster, path)
        except InputError as error:
            faults[path] = str(error)
    return faults


def may_record_failure(path: Path) -> bool:
    """Whether the status of a failed search can go there: it is JSON, and nothing of worth would be lost."""
    if format_of(path) != ".json":
        return False
    if not path.is_file() or not path.stat().st_size:
        return True
    try:
        earlier = roster_json.read(path)
    except InputError:
        return False
    return earlier.status in ("infeasible", "unknown") and not earlier.shifts
