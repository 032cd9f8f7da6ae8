"""FlatZinc text as a list of tokens.

A model has millions of them, which is too many for a parser generator. So they are plain strings, and the line of one
is worked out only when a message needs it.
"""

import re
from itertools import islice

from cpshift.errors import InputError

END = ""  # the token after the last
LARGEST = 2**62  # of the integers that CP-SAT takes

_NAME = r"[^\W\d]\w*|'[^'\n]+'"
_WHOLE = r"[-+]?(?:0x[0-9A-Fa-f]+|0o[0-7]+|[0-9]+)"
_FLOAT = r"[-+]?[0-9]+(?:\.[0-9]+(?:[eE][-+]?[0-9]+)?|[eE][-+]?[0-9]+)"
_STRING = r'"(?:[^"\\\n]|\\.)*"'
# Comments, and the two annotations that most declarations have and that say nothing of use.
_SKIPPED = r"(?:\s+|%[^\n]*|::\s*(?:var_is_introduced|is_defined_var)\b(?!\())*+"
_TOKEN = re.compile(rf"{_SKIPPED}([,()\[\];]|{_NAME}|::|\.\.|{_FLOAT}|{_WHOLE}|[-+]infinity|{_STRING}|\S|\Z)")

is_name = re.compile(_NAME).fullmatch
is_whole = re.compile(_WHOLE).fullmatch
is_float = re.compile(_FLOAT).fullmatch
is_string = re.compile(_STRING).fullmatch


class FlatText:
    """A text, and a cursor on its tokens."""

    def __init__(self, text: str, file: str) -> None:
        self._text = text
        self._file = file
        self.tokens = _TOKEN.findall(text)
        self.place = 0

    def peek(self) -> str:
        return self.tokens[self.place]

    def take(self) -> str:
        token = self.tokens[self.place]
        if token == END:
            raise self.error("the file ends in the middle of an item")
        self.place += 1
        return token

    def accept(self, token: str) -> bool:
        """Take the next token if it is this one."""
        if self.tokens[self.place] != token:
            return False
        self.place += 1
        return True

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise self.unexpected(repr(token))

    def name(self) -> str:
        if not is_name(self.peek()):
            raise self.unexpected("a name")
        return self.take()

    def unexpected(self, wanted: str) -> InputError:
        found = "the end of the file" if self.peek() == END else repr(self.peek()[:40])
        return self.error(f"expected {wanted}, but found {found}")

    def error(self, cause: str, place: int | None = None) -> InputError:
        """An error at a token, by default the next."""
        last = self.tokens.index(END) - 1
        number = max(min(self.place if place is None else place, last), 0)
        starts = (match.start(1) for match in _TOKEN.finditer(self._text))
        start = next(islice(starts, number, None), 0)
        line = self._text.count("\n", 0, start) + 1
        return InputError(f"{self._file}, line {line}: {cause}")
