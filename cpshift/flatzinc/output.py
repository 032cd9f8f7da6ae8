"""A solution, as the FlatZinc specification prints it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ortools.sat.python.cp_model import Domain

from cpshift.flatzinc.scope import FlatScope
from cpshift.flatzinc.syntax import FlatOutput, kind_of
from cpshift.flatzinc.views import SetView, View


class _Shown(NamedTuple):
    kind: str
    view: View | SetView

    def text(self, solution: Sequence[int]) -> str:
        if isinstance(self.view, dict):
            return "{" + ", ".join(str(member) for member, holds in self.view.items() if holds.value(solution)) + "}"
        value = self.view.value(solution)
        return str(bool(value)).lower() if self.kind == "bool" else str(value)


class SolutionFormat:
    def __init__(self, outputs: list[FlatOutput], scope: FlatScope) -> None:
        def shown(value: Any) -> _Shown:
            kind = kind_of(value)
            return _Shown(kind, scope.set_view(value) if kind == "set" else scope.view(value))

        self._outputs = outputs
        self._elements = [
            [shown(value) for value in ([output.value] if output.index_sets is None else output.value)]
            for output in outputs
        ]

    def views(self) -> list[View]:
        """All that a solution's text depends on."""
        parts = (element.view for elements in self._elements for element in elements)
        return [view for part in parts for view in (part.values() if isinstance(part, dict) else [part])]

    def text(self, solution: Sequence[int]) -> str:
        lines = []
        for output, elements in zip(self._outputs, self._elements):
            value = ", ".join(element.text(solution) for element in elements)
            if output.index_sets is not None:
                index_sets = ", ".join(map(_range, output.index_sets))
                value = f"array{len(output.index_sets)}d({index_sets}, [{value}])"
            lines.append(f"{output.name} = {value};\n")
        return "".join(lines)


def _range(indices: Domain) -> str:
    return "1..0" if indices.is_empty() else f"{indices.min()}..{indices.max()}"
