"""Runs what a request must solve in a process of its own: bounded in time and memory, and yielding to searches."""

import os
import queue
import sys
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, wait
from contextlib import suppress
from importlib import import_module
from typing import Any, Self, TypeVar

import psutil

from ..search.evaluation.pool import follow, process_pool
from . import limits

Answer = TypeVar("Answer")
_WATCH_SECONDS = 0.05
# On a core that a search wants too, the search gets three quarters.
_NICENESS = 5
_ELSEWHERE = "make the study smaller, or use the command line, which has no such limit"


class OverworkedError(RuntimeError):
    """Every solver is taken."""


class TooCostlyError(RuntimeError):
    """A job was stopped at a limit."""


class AbandonedError(RuntimeError):
    """Nobody waits for the answer any more."""


class Solvers:
    """Processes start when first needed, and are kept. Entering starts one, so that the first answer is quick."""

    def __init__(self) -> None:
        self._all = [_Solver() for _ in range(limits.SOLVERS)]
        # The last one used is the likeliest to be running.
        self._idle: queue.LifoQueue[_Solver] = queue.LifoQueue()
        for solver in self._all:
            self._idle.put(solver)

    def __enter__(self) -> Self:
        self._all[-1].start()
        return self

    def __exit__(self, *_: object) -> None:
        for solver in self._all:
            solver.stop()

    def run(self, job: Callable[[], Answer], seconds: float, is_abandoned: Callable[[], bool]) -> Answer:
        """`job` must pickle."""
        try:
            solver = self._idle.get(timeout=limits.WAIT_SECONDS)
        except queue.Empty:
            raise OverworkedError("the server is busy solving; try again shortly") from None
        try:
            if is_abandoned():
                raise AbandonedError
            return solver.run(job, seconds, is_abandoned)
        finally:
            self._idle.put(solver)


class _Solver:
    def __init__(self) -> None:
        self._executor: Any = None
        self._pid: Future[int] = Future()

    def start(self) -> None:
        if self._executor is None:
            self._executor = process_pool(1, _settle, os.getpid())
            self._pid = self._executor.submit(os.getpid)

    def stop(self) -> None:
        if self._executor is not None:
            self._executor.shutdown(wait=True, kill_workers=True)
            self._executor, self._pid = None, Future()

    def run(self, job: Callable[[], Answer], seconds: float, is_abandoned: Callable[[], bool]) -> Answer:
        if self._has_died():
            self.stop()
        self.start()
        deadline = time.monotonic() + seconds
        try:
            future: Future[Answer] = self._executor.submit(job)
            while not wait([future], _WATCH_SECONDS).done:
                if is_abandoned():
                    raise AbandonedError
                if time.monotonic() > deadline:
                    raise TooCostlyError(f"this takes over the service's {seconds:g} seconds; {_ELSEWHERE}")
                if self._memory() > limits.SOLVER_BYTES:
                    raise MemoryError
            return future.result()
        except (AbandonedError, TooCostlyError):
            self.stop()
            raise
        except MemoryError:
            self.stop()
            raise TooCostlyError(
                f"this needs over the service's {limits.SOLVER_BYTES / 1e9:g} GB; {_ELSEWHERE}"
            ) from None
        except BrokenExecutor:
            self.stop()
            raise TooCostlyError(
                f"the process that solved this died, perhaps for want of memory; {_ELSEWHERE}"
            ) from None

    def _has_died(self) -> bool:
        if not self._pid.done():
            return False
        with suppress(psutil.NoSuchProcess, BrokenExecutor):
            return bool(psutil.Process(self._pid.result()).status() == psutil.STATUS_ZOMBIE)
        return True

    def _memory(self) -> int:
        """Of its largest process: a report of a front is solved on several."""
        with suppress(psutil.NoSuchProcess):
            if self._pid.done():
                process = psutil.Process(self._pid.result())
                return max(int(each.memory_info().rss) for each in (process, *process.children(recursive=True)))
        return 0


def _settle(parent: int) -> None:
    follow(parent)
    own = psutil.Process()
    own.nice(psutil.BELOW_NORMAL_PRIORITY_CLASS if sys.platform == "win32" else own.nice() + _NICENESS)
    # Now, rather than within the first answer.
    for module in (".jobs", "..reports.static"):
        import_module(module, __package__)
