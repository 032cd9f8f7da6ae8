"""CP-SAT on the whole model, beside the search on its rows. The two share their best solution and their bound.

CP-SAT opens with the user's own parameters. It is stopped only once the rows prove better, so on any other model it
runs as if alone. After that it has turns like any neighbourhood, and more of them while a gap stays open.
"""

import math
import threading
import time
from collections.abc import Callable
from copy import deepcopy
from typing import Any

from ortools.sat.python.cp_model import FEASIBLE, INFEASIBLE, OPTIMAL, CpModel, CpSolver, CpSolverSolutionCallback

from cpshift.graph.symbols import Ints
from cpshift.lns.best import Score, Search
from cpshift.lns.loop import Neighbourhood, Turn
from cpshift.lns.objective import Objective, array, counting
from cpshift.lns.solving import set_values, solve_until, whole_bound

_TRIAL = 0.15  # of the time limit, in which the rows must get ahead
_LONGEST_TRIAL = 20.0  # seconds
_AFTER_TRIAL = 0.1  # of the time, in which rows that are behind may go on
_FIRST_TURN = 2.0  # seconds; each is twice as long as the last
_NEAR = 0.01  # within this gap CP-SAT has little to gain but a proof
_SHARES = 0.03, 0.25, 1.5  # its weight: a step up beyond that gap, and another once the search has stalled


class Watcher(CpSolverSolutionCallback):
    def __init__(self, found: Callable[[Any], object]) -> None:
        """`found` gets the response with each solution."""
        super().__init__()
        self._found = found

    def on_solution_callback(self) -> None:
        self._found(self.response_proto)


class WholeRun:
    """One solve of the whole model, which shares what it finds with a search. `values` is its own best solution."""

    def __init__(self, model: CpModel, parameters: Any, objective: Objective, search: Search[Any]) -> None:
        self.solver = CpSolver()
        self.solver.parameters = deepcopy(parameters)
        self.solver.best_bound_callback = self._prove
        self.on_solution: Callable[[Any, Ints, int], object] = lambda *_: None
        self.cost, self.gain = math.inf, 0.0
        self.values: Ints | None = None
        self.status: Any = None
        self.error: BaseException | None = None
        self.ended, self._stopped = threading.Event(), threading.Event()
        self._model, self._objective, self._search = model, objective, search

    def start(self) -> None:
        threading.Thread(target=self.solve, daemon=True).start()

    def stop(self) -> None:
        self._stopped.set()
        self.solver.stop_search()

    @property
    def was_stopped(self) -> bool:
        return self._stopped.is_set()

    def solve(self) -> None:
        try:
            self.status = solve_until(self._is_over, self.solver, self._model, Watcher(self._found))
            self._conclude(self.solver.response_proto)
        except BaseException as error:  # from a user's callback; the caller's thread raises it
            self.error = error
            self._search.stop.set()
        finally:
            self.ended.set()

    def _is_over(self) -> bool:
        return self._stopped.is_set() or self._search.stop.is_set()

    def _found(self, response: Any) -> None:
        values = array(response.solution)
        cost = self._objective.count(values)
        self.values, self.cost = values, cost
        self.gain += self._search.offer(values, Score(0, cost))
        self.on_solution(response, values, cost)

    def _prove(self, bound: float) -> None:
        if (count := self._objective.count_below(bound)) is not None:
            self._search.raise_bound(min(whole_bound(count), self._search.ceiling))

    def _conclude(self, response: Any) -> None:
        if self.status == INFEASIBLE and self._search.best is None:
            self._search.raise_bound(math.inf)
        elif self.status in (OPTIMAL, FEASIBLE):
            values = array(response.solution)  # presolve may have lowered its cost since the callback
            self.gain += self._search.offer(values, Score(0, self._objective.count(values)))
            self._prove(response.best_objective_bound)


class Sharing:
    """Divides the workers between CP-SAT and the rows. Call `review` often."""

    def __init__(
        self, model: CpModel, parameters: Any, objective: Objective, search: Search[Any], workers: int,
        values: Callable[[Any], Ints], opening: WholeRun | None, is_exact: bool,
    ) -> None:  # fmt: skip
        """`values` gives those of a solution. If the rows and links are exact, any lead of theirs counts at once."""
        self._model, self._parameters, self._objective, self._search = model, parameters, objective, search
        self._workers, self._values, self._opening = workers, values, opening
        self._began = self._improved = time.monotonic()
        self._trial = min(_TRIAL * search.seconds, _LONGEST_TRIAL)
        self._shortest_trial = 0.0 if is_exact else self._trial / 3
        self._cost, self._seconds = math.inf, _FIRST_TURN
        self._has_stalled = False
        self.has_lost = False  # whether the rows lost their trial
        threads = workers if workers < 4 else workers // 2
        self.neighbourhood = Neighbourhood(
            "CP-SAT", self._turn, share=_SHARES[0], ready=self._is_ready, counts=False, at_once=1, threads=threads
        )
        search.threads = 1 if self._is_opening else workers

    @property
    def _is_opening(self) -> bool:
        return self._opening is not None and not self._opening.ended.is_set() and not self._opening.was_stopped

    def _is_ready(self) -> bool:
        """While the rows gain, a turn waits until they have had four times as long."""
        if self._workers == 1:
            return self._search.best is not None
        is_due = time.monotonic() - self._began > self._seconds * 4
        return not self._is_opening and (is_due or self._has_stalled or self._workers >= 4)

    def review(self) -> None:
        search, now = self._search, time.monotonic()
        if search.ceiling < self._cost:
            self._cost, self._improved = search.ceiling, now
        if self._opening is not None and self._is_opening:
            self._review_opening(self._opening, now - self._began)
            return
        search.threads = self._workers
        is_near = search.ceiling - search.bound <= _NEAR * abs(search.ceiling) < math.inf
        patience = self._trial * (3 if is_near else 0.5)
        self._has_stalled = self._workers > 1 and now - self._improved > patience
        if self._workers >= 4:  # more threads than this gain the rows little
            self.neighbourhood.share = 1e3
        else:
            self.neighbourhood.share = _SHARES[(not is_near) + self._has_stalled]

    def _review_opening(self, opening: WholeRun, seconds: float) -> None:
        """Rows that have lost their trial still get a few turns, in which to get ahead after all."""
        search = self._search
        self.has_lost = False
        if search.ceiling < opening.cost and seconds >= self._shortest_trial:
            opening.stop()
        elif search.best is not None and seconds > self._trial:
            self.has_lost = True
            search.threads = int(seconds / self._trial % 1 > 1 - _AFTER_TRIAL)

    def _turn(self, turn: Turn[Any]) -> None:
        model, search = counting(self._model, self._objective), self._search
        if (best := search.best) is not None:
            set_values(model, self._values(best))
        run = WholeRun(model, self._parameters, self._objective.in_counts(), search)
        parameters = run.solver.parameters
        parameters.clear_num_search_workers()
        parameters.num_workers = self.neighbourhood.threads
        parameters.log_search_progress = False
        parameters.absolute_gap_limit = parameters.relative_gap_limit = 0  # the search itself watches the gap
        parameters.random_seed = int(turn.rng.integers(2**31))
        parameters.max_time_in_seconds = max(
            min(math.inf if turn.repeatable else self._seconds, search.seconds_left), 0
        )
        if turn.repeatable:
            parameters.max_deterministic_time = self._seconds / 4
        self._seconds *= 2
        run.solve()
        turn.gain += run.gain
        if run.error:
            raise run.error
