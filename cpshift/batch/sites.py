"""The problems in a folder, and whether each has been solved as it now stands."""

import hashlib
import json
from collections import Counter
from pathlib import Path

from cpshift.errors import InputError
from cpshift.io import roster_json
from cpshift.io.decode import read_bytes, read_text
from cpshift.io.load import sources
from cpshift.problem.roster import Roster

_TABLES = {".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods"}
_DOCUMENTS = {".json", ".html", ".ics", ".md", ".pdf", ".png", ".log", ".bak"}


def find_problems(folder: Path) -> dict[str, Path]:
    """Each problem file, by the name that its results get: the file's stem, or where stems clash its whole name."""
    try:
        files = sorted(path for path in folder.iterdir() if not path.is_dir() and _may_be_problem(path))
    except OSError as error:
        raise InputError(f"{folder}: cannot be read as a folder: {error.strerror}") from None
    if not files:
        raise InputError(f"{folder}: there is no problem in it")
    uses = Counter(name.lower() for path in files for name in {path.stem, path.name})
    return {path.stem if uses[path.stem.lower()] == 1 else path.name: path for path in files}


def _may_be_problem(path: Path) -> bool:
    aside = path.name.startswith((".", "~", "README")) or path.name.endswith("~")
    return not aside and path.suffix.lower() not in _TABLES | _DOCUMENTS


def fingerprint(path: Path) -> str:
    """It changes with the problem file, and with any sheet that the file names."""
    return hashlib.sha256(b"".join(hashlib.sha256(read_bytes(file)).digest() for file in sources(path))).hexdigest()


def finished(result: Path, expected: str) -> Roster | None:
    """The roster, or the proof that there is none, that an earlier run left for a problem with this fingerprint."""
    try:
        data = json.loads(read_text(result))
        roster = roster_json.from_dict(data)
    except (ValueError, RecursionError):
        return None
    return roster if data.get("fingerprint") == expected and roster.status != "unknown" else None
