"""A cache of machine code that never fails or lies."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from types import CodeType, ModuleType
from typing import Any

import numpy as np
from numba.extending import is_jitted


class Cache:
    """numba's cache of one kernel, where a failure is a miss, and whose key covers all that the machine code holds.

    numba itself watches only the kernel's own file, and keys on pickled types, which a renamed class makes unreadable.
    """

    def __init__(self, kernel: Any, files: Any) -> None:
        self._kernel, self._files = kernel, files

    def __getattr__(self, name: str) -> Any:
        return getattr(self._files, name)

    def load_overload(self, signature: Any, context: Any) -> Any:
        code = self._attempt(self._files.load_overload, signature, context)
        # Two processes that save at once can leave one's code under the other's key.
        return code if code is not None and tuple(code.signature.args) == tuple(signature) else None

    def save_overload(self, signature: Any, code: Any) -> None:
        self._attempt(self._files.save_overload, signature, code)

    def _attempt(self, action: Callable[[str, Any], Any], signature: Any, argument: Any) -> Any:
        try:
            return action(self._digest() + hashlib.sha256(repr(_layout(signature)).encode()).hexdigest(), argument)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(Exception):
                self._files.flush()
            return None

    def _digest(self) -> str:
        return hashlib.sha256(b"\0".join(_ingredients(self._kernel, set()))).hexdigest()

    def is_empty(self) -> bool:
        """Whether it is known to hold nothing of this version of the kernel, for this processor."""
        with suppress(Exception):
            own = self._digest(), self._kernel.targetctx.codegen().magic_tuple()
            return own not in [(key[0][: len(own[0])], key[1]) for key in self._files._cache_file._load_index()]
        return False


def has_folder(kernel: Any) -> bool:
    return isinstance(getattr(kernel, "_cache", None), Cache)


def awaits(kernel: Any) -> bool:
    """Whether a kernel is still to be compiled, and this process would get it from another that did so."""
    return has_folder(kernel) and not kernel.signatures and kernel._cache.is_empty()


def _layout(kind: Any) -> Any:
    """A numba type in plain values, with the order of each NamedTuple's fields."""
    if isinstance(kind, tuple):
        return [_layout(part) for part in kind]
    if hasattr(kind, "types"):
        return repr(getattr(kind, "instance_class", None)), getattr(kind, "fields", None), _layout(kind.types)
    return str(kind)


def _ingredients(value: Any, seen: set[int]) -> Iterator[bytes]:
    """What a kernel is made from: its code and options, and the kernels, constants and NamedTuples that it names."""
    if is_jitted(value) and id(value) not in seen:
        seen.add(id(value))
        function, options = value.py_func, sorted(value.targetoptions.items())
        yield repr([(name, sorted(to) if isinstance(to, set) else to) for name, to in options]).encode()
        names = sorted(_names(function.__code__))
        used = [function.__code__, function.__defaults__, *map(function.__globals__.get, names)]
        used += [cell.cell_contents for cell in function.__closure__ or ()]
        used += [vars(module).get(name) for module in used if isinstance(module, ModuleType) for name in names]
        yield from _ingredients(tuple(used), seen)
    elif isinstance(value, CodeType):
        yield value.co_code + repr((value.co_names, value.co_varnames)).encode()
        yield from _ingredients(value.co_consts, seen)
    elif isinstance(value, tuple):
        yield b"(%d" % len(value)
        for part in value:
            yield from _ingredients(part, seen)
    elif isinstance(value, type) and hasattr(value, "_fields"):
        yield repr((value.__module__, value.__qualname__, value._fields)).encode()
    elif isinstance(value, np.ndarray):
        yield repr((value.dtype, value.shape)).encode() + value.tobytes()
    elif isinstance(value, int | float | str | np.generic | None):
        yield repr(value).encode()


def _names(code: CodeType) -> set[str]:
    return set(code.co_names).union(*(_names(inner) for inner in code.co_consts if isinstance(inner, CodeType)))
