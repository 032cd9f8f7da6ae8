"""Many rows, kept as one run of cells: a row is made when it is asked for, and a column needs none."""

from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from cpshift.graph.symbols import Bools, Ints
from cpshift.io.tables.cells import Cell
from cpshift.io.tables.grid import GridRow

Merges = Mapping[int, tuple[Set[int], Set[int]]]  # by row number: `with_left` and `with_above`


@dataclass(frozen=True, eq=False)
class Rows(Sequence[GridRow]):
    cells: NDArray[np.object_]  # the last is None, and stands for all that are missing
    starts: Ints
    sizes: Ints
    numbers: Ints
    merges: Merges = field(default_factory=dict)
    width: int | None = None  # to which each row is cut or filled
    emptied: Set[int] = frozenset()  # columns

    @classmethod
    def of_run(cls, cells: list[Cell], ends: Sequence[int], numbers: Sequence[int]) -> "Rows":
        """`ends` say where in `cells` each row ends."""
        run = np.fromiter([*cells, None], object, len(cells) + 1)
        sizes = np.diff(past := np.array(ends, np.int64), prepend=0)
        return cls(run, past - sizes, sizes, np.array(numbers, np.int64))

    @classmethod
    def of(cls, rows: Sequence[GridRow]) -> "Rows":
        if isinstance(rows, Rows):
            return rows
        ends = np.cumsum([len(row.cells) for row in rows]).tolist()
        run = cls.of_run([cell for row in rows for cell in row.cells], ends, [row.number for row in rows])
        return replace(run, merges={row.number: row[2:] for row in rows if row.with_left or row.with_above})

    def column(self, k: int) -> list[Cell]:
        return self.cells[np.where((k < self.sizes) & (k not in self.emptied), self.starts + k, -1)].tolist()

    def __len__(self) -> int:
        return len(self.starts)

    def __iter__(self) -> Iterator[GridRow]:
        return map(self._row, self.starts.tolist(), self.sizes.tolist(), self.numbers.tolist())

    @overload
    def __getitem__(self, which: int) -> GridRow: ...
    @overload
    def __getitem__(self, which: slice | Bools) -> "Rows": ...
    def __getitem__(self, which: Any) -> "GridRow | Rows":
        if isinstance(which, slice | np.ndarray):
            return replace(self, starts=self.starts[which], sizes=self.sizes[which], numbers=self.numbers[which])
        return self._row(self.starts[which], self.sizes[which], int(self.numbers[which]))

    def _row(self, start: int, size: int, number: int) -> GridRow:
        cells = self.cells[start : start + size].tolist()
        if self.width is not None:
            cells = cells[: self.width] + [None] * (self.width - size)
        for k in self.emptied:
            cells[k] = None
        return GridRow(number, cells, *self.merges.get(number, ()))
