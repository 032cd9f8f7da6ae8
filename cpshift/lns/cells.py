"""The rows of variables in a user's model, and the neighbourhoods that choose which of them to free."""

import math
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral
from typing import Any

from numpy.random import Generator
from ortools.sat.python.cp_model import CpModel, CpSolver, LinearExpr

from cpshift.constraints.variables import read_term
from cpshift.errors import InputError, suggestion

Chooser = Callable[[CpSolver, Generator, float], Iterable[int | tuple[int, int]]]


class Cells:
    """The indices of the variables at each (row, position). A cell is a variable, or a mapping to literals."""

    def __init__(self, model: CpModel, rows: Iterable[Iterable[Any]]) -> None:
        self.rows = [
            [_indices(model, cell, f"rows[{r}][{t}]") for t, cell in enumerate(_listed(row, f"rows[{r}]"))]
            for r, row in enumerate(_listed(rows, "rows"))
        ]
        self.variables = {index for row in self.rows for cell in row for index in cell}
        if not self.variables:
            raise InputError("rows holds no variable")
        self.width = max(map(len, self.rows))

    def held(self, freed: Any, name: str) -> set[int]:
        """The variables outside the rows and cells that a neighbourhood has chosen."""
        held = set(self.variables)
        for choice in _listed(freed, f"what the neighbourhood {name!r} returns"):
            match choice:
                case Integral() if 0 <= int(choice) < len(self.rows):
                    held.difference_update(*self.rows[int(choice)])
                case (Integral() as r, Integral() as t) if self._has(int(r), int(t)):
                    held.difference_update(self.rows[int(r)][int(t)])
                case _:
                    raise InputError(f"the neighbourhood {name!r} returned {choice!r}: not a row or a (row, position)")
        return held

    def _has(self, row: int, position: int) -> bool:
        return 0 <= row < len(self.rows) and 0 <= position < len(self.rows[row])

    def one_row(self, _: CpSolver, rng: Generator, size: float) -> list[int]:
        return [int(rng.integers(len(self.rows)))]

    def some_rows(self, _: CpSolver, rng: Generator, size: float) -> list[int]:
        return rng.permutation(len(self.rows))[: max(2, math.ceil(size * len(self.rows)))].tolist()

    def window(self, _: CpSolver, rng: Generator, size: float) -> list[tuple[int, int]]:
        """Consecutive positions in every row. The window wraps, so that both ends are freed as often as the middle."""
        first, length = int(rng.integers(self.width)), math.ceil(size * self.width)
        positions = [(first + k) % self.width for k in range(length)]
        return [(r, t) for r, row in enumerate(self.rows) for t in positions if t < len(row)]


def choosers(neighbourhoods: Iterable[str | Chooser], cells: Cells) -> dict[str, Chooser]:
    """The neighbourhoods by name: a function goes by its own."""
    known: dict[str, Chooser] = {"row": cells.one_row, "rows": cells.some_rows, "window": cells.window}
    chosen: dict[str, Chooser] = {}
    for k, given in enumerate(_listed(neighbourhoods, "neighbourhoods")):
        if callable(given):
            name = getattr(given, "__name__", type(given).__name__)
            chosen[f"{name} {k}" if name in chosen or name in known else name] = given
        elif isinstance(given, str) and given in known:
            chosen[given] = known[given]
        else:
            fault = f"neighbourhoods[{k}] must be a function or one of {list(known)}, not {given!r}"
            raise InputError(fault + suggestion(given, known))
    if not chosen:
        raise InputError("neighbourhoods lists none")
    return chosen


def _listed(values: Any, place: str) -> list[Any]:
    if not isinstance(values, Iterable) or isinstance(values, str | Mapping | LinearExpr):
        raise InputError(f"{place} must be a list, not {type(values).__name__}")
    return list(values)


def _indices(model: CpModel, cell: Any, place: str) -> list[int]:
    terms = [read_term(model, x, place) for x in (cell.values() if isinstance(cell, Mapping) else [cell])]
    return [term.variable.index for term in terms if term.variable is not None]
