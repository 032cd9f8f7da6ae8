"""The view that each FlatZinc variable stands for, and arguments read as their predicates want them."""

from collections.abc import Callable, Container, Mapping
from typing import Any

from ortools.sat.python.cp_model import Domain

from cpshift.errors import InputError
from cpshift.flatzinc.encoder import BOOLEAN, Encoder
from cpshift.flatzinc.relations import as_truth, equal, restricted
from cpshift.flatzinc.syntax import FlatVariable, kind_of, members
from cpshift.flatzinc.views import FALSE, TRUE, SetView, Truth, View, choice_table, fixed

_UNBOUNDED = Domain(-(2**31) + 1, 2**31 - 1)  # for an integer that has neither a domain nor a definition
_LARGEST_SET = 10**6
_LARGEST_CHOICE = 128
_LARGEST_SUMMED_CHOICE = 12
_MOST_COPIED_TERMS = 1000
_MOST_COPIES = 4


class FlatScope:
    def __init__(self, encoder: Encoder, uses: Mapping[FlatVariable, int], summed: Container[FlatVariable]) -> None:
        """`summed` has the variables that linear constraints add to others, which are seldom choices."""
        self._encoder = encoder
        self._uses = uses
        self._summed = summed
        self._views: dict[FlatVariable, View] = {}
        self._sets: dict[FlatVariable, SetView] = {}
        self._readers: dict[Any, Callable[[Any], Any]] = {
            int: _integer,
            Domain: _fixed_set,
            View: self.view,
            Truth: self.truth,
            SetView: self.set_view,
            Domain | SetView: lambda value: value if isinstance(value, Domain) else self.set_view(value),
        }
        for element, reader in list(self._readers.items()):
            self._readers[list[element]] = _array_reader(reader)  # type: ignore[valid-type]

    def read(self, value: Any, wanted: Any) -> Any:
        return self._readers[wanted](value)

    def is_open(self, value: Any) -> bool:
        """Whether it is a variable that stands for nothing yet."""
        return isinstance(value, FlatVariable) and value not in self._views and value not in self._sets

    def view(self, value: Any) -> View:
        if type(value) is FlatVariable and value.kind != "set":
            if value not in self._views:
                self._views[value] = self._free(value)
            return self._views[value]
        if isinstance(value, int):
            return fixed(int(value))
        raise _mismatch("an integer", value)

    def truth(self, value: Any) -> Truth:
        if kind_of(value) != "bool":
            raise _mismatch("a Boolean", value)
        return self.view(value)

    def set_view(self, value: Any) -> SetView:
        if isinstance(value, Domain):
            return dict.fromkeys(_listed(value), TRUE)
        if kind_of(value) != "set":
            raise _mismatch("a set", value)
        if value not in self._sets:
            if value.domain is None:
                raise InputError(f"the set variable {value.name} needs a domain")
            self._sets[value] = {member: self._encoder.boolean() for member in _listed(value.domain)}
        return self._sets[value]

    def _free(self, variable: FlatVariable) -> View:
        if variable.kind == "bool":
            return self._encoder.boolean()
        domain = _UNBOUNDED if variable.domain is None else variable.domain
        largest = _LARGEST_SUMMED_CHOICE if variable in self._summed else _LARGEST_CHOICE
        return self._encoder.integer(domain, is_choice=domain.size() <= largest)

    def define(self, target: Any, result: View | SetView | list[View]) -> None:
        """Let an argument be a function's result: as an alias if it is still open, or else by a constraint."""
        if isinstance(result, list):
            if not isinstance(target, list) or len(target) != len(result):
                raise _mismatch(f"an array of {len(result)} results", target)
            for element, own in zip(target, result):
                self.define(element, own)
        elif isinstance(result, dict):
            self._define_set(target, result)
        elif not self.is_open(target) or target.kind == "set":
            equal(self.view(target), result).require(self._encoder)
        elif target.kind == "bool":
            boolean = result if result.is_boolean else restricted(self._encoder, result, BOOLEAN)
            self._views[target] = as_truth(self._encoder, boolean)
        else:
            view = result if target.domain is None else restricted(self._encoder, result, target.domain)
            self._views[target] = view if self._is_worth_copying(target, view) else self._encoder.single(view)

    def _is_worth_copying(self, variable: FlatVariable, view: View) -> bool:
        """Whether a sum goes whole into each of its uses. If not, it gets a variable."""
        uses = self._uses.get(variable, 0)
        if uses <= 1 or (uses <= _MOST_COPIES and uses * len(view.terms) <= _MOST_COPIED_TERMS):
            return True
        return len(view.terms) <= 1 or choice_table(view) is not None

    def _define_set(self, target: Any, result: SetView) -> None:
        if self.is_open(target) and target.kind == "set":
            self._sets[target] = {
                member: holds
                for member, holds in result.items()
                if target.domain is None or target.domain.contains(member)
            }
        own = self.set_view(target)
        for member in sorted(own.keys() | result.keys()):
            equal(own.get(member, FALSE), result.get(member, FALSE)).require(self._encoder)


def _mismatch(wanted: str, value: Any) -> InputError:
    found = f"the {value.kind} variable {value.name}" if isinstance(value, FlatVariable) else kind_of(value)
    return InputError(f"expected {wanted}, but found {found}")


def _integer(value: Any) -> int:
    if not isinstance(value, int):
        raise _mismatch("a fixed integer", value)
    return int(value)


def _fixed_set(value: Any) -> Domain:
    if not isinstance(value, Domain):
        raise _mismatch("a fixed set", value)
    return value


def _listed(domain: Domain) -> list[int]:
    if domain.size() > _LARGEST_SET:
        raise InputError(f"a set may have at most {_LARGEST_SET:,} members")
    return members(domain)


def _array_reader(reader: Callable[[Any], Any]) -> Callable[[Any], list[Any]]:
    def read(value: Any) -> list[Any]:
        if not isinstance(value, list):
            raise _mismatch("an array", value)
        return [reader(element) for element in value]

    return read
