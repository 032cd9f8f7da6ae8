"""The two kinds of kernel: those that Python calls, and those that only other kernels do."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

from numba import njit, types

from cpshift.compiled.cache import Cache
from cpshift.compiled.pipeline import Inner, Lean, Scalar

F = TypeVar("F", bound=Callable[..., Any])


def compiled(vectorize: bool = True, **options: Any) -> Callable[[F], F]:
    """`njit` without the GIL, and with a cache on disk wherever numba finds a folder that it may write to."""
    options |= {"nogil": True, "pipeline_class": Lean if vectorize else Scalar, **if_known(no_cfunc_wrapper=True)}
    return lambda function: cached(njit(**options)(function))


def cached(kernel: Any) -> Any:
    with suppress(RuntimeError, OSError, AttributeError):  # no such folder, or numba is turned off
        kernel.enable_caching()
        kernel._cache = Cache(kernel, kernel._cache)
    return kernel


def inner(function: F, **options: Any) -> F:
    """A function, or a copy of a kernel, for kernels to call. One version serves all signed integers and constants."""
    if fastmath := getattr(function, "targetoptions", {}).get("fastmath"):
        options["fastmath"] = fastmath
    options |= if_known(no_cpython_wrapper=True, no_cfunc_wrapper=True)
    kernel = njit(pipeline_class=Inner, **options)(getattr(function, "py_func", function))
    if template := getattr(kernel, "get_call_template", None):
        kernel.get_call_template = lambda args, named: template(tuple(map(_widest, args)), named)
    return cast(F, kernel)


def _widest(kind: Any) -> Any:
    return types.int64 if kind in types.signed_domain else types.unliteral(kind)


def if_known(**options: Any) -> dict[str, Any]:
    """Those of some undocumented options that this numba has. A kernel must be right without them."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}
