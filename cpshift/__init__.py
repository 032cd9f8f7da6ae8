"""Shift scheduling by automata and grammars.

Each name loads on first use, so embedding a constraint loads no search or reader.
"""

from importlib import import_module
from typing import Any

_HOMES = {
    "version": ["__version__"],
    "errors": ["EmptyLanguageError", "InputError"],
    "graph.graph": ["Graph"],
    "languages.automaton": ["Automaton"],
    "languages.grammar": ["Grammar", "Production"],
    "languages.patterns": ["count_rule", "stretch_rule", "succession_rule"],
    "constraints.flow": ["EmptyLanguageWarning"],
    "constraints.implicit": ["ImplicitHandle", "add_implicit"],
    "constraints.parses": ["Parse"],
    "constraints.plugins": ["add_cost_regular", "add_grammar", "add_regular"],
    "constraints.rotation": ["RotationHandle", "add_rotation"],
    "pricing.resources": ["Resource"],
    "constraints.windows": ["BreakWindow", "WindowShift", "break_windows"],
    "constraints.word": ["WordHandle"],
    "checker.check": ["Report", "Violation", "check"],
    "compiler.grammar": ["shift_grammar"],
    "problem.problem": ["Problem"],
    "problem.roster": ["Roster", "Segment", "Shift"],
    "problem.rules": ["Break", "FreeBreaks", "Limit", "ShiftType"],
    "constraints.breaks.deviation": ["add_deviation"],
    "constraints.breaks.slots": ["PlacedBreak"],
    "constraints.breaks.handle": ["BreakHandle", "add_breaks"],
    "search.bounds.prices": ["relax"],
    "models.roster_model": ["RosterModel"],
    "why.quick": ["UnusableShiftWarning"],
    "why.shortages": ["Shortage"],
    "why.reasons": ["Explanation", "explain"],
    "zinc.data": ["to_minizinc"],
    "lns.structure": ["Structure"],
    "lns.improve": ["Improved", "improve"],
    "search.solve": ["solve"],
    "io.load": ["load"],
    "io.rosters": ["read_roster", "write_roster"],
    "calls.functions": ["people_needed", "service_level"],
    "replanning": ["place_breaks", "replan"],
}
_HOME = {name: home for home, names in _HOMES.items() for name in names}
__all__ = sorted(name for name in _HOME if not name.startswith("_"))


def __getattr__(name: str) -> Any:
    if name not in _HOME:
        raise AttributeError(f"module 'cpshift' has no attribute {name!r}")
    return getattr(import_module(f"cpshift.{_HOME[name]}"), name)


def __dir__() -> list[str]:
    return __all__
