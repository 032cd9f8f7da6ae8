"""The layout that the multi-day files and the nurse files share: named sections of comma-separated rows."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from cpshift.errors import InputError, suggestion


class Sections:
    """The rows of each section. `line` is the last line read, for messages.

    `fields` names each section's columns; a last one of "..." stands for any number more.
    """

    def __init__(self, fields: Mapping[str, Sequence[str]], may_be_empty: Collection[str] = ()) -> None:
        self.line, self._fields, self._may_be_empty = 1, fields, may_be_empty
        self._rows: dict[str, list[tuple[int, str]]] = {}

    def split(self, text: str) -> None:
        rows = None
        for number, line in enumerate(map(str.strip, text.rstrip().split("\n")), 1):
            self.line = number
            if line.startswith("SECTION_"):
                name = line.removeprefix("SECTION_")
                if name not in self._fields:
                    raise InputError(f"unknown section {name[:40]!r}{suggestion(name[:40], self._fields)}")
                if name in self._rows:
                    raise InputError(f"{line} is given twice")
                rows = self._rows[name] = []
            elif line and not line.startswith("#"):
                if rows is None:
                    raise InputError("data before the first section")
                rows.append((self.line, line))
        for name in self._fields:
            if name not in self._rows or not (self._rows[name] or name in self._may_be_empty):
                raise InputError(f"SECTION_{name} is missing or empty; is the file cut short?")

    def rows(self, name: str) -> Iterator[list[str]]:
        fields = self._fields[name]
        for number, line in self._rows[name]:
            self.line = number
            if line.count(",") + 1 != len(fields) and fields[-1] != "...":
                raise InputError(f"a row of SECTION_{name} must hold {', '.join(fields)}, not {line[:60]!r}")
            yield [field.strip() for field in line.split(",")]

    def number(self, name: str, most: int) -> int:
        first, *others = self.rows(name)
        if others:
            raise InputError(f"SECTION_{name} must hold one number")
        return whole(first[0], f"the number of {self._fields[name][0]}", 1, most)


def whole(field: str, what: str, least: int, most: int) -> int:
    field = "0" if field == "-0" else field  # as one public file has it
    if field.isdecimal() and len(field) < 20 and least <= int(field) <= most:
        return int(field)
    raise InputError(f"{what} must be a whole number from {least:,} to the limit of {most:,}, not {field[:40]!r}")
