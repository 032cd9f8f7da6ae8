"""From a caller's mapping to what a TOML file would hold, with its tables set aside as if they were files."""

import re
from collections.abc import Mapping, Set
from datetime import datetime, time, timedelta
from typing import Any

import numpy as np

from cpshift import limits
from cpshift.errors import InputError
from cpshift.io.tables.memory import Frame, frame_of, scalar
from cpshift.io.toml.places import KeyedError, Keys, key_path
from cpshift.io.toml.record_forms import is_sheet

_SHEETS = re.compile(r"(?:demand|leave|requests|availability|staff(?: #)?|cover(?: #)?|activities \* demand)( file)?")


class PlainData:
    """`data` is a copy in TOML's own kinds of value. Where a table stood, it names a file: a key of `tables`."""

    def __init__(self, source: Mapping[str, Any]) -> None:
        self.tables: dict[str, Frame] = {}
        self._source = source
        self._frames: dict[int, tuple[Any, Frame | None]] = {}  # several activities may each filter one long table
        self.data: dict[str, Any] = self._plain(source, ())

    def _plain(self, value: Any, keys: Keys) -> Any:
        if len(keys) > limits.NESTING:
            raise KeyedError(keys[:1], f"too many levels of nesting: the limit is {limits.NESTING}")
        if isinstance(value, Mapping):
            for key in (key for key in value if not isinstance(key, str)):
                raise KeyedError(keys, f"a key must be text, not {key!r:.40}")
            plain = {scalar(key): self._plain(item, (*keys, scalar(key))) for key, item in value.items()}
            return {key: item for key, item in plain.items() if item is not None}
        role = _SHEETS.fullmatch(_shape(keys))
        if keys in (("leave",), ("requests",), ("availability",)) and _is_empty(value):
            return None
        if (frame := self._frame(value, keys)) is not None:
            return self._of_frame(frame, keys, role)
        if hasattr(value, "__array__") and np.ndim(value):
            return self._of_array(np.asanyarray(value), keys)
        if isinstance(value, list | tuple | range | Set):
            items = sorted(value, key=str) if isinstance(value, Set) else value
            return [
                item if type(item) in (int, float) else self._plain(item, (*keys, k)) for k, item in enumerate(items)
            ]
        return _value(scalar(value), keys)

    def _frame(self, value: Any, keys: Keys) -> Frame | None:
        if id(value) not in self._frames:
            try:
                self._frames[id(value)] = value, frame_of(value)  # with the value, whose id then stays its own
            except InputError as error:
                raise KeyedError(keys, str(error)) from None
        return self._frames[id(value)][1]

    def _of_frame(self, frame: Frame, keys: Keys, role: re.Match[str] | None) -> Any:
        """Entries of the file, or a sheet."""
        is_demand = _shape(keys) == "activities * demand"
        if is_demand and frame.header and all(type(name) is int for name in frame.header):
            return self._plain(list(zip(*frame.columns)), keys)
        is_listed = is_demand or keys in (("staff",), ("cover",))
        if not role or (is_listed and not is_sheet(frame, str(keys[0]), self._source.get("activities"))):
            return [self._plain(record, (*keys, k)) for k, record in enumerate(frame.records())]
        if not frame.is_flat:
            raise KeyedError(keys, 'each cell must be one value; write a list as text, such as "early; late"')
        named = (name for name, other in self.tables.items() if other is frame)
        name = next(named, f"the table for {key_path(keys[:-1] if role[1] else keys)}")
        self.tables[name] = frame
        return name if role[1] else [{"file": name}] if is_listed and not is_demand else {"file": name}

    def _of_array(self, array: np.ndarray, keys: Keys) -> Any:
        """Demand in one run is cut into days."""
        if array.size > limits.CELLS:
            raise KeyedError(keys, f"too many numbers: the limit is {limits.CELLS:,}")
        horizon = self._source.get("horizon")
        days = scalar(horizon.get("days")) if isinstance(horizon, Mapping) else None
        if _shape(keys) == "activities * demand" and array.ndim == 1 and type(days) is int and days > 0:
            if len(array) % days or not len(array):
                raise KeyedError(keys, f"has {len(array)} numbers, but needs one for each period of the {days} days")
            array = array.reshape(days, -1)
        return array.tolist() if array.dtype.kind in "iuf" else self._plain(list(array), keys)


def _shape(keys: Keys) -> str:
    """A key path with "#" for each index, and "*" for an activity's name."""
    parts = ["#" if isinstance(key, int) else key.replace(" ", "_") for key in keys]
    return " ".join("*" if k == 1 and keys[0] == "activities" else part for k, part in enumerate(parts))


def _is_empty(value: Any) -> bool:
    return len(value) == 0 if isinstance(value, list | tuple) or hasattr(value, "columns") else False


def _value(value: Any, keys: Keys) -> Any:
    if isinstance(value, timedelta):
        minutes, rest = divmod(value, timedelta(minutes=1))
        return f"{value.total_seconds():f}".rstrip("0").rstrip(".") + "s" if rest else f"{minutes}m"
    if isinstance(value, datetime) and value.time() == time() and keys[-1] != "last_shift_end":
        return value.date()
    return value
