"""Solves on a Dask cluster."""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from .pool import ONE_THREAD, Job, installed_version, measure_chunk

_POLL_SECONDS, _CONNECT_SECONDS = 0.5, 15
_LOST = "lost the Dask scheduler; stored trials are safe, so run again once it is up"
_log = logging.getLogger("critload")


class ClusterError(RuntimeError):
    """Dask is missing, its scheduler cannot be reached, or a worker has another version of critload."""


class Cluster:
    """Joins `scheduler`, or starts so many `workers` here, until `closing` ends. `document` is the study as JSON.

    `while_waiting` is called now and then while the cluster has no worker, and may raise to end the wait.
    """

    def __init__(
        self,
        document: str,
        workers: int | None,
        scheduler: str | None,
        closing: ExitStack,
        while_waiting: Callable[[], None],
    ) -> None:
        try:
            import distributed
        except ImportError:
            raise ClusterError('--workers and --scheduler need Dask: pip install "critload[dask]"') from None
        self._dask: Any = distributed
        self._document, self._while_waiting = document, while_waiting
        try:
            address = scheduler or closing.enter_context(self._started(workers))
            client = self._dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
            self._client = closing.enter_context(client)
        except (OSError, ValueError) as error:
            closing.close()
            raise ClusterError(f"cannot reach the Dask scheduler ({type(error).__name__}); check --scheduler") from None

    def _started(self, workers: int | None) -> Any:
        options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL, "env": ONE_THREAD}
        # Dask serves a status page on port 8787 of every interface unless it is given an address.
        quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
        # By default a worker is killed at its core's share of the memory, which one large solve may pass.
        sizes = {"n_workers": workers, "threads_per_worker": 1, "memory_limit": 0}
        return self._dask.LocalCluster(scheduler_kwargs=quiet, **sizes, **options)

    def submit(self, chunk: Job) -> Any:
        with self._connected():
            return self._client.submit(_checked_task(), self._document, chunk, pure=False)

    def gather(self, futures: list[Any], chunks: list[Job]) -> list[Any]:
        """None for a chunk that kills its worker."""
        try:
            with self._connected():
                self._wait_for(futures)
                return [_accepted(answer) for answer in self._client.gather(futures)]
        except self._dask.KilledWorker:
            if len(chunks) == 1:
                return [None]
        return [self.gather([self.submit(chunk)], [chunk])[0] for chunk in chunks]

    def _wait_for(self, futures: list[Any]) -> None:
        has_said = False
        while True:
            with suppress(TimeoutError):
                for future in futures:
                    future.exception(timeout=_POLL_SECONDS)
                return
            if not self._client.nthreads():
                if not has_said:
                    _log.warning("Waiting for a worker: the Dask scheduler has none. Start one with `dask worker`.")
                has_said = True
                self._while_waiting()

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            # A client that has lost its scheduler closes, and then fails with errors of several kinds.
            if isinstance(error, CancelledError | OSError) or self._client.status != "running":
                raise ClusterError(_LOST) from None
            raise


def _checked_task() -> Callable[[str, Any], Any]:
    """The function that a worker runs. It returns the figures, or text that names the version that the worker has.

    A nested function travels as its code. This one refers to nothing of critload's, so a scheduler or a worker with
    another critload, or with none, can still unpickle it.
    """
    needed, home = installed_version(), measure_chunk.__module__

    def solve(document: str, chunk: Any) -> Any:
        from importlib import import_module

        from distributed import get_worker

        try:
            pool = import_module(home)
            found = pool.installed_version()
        except (ImportError, AttributeError):
            found = "another version of critload, or none"
        if found != needed:
            return f"the Dask worker at {get_worker().address} has {found}"
        return pool.measure_chunk(document, chunk)

    return solve


def _accepted(answer: Any) -> Any:
    if isinstance(answer, str):
        raise ClusterError(
            f"{answer}, and this is {installed_version()}. None of its figures were stored: install the same "
            "critload on every machine, restart the workers, and run again"
        )
    return answer
