"""A way round a fault of CP-SAT 9.15, which aborts the process if a reservoir's active literal is a negation."""

from ortools.sat.python.cp_model import CpModel

from cpshift.constraints.embedded import outer_constraints
from cpshift.constraints.enrolment import enrolled


def safe(model: CpModel) -> CpModel:
    """The model itself, or a copy in which further variables, after the model's own, stand for those literals."""
    constraints = model.proto.constraints
    reservoirs = [index for index in outer_constraints(model, enrolled(model)) if constraints[index].has_reservoir()]
    if not any(literal < 0 for index in reservoirs for literal in constraints[index].reservoir.active_literals):
        return model
    copy = model.clone()
    for index in reservoirs:
        for k, literal in enumerate(list(copy.proto.constraints[index].reservoir.active_literals)):
            if literal < 0:
                opposite = copy.new_bool_var("")
                copy.add(opposite + copy.get_int_var_from_proto_index(~literal) == 1)
                copy.proto.constraints[index].reservoir.active_literals[k] = opposite.index
    return copy
