"""The rows of variables in a user's model, and the neighbourhoods that choose which of them to free."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from numbers import Integral
from typing import Any

from numpy.random import Generator
from ortools.sat.python.cp_model import CpModel, CpSolver, LinearExpr

from cpshift.constraints.variables import read_term
from cpshift.errors import InputError, suggestion
from cpshift.lns.loop import Neighbourhood, Turn

Chooser = Callable[[CpSolver, Generator, float], Iterable[int | tuple[int, int]]]
NEIGHBOURHOODS = "dp", "row", "rows", "window"
_SIZE, _SIZES = 0.15, (0.005, 1.0)  # the share of the cells to free: at first, and its range
_SHARE = 0.4  # on an unknown model, a neighbourhood that has earned nothing yet still deserves its turns


class Cells:
    """The indices of the variables at each (row, position). A cell is a variable, or a mapping to literals."""

    def __init__(self, rows: list[list[list[int]]]) -> None:
        self.rows, self.width = rows, max(map(len, rows), default=0)
        self.variables = {index for row in rows for cell in row for index in cell}

    @classmethod
    def read(cls, model: CpModel, rows: Iterable[Iterable[Any]]) -> "Cells":
        listed = (_listed(row, f"rows[{r}]") for r, row in enumerate(_listed(rows, "rows")))
        cells = cls(
            [[_indices(model, x, f"rows[{r}][{t}]") for t, x in enumerate(row)] for r, row in enumerate(listed)]
        )
        if not cells.variables:
            raise InputError("rows holds no variable")
        return cells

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
        return rng.permutation(len(self.rows))[:1].tolist()

    def some_rows(self, _: CpSolver, rng: Generator, size: float) -> list[int]:
        return rng.permutation(len(self.rows))[: max(2, math.ceil(size * len(self.rows)))].tolist()

    def window(self, _: CpSolver, rng: Generator, size: float) -> list[tuple[int, int]]:
        """Adjacent positions in every row. The window wraps, so that both ends are freed as often as the middle."""
        first, length = int(rng.integers(max(self.width, 1))), math.ceil(size * self.width)
        positions = [(first + k) % self.width for k in range(length)]
        return [(r, t) for r, row in enumerate(self.rows) for t in positions if t < len(row)]


def listed_neighbourhoods(neighbourhoods: Iterable[str | Chooser]) -> list[str | Chooser]:
    listed = _listed(neighbourhoods, "neighbourhoods")
    for k, given in enumerate(listed):
        if not (callable(given) or (isinstance(given, str) and given in NEIGHBOURHOODS)):
            fault = f"neighbourhoods[{k}] must be a function or one of {list(NEIGHBOURHOODS)}, not {given!r}"
            raise InputError(fault + suggestion(given, NEIGHBOURHOODS))
    if not listed:
        raise InputError("neighbourhoods lists none")
    return listed


def choosers(neighbourhoods: Iterable[str | Chooser], cells: Cells) -> dict[str, Chooser]:
    """The neighbourhoods that free cells, by name, where a function goes by its own."""
    known: dict[str, Chooser] = {"row": cells.one_row, "rows": cells.some_rows, "window": cells.window}
    chosen: dict[str, Chooser] = {}
    for k, given in enumerate(neighbourhoods):
        if callable(given):
            name = getattr(given, "__name__", type(given).__name__)
            chosen[f"{name} {k}" if name in chosen or name in known else name] = given
        elif given in known:
            chosen[given] = known[given]
    return chosen


def by_cells(
    chosen: dict[str, Chooser], free: Callable[[str, Chooser, Turn[Any]], bool], ready: Callable[[], bool],
    share: float = _SHARE, size: float = _SIZE,
) -> list[Neighbourhood[Any]]:  # fmt: skip
    return [Neighbourhood(name, partial(free, name, it), size, _SIZES, share, ready) for name, it in chosen.items()]


def _listed(values: Any, place: str) -> list[Any]:
    if not isinstance(values, Iterable) or isinstance(values, str | Mapping | LinearExpr):
        raise InputError(f"{place} must be a list, not {type(values).__name__}")
    return list(values)


def _indices(model: CpModel, cell: Any, place: str) -> list[int]:
    terms = [read_term(model, x, place) for x in (cell.values() if isinstance(cell, Mapping) else [cell])]
    return [term.variable.index for term in terms if term.variable is not None]
