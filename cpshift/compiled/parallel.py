"""Compiling the parts of a large kernel on several cores. They meet in the cache."""

import multiprocessing
import sys
from collections.abc import Iterable, Sequence
from inspect import signature
from typing import Any

from numba import typeof

from cpshift.compiled.packed import Packed

_jobs: list[tuple[Any, tuple[Any, ...]]] = []


def compile_parts(parts: Sequence[Any], packed: Iterable[Any], cores: int) -> None:
    """Each part's arguments are annotated as numbers, NamedTuples of numbers, or the classes of the `packed` values.

    This forks, so it is for a process without threads.
    """
    kinds = {type(value): typeof(Packed(value)) for value in packed}

    def kind_of(name: Any) -> Any:
        fields = getattr(name, "__annotations__", {}).values()
        return kinds[name] if name in kinds else typeof(name(*(field() for field in fields)))

    for part in parts:
        _jobs.append((part, tuple(kind_of(one.annotation) for one in signature(part.py_func).parameters.values())))
    if sys.platform == "linux":
        with multiprocessing.get_context("fork").Pool(min(cores, len(parts))) as pool:
            pool.map(_compile, range(len(parts)), chunksize=1)


def _compile(job: int) -> None:
    part, kinds = _jobs[job]
    part.compile(kinds)
