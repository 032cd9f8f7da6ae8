"""What is known of a model beside its proto: the rows of its handles, and the last solution that a search found."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

from ortools.sat.python.cp_model import CpModel

from cpshift.constraints.embedded import Embedded
from cpshift.graph.symbols import Ints


@dataclass
class Record:
    rows: list[Embedded] = field(default_factory=list)
    solution: Ints | None = None
    constraints: int = 0  # how many the model had when the solution was found


_records: WeakKeyDictionary[CpModel, Record] = WeakKeyDictionary()


def record_of(model: CpModel) -> Record:
    if model not in _records:
        _keep(model, Record())
    return _records[model]


def enrol(model: CpModel, embedded: Embedded) -> None:
    if not embedded.graph.is_empty:
        record_of(model).rows.append(embedded)


def enrolled(model: CpModel) -> list[Embedded]:
    return list(record_of(model).rows)


def _keep(model: CpModel, record: Record) -> None:
    """A proto has no place for the record, so this one model's ways of cloning are made to pass it on."""
    _records[model] = record
    vars(model)["clone"] = vars(model)["Clone"] = partial(_copy, model, "clone")
    vars(model)["__deepcopy__"] = partial(_copy, model, "__deepcopy__")


def _copy(model: CpModel, method: str, *arguments: Any) -> CpModel:
    copy: CpModel = getattr(type(model), method)(model, *arguments)
    _keep(copy, replace(_records[model], rows=list(_records[model].rows)))
    return copy
