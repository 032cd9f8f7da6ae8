"""One call of `CpSolver.solve`.

CP-SAT starts at once, and the rows are looked for in another thread. The caller's thread only watches both, so the time
limit and Ctrl-C hold whatever they are doing, even while kernels compile.
"""

import math
import threading
import time
import warnings
from collections.abc import Callable
from copy import deepcopy
from dataclasses import replace
from functools import partial
from typing import Any

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import CpModel, CpSolver, CpSolverSolutionCallback

from cpshift.cores import usable_cores
from cpshift.embed.reporting import Reporter
from cpshift.graph.symbols import Ints
from cpshift.lns.engine import ModelSearch, counting_search, resume
from cpshift.lns.objective import Objective
from cpshift.lns.reservoirs import safe
from cpshift.lns.solving import Holder
from cpshift.lns.structure import Structure, passed_through
from cpshift.lns.whole import WholeRun

_HEAD_START = 0.1  # seconds in which CP-SAT settles a tiny model, before anything is loaded for the rows
_REPEATABLE_START = 0.005, 0.2  # with one worker: its share of the limit, and its most, in deterministic seconds
_CHECKING = 0.1  # of the time, that checking solutions for a callback may take
_PATIENCE = 1.0  # seconds to wait for the rows' last moves
_FOREVER = 1e9  # seconds
_SETTLED = cp_model.OPTIMAL, cp_model.INFEASIBLE, cp_model.MODEL_INVALID


