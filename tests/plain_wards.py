"""A small ward as a plain CP-SAT model, and the same model in another order."""

import random
from itertools import pairwise

from google.protobuf import text_format
from ortools.sat.cp_model_pb2 import CpModelProto
from ortools.sat.python.cp_model import CpModel

SHIFTS = OFF, DAY, NIGHT = range(3)


def plain_ward(people=6, days=14, seed=0, cover=None):
    """The model, its literals by person, day and shift, and its objective. `cover` adds a shortage and its cost."""
    rng, model, costs = random.Random(seed), CpModel(), []
    x = [[[model.new_bool_var(f"x_{p}_{d}_{s}") for s in SHIFTS] for d in range(days)] for p in range(people)]
    for row in x:
        for cell in row:
            model.add_exactly_one(cell)
            costs += [rng.randint(0, 3) * literal for literal in cell]
        for today, tomorrow in pairwise(row):
            model.add_bool_or(~today[NIGHT], ~tomorrow[DAY])
        for d in range(days - 4):
            model.add_bool_or(cell[OFF] for cell in row[d : d + 5])
        for before, today, after in zip(row, row[1:], row[2:]):
            model.add_bool_or(before[OFF], ~today[OFF], after[OFF], alone := model.new_bool_var(""))
            costs.append(5 * alone)
        model.add_linear_constraint(sum(cell[OFF] for cell in row), days // 3, days // 2)
    for d in range(days):
        for shift in DAY, NIGHT:
            short = model.new_int_var(0, people, f"short_{d}_{shift}")
            model.add(sum(row[d][shift] for row in x) + short >= people // 3).with_name(f"cover_{d}_{shift}")
            costs.append(cover(model, short) if cover else 10 * short)
    model.minimize(sum(costs))
    return model, x, sum(costs)


def reordered(model, seed=0):
    """A model of clauses and sums with its variables and constraints shuffled, and the old index of each variable."""
    proto, rng = text_format.Parse(str(model.proto), CpModelProto()), random.Random(seed)
    order = rng.sample(range(len(proto.variables)), len(proto.variables))
    place = {old: new for new, old in enumerate(order)}
    place |= {~old: ~new for old, new in place.items()}
    lists = [proto.objective.vars]
    for constraint in proto.constraints:
        body = getattr(constraint, constraint.WhichOneof("constraint"))
        lists += [constraint.enforcement_literal, body.vars if constraint.HasField("linear") else body.literals]
    for references in lists:
        references[:] = [place[reference] for reference in references]
    variables = [{"domain": proto.variables[old].domain} for old in order]
    constraints = rng.sample(list(proto.constraints), len(proto.constraints))
    twin = CpModel()
    twin.proto.parse_text_format(
        str(CpModelProto(variables=variables, constraints=constraints, objective=proto.objective))
    )
    return twin, order
