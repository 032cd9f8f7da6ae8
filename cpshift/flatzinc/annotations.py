"""The annotations of the solve item. As the specification allows, any other is ignored."""

from collections.abc import Iterator
from typing import Any

from ortools.sat.python import cp_model

from cpshift.flatzinc.encoder import Encoder
from cpshift.flatzinc.scope import FlatScope
from cpshift.flatzinc.syntax import FlatAnnotation, kind_of
from cpshift.flatzinc.views import Unknown, View

_VARIABLE_ORDERS = {
    "input_order": cp_model.CHOOSE_FIRST,
    "anti_first_fail": cp_model.CHOOSE_MAX_DOMAIN_SIZE,
    "smallest": cp_model.CHOOSE_LOWEST_MIN,
    "largest": cp_model.CHOOSE_HIGHEST_MAX,
}
_VALUE_ORDERS = {
    "indomain_max": cp_model.SELECT_MAX_VALUE,
    "indomain_split": cp_model.SELECT_LOWER_HALF,
    "indomain_reverse_split": cp_model.SELECT_UPPER_HALF,
    "indomain_median": cp_model.SELECT_MEDIAN_VALUE,
    "indomain_middle": cp_model.SELECT_MEDIAN_VALUE,
    "indomain_random": cp_model.SELECT_RANDOM_HALF,
}


def _flattened(annotations: list[Any]) -> Iterator[FlatAnnotation]:
    for annotation in annotations:
        if isinstance(annotation, list):
            yield from _flattened(annotation)
        elif isinstance(annotation, FlatAnnotation) and annotation.name in ("seq_search", "warm_start_array"):
            yield from _flattened(annotation.arguments)
        elif isinstance(annotation, FlatAnnotation):
            yield annotation


def add_search(encoder: Encoder, scope: FlatScope, annotations: list[FlatAnnotation]) -> None:
    """An order that CP-SAT lacks becomes `first_fail`, or `indomain_min`."""
    for name, arguments in _flattened(annotations):
        if name in ("int_search", "bool_search") and len(arguments) >= 3:
            views = [view for view in scope.read(arguments[0], list[View]) if not view.is_fixed]
            variable_order, value_order = (getattr(argument, "name", "") for argument in arguments[1:3])
            encoder.model.add_decision_strategy(
                [encoder.variable(view) for view in views],
                _VARIABLE_ORDERS.get(variable_order, cp_model.CHOOSE_MIN_DOMAIN_SIZE),
                _VALUE_ORDERS.get(value_order, cp_model.SELECT_MIN_VALUE),
            )


def add_warm_starts(encoder: Encoder, scope: FlatScope, annotations: list[FlatAnnotation]) -> None:
    hints: dict[Unknown, int] = {}
    for name, arguments in _flattened(annotations):
        if name == "warm_start" and len(arguments) == 2 and all(isinstance(array, list) for array in arguments):
            for variable, value in zip(*arguments):
                if kind_of(variable) in ("int", "bool") and isinstance(value, int):
                    hints |= _hints(scope.view(variable), value)
    for unknown, value in hints.items():
        if unknown.index is not None or not unknown.literals:
            encoder.model.add_hint(encoder.model.get_int_var_from_proto_index(encoder.index(unknown)), value)


def _hints(view: View, value: int) -> dict[Unknown, int]:
    """The values of the unknowns, if the view has only one, with its literals."""
    if len(view.terms) != 1:
        return {}
    ((unknown, weight),) = view.terms.items()
    own, rest = divmod(value - view.constant, weight)
    if rest or not unknown.domain.min() <= own <= unknown.domain.max():
        return {}
    return {unknown: own} | {literal: int(other == own) for other, literal in unknown.literals.items()}
