"""Compiling the kernels, which happens once for an installation."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba.core import event

from cpshift.problem.compiler.duty import duty_graph
from cpshift.problem.compiler.earlier import ties
from cpshift.problem.compiler.instance import Instance
from cpshift.problem.problem import Activity, Problem, Staff
from cpshift.problem.rules import DAY, Contract, Limit, ShiftType
from cpshift.search.dp.engine import Engine, Walker
from cpshift.search.dp.state import Regime


class _Watch(event.TimingListener):
    def __init__(self, notice: Callable[[], None] | None) -> None:
        super().__init__()
        self.notice = notice

    def on_start(self, started: Any) -> None:
        if self.notice:
            self.notice()
            self.notice = None
        super().on_start(started)


def warm_up(notice: Callable[[], None] | None = None) -> float:
    """Load the kernels by running them on a tiny problem. Returns the seconds spent compiling, after `notice`."""
    ones, never = np.ones(1, np.int32), np.zeros(1, np.bool_)
    work = Activity("work", ones, ones, ones, never, np.ones(1), np.ones(1), np.ones(1))
    staff = Staff("one", Contract("any", (ShiftType("day", Limit(DAY, DAY)),)), ("work",))
    with event.install_listener("numba:compile", watch := _Watch(notice)):
        instance = Instance(Problem("tiny", 1, DAY, (work,), (staff,), never))
        graph = duty_graph(instance, instance.teams[0], 0).graph
        graph.filter([dict.fromkeys(graph.symbols, 0.0)], 0.0)
        earlier = ties(instance)
        Walker(Engine(instance, earlier), earlier.plan, 0).sweep(Regime(1.0, 1.0, 1.0), 1)
    return float(watch.duration) if watch.done else 0.0
