"""Solves on this machine's cores."""

import os
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from ... import version
from ...case_checks import check_cases
from ...models import solver_version
from ...models.batch import Array
from ...studyfile.responses.for_workers import worker_study
from ...studyfile.study import Study
from .measurements import measure

Job = Array | dict[str, Array]
"""Designs to measure; or as `x`, with the places of the `rows` of a load table, and for a check `in_full`.

It has no type of ours, so that a Dask scheduler needs no critload.
"""
ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# Loky takes 300 MB of growth for a leak and restarts the worker; one large shell model needs more.
_WORKER = ONE_THREAD | {"LOKY_MAX_MEMORY_LEAK_SIZE": "2e9"}
_WATCH_SECONDS = 0.2


def process_pool(size: int, initializer: Callable[..., None], *arguments: Any) -> Any:
    """A loky executor whose processes use one thread each, and are not restarted for the memory of a large solve."""
    from loky import ProcessPoolExecutor

    return ProcessPoolExecutor(size, initializer=initializer, initargs=arguments, env=_WORKER)


class Pool:
    """Its processes start with the first job, and again after one has died. `document` is the study as JSON."""

    def __init__(self, document: str, size: int) -> None:
        self._document, self._size = document, size
        self._executor: Any = None

    def submit(self, chunk: Job) -> "Future[Any]":
        if self._executor is None:
            self._executor = process_pool(self._size, _prepare, os.getpid(), self._document)
        try:
            future: Future[Any] = self._executor.submit(measure_chunk, self._document, chunk)
        except BrokenExecutor as error:
            future = Future()
            future.set_exception(error)
        return future

    def gather(self, futures: "list[Future[Any]]", chunks: list[Job]) -> list[Any]:
        """None for a chunk that kills its worker."""
        try:
            return [future.result() for future in futures]
        except BrokenExecutor:
            self.close()
        # One at a time now, to find out whether a design is to blame.
        return [self._alone(chunk) or self._alone(chunk) for chunk in chunks]

    def _alone(self, chunk: Job) -> Any:
        try:
            return self.submit(chunk).result()
        except BrokenExecutor:
            self.close()
            return None

    def close(self) -> None:
        if self._executor is not None:
            self._executor.shutdown(wait=True, kill_workers=True)
            self._executor = None


def installed_version() -> str:
    """What a worker must share with its coordinator for their figures to agree."""
    return f"critload {version.__version__} (solver version {solver_version.SOLVER_VERSION})"


def measure_chunk(document: str, chunk: Job) -> Any:
    """What a worker runs."""
    return result_of(_study(document), chunk)


def result_of(study: Study, chunk: Job) -> Any:
    """`Measured`, or for a check `CaseChecks`."""
    if isinstance(chunk, np.ndarray):
        return measure(study, chunk)
    names = tuple(study.optional_cases[place] for place in chunk["rows"])
    if "in_full" in chunk:
        return check_cases(study, chunk["x"], names, bool(chunk["in_full"]))
    return measure(_under(study, names), chunk["x"])


@lru_cache(maxsize=8)
def _under(study: Study, names: tuple[str, ...]) -> Study:
    """The same object each time, since much is cached by the study."""
    return study.under(names)


@lru_cache(maxsize=8)
def _study(document: str) -> Study:
    threadpool_limits(1)
    return worker_study(document)


def _prepare(parent: int, document: str) -> None:
    follow(parent)
    _study(document)


def follow(parent: int) -> None:
    """Leaves Ctrl-C to the parent, and ends this process when the parent is gone, even by SIGKILL."""
    import psutil

    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        # os.getppid() would not do: on Windows it goes on naming a dead parent.
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(_WATCH_SECONDS)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
