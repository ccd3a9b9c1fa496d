"""Solves on a Dask cluster."""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from ...models.batch import Array
from .measurements import Measured
from .pool import ONE_THREAD, measure_chunk

_POLL_SECONDS, _CONNECT_SECONDS = 0.5, 15
_log = logging.getLogger("critload")


class ClusterError(RuntimeError):
    """Dask is missing, or its scheduler cannot be reached."""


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
        return self._dask.LocalCluster(n_workers=workers, threads_per_worker=1, scheduler_kwargs=quiet, **options)

    def submit(self, chunk: Array) -> Any:
        with _connected():
            return self._client.submit(measure_chunk, self._document, chunk, pure=False)

    def gather(self, futures: list[Any], chunks: list[Array]) -> list[Measured | None]:
        """None for a chunk that kills its worker."""
        try:
            with _connected():
                self._wait_for(futures)
                return list(self._client.gather(futures))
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
def _connected() -> Iterator[None]:
    try:
        yield
    except (CancelledError, OSError):
        raise ClusterError("lost the Dask scheduler; stored trials are safe, so run again once it is up") from None