class Solve:
    def __init__(self, solver: CpSolver, model: CpModel, callback: CpSolverSolutionCallback | None) -> None:
        self._parameters = parameters = deepcopy(solver.parameters)
        self._limit = min(parameters.max_time_in_seconds, _FOREVER)
        self._workers = parameters.num_workers or parameters.num_search_workers or usable_cores()
        # One worker repeats exactly, as in CP-SAT, if its turns are counted.
        self._search = counting_search(model, self._limit, iterations=2**62 if self._workers == 1 else None)
        self._model = safe(model).clone()  # the rows' thread may still read it after the user has gone on
        self._users_model = model
        self._objective = Objective(model)
        seed = parameters.random_seed
        self._engine = ModelSearch(self._model, self._objective, self._search, self._workers, seed, parameters)
        self._reporter = Reporter(solver, callback, self._objective, self._search)
        self._reporter.on_stop = self.stop
        self._rows = threading.Thread(target=self._work_on_rows)
        self._error: BaseException | None = None
        self._is_stopped = False
        self._next_check = 0.0
        self._logged = 0

    def stop(self) -> None:
        self._is_stopped = True
        self._search.stop.set()
        if opening := self._engine.opening:
            opening.stop()

    def run(self) -> Any:
        """Returns the response."""
        try:
            self._watch()
        except KeyboardInterrupt:
            self.stop()
            if not self._parameters.catch_sigint_signal:
                raise
        finally:
            self._search.stop.set()
            if opening := self._engine.opening:
                opening.stop()
                opening.ended.wait()
        if self._engine.structure.rows:
            self._rows.join(_PATIENCE)
        if self._error:
            raise self._error
        values = self._engine.finish(self._users_model)
        if values is not None:
            self._reporter.solution(None, values, self._objective.count(values))
        self._reporter.tell_bound()
        return self._response(values if self._reporter.last is None else self._reporter.last)

    def _open(self, deterministic_time: float = math.inf) -> WholeRun:
        opening = WholeRun(self._model, self._parameters, self._objective, self._search)
        parameters = opening.solver.parameters
        parameters.max_time_in_seconds = max(parameters.max_time_in_seconds - self._reporter.seconds, 0)
        if deterministic_time < math.inf:
            parameters.max_deterministic_time = deterministic_time
        opening.solver.log_callback = self._reporter.relay
        opening.on_solution = self._reporter.solution
        self._engine.opening = opening
        opening.start()
        return opening

    def _watch(self) -> None:
        search, engine = self._search, self._engine
        if engine.suits_cp_sat:
            share, most = _REPEATABLE_START
            self._open(min(share * self._limit, most) if self._workers == 1 else math.inf).ended.wait(_HEAD_START)
        if not self._is_done():
            self._rows.start()
        while not self._is_done():
            search.stop.wait(0.01)
            self._report()

    def _is_done(self) -> bool:
        """Alone, CP-SAT keeps its own limits, and may find its own proof."""
        search, opening = self._search, self._engine.opening
        if search.stop.is_set() or self._error:
            return True
        if opening is not None and opening.ended.is_set() and opening.status in _SETTLED:
            return True
        if self._engine.structure.rows or opening is None:
            return search.is_over or self._is_within_gap()
        return opening.ended.is_set() and (self._workers > 1 or search.seconds_left <= 0)

    def _is_within_gap(self) -> bool:
        bound, cost = self._reporter.bound(), self._search.ceiling
        if bound is None or cost == math.inf:
            return False
        value = self._objective.value(cost)
        allowed = max(self._parameters.absolute_gap_limit, self._parameters.relative_gap_limit * max(1, abs(value)))
        return abs(value - bound) <= allowed

    def _report(self) -> None:
        reporter, search = self._reporter, self._search
        reporter.tell_bound()
        if self._engine.structure.rows and len(search.progress) > self._logged:
            self._logged = len(search.progress)
            seconds, cost, bound = self._objective.shown(search.progress[-1])
            reporter.say(f"#cpshift {seconds:6.2f}s best:{_figure(cost)} bound:{_figure(bound)}")
        is_wanted = reporter.callback is not None or self._parameters.stop_after_first_solution
        if is_wanted and (began := time.monotonic()) >= self._next_check:
            values = self._engine.best_values()
            self._next_check = began + (time.monotonic() - began) / _CHECKING
            if values is not None and self._engine.structure.rows:
                reporter.solution(None, values, self._objective.count(values))

    def _work_on_rows(self) -> None:
        engine, search = self._engine, self._search
        try:
            has_rows = self._prepare_rows()
            if self._workers == 1 and engine.opening is not None:
                engine.opening.ended.wait()
            if search.stop.is_set():
                return
            self._reporter.say(f"cpshift: {engine.structure}")
            if has_rows:
                resume(self._model, self._objective, search)
                engine.search_rows()
            elif self._workers == 1 or engine.opening is None:
                if not self._is_done():
                    self._open().ended.wait()
                search.stop.set()
        except BaseException as error:
            self._error = error

    def _prepare_rows(self) -> bool:
        """Whatever goes wrong here, CP-SAT can still solve the model."""
        engine, stop = self._engine, self._search.stop
        try:
            if engine.find_rows() and not stop.is_set():
                engine.load_kernels()
                if not stop.is_set():
                    engine.decompose()
        except Exception as error:
            engine.structure = passed_through(f"taking it apart failed, with {error!r}")
            warnings.warn(f"cpshift: {engine.structure}; please report this", stacklevel=1)
        return bool(engine.structure.rows)

    def _response(self, values: Ints | None) -> Any:
        """CP-SAT's own, with whatever the rows have added to it."""
        engine, search, opening = self._engine, self._search, self._engine.opening
        holder = Holder()
        holder.hold(None if opening is None else opening.solver.response_proto)
        response = holder.response_proto
        is_overtaken = values is not None and self._objective.count(values) > search.ceiling  # after a stop
        is_refuted = response.status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID)
        if (engine.structure.rows or is_overtaken) and not is_refuted:
            if values is not None:
                self._put_solution(holder, values)
            elif search.bound == math.inf:
                response.status = cp_model.INFEASIBLE
                response.sufficient_assumptions_for_infeasibility.extend(self._core())
            if (bound := self._reporter.bound()) is not None and self._model.has_objective():
                response.best_objective_bound = bound
            self._reporter.say(holder.response_stats())
        if len(response.solution) > (count := len(self._users_model.proto.variables)):
            own = list(response.solution)[:count]
            response.solution.clear()
            response.solution.extend(own)
        response.wall_time = response.user_time = self._reporter.seconds
        if self._parameters.log_to_response:
            response.solve_log = "".join(f"{line}\n" for line in self._reporter.log)
        return response

    def _put_solution(self, holder: Holder, values: Ints) -> None:
        response, cost = holder.response_proto, self._objective.count(values)
        was_optimal = response.status == cp_model.OPTIMAL
        holder.hold_solution(values, self._objective.value(cost))
        if (opening := self._engine.opening) is None or cost < opening.cost:
            response.solution_info = "cpshift"
        if cost <= self._search.ceiling and (was_optimal or cost <= self._search.bound or self._is_within_gap()):
            response.status = cp_model.OPTIMAL
        if self._model.proto.has_objective() and math.isfinite(bound := min(self._search.bound, cost)):
            response.inner_objective_lower_bound = int(bound) * self._objective.step

    def _core(self) -> list[int]:
        """The rows' proof rests on all the assumptions. In the time that is left, CP-SAT may need fewer."""
        assumptions = list(self._model.proto.assumptions)
        if not assumptions or self._is_stopped:
            return assumptions
        self._search.stop.clear()
        try:
            opening = self._open()
            while not opening.ended.wait(0.05):
                pass
        except KeyboardInterrupt:
            return assumptions
        finally:
            self._search.stop.set()
        core = opening.solver.sufficient_assumptions_for_infeasibility()
        return list(core) if opening.status == cp_model.INFEASIBLE else assumptions

    def structure(self) -> Structure | Callable[[], Structure]:
        """If the search ended before the rows were known, a function that finds them."""
        engine = self._engine
        if not engine.is_known:
            return partial(_found_late, self._model, engine.structure.reason)
        if engine.sharing and engine.sharing.has_lost:
            return replace(engine.structure, reason="on its rows, the search did no better")
        return engine.structure


def _found_late(model: CpModel, reason: str) -> Structure:
    engine = ModelSearch(model, Objective(model), counting_search(model, _FOREVER), workers=1, seed=0)
    if not engine.find_rows():
        return engine.structure
    engine.decompose()
    return replace(engine.structure, reason=reason)


def _figure(value: float | None) -> str:
    return "-" if value is None else f"{value:.10g}"
