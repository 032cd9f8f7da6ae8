"""One timed run of one form of a model."""

import time

from ortools.sat.python import cp_model

import cpshift
from cpshift.cores import usable_cores


class Clock(cp_model.CpSolverSolutionCallback):
    """The time limit covers building too. `built` and `first` are the seconds to a model and to a solution."""

    def __init__(self, time_limit, workers):
        super().__init__()
        self.began, self.time_limit, self.workers = time.monotonic(), time_limit, workers
        self.built = self.first = None
        self.bound = None

    @property
    def elapsed(self):
        return time.monotonic() - self.began

    @property
    def left(self):
        return max(self.time_limit - self.elapsed, 0.01)

    def on_solution_callback(self):
        self.first = self.first or self.elapsed

    def solve(self, model):
        """The solver, if it finds a solution in the time left."""
        self.built = self.elapsed
        solver = cp_model.CpSolver()
        solver.parameters.num_workers, solver.parameters.max_time_in_seconds = self.workers, self.left
        status = solver.solve(model, self)
        self.bound = solver.best_objective_bound
        return solver if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None

    def improve(self, model):
        """The same by `cpshift.improve`, with a worker for each core."""
        self.built = self.elapsed
        result = cpshift.improve(model, time_limit=self.left, workers=min(self.workers, usable_cores()))
        self.first = next((self.built + step.seconds for step in result.progress if step.objective is not None), None)
        self.bound = result.bound
        return result.solver
