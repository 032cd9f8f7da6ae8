"""FlatZinc's expressions and annotations."""

from typing import Any

from ortools.sat.python.cp_model import Domain

from cpshift.flatzinc.syntax import FlatAnnotation
from cpshift.flatzinc.tokens import LARGEST, FlatText, is_float, is_name, is_string, is_whole

_INFINITIES = {"infinity": LARGEST, "+infinity": LARGEST, "-infinity": -LARGEST}
_MOST_DIGITS = 100


class ExpressionReader:
    def __init__(self, text: FlatText) -> None:
        self._text = text
        # The value of each declared name, and of each integer met so far, so that most tokens take one lookup.
        self.known: dict[str, Any] = {"true": True, "false": False, **_INFINITIES}

    def expression(self, in_annotation: bool = False) -> Any:
        text = self._text
        token = text.take()
        value = self.known.get(token)
        if value is None:
            value = self._begun_by(token, in_annotation)
        following = text.peek()
        if following == "..":
            return self._range(value)
        if following == "[" and isinstance(value, list):
            return self._element(token, value)
        return value

    def listed(self, closing: str, in_annotation: bool = False) -> list[Any]:
        """The expressions up to a closing bracket."""
        text = self._text
        tokens = text.tokens
        values = []
        while tokens[text.place] != closing:
            value = self.known.get(tokens[text.place])
            if value is not None and tokens[text.place + 1] == ",":  # as most are, so it saves much time
                values.append(value)
                text.place += 2
                continue
            values.append(self.expression(in_annotation))
            if not text.accept(",") and text.peek() != closing:
                raise text.unexpected(f"',' or {closing!r}")
        text.place += 1
        return values

    def annotations(self) -> list[FlatAnnotation]:
        found = []
        while self._text.accept("::"):
            if is_string(self._text.peek()):  # the name that a model gave its constraint
                self._text.take()
            else:
                found.append(self._annotation(self._text.name()))
        return found

    def _annotation(self, name: str) -> FlatAnnotation:
        arguments = self.listed(")", in_annotation=True) if self._text.accept("(") else []
        return FlatAnnotation(name, arguments)

    def _begun_by(self, token: str, in_annotation: bool) -> Any:
        text = self._text
        if token == "[":
            return self.listed("]", in_annotation)
        if token == "{":
            return self._set(self.listed("}"))
        if is_whole(token):
            return self._whole(token)
        if is_float(token):
            return float(token)
        if is_string(token):
            return token[1:-1]
        if is_name(token) and in_annotation:
            return self._annotation(token)
        text.place -= 1
        raise text.error(f"{token} is not declared") if is_name(token) else text.unexpected("a value")

    def _whole(self, token: str) -> int:
        base = 16 if "x" in token else 8 if "o" in token else 10
        if len(token) > _MOST_DIGITS or abs(int(token, base)) > LARGEST:
            raise self._text.error(f"{token[:_MOST_DIGITS]} is too large: integers may be up to 2^62 in size")
        self.known[token] = int(token, base)
        return self.known[token]

    def _set(self, values: list[Any]) -> Domain | float:
        if values and all(type(value) is float for value in values):
            return values[0]  # floats are refused wherever they matter, so any one stands for its set
        if any(type(value) is not int for value in values):
            raise self._text.error("a set may hold only integers")
        return Domain.from_values(values)

    def _range(self, low: Any) -> Domain | float:
        self._text.expect("..")
        high = self.expression()
        if float in (type(low), type(high)):
            return 0.0  # as for a set of floats
        if type(low) is not int or type(high) is not int:
            raise self._text.error("the ends of a range must be integers")
        return Domain(low, high)

    def _element(self, name: str, array: list[Any]) -> Any:
        self._text.expect("[")
        index = self.expression()
        if type(index) is not int or not 1 <= index <= len(array):
            raise self._text.error(f"the index of {name} must be an integer in 1..{len(array)}")
        self._text.expect("]")
        return array[index - 1]
