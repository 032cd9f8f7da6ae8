"""From TOML text to checked tables, with pydantic's findings put in plain words."""

import re
import tomllib
from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from cpshift import limits
from cpshift.errors import InputError
from cpshift.io.toml.places import KeyedError
from cpshift.io.toml.schema import FORMAT, ProblemFile

_LONG_KEY = re.compile(rf"""(?:\.[ \t]*+(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+){{{limits.NESTING}}}""")
_KINDS = {
    "int_type": "a whole number",
    "float_type": "a number",
    "finite_number": "a finite number",
    "string_type": "text in quotes",
    "bool_type": "true or false",
    "list_type": "a list in [brackets]",
    "dict_type": "a table",
    "model_type": "a table",
    "date_type": "a date such as 2026-03-02",
}


def checked(data: dict[str, Any]) -> ProblemFile:
    if type(data.get("format")) is int and data["format"] > FORMAT:
        raise KeyedError(("format",), f"this cpshift reads format {FORMAT}, not {data['format']}; upgrade cpshift")
    try:
        return ProblemFile.model_validate(data)
    except ValidationError as error:
        raise plain(error, data) from None


def toml_data(text: str, place: str) -> dict[str, Any]:
    too_deep = InputError(f"{place}: too many levels of nesting: the limit is {limits.NESTING}")
    if _LONG_KEY.search(text):  # tomllib needs memory quadratic in the length of a dotted key
        raise too_deep
    try:
        data = tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise InputError(_syntax_fault(text, place, str(error))) from None
    level: list[Any] = [data]
    for _ in range(limits.NESTING):
        values = (value for item in level for value in (item.values() if isinstance(item, dict) else item))
        level = [value for value in values if isinstance(value, dict | list)]
    if level:
        raise too_deep
    return data


def _syntax_fault(text: str, place: str, fault: str) -> str:
    if not re.search(r"^[ \t]*\[|=", text, re.MULTILINE):
        return f"{place}: not a TOML problem, a retail file or a multi-day file, nor a nurse file"
    cause, _, where = fault.rpartition(" (at ")
    if found := re.match(r"line (\d+), column (\d+)", where):
        line = text.split("\n")[int(found[1]) - 1].strip()
        return f"{place}, line {found[1]}, column {found[2]}: not valid TOML: {cause}: {line[:80]!r}"
    if cause:
        last = text.rstrip().count("\n") + 1
        return f"{place}, line {last}: not valid TOML: {cause} at the end; is the file cut short?"
    return f"{place}: not valid TOML: a number is too long"


def plain(error: ValidationError, data: Any) -> KeyedError:
    """The first of pydantic's findings, with a key path that exists in the data."""
    finding = error.errors(include_url=False)[0]
    raised = finding.get("ctx", {}).get("error")
    keys: list[str | int] = []
    for key in (*finding["loc"], *getattr(raised, "keys", ())):
        if (isinstance(data, dict) and key in data) or (isinstance(data, list) and isinstance(key, int)):
            keys.append(key)
            data = data[key]  # type: ignore[index]
    return KeyedError(tuple(keys), str(raised) if raised else _cause(finding))


def _cause(finding: Mapping[str, Any]) -> str:
    kind, context, value = finding["type"], finding.get("ctx", {}), finding["input"]
    if kind == "missing":
        return f"the key `{finding['loc'][-1]}` is missing"
    if kind in ("too_short", "too_long"):
        return {1: "must not be empty", 2: "must be a pair, or longer"}.get(context.get("min_length"), "must be a pair")
    if kind == "greater_than_equal":
        wanted = f"at least {context['ge']:,.0f}"
    elif kind == "less_than_equal":
        wanted = f"at most the limit of {context['le']:,.0f}"
    else:
        wanted = _KINDS.get(kind) or context.get("expected") or finding["msg"].removeprefix("Input should be ")
    shown = {dict: "a table", list: "a list", bool: str(value).lower()}.get(type(value))
    return f"must be {wanted}, not {shown or (repr(value) if isinstance(value, str) else str(value))[:60]}"
