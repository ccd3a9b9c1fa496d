"""Starts a process for each queued study. The queue is the database's, so it outlives the server."""

import logging
import os
import subprocess
import sys
import threading
from collections import Counter
from dataclasses import dataclass
from typing import Self

from ..db.errors import StoreError
from ..db.store import Entry, Store

_POLL_SECONDS = 0.25
_CRASHES = 3
_log = logging.getLogger("critload")


@dataclass(frozen=True, kw_only=True)
class Resources:
    """How many studies run at once, and the Dask workers or scheduler that each one uses."""

    searches: int = 2
    workers: int | None = None
    scheduler: str | None = None


class Dispatcher:
    def __init__(self, store: Store, resources: Resources) -> None:
        self.store, self.resources = store, resources
        self._running: dict[int, tuple[Entry, subprocess.Popen[bytes]]] = {}
        self._crashes: Counter[tuple[int, int]] = Counter()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._loop, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        """The studies stay in the queue for the next start."""
        self._stopping.set()
        self._thread.join()
        for _entry, process in self._running.values():
            process.terminate()
            process.wait()

    def _loop(self) -> None:
        complaint = ""
        while not self._stopping.wait(_POLL_SECONDS):
            try:
                self._collect()
                self._start()
                complaint = ""
            except (StoreError, OSError) as error:
                if complaint != str(error):
                    _log.warning("%s; trying again", complaint := str(error))

    def _collect(self) -> None:
        for entry, process in [pair for pair in self._running.values() if pair[1].poll() is not None]:
            del self._running[entry.study_id]
            # Only crashes at one and the same trial count against a study.
            self._crashes[entry.study_id, entry.trials] += process.returncode != 0
            if self._crashes[entry.study_id, entry.trials] >= _CRASHES:
                del self._crashes[entry.study_id, entry.trials]
                reason = f"its process keeps ending with status {process.returncode}; see the server's log"
                self.store.change(entry, ("queued", "running"), state="failed", reason=reason)

    def _start(self) -> None:
        for entry in self.store.entries():
            has_room = len(self._running) < self.resources.searches
            if (
                has_room
                and entry.state == "queued"
                and entry.study_id not in self._running
                and not self.store.is_locked(entry)
            ):
                # The URL goes by the environment, where other users cannot read its password.
                environment = os.environ | {
                    "CRITLOAD_DB": self.store.database.url.render_as_string(hide_password=False)
                }
                arguments = (entry.study_id, os.getpid(), self.resources.workers or 0, self.resources.scheduler or "")
                command = [sys.executable, "-P", "-m", "critload.service.worker", *map(str, arguments)]
                self._running[entry.study_id] = (
                    entry,
                    subprocess.Popen(command, env=environment, stdin=subprocess.DEVNULL),
                )
