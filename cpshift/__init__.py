"""Shift scheduling by automata and grammars.

Each name loads on first use, so embedding a constraint loads no search or reader.
"""

from importlib import import_module
from typing import Any

_HOMES = {
    "errors": ["EmptyLanguageError", "InputError"],
    "graph.graph": ["Graph"],
    "languages.automaton": ["Automaton"],
    "languages.grammar": ["Grammar", "Production"],
}
_HOME = {name: home for home, names in _HOMES.items() for name in names}
__all__ = sorted(_HOME)


def __getattr__(name: str) -> Any:
    if name not in _HOME:
        raise AttributeError(f"module 'cpshift' has no attribute {name!r}")
    return getattr(import_module(f"cpshift.{_HOME[name]}"), name)


def __dir__() -> list[str]:
    return __all__
