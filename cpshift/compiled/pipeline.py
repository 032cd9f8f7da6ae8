"""numba's compiler without the work that our kernels do not need, which is most of it.

These shortcuts reach past numba's documented interface. Each is taken only where its hooks exist, and none changes what
a kernel computes.
"""

import gc
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from llvmlite.binding import parse_assembly
from numba import config, types
from numba.core.compiler import Compiler

_NEEDLESS = {  # so a kernel has no closure, comprehension, `with`, `raise` or argument that may be None
    "WithLifting", "InlineClosureLikes", "RewriteSemanticConstants", "DeadBranchPrune", "RewriteDynamicRaises",
    "MakeFunctionToJitFunction", "InlineInlinables", "FindLiterallyCalls", "LiteralUnroll",
    "LiteralPropagationSubPipelinePass", "InlineOverloads", "NopythonRewrites",
}  # fmt: skip
_LIBRARY_HOOKS = ("_final_module", "_optimize_final_module", "_get_module_for_linking")


class Lean(Compiler):
    def define_pipelines(self) -> Any:
        pipelines = super().define_pipelines()
        for pipeline in pipelines:
            pipeline.passes[:] = [step for step in pipeline.passes if step[0].__name__ not in _NEEDLESS]
        return pipelines

    def compile_extra(self, function: Any) -> Any:
        with _remembering_types(), ExitStack() as after:
            if gc.isenabled():
                gc.disable()
                after.callback(gc.enable)
            return super().compile_extra(function)


class Scalar(Lean):
    """For a kernel whose loops are too short to gain from vectors."""

    def compile_extra(self, function: Any) -> Any:
        settings: Any = config
        before, settings.LOOP_VECTORIZE = settings.LOOP_VECTORIZE, 0
        try:
            return super().compile_extra(function)
        finally:
            settings.LOOP_VECTORIZE = before


class Inner(Lean):
    """For a kernel that only kernels call. It becomes machine code as a part of them, and not once more by itself."""

    def __init__(self, typing: Any, target: Any, library: Any, *rest: Any, **named: Any) -> None:
        library = target.codegen().create_library("inner")
        library.enable_object_caching()
        if all(hasattr(library, name) for name in _LIBRARY_HOOKS):
            library._optimize_final_module = lambda: _set_aside(library)
        super().__init__(typing, target, library, *rest, **named)


def _set_aside(library: Any) -> None:
    """Keep the functions for the callers. The library itself needs only the variables that numba sets by name."""
    shared = library._final_module
    for function in shared.functions:
        if not function.is_declaration and function.linkage.name == "external":
            function.linkage = "linkonce_odr"
    variables = [str(variable) for variable in shared.global_variables if variable.linkage.name == "common"]
    library._final_module = own = parse_assembly("\n".join(variables))
    own.name, own.triple, own.data_layout = shared.name, shared.triple, shared.data_layout
    library._get_module_for_linking = lambda: shared


@contextmanager
def _remembering_types() -> Iterator[None]:
    """numba tries dozens of templates for each use of an operator. Within one compilation, ask it only once."""
    kind: Any = types.Function
    resolve, known = kind.get_call_type, dict[Any, Any]()

    def remembered(function: Any, context: Any, args: Any, named: Any) -> Any:
        if named or not hasattr(function, "_impl_keys"):
            return resolve(function, context, args, named)
        if (key := (function, *args)) not in known:
            signature = resolve(function, context, args, named)
            known[key] = signature, function._impl_keys[signature.args]
        signature, function._impl_keys[signature.args] = known[key]
        return signature

    if "get_call_type" in vars(kind):  # a kernel that another one calls
        yield
        return
    kind.get_call_type = remembered
    try:
        yield
    finally:
        del kind.get_call_type
