"""Rosters to and from files, in the format that the extension names."""

from dataclasses import replace
from importlib import import_module
from math import isclose
from os import PathLike
from pathlib import Path

from cpshift.checker.check import Report, check
from cpshift.errors import InputError
from cpshift.io import roster_json
from cpshift.io.atomic import require_writable, write_atomically
from cpshift.io.roster_names import Names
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
    if not is_failure(roster):
        report = check(problem, roster)
        if not report.legal and extension != ".html":
            raise InputError(f"{path}: not written, because the roster breaks a rule: {report.violations[0]}")
        if not (report.legal and costs_as_stated(roster, report)):
            roster = replace(roster, status="feasible", objective=report.objective, bound=None)
    elif extension != ".json":
        raise InputError(f"{path}: not written, because the search found no roster")
    renderer = import_module(f"cpshift.io.{_RENDERERS[extension]}")
    write_atomically(Path(path), renderer.render(problem, roster))


def read_roster(problem: Problem, path: str | PathLike[str]) -> Roster:
    """Read a roster from JSON, or from rows or a grid in a CSV file or a workbook. It is not checked."""
    if is_failure(roster := read_result(problem, path)):
        raise InputError(f"{path}: it holds no roster: the status is {roster.status}")
    return roster


def read_result(problem: Problem, path: str | PathLike[str], is_earlier: bool = False) -> Roster:
    """The same, but the file may also be what a failed search left, or a roster that ends before day 0."""
    suffix = Path(path).suffix.lower()
    if suffix in (".ics", ".html"):
        raise InputError(f"{path}: a roster is read from JSON, CSV or a workbook, not from {suffix}")
    if suffix in (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods"):
        from cpshift.io.roster_sheets import read_sheets

        return read_sheets(problem, path, is_earlier)
    return Names(problem).respelled(roster_json.read(path))


def is_failure(roster: Roster) -> bool:
    """Whether this is the result of a search that found nothing."""
    return roster.status in ("infeasible", "unknown") and not roster.shifts


def costs_as_stated(roster: Roster, report: Report) -> bool:
    """After an edit a roster's own figure is stale, and so are its status and bound."""
    return roster.objective is not None and isclose(roster.objective, report.objective, abs_tol=1e-3)


def may_record_failure(path: Path) -> bool:
    """Whether the status of a failed search can go there: it is JSON, and nothing of worth would be lost."""
    if format_of(path) != ".json":
        return False
    try:
        return not path.is_file() or not path.stat().st_size or is_failure(roster_json.read(path))
    except InputError:
        return False
