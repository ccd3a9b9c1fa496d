"""Evaluates a generation here, on this machine's cores, or on a Dask cluster, with the same result on each."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import lru_cache, partial
from typing import Any, Self

import numpy as np
from threadpoolctl import threadpool_limits

from ...case_checks import CaseChecks, checked_responses
from ...models.batch import Array
from ...studyfile.responses.for_workers import worker_document
from ...studyfile.study import Study
from .cluster import Cluster
from .measurements import Measured, failed
from .pool import Job, Pool, result_of

Batch = Callable[[], Measured]
"""Waits for designs that have been handed to the workers."""
# Fixed, because rounding depends on which designs share a batch.
_CHUNK = {"light": 512, "medium": 16, "shell": 1}
# With fewer chunks than this, it is quicker to solve them here than to start other processes.
_WORTH_A_POOL = {"light": np.inf, "medium": 9, "shell": 2}
_LEAST_POOL = 8
# Those of one job share their stiffness matrices.
_CASES_A_JOB = 50
_CRASHED = "the worker process died while it solved this design"


class Evaluator:
    """By default, slow solvers use every core. `workers` starts a Dask cluster here; `scheduler` joins one.

    `while_waiting` is called now and then while a cluster has no worker, and may raise to end the wait. Designs are
    solved in the `cases` among the study's `optional_cases`, and in all its others.
    """

    def __init__(self, study: Study, workers: int | None = None, scheduler: str | None = None) -> None:
        self.study, self.workers, self.scheduler = study, workers, scheduler
        self.while_waiting: Callable[[], None] = lambda: None
        self._document = worker_document(study)
        self._pool = Pool(self._document, min(_cores(), max(study.table.search.solves, _LEAST_POOL)))
        self.cases: Sequence[str] = study.first_cases
        self._rows = {name: place for place, name in enumerate(study.optional_cases)}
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

    def start(self, x: Array, cases: Sequence[str] | None = None) -> Batch:
        """Returns at once. With no workers, the designs are solved when the batch is waited for.

        `cases` takes the place of its own.
        """
        study, chunks = self.study, self._chunks(x)
        rows = self._places(self.cases if cases is None else cases)
        wait = self._submitted([{"x": chunk, "rows": rows} if study.optional_cases else chunk for chunk in chunks])

        def result() -> Measured:
            parts = (part or failed(study, _CRASHED, len(chunk)) for part, chunk in zip(wait(), chunks, strict=True))
            return Measured.joined([Measured.filled(study, 0), *parts])

        return result

    def check(self, x: Array, cases: Sequence[str], in_full: bool = False) -> CaseChecks:
        """The designs x in each of these rows of the load table: see `check_cases`."""
        rows, count = self._places(cases), len(checked_responses(self.study))
        size = min(_CASES_A_JOB, -(-len(rows) // 2) or 1)
        parts = [slice(start, start + size) for start in range(0, len(rows), size)]
        blocks = [(own, part) for own in self._chunks(np.arange(len(x))) for part in parts]
        jobs: list[Job] = [{"x": x[own], "rows": rows[part], "in_full": np.array(in_full)} for own, part in blocks]
        found = CaseChecks(np.zeros((len(x), len(rows), count)), {})
        for (own, part), checks in zip(blocks, self._submitted(jobs)(), strict=True):
            if checks:
                found.ratings[own, part] = checks.ratings
                found.solutions.update(checks.solutions)
        return found

    def _chunks(self, x: Array) -> list[Array]:
        size = _CHUNK[self.study.effort]
        return [x[start : start + size] for start in range(0, len(x), size)]

    def _places(self, cases: Sequence[str]) -> Array:
        return np.array([self._rows[name] for name in cases], dtype=int)

    def _submitted(self, jobs: list[Job]) -> Callable[[], list[Any]]:
        """Waits for their results, with None for a job that kills its worker."""
        is_pooled = self._is_warm or (len(jobs) >= _WORTH_A_POOL[self.study.effort] and _cores() > 1)
        workers = self._cluster or (self._pool if is_pooled else None)
        if workers is None or not jobs:
            return lambda: [result_of(self.study, job) for job in jobs]
        return partial(workers.gather, [workers.submit(job) for job in jobs], jobs)


@lru_cache
def _cores() -> int:
    from loky import cpu_count

    return int(cpu_count())
