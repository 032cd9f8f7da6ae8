"""Read a problem from a file of any known format, or from text or data."""

import re
from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from cpshift import limits
from cpshift.errors import InputError
from cpshift.io.decode import read_text
from cpshift.io.multiday import read_multiday
from cpshift.io.nurses import read_nurses
from cpshift.io.retail import read_retail
from cpshift.problem.history import following
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster

_UNNAMED = "problem"
_MULTIDAY = re.compile(r"^[ \t]*SECTION_[A-Z]+[ \t]*$", re.MULTILINE)
_NURSES = re.compile(r"^[ \t]*SECTION_(?:SHIFTS|DAYS_OFF|SHIFT_O(?:N|FF)_REQUESTS)[ \t]*$", re.MULTILINE)
_RETAIL = re.compile(r"^[ \t]*(?:(?:demand|overcost|undercost)[ \t]*\[|ACT[ \t]+\d)", re.MULTILINE)
_TOML = re.compile(r"^[ \t]*(?:\[horizon\]|format[ \t]*=)", re.MULTILINE)


def load(path: str | PathLike[str], *, after: Roster | str | PathLike[str] | None = None) -> Problem:
    """Read a TOML problem, a retail file, a multi-day file or a nurse file, told apart by content.

    `after` is the roster, or its file, that ends on the day before: it gives each person's last days and last shift.
    Raises InputError, with the place and the cause, if the file is not a sound problem.
    """
    return _following(_read(path), after)


def parse(
    source: str | Mapping[str, Any],
    *,
    folder: str | PathLike[str] | None = ".",
    after: Roster | str | PathLike[str] | None = None,
) -> Problem:
    """Make a problem from TOML text, or from a mapping of the same shape, with the checks and messages of `load`.

    In a mapping, demand may be a numpy array, and any table may be a list of records or a data frame.

    Args:
        source: The text or the mapping, which is left unchanged.
        folder: Where the files that it names are. With None it may name none, as suits a source from a stranger.
        after: As for `load`.

    Raises:
        InputError: It is not a sound problem. The message names the key and the cause.
    """
    return _following(_parsed(source, None if folder is None else Path(folder)), after)


def _parsed(source: object, folder: Path | None) -> Problem:
    from cpshift.io.toml.read import read_mapping, read_toml

    if isinstance(source, Mapping):
        return read_mapping(source, folder, _UNNAMED)
    if not isinstance(source, str) or not re.search(r"[=\n]", source):
        given = repr(source)[:60] if isinstance(source, str | PathLike) else type(source).__name__
        raise InputError(f"source must be TOML text or a mapping, not {given}; a file is read by cpshift.load")
    limits.refuse_above(limits.FILE_BYTES, len(source), "characters in the text")
    return read_toml(source.removeprefix("\ufeff"), "the text", folder, _UNNAMED)


def _following(problem: Problem, after: Roster | str | PathLike[str] | None) -> Problem:
    if after is None:
        return problem
    from cpshift.io.earlier import check_earlier
    from cpshift.io.rosters import read_result

    earlier = after if isinstance(after, Roster) else read_result(problem, after, is_earlier=True)
    place = "after" if isinstance(after, Roster) else str(after)
    check_earlier(problem, earlier, place)
    try:
        return following(problem, earlier)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _read(path: str | PathLike[str]) -> Problem:
    text = read_text(path)
    if not text.strip():
        raise InputError(f"{path}: the file is empty")
    if read := _benchmark_reader(text):
        return read(text, Path(path))
    from cpshift.io.toml.read import read_toml  # building its schema takes a tenth of a second

    return read_toml(text, str(Path(path)), Path(path).parent, Path(path).stem)


def sources(path: str | PathLike[str]) -> list[Path]:
    """The problem's file, and the CSV and XLSX files that it names."""
    text = read_text(path)
    if _benchmark_reader(text):
        return [Path(path)]
    from cpshift.io.toml.read import named_files

    return [Path(path), *named_files(text, Path(path))]


def _benchmark_reader(text: str) -> Callable[[str, Path], Problem] | None:
    if _TOML.search(text):
        return None
    readers = (_NURSES, read_nurses), (_MULTIDAY, read_multiday), (_RETAIL, read_retail)
    return next((read for mark, read in readers if mark.search(text)), None)
