"""Evaluates a generation here, on this machine's cores, or on a Dask cluster, with the same result on each."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from typing import Self

import numpy as np
from threadpoolctl import threadpool_limits

from ...models.batch import Array
from ...studyfile.responses.for_workers import worker_document
from ...studyfile.study import Study
from .cluster import Cluster
from .measurements import Measured, failed, measure
from .pool import Pool

Batch = Callable[[], Measured]
"""Waits for designs that have been handed to the workers."""
# Fixed, because rounding depends on which designs share a batch.
_CHUNK = {"light": 512, "medium": 16, "shell": 1}
# With fewer chunks than this, it is quicker to solve them here than to start other processes.
_WORTH_A_POOL = {"light": np.inf, "medium": 9, "shell": 2}
_LEAST_POOL = 8
_CRASHED = "the worker process died while it solved this design"


class Evaluator:
    """By default, slow solvers use every core. `workers` starts a Dask cluster here; `scheduler` joins one.

    `while_waiting` is called now and then while a cluster has no worker, and may raise to end the wait.
    """

    def __init__(self, study: Study, workers: int | None = None, scheduler: str | None = None) -> None:
        self.study, self.workers, self.scheduler = study, workers, scheduler
        self.while_waiting: Callable[[], None] = lambda: None
        self._document = worker_document(study)
        self._pool = Pool(self._document, min(_cores(), max(study.table.search.solves, _LEAST_POOL)))
        self._is_warm = False
        self._cluster: Cluster | None = None
        self._open = ExitStack()

    def __enter__(self) -> Self:
        # Several threads would round differently, and these matrices are too small to gain from them.
        self._open.enter_context(threadpool_limits(1))
        if self.workers or self.scheduler:
            self._cluster = Cluster(
                self._document, self.workers, self.scheduler, self._open, lambda: self.while_waiting()
            )
        return self

    def __exit__(self, *_: object) -> None:
        if not self._is_warm:
            self._pool.close()
        self._cluster = None
        self._open.close()

    @contextmanager
    def warm(self) -> Iterator[None]:
        """Starts the processes that a shell model will need, so that they load while this one prepares; keeps them."""
        if self._is_warm or self.study.effort != "shell" or self.workers or self.scheduler or _cores() == 1:
            yield
            return
        self._is_warm = True
        try:
            self._pool.submit(np.zeros((0, len(self.study.space))))
            yield
        finally:
            self._is_warm = False
            self._pool.close()

    def __call__(self, x: Array) -> Measured:
        return self.start(x)()

    def start(self, x: Array) -> Batch:
        """Returns at once. With no workers, the designs are solved when the batch is waited for."""
        study, size = self.study, _CHUNK[self.study.effort]
        chunks, none = [x[start : start + size] for start in range(0, len(x), size)], Measured.filled(study, 0)
        is_pooled = self._is_warm or (len(chunks) >= _WORTH_A_POOL[study.effort] and _cores() > 1)
        workers = self._cluster or (self._pool if is_pooled else None)
        if workers is None or not chunks:
            return lambda: Measured.joined([none, *(measure(study, chunk) for chunk in chunks)])
        futures = [workers.submit(chunk) for chunk in chunks]

        def result() -> Measured:
            parts = zip(workers.gather(futures, chunks), chunks, strict=True)
            return Measured.joined([part or failed(study, _CRASHED, len(chunk)) for part, chunk in parts])

        return result


@lru_cache
def _cores() -> int:
    from loky import cpu_count

    return int(cpu_count())
