"""From a user's model to its rows."""

from collections.abc import Callable

import numpy as np
from ortools.sat.python.cp_model import CpModel

from cpshift.constraints.embedded import Embedded, outer_constraints
from cpshift.finding.constraint import stated
from cpshift.finding.reading import Reading
from cpshift.finding.rows import FoundRows, NoRowsError, find_rows
from cpshift.lns.domains import domains
from cpshift.lns.objective import Objective

_SCHEDULING = {"interval": "intervals", "circuit": "a circuit", "routes": "routes"}
_MOST_CONSTRAINTS = 1_500_000  # reading takes about 1 kB for each


def rows_of(model: CpModel, handles: list[Embedded], objective: Objective, watch: Callable[[], None]) -> FoundRows:
    """Raises `NoRowsError` for a model that is best left to CP-SAT. `watch` is called often, and may raise."""
    if len(objective.domain) > 2:
        raise NoRowsError("its objective has a domain with holes")
    constraints = model.proto.constraints
    outer = outer_constraints(model, handles)
    if len(outer) > _MOST_CONSTRAINTS and not handles:
        raise NoRowsError(f"it has more than {_MOST_CONSTRAINTS:,} constraints")
    flows = np.concatenate([np.zeros(0, np.int64), *(handle.flow_variables() for handle in handles)])
    low, high, holes = domains(model, flows)
    reading = Reading(low, high, holes, np.zeros(len(low), np.int64))
    np.add.at(reading.costs, objective.variables, objective.counts)
    reader = reading.reader()
    for done, index in enumerate(outer):
        if done % 1000 == 0:
            watch()
        for constraint in reader.read(index, constraints[index]):
            if constraint.kind in _SCHEDULING and not handles:
                raise NoRowsError(f"it has {_SCHEDULING[constraint.kind]}, which CP-SAT does best")
            if not reading.always_holds(constraint):
                reading.constraints.append(constraint)
    reading.constraints += (reader.clause(-1, "bool_or", [literal]) for literal in model.proto.assumptions)
    if objective.domain:
        total = reader.sum(objective.variables.tolist(), objective.counts.tolist())
        reading.constraints.append(stated(-1, "linear", "linear", [total], tuple(objective.domain)))
    return find_rows(model, reading, handles, watch)
