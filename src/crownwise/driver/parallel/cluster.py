"""Where a job's tasks run: in this process, on its threads, or on a Dask cluster."""

import concurrent.futures
import contextlib
import logging
import signal
import uuid
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, Protocol, TypeVar

from crownwise.errors import CrownwiseError, InputError

T = TypeVar("T")
#: How often a task that raised is tried again. Dask itself moves the tasks of a worker that died.
RETRIES = 2
#: A cluster may still be waiting in a queue, so it is taken to have at least this many workers.
EXPECTED_WORKERS = 64


class Pool(Protocol):
    workers: int

    def run(self, tasks: Sequence[Callable[[], T]]) -> Iterator[tuple[int, T]]:
        """Each task's index and result, as it ends. The first failure stops the rest."""


class ThisProcess:
    workers = 1

    def run(self, tasks: Sequence[Callable[[], T]]) -> Iterator[tuple[int, T]]:
        return enumerate(task() for task in tasks)


class Threads:
    """For tasks that take turns as `turns.py` has it."""

    def __init__(self, workers: int) -> None:
        self.workers = workers

    def run(self, tasks: Sequence[Callable[[], T]]) -> Iterator[tuple[int, T]]:
        executor = concurrent.futures.ThreadPoolExecutor(self.workers)
        try:
            waiting = {executor.submit(task): k for k, task in enumerate(tasks)}
            for future in concurrent.futures.as_completed(waiting):
                yield waiting.pop(future), future.result()
        finally:
            executor.shutdown(cancel_futures=True)


def _attempt(task: Callable[[], T]) -> T | CrownwiseError:
    """The model's own errors would only recur, so they are handed back and not retried."""
    try:
        return task()
    except CrownwiseError as error:
        return error


class DaskPool:
    def __init__(self, client: Any, workers: int) -> None:
        self._client, self.workers = client, workers

    def run(self, tasks: Sequence[Callable[[], T]]) -> Iterator[tuple[int, T]]:
        from distributed import as_completed

        batch, waiting = uuid.uuid4().hex, {}
        try:
            for k, task in enumerate(tasks):
                future = self._client.submit(
                    partial(_attempt, task), key=("crownwise", batch, k), retries=RETRIES
                )
                waiting[future] = k
            for future in as_completed(list(waiting), loop=self._client.loop):
                try:
                    result = future.result()
                except Exception as error:
                    raise CrownwiseError(
                        f"The cluster gave up on a task ({type(error).__name__}: {error}). Every worker needs "
                        "crownwise, the files and enough memory. Run the same again to resume."
                    ) from error
                if isinstance(result, CrownwiseError):
                    raise result
                yield waiting.pop(future), result
                future.release()  # or the loss of its worker would have it run again
        finally:
            if waiting and self._client.status == "running":
                self._client.cancel(list(waiting))


def _ignore_interrupts() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextlib.contextmanager
def open_pool(workers: int | None, scheduler: str | None, threads: int = 1) -> Iterator[Pool]:
    if workers is None and scheduler is None:
        yield Threads(threads) if threads > 1 else ThisProcess()
        return
    if workers is not None and scheduler is not None:
        raise InputError("give workers for a local cluster, or a scheduler's address, not both")
    if workers is not None and not (isinstance(workers, int) and workers >= 1):
        raise InputError(f"workers: needs a whole number from 1 up, not {workers!r}")
    if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
        raise InputError(f"scheduler: needs an address such as tcp://127.0.0.1:8786, not {scheduler!r}")
    try:
        from distributed import Client, LocalCluster
    except ImportError:
        raise InputError('workers and a scheduler need Dask: pip install "crownwise[dask]"') from None

    if workers:
        with (
            LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",
                scheduler_kwargs={"dashboard": False},
                memory_limit=0,
                silence_logs=logging.ERROR,
            ) as cluster,
            Client(cluster, set_as_default=False) as client,
        ):
            # Ctrl-C reaches the workers too. This process stops them, without their tracebacks.
            client.run(_ignore_interrupts)
            yield DaskPool(client, workers)
        return
    try:
        client = Client(scheduler, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {scheduler} ({error}). Check the address") from None
    with client:
        yield DaskPool(client, max(len(client.nthreads()), EXPECTED_WORKERS))
