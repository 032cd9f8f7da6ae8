"""A decomposed model's `Structure`, in the model's own names."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from cpshift.finding.constraint import PlainConstraint
from cpshift.lns.linking import Linking
from cpshift.lns.statement import Statement
from cpshift.lns.structure import Structure

_EXAMPLES = 3


def describe(statement: Statement, linking: Linking) -> Structure:
    linked = linking.linked
    return Structure(
        rows=len(linked.rows),
        distinct=len({row.kind for row in linked.rows}),
        resources=linking.resources,
        links=len(linked.links.unit),
        variables=len(linked.free.cost),
        relaxed=linking.relaxed,
        details=tuple(_Details(statement, linking).lines()),
    )


class _Details:
    """What has no name goes by its index in the model."""

    def __init__(self, statement: Statement, linking: Linking) -> None:
        self._statement, self._linking = statement, linking
        self._proto, self._slots = statement.model.proto, statement.slots

    def lines(self) -> Iterator[str]:
        graphs: dict[int, int] = {}
        for r, row in enumerate(self._slots.rows):
            graph = row.graph
            held = [cell[0] for cell in row.cells or () if cell]
            first, last = sorted([held[0], held[-1]]) if held else (None, None)
            span = (
                f"{self._variable(first)} to {self._variable(last)}, " if first is not None and last is not None else ""
            )
            like = graphs.setdefault(id(graph), r)
            size = f"{graph.arcs} arcs" if like == r else f"the graph of row {like}"
            yield f"  row {r}: {span}{graph.n} positions, {size}"
        for (role, kind), constraints in sorted(self._by_role().items()):
            listed = "; ".join(map(self._constraint, constraints[:_EXAMPLES]))
            yield f"  {role}: {len(constraints)} {kind}: {listed}{'; ...' if len(constraints) > _EXAMPLES else ''}"
        if free := self._linking.free_variables:
            yield f"  other variables: {self._variables(free)}"

    def _by_role(self) -> dict[tuple[str, str], list[PlainConstraint]]:
        slots = self._slots
        constraints, first = self._statement.reading.constraints, slots.matrix.indptr
        named = np.array([variable for constraint in constraints for variable in constraint.variables], np.int64)
        used = named[first[named] < first[named + 1]]
        row_of = np.full(len(slots.low), len(slots.rows), np.int32)
        row_of[used] = slots.row_of(slots.matrix.indices[first[used]])
        roles: dict[tuple[str, str], list[PlainConstraint]] = defaultdict(list)
        for constraint in constraints:
            rows = set(row_of[list(constraint.variables)].tolist()) - {len(slots.rows)}
            role = (
                "relaxed" if constraint.number in self._linking.relaxed else "on one row" if len(rows) == 1 else "links"
            )
            roles[role, constraint.kind] += [constraint] if constraint.number >= 0 else []
        return {key: constraints for key, constraints in roles.items() if constraints}

    def _constraint(self, constraint: PlainConstraint) -> str:
        name = self._proto.constraints[constraint.number].name or f"#{constraint.number}"
        return f"{name} on {self._variables(constraint.variables) or 'constants'}"

    def _variables(self, variables: Sequence[int]) -> str:
        more = f" and {len(variables) - _EXAMPLES} more" if len(variables) > _EXAMPLES else ""
        return ", ".join(map(self._variable, variables[:_EXAMPLES])) + more

    def _variable(self, variable: int) -> str:
        return self._proto.variables[variable].name or f"#{variable}"
