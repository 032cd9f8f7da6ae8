"""Many named arrays behind one pointer.

numba passes a NamedTuple by value, so each call would copy some six words for each array in it, and most of the
time of compiling would go to those copies.
"""

import hashlib
from functools import cache
from typing import Any, Generic, TypeVar

import numpy as np
from llvmlite import ir
from numba import typeof, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import NativeValue, infer_getattr, lower_getattr_generic, models, register_model, unbox

T = TypeVar("T", bound=tuple[Any, ...])
_WORD = ir.IntType(64)


class Packed(Generic[T]):
    """A NamedTuple of arrays, numbers and other such tuples. A kernel reads its fields by name only."""

    def __init__(self, value: T) -> None:
        words: list[int] = []
        self.value, self._numba_type_ = value, _lay_out(value, words)
        self._words = np.array(words, np.int64)
        self.address = self._words.ctypes.data


class _Pointer(types.Type):
    def __init__(self, name: str, fields: tuple[tuple[str, Any, int], ...]) -> None:
        self.fields = {field: (kind, offset) for field, kind, offset in fields}
        super().__init__(f"{name}_{hashlib.sha256(repr(fields).encode()).hexdigest()[:12]}")


_pointer = cache(_Pointer)


def _lay_out(value: Any, words: list[int]) -> Any:
    """Append a value's words, an array's in the order of numba's own, and return its type."""
    if isinstance(value, tuple):
        base, fields = len(words), []
        for name in type(value)._fields:  # type: ignore[attr-defined]
            offset = len(words) - base
            fields.append((name, _lay_out(getattr(value, name), words), offset))
        return _pointer(type(value).__name__, tuple(fields))
    if isinstance(value, np.ndarray):
        words += [0, 0, value.size, value.itemsize, value.ctypes.data, *value.shape, *value.strides]
    else:
        words.append(int(np.array(value).astype(np.float64 if isinstance(value, float) else np.int64).view(np.int64)))
    return typeof(value)


@register_model(_Pointer)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Pointer) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@unbox(_Pointer)
def _unbox(kind: _Pointer, packed: Any, c: Any) -> NativeValue:
    address = c.pyapi.object_getattr_string(packed, "address")
    pointer = c.builder.bitcast(c.pyapi.long_as_voidptr(address), _WORD.as_pointer())
    c.pyapi.decref(address)
    return NativeValue(pointer)


def _field_type(_: Any, kind: _Pointer, name: str) -> Any:
    return kind.fields[name][0] if name in kind.fields else None


infer_getattr(type("_Fields", (AttributeTemplate,), {"key": _Pointer, "generic_resolve": _field_type}))


@lower_getattr_generic(_Pointer)
def _read(context: Any, builder: Any, kind: _Pointer, pointer: Any, name: str) -> Any:
    field, offset = kind.fields[name]
    place = builder.gep(pointer, [_WORD(offset)], inbounds=True)
    if isinstance(field, _Pointer):
        return place
    stored = _WORD if field == types.boolean else context.get_value_type(field)
    value = builder.load(builder.bitcast(place, stored.as_pointer()))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return builder.trunc(value, ir.IntType(1)) if field == types.boolean else value
