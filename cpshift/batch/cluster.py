"""A task per problem on a Dask cluster, whose scheduler gives a lost worker's tasks to the others."""

import threading
import time
import uuid
from collections.abc import Generator, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

from cpshift.batch.work import Answer, answer, pack
from cpshift.errors import InputError
from cpshift.problem.problem import Problem

CONNECT_SECONDS = 10
PATIENCE_SECONDS = 60  # for a cluster without any worker
_ASKING_SECONDS = 0.5  # between a worker's questions whether its batch is still open


def run_on_cluster(
    problems: Mapping[str, Problem], options: Mapping[str, Any], *, address: str
) -> Generator[tuple[str, Answer], None, None]:
    with _connect(address) as client, _open_batch(client) as batch:
        names = {
            client.submit(_answer_while_open, pack(problem, options), batch, pure=False): name
            for name, problem in problems.items()
        }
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


@contextmanager
def _open_batch(client: Any) -> Iterator[str]:
    """The name of an event on the scheduler that is set while the block runs.

    Dask drops the waiting tasks of a client that leaves, but cannot end those that run. They watch this event.
    """
    from distributed import Event

    name = f"cpshift-batch-{uuid.uuid4()}"
    is_open = Event(name, client)
    is_open.set()
    try:
        yield name
    finally:
        if client.status == "running":
            with suppress(OSError):  # the scheduler may have gone
                is_open.clear()


def _answer_while_open(task: bytes, batch: str) -> Answer:
    """On a worker: search until the search ends, or the batch does."""
    from distributed import Event, get_client

    is_open = Event(batch, get_client())
    stop = threading.Event()

    def watch() -> None:
        while not stop.wait(_ASKING_SECONDS):
            with suppress(OSError):  # a question that is lost must not cut the search short
                if not is_open.is_set():
                    stop.set()

    threading.Thread(target=watch, daemon=True).start()
    try:
        return answer(task, stop)
    finally:
        stop.set()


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
