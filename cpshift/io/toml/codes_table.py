"""[codes]: what the cells of the user's sheets mean."""

from collections.abc import Collection, Mapping

from cpshift.errors import InputError
from cpshift.io.codes import Mark
from cpshift.io.tables.cells import fold
from cpshift.io.toml.places import at
from cpshift.io.toml.shifts import refuse_unknown


def own_codes(table: Mapping[str, list[str]], kinds: Collection[str]) -> tuple[tuple[str, str], ...]:
    """Each folded code, and the key that it stands under."""
    keys: dict[str, str] = {}
    for key, codes in table.items():
        with at("codes", key):
            refuse_unknown([key], [*(mark.value for mark in Mark), *kinds], "shift type or mark")
            for code in codes:
                if (other := keys.setdefault(fold(code), key)) != key:
                    raise InputError(f"{code!r} also stands under {other!r}, and a code has one meaning")
                if any(fold(code) == fold(name) and name != key for name in kinds):
                    raise InputError(f"{code!r} is the name of a shift type, and cannot also mean {key}")
    return tuple(keys.items())
