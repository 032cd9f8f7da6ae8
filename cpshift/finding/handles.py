"""Plug-in handles among plain constraints.

A handle is a row as it stands. But where the user has added more to a person's rules than resources can keep, the
handle is read as one more constraint, an automaton with costs, and the person's row is found like any other.
"""

from collections import Counter
from functools import partial

import numpy as np
from ortools.sat.python.cp_model import CpModel

from cpshift.constraints.embedded import Embedded
from cpshift.finding.constraint import ConstraintReader, stated
from cpshift.finding.reading import Reading
from cpshift.graph import derivations
from cpshift.graph.and_or import AndOr
from cpshift.graph.symbols import Bools, Ints

_MANY_RULES = 40  # linear constraints on one handle, beyond which they no longer all become resources
_MOST_ARCS = 3_000_000  # in all the handles that are read as constraints
_START, _IDLE = -2, -1  # states beside the graph's nodes


def decided_by(handles: list[Embedded], reading: Reading) -> set[int]:
    """Those variables of the reading's constraints that the handles decide."""
    is_decided = np.zeros(len(reading.low), np.bool_)
    for handle in handles:
        is_decided[handle.flow_variables()] = True
        is_decided[[] if handle.count is None else [handle.count]] = True
        for spelt in handle.spelt:
            is_decided[spelt.variables] = True
    named = _named(reading)
    return set(np.flatnonzero(is_decided & named).tolist())


def _named(reading: Reading) -> Bools:
    named = np.zeros(len(reading.low), np.bool_)
    named[[variable for constraint in reading.constraints for variable in constraint.variables]] = True
    return named


def to_restate(handles: list[Embedded], reading: Reading) -> list[Embedded]:
    """The handles that should be read as constraints: none, or all that can be."""
    words = [handle for handle in handles if handle.literals is not None and not handle.laps]
    if sum(handle.graph.arcs for handle in words) > _MOST_ARCS or not _need_restating(words, reading):
        return []
    is_bound = _named(reading) | (reading.low != 0) | (reading.high != 1)  # such a flow cannot be hidden
    able = [
        handle for handle in words if _is_deterministic(handle.graph) and not is_bound[handle.flow_variables()].any()
    ]
    return able if _need_restating(able, reading) else []


def _is_deterministic(graph: AndOr) -> bool:
    if not graph.is_path:
        return False
    return len(np.unique(graph.head.astype(np.int64) * graph.leaves + graph.left)) == graph.arcs


def _need_restating(handles: list[Embedded], reading: Reading) -> bool:
    owner: dict[int, int] = {}
    for k, handle in enumerate(handles):
        if handle.count is not None and reading.low[handle.count] < reading.high[handle.count]:
            return True
        cells = [variable for cell in handle.cells or () for variable in cell]
        for variable in (*cells, *(v for spelt in handle.spelt for v in spelt.variables.tolist())):
            if reading.low[variable] < reading.high[variable] and owner.setdefault(variable, k) != k:
                return True
    rules: Counter[int] = Counter()
    for constraint in reading.constraints:
        owners = {owner[variable] for variable in constraint.variables if variable in owner}
        if len(owners) == 1 and constraint.number not in handles[k := owners.pop()].added:
            rules[k] += 1 if constraint.is_range else _MANY_RULES + 1
    return max(rules.values(), default=0) > _MANY_RULES


def restate(model: CpModel, handle: Embedded, reading: Reading, reader: ConstraintReader) -> None:
    """Add the handle's constraints to the reading, with an automaton in place of its flow."""
    assert handle.literals is not None
    for index in (index for indices in handle.channels for index in indices):
        reading.constraints += reader.read(index, model.proto.constraints[index])
    count = reader.sum([], [], 1) if handle.count is None else reader.sum([handle.count], [1])
    labels = []
    for literals in handle.literals.tolist():
        held = reader.sum([*literals, *count.variables], [1] * len(literals) + [-1] * len(count.variables))
        reading.constraints.append(stated(-1, "exactly_one", "linear", [held], (count.constant, count.constant)))
        labels.append(reader.sum(literals, list(range(1, len(literals) + 1))))
    graph, costs = handle.graph, _arc_costs(handle, reading)
    tails = np.where(graph.head == graph.root, _START, graph.head)
    transitions = zip(tails.tolist(), (graph.label[graph.left] + 1).tolist(), graph.right.tolist(), costs.tolist())
    idle = (_START, 0, _IDLE, 0), (_IDLE, 0, _IDLE, 0)
    data = _START, frozenset([0, _IDLE]), (*transitions, *idle)
    reading.constraints.append(stated(-1, "automaton", "automaton", labels, data))
    reading.hide(handle.flow_variables().tolist(), partial(_set_flow, handle))


def _arc_costs(handle: Embedded, reading: Reading) -> Ints:
    """Arcs that share a variable always carry the same, so one of them pays for it."""
    costs = np.zeros(handle.graph.arcs, np.int64)
    variables, arcs = np.unique(handle.arcs, return_index=True)
    is_own = variables != handle.count
    costs[arcs[is_own]] = reading.costs[variables[is_own]]
    for variable, pooled in handle.pools.items():
        costs[pooled] += reading.costs[variable]
    return costs


def _set_flow(handle: Embedded, values: Ints) -> None:
    if not len(handle.arcs):
        return
    graph, held = handle.graph, values[handle.literals]
    flow = np.zeros(graph.arcs, np.int64)
    if held.any():
        flow[derivations.derive(graph, [graph.symbols[s] for s in held.argmax(axis=1).tolist()])] = 1
    values[handle.arcs] = flow
    for variable, pooled in handle.pools.items():
        values[variable] = flow[pooled].sum()
