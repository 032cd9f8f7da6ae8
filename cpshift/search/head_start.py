"""What a first search can do while another process compiles the DP's kernels."""

import threading
from dataclasses import dataclass

from cpshift.compiler.instance import Instance
from cpshift.cores import usable_cores
from cpshift.problem.crew import lacks_crew
from cpshift.problem.problem import Problem
from cpshift.search.bounding import fitting
from cpshift.search.bounds.implicit import Relaxation, relax
from cpshift.search.warm import is_compiling
from cpshift.why.quick import quick_conflict

_LONGEST = 600.0  # seconds
_COMPILING_CORES = 2  # with no more than these, the LP would only lengthen the wait


@dataclass
class HeadStart:
    problem: Problem
    instance: Instance | None = None
    relaxation: Relaxation | None = None

    def take(self, seconds: float, workers: int, repeatable: bool, stop: threading.Event | None) -> None:
        """Compile the other kernels that the search will need, and solve its LP if that ends in time."""

        def is_over() -> bool:
            return not is_compiling() or bool(stop and stop.is_set())

        if lacks_crew(self.problem) or is_over():
            return
        self.instance = Instance(self.problem)
        if quick_conflict(self.instance):
            return
        fit = fitting(self.instance, seconds, workers, repeatable)
        if fit.tours and not is_over():
            from cpshift.pricing.warm import warm_up

            warm_up()
        if fit.implicit and not repeatable and usable_cores() > _COMPILING_CORES and not is_over():
            self.relaxation = relax(self.instance, _LONGEST, is_over)
