"""A process per problem, so that one that dies takes nothing else with it."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Generator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from tempfile import TemporaryFile
from typing import Any

from cpshift.batch.work import Answer, pack
from cpshift.problem.problem import Problem

_TRIES = 2


def run_locally(
    problems: Mapping[str, Problem], options: Mapping[str, Any], *, jobs: int
) -> Generator[tuple[str, Answer], None, None]:
    ended = threading.Event()
    with ThreadPoolExecutor(jobs) as pool:
        try:
            names = {pool.submit(_solve, problem, options, ended): name for name, problem in problems.items()}
            for future in as_completed(names):
                yield names[future], future.result()
        finally:
            ended.set()
            pool.shutdown(cancel_futures=True)


def _solve(problem: Problem, options: Mapping[str, Any], ended: threading.Event) -> Answer:
    for _ in range(_TRIES):
        status, reply = _in_a_process(pack(problem, options), ended)
        if status == 0:
            return pickle.loads(reply)
        if ended.is_set():
            break
    return RuntimeError(f"its process died {_TRIES} times, last with status {status}")


def _in_a_process(task: bytes, ended: threading.Event) -> tuple[int, bytes]:
    """The worker has a session of its own, so Ctrl-C reaches only this process, which then ends it."""
    command = [sys.executable, "-P", "-m", "cpshift.batch.work"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    with TemporaryFile() as inbox, TemporaryFile() as outbox:
        inbox.write(task)
        inbox.seek(0)
        with subprocess.Popen(command, stdin=inbox, stdout=outbox, env=environment, start_new_session=True) as process:
            while process.poll() is None:
                if ended.wait(0.05):
                    process.kill()
                    break
        outbox.seek(0)
        return process.returncode, outbox.read()
