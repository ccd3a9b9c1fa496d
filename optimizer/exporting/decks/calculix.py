"""Runs a deck in CalculiX, and reads the tables that it prints."""

import os
import re
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...models.batch import Array

_POLL_SECONDS = 0.02
_NAME_IT = "set CRITLOAD_CCX to the path of the CalculiX program"
_NUMBERED_BUILD = re.compile(r"ccx[-_]?(\d+)\.(\d+)(?:_[a-z]+)?(?:\.exe)?", re.IGNORECASE)
_ROW = re.compile(r" +\d+ +[-\d]")
# Fortran drops the E of an exponent with three digits.
_SHORT_EXPONENT = re.compile(r"(?<=\d)(?=[-+]\d{3})")


class ShellError(RuntimeError):
    """CalculiX is missing, or gave no result."""


class NoModeError(ShellError):
    """The model does not buckle under its loads."""


@dataclass(frozen=True, eq=False)
class Table:
    """The line above some rows of numbers, and those rows. `text` is only read when it is asked for."""

    title: str
    text: list[str]

    def numbers(self, columns: int) -> Array:
        """(rows, columns), without the names that may end each row."""
        try:
            return np.loadtxt(self.text, usecols=range(columns), ndmin=2)
        except ValueError:
            return np.loadtxt([_SHORT_EXPONENT.sub("E", row) for row in self.text], usecols=range(columns), ndmin=2)


@dataclass(frozen=True)
class Job:
    process: "subprocess.Popen[bytes]"
    folder: Path

    def tables(self) -> Iterator[Table]:
        """Each as soon as it is complete."""
        title, rows = "", []
        for line in self._lines():
            if _ROW.match(line):
                rows.append(line)
                continue
            if rows:
                yield Table(title, rows)
            title, rows = line.strip() or title, []
        if rows:
            yield Table(title, rows)

    @property
    def complaint(self) -> str | None:
        """Why it stopped short, once it has ended."""
        log = (self.folder / "log").read_text("ascii", "replace")
        if "*ERROR" in log:
            return " ".join(log[log.index("*ERROR") :][:300].split())
        return f"it ended with status {self.process.returncode}, perhaps out of memory" if self.process.wait() else None

    def _lines(self) -> Iterator[str]:
        path, pending = self.folder / "job.dat", ""
        while self.process.poll() is None and not (path.exists() and path.stat().st_size):
            time.sleep(_POLL_SECONDS)
        path.touch()
        with path.open(encoding="ascii", errors="replace") as file:
            while True:
                has_ended = self.process.poll() is not None
                *lines, pending = (pending + file.read()).split("\n")
                yield from lines
                if has_ended:
                    return
                time.sleep(_POLL_SECONDS)


def find_program() -> str:
    """The full path of CalculiX: what CRITLOAD_CCX names, else `ccx` on the PATH, else its newest build there."""
    if named := os.environ.get("CRITLOAD_CCX"):
        found = shutil.which(os.path.expanduser(named.strip('"')))
        if found is None:
            raise ShellError(f"CRITLOAD_CCX: '{named}' is not a program that can be run; give the path of ccx itself")
    else:
        found = next(filter(None, map(shutil.which, _program_names())), None)
        if found is None:
            raise ShellError(
                f"ccx is not on the PATH; install CalculiX (on Debian: apt-get install calculix-ccx), or {_NAME_IT}"
            )
    return os.path.abspath(found)


def _program_names() -> Iterator[str]:
    """In order of preference. The dynamic build for Windows comes last, since it needs Intel's libraries too."""
    yield "ccx"
    versions: dict[str, tuple[int, int]] = {}
    for folder in os.get_exec_path():
        with suppress(OSError):
            matches = filter(None, map(_NUMBERED_BUILD.fullmatch, os.listdir(folder)))
            versions |= {match[0]: (int(match[1]), int(match[2])) for match in matches}
    yield from sorted(versions, key=lambda name: (versions[name], -len(name)), reverse=True)
    yield from ("ccx_static", "ccx_dynamic")


@contextmanager
def running(deck: str, threads: int = 1) -> Iterator[Job]:
    """The run is ended on the way out, so that a caller may leave as soon as it has seen enough."""
    program = find_program()
    with tempfile.TemporaryDirectory() as name:
        folder, environment = Path(name), os.environ | {"OMP_NUM_THREADS": str(threads)}
        (folder / "job.inp").write_text(deck, "ascii")
        with (folder / "log").open("wb") as log:
            try:
                process = subprocess.Popen([program, "job"], cwd=folder, stdout=log, stderr=log, env=environment)
            except OSError as error:
                raise ShellError(f"cannot start {program} ({error.strerror}); {_NAME_IT}") from None
        with process:
            try:
                yield Job(process, folder)
            finally:
                process.kill()


def solved(deck: str, threads: int = 1) -> list[Table]:
    """All the tables of a run that must not fail."""
    with running(deck, threads) as job:
        tables = list(job.tables())
        if job.complaint or not tables:
            raise ShellError(f"CalculiX stopped: {job.complaint or 'it printed no result'}")
    return tables


def displacements(table: Table, nodes: int) -> Array:
    """Those of the first `nodes`, (nodes, 3), m."""
    rows = table.numbers(4)
    rows = rows[rows[:, 0] <= nodes]
    moves = np.zeros((nodes, 3))
    moves[rows[:, 0].astype(int) - 1] = rows[:, 1:]
    return moves
