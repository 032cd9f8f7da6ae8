"""All-different, circuit and inverse. Each array comes with its first index, which FlatZinc would lose."""

from ortools.sat.python.cp_model import Domain

from cpshift.flatzinc.encoder import Encoder
from cpshift.flatzinc.relations import InDomain, is_value, restricted
from cpshift.flatzinc.views import View


def all_different(encoder: Encoder, views: list[View]) -> None:
    encoder.model.add_all_different([encoder.affine(view) for view in views])


def circuit(encoder: Encoder, successors: list[View], first: int) -> None:
    nodes = range(len(successors))
    arcs = []
    for node, successor in enumerate(successors):
        others = [other for other in nodes if other != node]
        InDomain(successor, Domain.from_values([first + other for other in others])).require(encoder)
        arcs += [(node, other, encoder.literal(is_value(encoder, successor, first + other))) for other in others]
    if arcs:
        encoder.model.add_circuit(arcs)


def inverse(encoder: Encoder, forward: list[View], first: int, backward: list[View], first_back: int) -> None:
    if len(forward) != len(backward):
        encoder.fail()
    elif forward:
        places = Domain(0, len(forward) - 1)
        there = [encoder.variable(restricted(encoder, view.plus(-first_back), places)) for view in forward]
        back = [encoder.variable(restricted(encoder, view.plus(-first), places)) for view in backward]
        encoder.model.add_inverse(there, back)
