"""Rosters to and from files, in the format that the extension names."""

from importlib import import_module
from os import PathLike
from pathlib import Path

from cpshift.errors import InputError
from cpshift.io import roster_json
from cpshift.io.atomic import require_writable, write_atomically
from cpshift.problem.check import check
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster

# Each module has render(problem, roster), and is imported only when asked for: some are slow to load.
_RENDERERS = {
    ".json": "roster_json",
    ".csv": "roster_csv",
    ".xlsx": "roster_xlsx",
    ".ics": "roster_ics",
    ".html": "report.page",
}


def format_of(path: Path) -> str:
    """The extension that decides the format. A name without one, such as /dev/stdout, gets JSON."""
    extension = path.suffix.lower() or ".json"
    if extension not in _RENDERERS:
        raise InputError(f"{path}: cannot be written: the name must end in one of {', '.join(_RENDERERS)}")
    return extension


def require_output(path: Path) -> None:
    """Raise InputError unless a roster can be written there."""
    format_of(path)
    require_writable(path)


def write_roster(problem: Problem, roster: Roster, path: str | PathLike[str]) -> None:
    """Write a roster, atomically, as JSON, CSV, XLSX, iCalendar or an HTML report, by the path's extension.

    Raises InputError if the roster breaks a rule, except for the report, which lists what is broken.
    """
    extension = format_of(Path(path))
    if extension != ".html" and (roster.shifts or extension != ".json"):
        if not roster.shifts and roster.status in ("infeasible", "unknown"):
            raise InputError(f"{path}: not written, because the search found no roster")
        if violations := check(problem, roster).violations:
            raise InputError(f"{path}: not written, because the roster breaks a rule: {violations[0]}")
    renderer = import_module(f"cpshift.io.{_RENDERERS[extension]}")
    write_atomically(Path(path), renderer.render(problem, roster))


def read_roster(problem: Problem, path: str | PathLike[str]) -> Roster:
    """Read a roster from JSON, or from rows in CSV or XLSX that someone may have edited. It is not checked."""
    return roster_json.read(path)
