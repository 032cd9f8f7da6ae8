"""What a solve tells its user on the way: solutions, bounds and the log."""

import math
import threading
import time
from collections.abc import Callable
from typing import Any

from ortools.sat.python.cp_model import CpSolver, CpSolverSolutionCallback

from cpshift.embed.relay import reading_from
from cpshift.graph.symbols import Ints
from cpshift.lns.best import Search
from cpshift.lns.objective import Objective
from cpshift.lns.progress import Progress
from cpshift.lns.solving import Holder


class Reporter:
    """Calls the user's functions one at a time, and only with what is better than before."""

    def __init__(
        self, solver: CpSolver, callback: CpSolverSolutionCallback | None, objective: Objective, search: Search[Any]
    ) -> None:
        self._solver, self.callback, self._objective, self._search = solver, callback, objective, search
        self._lock = threading.RLock()
        self._holder: Holder | None = None
        self._cost, self._bound = math.inf, -math.inf
        self.last: Ints | None = None  # the solution at which the search was told to stop
        self.on_stop: Callable[[], None] = search.stop.set
        self.log: list[str] = []

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._search.began

    def bound(self) -> float | None:
        """In the user's unit."""
        search = self._search
        least = min(search.bound, search.ceiling)
        return self._objective.shown(Progress(0, None, least)).bound if math.isfinite(least) else None

    def solution(self, response: Any, values: Ints, cost: int) -> None:
        """`response` is CP-SAT's, if that found the solution."""
        with self._lock:
            if cost >= self._cost or self.last is not None:
                return
            self._cost = cost
            if self._solver.parameters.stop_after_first_solution:
                self._stop_at(values)
            if self.callback is not None:
                with reading_from(self.callback, self._holding(response, values, cost), lambda: self._stop_at(values)):
                    self.callback.OnSolutionCallback()

    def _stop_at(self, values: Ints) -> None:
        self.last = values
        self.on_stop()

    def _holding(self, response: Any, values: Ints, cost: int) -> CpSolver:
        if self._holder is None:
            self._holder = Holder()
            self._holder.hold()
        held = self._holder.response_proto
        if response is None:
            self._holder.hold_solution(values, self._objective.value(cost))
            held.solution_info = "cpshift"
        else:
            held.copy_from(response)
        if (bound := self.bound()) is not None:
            held.best_objective_bound = bound
        held.wall_time = held.user_time = self.seconds
        return self._holder

    def tell_bound(self) -> None:
        tell: Callable[[float], None] | None = self._solver.best_bound_callback
        with self._lock:
            if tell and self._search.bound > self._bound and (bound := self.bound()) is not None:
                self._bound = self._search.bound
                tell(bound)

    def say(self, line: str) -> None:
        """Add to the log, wherever the parameters send it."""
        parameters = self._solver.parameters
        if not parameters.log_search_progress:
            return
        if parameters.log_to_stdout:
            print(line, flush=True)
        self.relay(line)

    def relay(self, line: str) -> None:
        """Pass on a line that CP-SAT has logged."""
        with self._lock:
            self.log.append(line)
            if self._solver.log_callback:
                self._solver.log_callback(line)
