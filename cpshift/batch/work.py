"""What a worker does, wherever it runs. It gets the problem itself, so it needs none of the files."""

import os
import pickle
import sys
import threading
from collections.abc import Callable, Generator, Mapping
from typing import Any

from cpshift.errors import InputError
from cpshift.problem.problem import Problem
from cpshift.problem.roster import Roster
from cpshift.search.solve import solve

Answer = Roster | InputError | RuntimeError
# Takes the problems by name and the options of `solve`, and yields each answer as it comes. Closing it ends the work.
Runner = Callable[[Mapping[str, Problem], Mapping[str, Any]], Generator[tuple[str, Answer], None, None]]


def pack(problem: Problem, options: Mapping[str, Any]) -> bytes:
    """A task as bytes, which also keeps Dask from taking the problem apart in search of tasks."""
    return pickle.dumps((problem, options))


def answer(task: bytes, stop: threading.Event | None = None) -> Answer:
    """A fault is returned, not raised, as a plain error that survives the trip between processes."""
    try:
        problem, options = pickle.loads(task)
        return solve(problem, stop=stop, **options)
    except InputError as error:
        return InputError(str(error))
    except Exception as error:
        return RuntimeError(f"the search failed: {type(error).__name__}: {error}")


def _serve() -> None:
    """Answer the task on standard input. Whatever a solver prints goes to standard error."""
    with os.fdopen(os.dup(1), "wb") as reply:
        os.dup2(2, 1)
        pickle.dump(answer(sys.stdin.buffer.read()), reply)


if __name__ == "__main__":
    _serve()
