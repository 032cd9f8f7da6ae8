"""Compiling the kernels, which happens once for an installation."""

from collections.abc import Callable

from cpshift.compiled import compiling
from cpshift.compiler.duty import duty_graph
from cpshift.compiler.earlier import ties
from cpshift.compiler.instance import Instance
from cpshift.problem.problem import smallest_problem
from cpshift.search.dp.engine import Engine, Walker
from cpshift.search.dp.state import Regime


def warm_up(notice: Callable[[], None] | None = None) -> float:
    """Load the kernels by running them on a tiny problem. Returns the seconds lost to compiling, after `notice`."""
    with compiling(notice) as clock:
        instance = Instance(smallest_problem())
        graph = duty_graph(instance, instance.teams[0], 0).graph
        graph.filter([dict.fromkeys(graph.symbols, 0.0)], 0.0)
        earlier = ties(instance)
        Walker(Engine(instance, earlier), earlier.plan, 0).sweep(Regime(1.0, 1.0, 1.0), 1)
    return clock.seconds
