"""numba as the kernels need it: a cache that never fails or lies, and a clock for the time lost to compiling."""

import hashlib
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from types import CodeType, ModuleType
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit
from numba.core import event
from numba.extending import is_jitted

F = TypeVar("F", bound=Callable[..., Any])


def compiled(**options: Any) -> Callable[[F], F]:
    """`njit` without the GIL, and with a cache on disk wherever numba finds a folder that it may write to."""

    def decorate(function: F) -> F:
        try:
            kernel = njit(cache=True, nogil=True, **options)(function)
        except (RuntimeError, OSError):  # no such folder
            return cast(F, njit(nogil=True, **options)(function))
        if hasattr(kernel, "_cache"):
            kernel._cache = _Cache(kernel, kernel._cache)
        return cast(F, kernel)

    return decorate


def if_known(**options: Any) -> dict[str, Any]:
    """Those of some undocumented options that this numba has. A kernel must be right without them."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


class _Cache:
    """numba's cache of one kernel, where a failure is a miss, and whose key covers all that the machine code holds.

    numba itself watches only the kernel's own file, and keys on pickled types, which a renamed class makes unreadable.
    """

    def __init__(self, kernel: Any, files: Any) -> None:
        self._kernel, self._files = kernel, files

    def __getattr__(self, name: str) -> Any:
        return getattr(self._files, name)

    def load_overload(self, signature: Any, context: Any) -> Any:
        return self._attempt(self._files.load_overload, signature, context)

    def save_overload(self, signature: Any, code: Any) -> None:
        self._attempt(self._files.save_overload, signature, code)

    def _attempt(self, action: Callable[[str, Any], Any], signature: Any, argument: Any) -> Any:
        try:
            parts = [repr(_layout(signature)).encode(), *_ingredients(self._kernel, set())]
            return action(hashlib.sha256(b"\0".join(parts)).hexdigest(), argument)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(Exception):
                self._files.flush()
            return None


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


@dataclass
class Compiling:
    notice: Callable[[], None] | None
    seconds: float = 0.0


@contextmanager
def compiling(notice: Callable[[], None] | None = None) -> Iterator[Compiling]:
    """Sum up in `seconds` how long this thread compiles, or waits for another that does. Loading a cache is neither.

    `notice` is called once, when this thread starts to compile. Blocks may be nested.
    """
    _thread.clocks.append(clock := Compiling(notice))
    try:
        yield clock
    finally:
        _thread.clocks.pop()


class _Thread(threading.local):
    def __init__(self) -> None:
        self.clocks: list[Compiling] = []
        self.entries: list[tuple[float, int]] = []  # for each hold of the lock: when, and after how many compilations


class _Compilations(event.Listener):
    done = 0

    def on_start(self, _: Any) -> None:
        for clock in _thread.clocks:
            notice, clock.notice = clock.notice, None
            if notice:
                notice()

    def on_end(self, _: Any) -> None:
        self.done += 1


class _Lock(event.Listener):
    """numba reports a start when a thread asks for the compiler's lock, so the wait for it is inside."""

    def on_start(self, _: Any) -> None:
        _thread.entries.append((time.monotonic(), _compilations.done))

    def on_end(self, _: Any) -> None:
        if not _thread.entries:  # taken before this module was loaded
            return
        began, done = _thread.entries.pop()
        if not _thread.entries and done != _compilations.done:
            for clock in _thread.clocks:
                clock.seconds += time.monotonic() - began


_thread, _compilations = _Thread(), _Compilations()
event.register("numba:compile", _compilations)
event.register("numba:compiler_lock", _Lock())
