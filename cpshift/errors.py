"""The errors that bad input raises. Each message names the place and the cause."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A file, a rule or an argument is wrong."""


class EmptyLanguageError(InputError):
    """A word was asked of a language that has none."""


def suggestion(name: object, known: Iterable[object]) -> str:
    """The tail of a message about an unknown name: the nearest known one, if any is near."""
    spellings = {str(k).lower(): k for k in known}
    near = get_close_matches(str(name).lower(), spellings, n=1)
    return f"; did you mean {spellings[near[0]]!r}?" if near else ""
