"""A search's progress, on standard error: a bar in a terminal, and now and then a line anywhere else."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from ..db.store import Entry
from ..reports.standing import standing
from ..search.archive.incumbents import Archive
from ..search.runner import Watcher
from ..studyfile.schema.document import MAX_TRIALS
from .output import say

_LINE_SECONDS = 10


@contextmanager
def progress_of(name: str, target: int) -> Iterator[Watcher]:
    console = Console(stderr=True)
    columns = (BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    last_line = -float("inf")
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=None if target == MAX_TRIALS else target)

        def watch(entry: Entry, archive: Archive) -> None:
            nonlocal last_line
            bar.update(task, completed=entry.trials, description=standing(archive))
            if not console.is_terminal and entry.trials and time.monotonic() - last_line > _LINE_SECONDS:
                last_line = time.monotonic()
                say(f"{name}: {entry.trials:,} trials, {standing(archive)}")

        yield watch
