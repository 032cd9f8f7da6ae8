"""A long column, read once for each distinct cell."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from cpshift.graph.symbols import Ints


class Coded(NamedTuple):
    """A sequence as its distinct values, and the place of each entry among them."""

    values: list[Any]
    codes: Ints


def coded(cells: Sequence[Any]) -> Coded:
    """The values come in the order in which they first occur."""
    places = {cell: k for k, cell in enumerate(dict.fromkeys(cells))}
    if (0 in places or 1 in places) and bool in set(map(type, cells)):  # True is 1 to a dict, but no number to us
        typed = coded([(type(cell), cell) for cell in cells])
        return Coded([cell for _, cell in typed.values], typed.codes)
    return Coded(list(places), np.fromiter(map(places.__getitem__, cells), np.int64, len(cells)))


def combinations(columns: Sequence[Coded]) -> tuple[Coded, Ints]:
    """The tuples that columns of equal length make, in the order of their codes, and the first entry with each."""
    codes, size = np.zeros_like(columns[0].codes), 1
    for column in columns:
        if size > 2**31:
            size, codes = len(codes), np.unique(codes, return_inverse=True)[1]
        size, codes = size * len(column.values), codes * len(column.values) + column.codes
    _, firsts, codes = np.unique(codes, return_index=True, return_inverse=True)
    parts = (map(column.values.__getitem__, column.codes[firsts].tolist()) for column in columns)
    return Coded(list(zip(*parts)), codes), firsts
