"""One timed run of one form of a model."""

import math
import os
import time

from ortools.sat.python import cp_model

import cpshift


class Clock(cp_model.CpSolverSolutionCallback):
    """The time limit covers building too. `built` and `first` are the seconds to a model and to a solution."""

    def __init__(self, time_limit, workers):
        super().__init__()
        self.began, self.time_limit, self.workers = time.monotonic(), time_limit, workers
        self.built = self.first = None
        self.proved = False  # optimal on the form's own model
        self.bound = None

    @property
    def elapsed(self):
        return time.monotonic() - self.began

    @property
    def left(self):
        return max(self.time_limit - self.elapsed, 0.01)

    def on_solution_callback(self):
        self.first = self.first or self.elapsed

    def solve(self, model, seconds=math.inf, **parameters):
        """The solver, if it finds a solution in the time left."""
        self.built = self.built or self.elapsed
        solver = cp_model.CpSolver()
        settings = {"num_workers": self.workers, "max_time_in_seconds": min(seconds, self.left)}
        for name, value in (settings | parameters).items():
            setattr(solver.parameters, name, value)
        status = solver.solve(model, self)
        self.proved, self.bound = status == cp_model.OPTIMAL, solver.best_objective_bound
        return solver if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None

    def improve(self, model, rows):
        """The same by cpshift's LNS, with a worker for each core."""
        self.built = self.elapsed
        result = cpshift.improve(model, rows, time_limit=self.left, workers=min(self.workers, os.cpu_count()))
        self.first = next((self.built + step.seconds for step in result.progress if step.objective is not None), None)
        self.proved, self.bound = result.status == "optimal", result.bound
        return result.solver
