"""What the cells of a grid mean: the shift types' names and codes, the usual marks, and the problem's own [codes]."""

import json
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import date
from enum import StrEnum

from cpshift.errors import InputError, suggestion
from cpshift.io.tables.cells import Cell, fold, shown, text
from cpshift.problem.rules import ShiftType


class Mark(StrEnum):
    """What a cell may mean besides a shift. Each is a key of [codes]."""

    OFF = "off"
    LEAVE = "leave"
    ABSENT = "absent"
    AVAILABLE = "available"
    UNAVAILABLE = "unavailable"


Meaning = ShiftType | Mark

# The marks that cpshift writes.
LEAVE = "lv"
ABSENT = "ab"
UNAVAILABLE = "x"
REFUSED = "!"

_WRITTEN = {LEAVE: Mark.LEAVE, ABSENT: Mark.ABSENT, UNAVAILABLE: Mark.UNAVAILABLE}
_USUAL = (
    dict.fromkeys(["", "-", "\u2013", "\u2014", ".", "\u00b7", "/", "0", "o", "off", "day off"], Mark.OFF)
    | dict.fromkeys(["free", "rest", "rest day"], Mark.OFF)
    | dict.fromkeys(["leave", "on leave", "al", "a/l", "annual leave", "holiday", "vacation", "pto"], Mark.LEAVE)
    | dict.fromkeys(["absent", "sick"], Mark.ABSENT)
    | {"unavailable": Mark.UNAVAILABLE, "available": Mark.AVAILABLE}
    | _WRITTEN
)
_RESERVED = {*_WRITTEN, "o", "off", "al"}
_ONE_TIME = re.compile(r"\d\d?:\d\d(?::00)?(?: ?[ap]m)?")
_SHORT = 3  # the characters of a name that is its own code


def type_codes(names: Sequence[str], taken: Collection[str]) -> dict[str, str]:
    """A short name is its own code. Any other gets its shortest beginning that no other name or mark has.

    `taken` are the folded codes that the user has given a meaning.
    """

    def code(name: str) -> str:
        others = [fold(other) for other in names if other != name]
        beginnings = (name[:k].strip().upper() for k in range(1, len(name)) if len(name) > _SHORT)
        free = (one for one in beginnings if fold(one) not in _RESERVED and fold(one) not in taken)
        return next((one for one in free if not any(other.startswith(fold(one)) for other in others)), name)

    return {name: code(name) for name in names}


class Codes:
    """`own` has each folded code of the problem's [codes], and the key that it stands under."""

    def __init__(self, kinds: Iterable[ShiftType], own: Iterable[tuple[str, str]]) -> None:
        self.kinds = {kind.name: kind for kind in kinds}
        self.own: dict[str, Meaning] = {code: self.kinds.get(key) or Mark(key) for code, key in own}
        self._written = type_codes(list(self.kinds), self.own)
        choices: defaultdict[str, list[Meaning]] = defaultdict(list)
        for code, mark in _USUAL.items():
            choices[code].append(mark)
        for name, kind in self.kinds.items():
            initials = "".join(word[0] for word in re.split(r"[ -]", fold(name)) if word)
            for code in dict.fromkeys([initials[:1], initials, f"{fold(name)} shift", f"{fold(name)}s"]):
                choices[code] += [kind] if code else []
        self._choices = dict(choices)
        self._choices |= {fold(self._written[name]): [kind] for name, kind in self.kinds.items()}
        self._choices |= {fold(name): [kind] for name, kind in self.kinds.items()}
        self._choices |= {code: [meaning] for code, meaning in self.own.items()}

    def choices(self, cell: Cell) -> list[Meaning]:
        """All that the cell may mean."""
        written = shown(cell)
        if written in self.kinds:
            return [self.kinds[written]]
        folded = fold(written)
        if folded not in self._choices and (bare := folded.rstrip(REFUSED + "* ")) != folded:
            return self.choices(written.rstrip(REFUSED + "* ")) if bare in self._choices else []
        found = self._choices.get(folded, [])
        # cpshift writes its marks in lower case, and its codes for types in capitals.
        return [_WRITTEN[written]] if written in _WRITTEN and _WRITTEN[written] in found else found

    def meaning(self, cell: Cell) -> Meaning | None:
        """None for an unknown code. One that could mean two things is refused."""
        found = self.choices(text(cell))
        if len(found) > 1:
            raise ambiguous(cell, [key_of(meaning) for meaning in found])
        return found[0] if found else None

    def names_shift(self, cell: Cell) -> bool:
        return any(isinstance(meaning, ShiftType) for meaning in self.choices(cell))

    def listed(self, cell: Cell) -> list[str]:
        """The codes in a cell such as "E" or "E/L", if each is a shift type's."""
        if self.choices(cell):
            return [shown(cell)] if self.names_shift(cell) else []
        parts = re.split(r"[,;|/+\n]| or ", cell) if isinstance(cell, str) else []
        found = list(filter(None, map(shown, parts)))
        return found if all(map(self.names_shift, found)) else []

    def type_name(self, cell: Cell) -> str:
        """In a column of shift types: the name that a code stands for, or `off`; else the cell's own text."""
        if not self.names_shift(cell) and self.choices(cell):
            return Mark.OFF.value
        meaning = self.meaning(cell)
        return meaning.name if isinstance(meaning, ShiftType) else text(cell)

    def unknown(self, cells: Sequence[Cell], likely: str) -> InputError:
        """About the first of these cells. It lists the others too, so that one line in the problem settles them all.

        `likely` is the key of [codes] that they may well belong under.
        """
        codes = list({fold(cell): shown(cell)[:40] for cell in cells}.values())
        first = shown(cells[0])[:40]
        known = [name if name == code else f"{name} or {code}" for name, code in list(self._written.items())[:12]]
        if isinstance(cells[0], date):
            return InputError(f"{first} is a date, as a spreadsheet makes of 7-15; type such times as 07:00-15:00")
        if _ONE_TIME.fullmatch(fold(first)):
            fix = "add its end, as in 07:00-15:00, or head two columns Start and End, in the row under the days"
            return InputError(f"{first} is a time alone; {fix}")
        hint = suggestion(first, self.kinds) or f"; there is {', '.join(known)}."
        line = codes_line(likely, codes[:20])
        fix = f"Put each of your own codes under off, leave, absent or its shift type, {line}"
        return InputError(f"{first!r} names no shift type{hint} {fix}")


def key_of(meaning: Meaning) -> str:
    return meaning.name if isinstance(meaning, ShiftType) else meaning.value


def ambiguous(cell: Cell, keys: Sequence[str]) -> InputError:
    """`keys` are those of [codes] that the cell could stand under."""
    written = shown(cell)[:40]
    called = repr(written) if written else "an empty cell"
    return InputError(f"{called} could mean {' or '.join(keys)}; say which, {codes_line(keys[-1], [written])}")


def codes_line(key: str, codes: Sequence[str]) -> str:
    quoted = key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else json.dumps(key, ensure_ascii=False)
    return f"with a first line in the problem such as: codes = {{ {quoted} = {json.dumps(codes, ensure_ascii=False)} }}"
