"""A FlatZinc model as a CP-SAT model."""

from typing import NamedTuple

from cpshift.errors import InputError
from cpshift.flatzinc.annotations import add_search, add_warm_starts
from cpshift.flatzinc.calls import FlatCall, call_of, parameter_types
from cpshift.flatzinc.definitions import count_uses, in_order, variables_in
from cpshift.flatzinc.encoder import Encoder
from cpshift.flatzinc.output import SolutionFormat
from cpshift.flatzinc.relations import reify
from cpshift.flatzinc.scope import FlatScope
from cpshift.flatzinc.syntax import FlatConstraint, FlatModel, FlatVariable
from cpshift.flatzinc.views import SetView, View


class Translation(NamedTuple):
    encoder: Encoder
    objective: View | None
    output: SolutionFormat


def translate(flat: FlatModel, free_search: bool = False) -> Translation:
    goal = flat.goal
    calls = in_order([_call(flat, constraint) for constraint in flat.constraints], goal.objective)
    encoder = Encoder()
    scope = FlatScope(encoder, count_uses(calls, goal.objective), _summed(flat))
    for call in calls:
        try:
            _post(encoder, scope, call)
        except InputError as error:
            raise _located(flat, call.constraint, error) from None
    for variable in flat.variables:  # those that no constraint names, too
        try:
            scope.read(variable, SetView if variable.kind == "set" else View)
        except InputError as error:
            raise flat.text.error(str(error), variable.place) from None
    try:
        output = SolutionFormat(flat.outputs, scope)
        add_warm_starts(encoder, scope, goal.annotations)
        if goal.sense == "satisfy" and not free_search:
            add_search(encoder, scope, goal.annotations)
    except InputError as error:
        raise flat.text.error(str(error), goal.place) from None
    objective = None if goal.sense == "satisfy" else scope.view(goal.objective)
    if objective is not None:
        optimize = encoder.model.minimize if goal.sense == "minimize" else encoder.model.maximize
        optimize(encoder.expression(objective))
    encoder.finish()
    return Translation(encoder, objective, output)


def _call(flat: FlatModel, constraint: FlatConstraint) -> FlatCall:
    try:
        return call_of(constraint)
    except InputError as error:
        raise _located(flat, constraint, error) from None


def _located(flat: FlatModel, constraint: FlatConstraint, error: InputError) -> InputError:
    return flat.text.error(f"{constraint.predicate}: {error}", constraint.place)


def _summed(flat: FlatModel) -> set[FlatVariable]:
    """The variables that are added to others, or compared with them by size. An offset of one variable is neither."""
    summed = set()
    for predicate, arguments, _, defines in flat.constraints:
        if predicate.startswith(("int_lin_eq", "int_lin_le", "int_le", "int_lt")):
            operands = [variable for variable in variables_in(arguments) if variable.kind == "int"]
            if len(operands) - (defines in operands) > 1 or not predicate.startswith("int_lin_eq"):
                summed.update(operands)
    return summed


def _post(encoder: Encoder, scope: FlatScope, call: FlatCall) -> None:
    inputs = map(scope.read, call.inputs, parameter_types(call.function))
    outcome = call.function(encoder, *inputs)
    if call.role == "function":
        scope.define(call.result, outcome)
    elif call.role == "relation":
        outcome.require(encoder)
    elif call.role == "implied":
        outcome.require(encoder, scope.truth(call.result))
    elif call.role == "reified" and scope.is_open(call.result) and call.result.kind == "bool":
        scope.define(call.result, outcome.truth(encoder))
    elif call.role == "reified":
        reify(encoder, outcome, scope.truth(call.result))
