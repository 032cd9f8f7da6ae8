"""Hints that replace earlier ones. CP-SAT rejects a model that hints a variable twice."""

from weakref import WeakKeyDictionary

from ortools.sat.python.cp_model import CpModel

from cpshift.constraints.variables import Hint

PROBES = 200

# Reading a model's whole hint back for each of its many constraints would take quadratic time.
_read: WeakKeyDictionary[CpModel, tuple[list[int], dict[int, int]]] = WeakKeyDictionary()


def set_hint(model: CpModel, values: Hint) -> None:
    hint = model.proto.solution_hint
    order, place = _hinted(model)
    fresh = [index for index in values if index not in place]
    for index in values.keys() & place.keys():
        hint.values[place[index]] = values[index]
    hint.vars.extend(fresh)
    hint.values.extend([values[index] for index in fresh])
    _note(order, place, fresh)


def hinted_values(model: CpModel, indices: list[int]) -> Hint:
    """The hint so far for those of these variables that have one."""
    values, (_, place) = model.proto.solution_hint.values, _hinted(model)
    return {index: values[place[index]] for index in indices if index in place}


def _hinted(model: CpModel) -> tuple[list[int], dict[int, int]]:
    """The variables hinted so far, and the place of each. They are read anew if the user has cleared the hint."""
    hinted = model.proto.solution_hint.vars
    order, place = _read.get(model, ([], {}))
    probes = range(len(order) - 1, -1, -1 - len(order) // PROBES)
    if len(hinted) < len(order) or any(hinted[k] != order[k] for k in probes):
        order, place = [], {}
    _note(order, place, [hinted[k] for k in range(len(order), len(hinted))])
    _read[model] = order, place
    return order, place


def _note(order: list[int], place: dict[int, int], indices: list[int]) -> None:
    place.update(zip(indices, range(len(order), len(order) + len(indices))))
    order += indices
