"""Running the FlatZinc solver from tests: in this process where that will do, since it is slow to start."""

import io
import re
import subprocess

from minizinc_runs import MZN, require_minizinc

from cpshift.flatzinc.command import solve_text
from cpshift.flatzinc.options import FlatOptions
from cpshift.flatzinc.transcript import Transcript

SEPARATOR = "----------\n"
COMPLETE = "==========\n"
UNSATISFIABLE = "=====UNSATISFIABLE=====\n"
CONFIGURATION = MZN / "solver" / "cpshift.msc"


def printed(text, **options):
    """What the solver prints for a FlatZinc model."""
    chosen = FlatOptions(**{"file": "model.fzn", "workers": 1} | options)
    stream = io.StringIO()
    transcript = Transcript(stream, chosen.statistics)
    transcript.close(solve_text(text, chosen, transcript))
    return stream.getvalue()


def flattened(model, *arguments, solver=CONFIGURATION):
    """The FlatZinc that the installed MiniZinc writes for a solver."""
    require_minizinc()
    command = ["minizinc", "--solver", solver, "-I", MZN, "--compile", "--no-output-ozn", "--output-fzn-to-stdout"]
    done = subprocess.run([*command, *arguments, "--input-from-stdin"], input=model, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def solution_set(output):
    """The solutions of a complete search, each as its sorted assignments, with a set as the list of its members."""

    def listed(match):
        return "{" + ",".join(map(str, range(int(match[1]), int(match[2]) + 1))) + "}"

    *solutions, last = output.replace(" ", "").split(SEPARATOR)
    assert last == (COMPLETE if solutions else UNSATISFIABLE)
    return {tuple(sorted(re.sub(r"(-?\d+)\.\.(-?\d+)", listed, text).split())) for text in solutions}


def our_solutions(text):
    output = printed(text, all_solutions=True)
    solutions = solution_set(output)
    assert len(solutions) == output.count(SEPARATOR), "a solution was printed twice"
    return solutions


def gecode_solutions(text):
    require_minizinc()
    done = subprocess.run(["fzn-gecode", "-a", "-"], input=text, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return solution_set(done.stdout)
