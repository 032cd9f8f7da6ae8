"""FlatZinc's items: declarations, constraints and the goal."""

import math
from typing import Any, NamedTuple

from ortools.sat.python.cp_model import Domain

from cpshift.flatzinc.expressions import ExpressionReader
from cpshift.flatzinc.syntax import (
    FlatAnnotation,
    FlatConstraint,
    FlatGoal,
    FlatModel,
    FlatOutput,
    FlatVariable,
    kind_of,
)
from cpshift.flatzinc.tokens import END, FlatText, is_float, is_whole

_LONGEST_ARRAY = 10**7  # that is declared without its elements
_NO_FLOATS = "cpshift solves integer, Boolean and set models, so scale the model's floats to integers"


class _Type(NamedTuple):
    is_variable: bool
    kind: str
    domain: Domain | None = None


def parse(text: str, file: str) -> FlatModel:
    tokens = FlatText(text, file)
    try:
        return _Parser(tokens).model()
    except RecursionError:
        raise tokens.error("the brackets are nested too deeply") from None


class _Parser:
    def __init__(self, text: FlatText) -> None:
        self._text = text
        self._reader = ExpressionReader(text)
        self._variables: list[FlatVariable] = []
        self._constraints: list[FlatConstraint] = []
        self._outputs: list[FlatOutput] = []

    def model(self) -> FlatModel:
        text = self._text
        while not text.accept("solve"):
            if text.peek() == END:
                raise text.error("the model has no solve item")
            if text.accept("constraint"):
                self._constraint()
            elif text.accept("predicate"):
                self._skip_predicate()
            else:
                self._declaration()
            text.expect(";")
        goal = self._goal()
        text.accept(";")
        if text.peek() != END:
            raise text.unexpected("nothing after the solve item")
        return FlatModel(text, goal, self._variables, self._constraints, self._outputs)

    def _skip_predicate(self) -> None:
        self._text.name()
        self._text.expect("(")
        while self._text.peek() not in (")", ";"):
            self._text.take()
        self._text.expect(")")

    def _constraint(self) -> None:
        place = self._text.place
        predicate = self._text.name()
        self._text.expect("(")
        arguments = self._reader.listed(")")
        defines = None
        for name, values in self._reader.annotations():
            if name == "defines_var" and values and isinstance(values[0], FlatVariable):
                defines = values[0]
        self._constraints.append(FlatConstraint(predicate, arguments, place, defines))

    def _goal(self) -> FlatGoal:
        text = self._text
        place = text.place
        annotations = self._reader.annotations()
        if text.peek() not in ("satisfy", "minimize", "maximize"):
            raise text.unexpected("satisfy, minimize or maximize")
        sense = text.take()
        objective = 0 if sense == "satisfy" else self._reader.expression()
        if kind_of(objective) not in ("int", "bool"):
            raise text.error("the objective must be an integer", place)
        return FlatGoal(sense, objective, annotations, place)

    def _declaration(self) -> None:
        text = self._text
        place = text.place
        length = self._array_length() if text.accept("array") else None
        declared = self._type()
        text.expect(":")
        name = text.name()
        if name in self._reader.known:
            raise text.error(f"{name} is already declared", place)
        if declared.is_variable and declared.kind == "float":
            raise text.error(f"{name} is a float variable; {_NO_FLOATS}", place)
        annotations = self._reader.annotations()
        if text.accept("="):
            value = self._reader.expression()
            self._check_assigned(name, declared, length, value, place)
        elif not declared.is_variable:
            raise text.unexpected(f"'=' and the value of the parameter {name}")
        elif length is None:
            value = self._variable(name, declared, place)
        elif length > _LONGEST_ARRAY:
            raise text.error(f"{name} has more than {_LONGEST_ARRAY:,} elements", place)
        else:
            value = [self._variable(f"{name}[{index + 1}]", declared, place) for index in range(length)]
        self._reader.known[name] = value
        for annotation in annotations:
            if annotation.name in ("output_var", "output_array"):
                self._output(name, value, annotation, place)

    def _array_length(self) -> int:
        self._text.expect("[")
        indices = self._reader.expression()
        if not isinstance(indices, Domain) or not (indices.is_empty() or _counts_from_one(indices)):
            raise self._text.error("the index set of an array must be 1..n")
        self._text.expect("]")
        self._text.expect("of")
        return indices.size()

    def _type(self) -> _Type:
        text = self._text
        is_variable = text.accept("var")
        if text.peek() in ("bool", "int", "float"):
            return _Type(is_variable, text.take())
        is_set = text.accept("set")
        if is_set:
            text.expect("of")
            if text.accept("int"):
                return _Type(is_variable, "set")
        if not (text.peek() in ("{", "-infinity") or is_whole(text.peek()) or is_float(text.peek())):
            raise text.unexpected("a type" if is_variable or is_set else "a declaration, a constraint or a solve item")
        domain = self._reader.expression()
        if isinstance(domain, float):
            return _Type(is_variable, "float")
        if not isinstance(domain, Domain):
            raise text.error("a domain must be a range or a set")
        return _Type(is_variable, "set" if is_set else "int", domain)

    def _variable(self, name: str, declared: _Type, place: int) -> FlatVariable:
        variable = FlatVariable(name, declared.kind, declared.domain, place)
        self._variables.append(variable)
        return variable

    def _check_assigned(self, name: str, declared: _Type, length: int | None, value: Any, place: int) -> None:
        """The name is an alias for its value, so the declared domain becomes a constraint on that."""
        if length is not None and not (isinstance(value, list) and len(value) == length):
            raise self._text.error(f"{name} must be given an array of {length} elements", place)
        for element in [value] if length is None else value:
            kind = kind_of(element)
            if kind != declared.kind and (kind, declared.kind) != ("int", "float"):
                raise self._text.error(f"{name} is declared as {declared.kind}, but is given {kind}", place)
            if isinstance(element, FlatVariable) and not declared.is_variable:
                raise self._text.error(f"the parameter {name} is given the variable {element.name}", place)
            if declared.domain is not None:
                predicate = "set_subset" if kind == "set" else "set_in"
                self._constraints.append(FlatConstraint(predicate, [element, declared.domain], place))

    def _output(self, name: str, value: Any, annotation: FlatAnnotation, place: int) -> None:
        elements = value if isinstance(value, list) else [value]
        if any(kind_of(element) == "float" for element in elements):
            raise self._text.error(f"{name} is a float; {_NO_FLOATS}", place)
        if not isinstance(value, list):
            self._outputs.append(FlatOutput(name, value, None))
            return
        index_sets = annotation.arguments[0] if annotation.arguments else None
        if not (isinstance(index_sets, list) and index_sets and all(isinstance(s, Domain) for s in index_sets)):
            raise self._text.error(f"{name} is an array, so it needs output_array with a list of index sets", place)
        if math.prod(indices.size() for indices in index_sets) != len(value):
            raise self._text.error(f"the index sets of output_array do not fit the {len(value)} of {name}", place)
        self._outputs.append(FlatOutput(name, value, index_sets))


def _counts_from_one(indices: Domain) -> bool:
    return indices.min() == 1 and indices.max() == indices.size()
