"""Where in a TOML file a fault lies: its key path and its line."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from cpshift.errors import InputError

Keys = tuple[str | int, ...]

_KEY = r"""(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')"""
_DOTTED = rf"{_KEY}(?:[ \t]*+\.[ \t]*+{_KEY})*+"
_STATEMENT = re.compile(
    rf"^[ \t]*(?:(\[\[?)[ \t]*({_DOTTED})[ \t]*\]\]?[ \t]*(?:#.*)?$|({_DOTTED})[ \t]*=)", re.MULTILINE
)


class KeyedError(InputError):
    """A fault in the value at a key path."""

    def __init__(self, keys: Keys, cause: str) -> None:
        super().__init__(cause)
        self.keys = keys


@contextmanager
def at(*keys: str | int) -> Iterator[None]:
    """Put these keys before the path of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise KeyedError((*keys, *getattr(error, "keys", ())), str(error)) from None


@contextmanager
def placed(name: str, text: str) -> Iterator[None]:
    """Turn a KeyedError into a message such as 'shop.toml, line 12: shifts.full.length: cause'."""
    try:
        yield
    except KeyedError as error:
        line = _line(text, error.keys)
        place = name if line is None else f"{name}, line {line}"
        raise InputError(": ".join(filter(None, [place, key_path(error.keys), str(error)]))) from None


def key_path(keys: Keys) -> str:
    return "".join(map(_step, keys)).lstrip(".")


def _step(key: str | int) -> str:
    return f"[{key}]" if isinstance(key, int) else f".{key}" if re.fullmatch(r"[\w-]+", key) else f".{key!r}"


def _line(text: str, keys: Keys) -> int | None:
    """The line of the first statement that shares most of the key path. tomllib keeps no positions."""
    table: Keys = ()
    entries: Counter[Keys] = Counter()
    best, position = 0, None
    for statement in _STATEMENT.finditer(text):
        brackets, header, key = statement.groups()
        parts = [part.strip("\"'") for part in re.findall(_KEY, header or key)]
        if header:
            table = ()
            for k, part in enumerate(parts, 1):
                table += (part,)
                entries[table] += brackets == "[[" and k == len(parts)
                table += (entries[table] - 1,) if entries[table] else ()
        path = table if header else (*table, *parts)
        shared = next((k for k, (a, b) in enumerate(zip(path, keys)) if a != b), min(len(path), len(keys)))
        if shared > best:
            best, position = shared, statement.start()
    return None if position is None else text.count("\n", 0, position) + 1
