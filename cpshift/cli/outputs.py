"""The files that a command writes."""

from collections.abc import Callable, Iterable
from pathlib import Path

from cpshift.cli.exits import notice
from cpshift.errors import InputError
from cpshift.io.load import sources
from cpshift.io.rosters import require_output, write_roster
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster

Written = dict[Path, str | None]  # each file, and why it could not be written


def accept(paths: Iterable[Path], problem_file: Path, require: Callable[[Path], None] = require_output) -> list[Path]:
    """The paths, each once. Raises InputError if one cannot be written, or if the problem is read from it."""
    paths, inputs = list(dict.fromkeys(paths)), {source.resolve() for source in sources(problem_file)}
    for path in paths:
        require(path)
        if path.resolve() in inputs:
            raise InputError(f"{path}: cannot be written: the problem is read from it")
    return paths


def write_all(problem: Problem, roster: Roster, paths: Iterable[Path]) -> Written:
    """Write every file that can be written."""
    written: Written = dict.fromkeys(paths)
    for path in written:
        try:
            write_roster(problem, roster, path)
        except InputError as error:
            written[path] = str(error)
    return written


def announce(written: Written, *, quiet: bool = False) -> None:
    """Name the files that were written, and raise InputError for the others."""
    if not quiet and (done := [str(path) for path, fault in written.items() if fault is None]):
        notice(f"Wrote {', '.join(done)}")
    if faults := [fault for fault in written.values() if fault]:
        raise InputError("\n".join(faults))
