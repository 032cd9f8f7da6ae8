"""All the solutions of a CP-SAT model, and the completeness of its hint."""

from ortools.sat.python import cp_model


class Collector(cp_model.CpSolverSolutionCallback):
    def __init__(self, read):
        super().__init__()
        self.read, self.found = read, []

    def on_solution_callback(self):
        self.found.append(self.read(self))


def every(model, read):
    """`read(solution)` for each solution."""
    solver, collector = cp_model.CpSolver(), Collector(read)
    solver.parameters.enumerate_all_solutions = True
    solver.parameters.num_workers = 1
    assert solver.solve(model, collector) in (cp_model.OPTIMAL, cp_model.INFEASIBLE), model.validate()
    return collector.found


def least(pairs):
    """The least cost of each key."""
    return dict(sorted(pairs, key=lambda pair: -pair[1]))


def solved(model, **parameters):
    solver = cp_model.CpSolver()
    for name, value in {"num_workers": 1, **parameters}.items():
        setattr(solver.parameters, name, value)
    assert solver.solve(model) == cp_model.OPTIMAL, model.validate()
    return solver


def solved_by_hint(model):
    """The solution that the hint is, if it names each variable once and breaks no constraint."""
    assert sorted(model.proto.solution_hint.vars) == list(range(len(model.proto.variables)))
    return solved(model, fix_variables_to_their_hinted_value=True)
