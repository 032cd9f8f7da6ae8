"""The domains of a model's variables, of which there may be millions."""

import re

import numpy as np
from ortools.sat.python.cp_model import CpModel

from cpshift.graph.symbols import Ints

_MANY = 50_000


def domains(model: CpModel, likely: Ints) -> tuple[Ints, Ints, dict[int, list[int]]]:
    """The least and the greatest value of each variable, and the domains that have holes.

    Reading a domain from Python is slow. The `likely` Booleans are left unread if CP-SAT's own count confirms them.
    """
    count = len(model.proto.variables)
    low, high, holes = np.zeros(count, np.int64), np.ones(count, np.int64), {}

    def read(indices: Ints) -> None:
        variables, ends = model.proto.variables, list[int]()
        for index in indices.tolist():
            domain = variables[index].domain
            ends += domain[0], domain[(size := len(domain)) - 1]
            if size > 2:
                holes[index] = list(domain)
        low[indices], high[indices] = ends[::2], ends[1::2]

    is_likely = np.bincount(likely, minlength=count) > 0
    read(np.flatnonzero(~is_likely))
    if len(likely) < _MANY or _booleans(model) != np.count_nonzero((low == 0) & (high == 1)):
        read(np.flatnonzero(is_likely))
    return low, high, holes


def _booleans(model: CpModel) -> int | None:
    found = re.search(r"^ *- ([\d']+) Booleans in \[0,1\]$", model.model_stats(), re.MULTILINE)
    return int(found[1].replace("'", "")) if found else None
