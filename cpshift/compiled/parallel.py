"""Compiling several kernels at once, each in a process of its own. They meet in the cache."""

import multiprocessing
import sys
from collections.abc import Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from inspect import signature
from typing import Any

from numba import typeof

from cpshift.compiled.packed import Packed

_jobs: list[tuple[Any, tuple[Any, ...]]] = []  # which the processes inherit


def compile_all(kernels: Sequence[Any], packed: Iterable[Any], cores: int) -> None:
    """Each argument must be annotated as a number, a NamedTuple of numbers, or the class of one of the `packed`.

    This forks where that is safe, so it is only for a process without threads.
    """
    kinds = {type(value): typeof(Packed(value)) for value in packed}

    def kind_of(annotation: Any) -> Any:
        fields = getattr(annotation, "__annotations__", {}).values()
        return kinds[annotation] if annotation in kinds else typeof(annotation(*(field() for field in fields)))

    _jobs[:] = [
        (kernel, tuple(kind_of(argument.annotation) for argument in signature(kernel.py_func).parameters.values()))
        for kernel in kernels
    ]
    if sys.platform != "linux":
        list(map(_compile, range(len(_jobs))))
        return
    with ProcessPoolExecutor(min(cores, len(_jobs)), multiprocessing.get_context("fork")) as pool:
        list(pool.map(_compile, range(len(_jobs))))


def _compile(job: int) -> None:
    kernel, kinds = _jobs[job]
    kernel.compile(kinds)
