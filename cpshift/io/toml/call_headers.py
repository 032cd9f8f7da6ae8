"""The headers under which phone systems export contacts and handle times."""

import re
from collections.abc import Set

_CONTACTS = {"calls", "contacts", "chats", "emails", "interactions", "offered", "nco", "anrufe", "appels", "llamadas"}
_VOLUMES = {"volume", "forecast"}  # of contacts only where a service says so
_FILLERS = {"forecast", "forecasted", "fcst", "expected", "total", "of", "per", "interval", "period"}
_BESIDE_CONTACTS = {*_FILLERS, *_VOLUMES, "call", "contact", "inbound", "incoming", "received", "number", "no", "num"}
_UNITS = dict.fromkeys(["s", "sec", "secs", "second", "seconds"], "s") | dict.fromkeys(
    ["m", "min", "mins", "minute", "minutes"], "m"
)
_HANDLING = {"aht", "handle", "handling", "handletime"}
_BESIDE_HANDLING = {*_FILLERS, *_UNITS, "avg", "average", "mean", "time", "call", "in", "h", "hh", "mm", "ss"} - {
    "total"
}


def words(name: str) -> set[str]:
    """Of a folded header."""
    return set(re.findall(r"[^\W_]+", name))


def counts_calls(header: Set[str]) -> bool:
    """Whether the words plainly mean contacts, and not people."""
    if header <= _CONTACTS | _BESIDE_CONTACTS | {"answered", "handled"}:
        return bool(header & _CONTACTS or (header & {"call", "contact"} and header & _VOLUMES))
    return False


def is_offered(header: Set[str]) -> bool:
    """Whether the words can mean the contacts offered, where such are looked for."""
    return header <= _CONTACTS | _BESIDE_CONTACTS and bool(header & (_CONTACTS | _VOLUMES))


def is_handle_time(header: Set[str]) -> bool:
    return header <= _HANDLING | _BESIDE_HANDLING and bool(header & _HANDLING)


def unit(header: Set[str]) -> str | None:
    """The unit that the words name: "s", "m", or none."""
    named = {_UNITS[word] for word in header if word in _UNITS}
    return named.pop() if len(named) == 1 else None
