"""A task per problem on a Dask cluster, whose scheduler gives a lost worker's tasks to the others."""

import time
from collections.abc import Generator, Mapping
from typing import Any

from cpshift.batch.work import Answer, answer, pack
from cpshift.errors import InputError
from cpshift.problem.problem import Problem

CONNECT_SECONDS = 10
PATIENCE_SECONDS = 60  # for a cluster without any worker


def run_on_cluster(
    problems: Mapping[str, Problem], options: Mapping[str, Any], *, address: str
) -> Generator[tuple[str, Answer], None, None]:
    with _connect(address) as client:
        names = {client.submit(answer, pack(problem, options), pure=False): name for name, problem in problems.items()}
        staffed = time.monotonic()
        while names and time.monotonic() - staffed < PATIENCE_SECONDS:
            time.sleep(0.2)
            for future in [future for future in names if future.done()]:
                try:
                    result = future.result(timeout=CONNECT_SECONDS)
                except TimeoutError:
                    continue  # its worker went away with the result, and another is solving it again
                except Exception as error:
                    result = RuntimeError(f"the cluster lost it: {type(error).__name__}: {error}")
                yield names.pop(future), result
            if _has_workers(client):
                staffed = time.monotonic()
        for name in names.values():
            yield name, RuntimeError(f"the cluster at {address} had no worker for {PATIENCE_SECONDS} s")


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask: pip install "dask[distributed]"') from None
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None


def _has_workers(client: Any) -> bool:
    try:
        return client.status == "running" and bool(client.nthreads())
    except OSError:
        return False
